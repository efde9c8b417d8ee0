/* What only a person asks about a link. It is read on a socket of its own, so a child may ask. */
#ifndef IFYANG_KERNEL_IDENTITY_H
#define IFYANG_KERNEL_IDENTITY_H

#include "util/buf.h"
#include "util/name.h"

struct identity {
    char name[NAME_SIZE];
    char driver[32];      /* any bytes; empty if it does not say */
    struct buf alt_names; /* any bytes, each with its NUL; the caller frees it */
};

/* Of the link with this index, or for 0, with this alternative name. False if there is none. */
bool identity_read(int index, const char *alt_name, struct identity *identity);

#endif
