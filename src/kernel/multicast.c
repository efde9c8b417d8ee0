#include "kernel/multicast.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A line is "INDEX NAME USERS GLOBAL HEXADDRESS". */
static void add_line(struct receive_table *table, const char *line)
{
    const char *digits = strrchr(line, ' ');
    long index = strtol(line, NULL, 10);
    struct hwaddr address = { 0 };

    if (!digits || index <= 0 || index > INT_MAX)
        return;
    for (digits++; digits[0] && digits[1] && address.length < sizeof address.octets; digits += 2)
        address.octets[address.length++] =
            (uint8_t)strtoul((char[]){ digits[0], digits[1], '\0' }, NULL, 16);
    receive_add(table, (int)index, &address);
}

/* Netlink gives these only mixed into a dump of every bridge's forwarding table. */
void multicast_list(struct receive_table *table)
{
    FILE *file = fopen("/proc/self/net/dev_mcast", "re");
    char line[256];

    if (!file)
        return;
    while (fgets(line, sizeof line, file))
        add_line(table, line);
    fclose(file);
}
