/* What the files that build the operational datastore share. */
#ifndef IFYANG_YANG_STATE_H
#define IFYANG_YANG_STATE_H

#include "mib/yang_text.h"
#include "yang/tree.h"

/* A node inherits its parent's origin unless it has another. State has none. */
enum origin { NO_ORIGIN, INTENDED, SYSTEM, DEFAULT, LEARNED };

struct state {
    const struct schema *schema;
    bool with_origin;
    bool deprecated;
};

void state_annotate(const struct state *state, struct lyd_node *node, enum origin origin);

/* Nothing if `value` is NULL, or if this tree has no such leaf, as /interfaces-state for a setting.
 */
void state_add_leaf(const struct state *state, struct lyd_node *parent,
                    const struct lys_module *module, const char *name, const char *value,
                    enum origin origin);

/* NULL for CHOICE_UNSET. */
const char *yang_text_of_choice(enum choice choice, const char *yes, const char *no);

/* ipstate.c: ietf-ip's containers. `found` is about this link alone. */
void state_add_ip(const struct state *state, struct lyd_node *entry, const struct link *link,
                  struct ip_table found);

#endif
