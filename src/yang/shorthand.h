/* The words of `ifyangctl set` and `unset`: an interface's own leaves, and some nodes of ietf-ip.
 */
#ifndef IFYANG_YANG_SHORTHAND_H
#define IFYANG_YANG_SHORTHAND_H

#include "store/config.h"
#include "yang/edit.h"

/* `op` merges or removes, and then `value` may be NULL. `stored` is the entry so far, or NULL. */
bool shorthand_add(const struct edit *edit, const char *name, const struct config_entry *stored,
                   const char *word, const char *value, enum edit_op op, struct error *error);

#endif
