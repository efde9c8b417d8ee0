#include "kernel/procfs.h"

#include <limits.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "store/sample.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"

/* A line is "INDEX NAME USERS GLOBAL HEXADDRESS". */
static void add_multicast(struct rcv_address_table *table, const char *line)
{
    const char *digits = strrchr(line, ' ');
    long index = strtol(line, NULL, 10);
    struct hwaddr address;

    if (!digits || index <= 0 || index > INT_MAX)
        return;
    hwaddr_parse(digits + 1, &address);
    rcv_address_add(table, (int)index, &address);
}

/* Netlink gives these only mixed into a dump of every bridge's forwarding table. */
void procfs_list_multicast(struct rcv_address_table *table)
{
    FILE *file = fopen("/proc/self/net/dev_mcast", "re");
    char line[256];

    if (!file)
        return;
    while (fgets(line, sizeof line, file))
        add_multicast(table, line);
    fclose(file);
}

const char *procfs_parse_counters(char *line, struct counters *counters)
{
    /* COUNTERS stands for a column that we have no use for. */
    static const enum counter columns[] = {
        IN_OCTETS, IN_PACKETS,   IN_ERRORS,  IN_DISCARDS, COUNTERS,   COUNTERS,
        COUNTERS,  IN_MULTICAST, OUT_OCTETS, OUT_PACKETS, OUT_ERRORS, OUT_DISCARDS,
    };
    char *at = strchr(line, ':');

    if (!at)
        return NULL;
    *at++ = '\0';
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *start = at;
        uint64_t value = strtoull(start, &at, 10);

        if (at == start)
            return NULL;
        if (columns[i] != COUNTERS)
            counters->of[columns[i]] = value;
    }
    return line + strspn(line, " ");
}

/* The file has only names, and a rename that we have yet to hear of must not swap two links. */
static bool still_has_name(int socket, int index, const char *raw_name)
{
    struct ifreq request = { .ifr_ifindex = index };

    return ioctl(socket, SIOCGIFNAME, &request) == 0 && strcmp(request.ifr_name, raw_name) == 0;
}

static void take_line(struct store *store, int socket, char *line, instant taken)
{
    struct sample sample = { .valid = true };
    const char *raw_name = procfs_parse_counters(line, &sample.counters);
    const struct link *link;

    if (!raw_name)
        return;
    name_from_kernel(raw_name, sample.name);
    link = rows_named(&store->rows, sample.name);
    if (!link || !still_has_name(socket, link->info.index, raw_name))
        return;
    sample.index = link->info.index;
    store_take_samples(store, SAMPLE_COUNTERS, &sample, 1, taken);
}

void procfs_read_counters(struct store *store, int socket)
{
    instant taken = clock_now();
    FILE *file = fopen("/proc/self/net/dev", "re");
    char line[512];

    if (!file)
        return;
    while (fgets(line, sizeof line, file))
        take_line(store, socket, line, taken);
    fclose(file);
}

/*
 * uname's answer depends on the architecture and on our personality. But each socket's line here
 * starts with a kernel address, which has its full width even when it is hidden.
 */
bool procfs_kernel_has_32_bits(void)
{
    struct buf text = { 0 };
    const char *line = NULL;
    bool has_32_bits;

    if (sizeof(long) == sizeof(uint32_t) &&
        file_read("/proc/self/net/netlink", 16 * MEBIBYTE, &text))
        line = strchr(buf_text(&text), '\n');
    has_32_bits = line && strcspn(line + 1, " ") == 2 * sizeof(uint32_t);
    buf_free(&text);
    return has_32_bits;
}

/* A line of a table of raw sockets starts "SLOT: ADDRESS:PROTOCOL", in hexadecimal. */
static bool lists_vrrp_socket(const char *path)
{
    enum { PROTOCOL_FIELD = 2, PROTOCOL_VRRP = 112 };
    FILE *file = fopen(path, "re");
    bool found = false;
    char line[512];

    while (file && !found && fgets(line, sizeof line, file)) {
        char *rest = NULL;
        const char *word = strtok_r(line, " :", &rest);

        for (int i = 0; word && i < PROTOCOL_FIELD; i++)
            word = strtok_r(NULL, " :", &rest);
        found = word && strtol(word, NULL, 16) == PROTOCOL_VRRP;
    }
    if (file)
        fclose(file);
    return found;
}

bool procfs_has_vrrp_socket(void)
{
    return lists_vrrp_socket("/proc/self/net/raw") || lists_vrrp_socket("/proc/self/net/raw6");
}
