/* A NIC's counts of unicasts, multicasts and broadcasts, from ethtool. It waits for the kernel. */
#ifndef IFYANG_KERNEL_CASTS_H
#define IFYANG_KERNEL_CASTS_H

#include <linux/ethtool.h>

#include "kernel/netlink.h"
#include "report/sample.h"

/* Set `fd` to any socket and zero the rest. */
struct casts_reader {
    int fd;
    struct nl_sock *generic; /* NULL on a kernel without ethtool netlink */
    int family;
};

void casts_reader_open(struct casts_reader *reader);
void casts_reader_close(struct casts_reader *reader);

/* False if the link has gone or its driver failed; one that counts none gives none as known. */
bool casts_read(const struct casts_reader *reader, int index, const char *name,
                struct casts *casts);

/* Takes the standard eth-mac group from an ETHTOOL_MSG_STATS_GET_REPLY into a zeroed `casts`. */
void casts_parse_standard(struct nlmsghdr *message, void *casts);

/* The same from what `ethtool -S` shows. */
void casts_parse_private(const char *driver, const char (*names)[ETH_GSTRING_LEN],
                         const uint64_t *values, size_t count, struct casts *casts);

#endif
