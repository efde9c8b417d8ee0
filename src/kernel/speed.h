/*
 * The speeds of links that have no wire. The kernel makes one up for a tap, which depends on its
 * version, and gives a bridge that of its fastest port, which depends on the guests that are
 * running.
 */
#ifndef IFYANG_KERNEL_SPEED_H
#define IFYANG_KERNEL_SPEED_H

#include <net/if.h>

#include "kernel/media.h"

#define SPEED_CACHED_BRIDGES 8

struct nominal_speed {
    uint64_t ours, kernels;
    bool from_nic; /* there is a real NIC at or below the link */
};

struct speed_reader {
    struct media_reader media;
    uint64_t placeholder; /* the speed that this kernel's tun driver makes up */

    /* Thousands of VLANs may sit on one bridge. */
    struct {
        char name[IF_NAMESIZE];
        struct nominal_speed speed;
    } bridges[SPEED_CACHED_BRIDGES];
    size_t bridges_read;
};

/* `fd` is any socket. */
void speed_reader_open(struct speed_reader *reader, int fd);

/* Call it before each batch of links. */
void speed_reader_forget(struct speed_reader *reader);

/* Fills in sample->media. False if the link has gone. */
bool speed_read(struct speed_reader *reader, struct sample *sample);

#endif
