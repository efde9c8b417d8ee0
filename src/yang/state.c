#include "yang/state.h"

void state_annotate(const struct state *state, struct lyd_node *node, enum origin origin)
{
    static const char *const identities[] = {
        [INTENDED] = "ietf-origin:intended",
        [SYSTEM] = "ietf-origin:system",
        [DEFAULT] = "ietf-origin:default",
        [LEARNED] = "ietf-origin:learned",
    };

    if (node && origin != NO_ORIGIN && state->with_origin)
        lyd_new_meta(NULL, node, state->schema->origin, "origin", identities[origin], 0, NULL);
}

void state_add_leaf(const struct state *state, struct lyd_node *parent,
                    const struct lys_module *module, const char *name, const char *value,
                    enum origin origin)
{
    struct lyd_node *leaf = NULL;

    if (value && lyd_new_term(parent, module, name, value, 0, &leaf) == LY_SUCCESS)
        state_annotate(state, leaf, origin);
}

const char *yang_text_of_choice(enum choice choice, const char *yes, const char *no)
{
    return choice == CHOICE_UNSET ? NULL : choice == CHOICE_YES ? yes : no;
}
