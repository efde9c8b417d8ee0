/* RFC 6242 section 4: the end-of-message mark of base 1.0, and the chunks of base 1.1. */
#ifndef IFYANG_NETCONF_FRAMING_H
#define IFYANG_NETCONF_FRAMING_H

#include <stdint.h>

#include "util/error.h"

/* Set `limit` and zero the rest. `chunked` may change between two messages. */
struct framing {
    size_t limit;
    bool chunked;
    struct buf in; /* the caller appends what arrives */
    struct buf message;

    size_t taken; /* of `in` */
    uint32_t chunk_left;
    bool begun, too_big;
};

enum framing_result {
    FRAMING_MORE,
    FRAMING_MESSAGE,
    FRAMING_TOO_BIG, /* `message` has its first `limit` octets, and the rest was skipped */
    FRAMING_BROKEN,  /* the error is set, and the session cannot go on */
};

void framing_clear(struct framing *framing);

/* Takes the next message from `in`. It stays in `message` until the next call. */
enum framing_result framing_next(struct framing *framing, struct error *error);

/* Whether part of a message has come. */
bool framing_is_midway(const struct framing *framing);

/* Appends a message that is not empty, with its framing. */
void framing_wrap(const struct framing *framing, const struct buf *message, struct buf *out);

#endif
