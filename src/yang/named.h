/* Which of the leaves that reach the kernel some edits name. */
#ifndef IFYANG_YANG_NAMED_H
#define IFYANG_YANG_NAMED_H

#include "store/config.h"
#include "yang/edit.h"

/* `config` is their result. Returns one for each of its entries, or NULL if they name none. */
struct config_named *named_find(const struct edit *edits, size_t count,
                                const struct config *config);

#endif
