/*
 * The cheapest possible AgentX subagent: it answers GetNext over a 19-column table of constants at
 * ifXTable. Its walk time is the floor that the master and the socket impose on any subagent.
 * It assumes a little-endian host.  usage: floor SOCKET ROWS
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { OPEN = 1, REGISTER = 3, RESPONSE = 18 };
enum { COUNTER32 = 65, END_OF_VIEW = 130 };
enum { HEADER_WORDS = 5, COLUMNS = 19 };

/* The first word of an OID that starts with 1.3.6.1.2. */
#define OID_HEAD(length) ((length) | 2 << 8)

static uint32_t in[16384];
static uint32_t out[16384];

static void put(int fd, uint32_t type, size_t words)
{
    out[0] = 1 | type << 8;
    memcpy(out + 1, in + 1, 12);
    out[4] = (uint32_t)(words - HEADER_WORDS) * 4;
    if (write(fd, out, words * 4) < 0)
        exit(1);
}

static void get(int fd)
{
    for (size_t have = 0; have < 20 || have < 20 + in[4];) {
        ssize_t got = read(fd, (char *)in + have, sizeof in - have);

        if (got <= 0)
            exit(0);
        have += (size_t)got;
    }
}

static size_t answer(uint32_t rows)
{
    const uint32_t *at = in + HEADER_WORDS;
    const uint32_t *end = at + in[4] / 4;
    uint32_t *next = out + HEADER_WORDS + 2;

    out[5] = out[6] = 0;
    while (at < end) {
        uint32_t skip = (*at >> 8 & 255) ? 0 : 5;
        uint32_t length = (*at & 255) - skip;
        uint32_t column = length > 5 ? at[skip + 6] : 1;
        uint32_t row = (length > 6 ? at[skip + 7] : 0) % rows + 1;
        uint32_t varbind[] = { COUNTER32, OID_HEAD(7), 1, 31, 1, 1, 1, column, row, row };

        varbind[7] += row == 1 && length > 6;
        varbind[0] = varbind[7] > COLUMNS ? END_OF_VIEW : COUNTER32;
        memcpy(next, varbind, sizeof varbind);
        next += varbind[0] == END_OF_VIEW ? 9 : 10;
        at += 1 + (*at & 255);
        at += 1 + (*at & 255);
    }
    return (size_t)(next - out);
}

int main(int argc, char **argv)
{
    static const uint32_t registration[] = { 100 << 8, OID_HEAD(4), 1, 31, 1, 1 };
    struct sockaddr_un address = { .sun_family = AF_UNIX };
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    uint32_t rows = argc == 3 ? (uint32_t)strtoul(argv[2], NULL, 10) : 0;

    if (!rows)
        return 2;
    snprintf(address.sun_path, sizeof address.sun_path, "%s", argv[1]);
    if (fd < 0 || connect(fd, (void *)&address, sizeof address) < 0)
        return 1;
    put(fd, OPEN, 8);
    get(fd);
    memcpy(out + HEADER_WORDS, registration, sizeof registration);
    put(fd, REGISTER, 11);
    get(fd);
    for (;;) {
        get(fd);
        put(fd, RESPONSE, answer(rows));
    }
}
