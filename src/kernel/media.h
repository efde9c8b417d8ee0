/* Speed, duplex and auto-negotiation, from ethtool. */
#ifndef IFYANG_KERNEL_MEDIA_H
#define IFYANG_KERNEL_MEDIA_H

#include <ev.h>

#include "store/store.h"

/* Set `fd` to any socket and zero the rest. */
struct media_reader {
    int fd;
    int8_t mask_words;
};

/* Takes the kernel's form of the name. False if the link has gone or sleeps. A driver that cannot
 * tell gives "unknown". */
bool media_read(struct media_reader *reader, const char *name, struct media *media);

/* A step of that. */
enum pause_mode media_resolve_pause(uint32_t ours, uint32_t theirs);

/*
 * Tells the store when someone changes a link's ethtool settings. NULL on a kernel without ethtool
 * netlink, where such a change shows once the last reading is too old.
 */
struct media_watch *media_watch_open(struct ev_loop *loop, struct store *store);
void media_watch_close(struct media_watch *watch);

#endif
