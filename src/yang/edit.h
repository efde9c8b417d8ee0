/*
 * A requested change to the running configuration. Files, `ifyangctl set`, NETCONF and SNMP SETs
 * all become one of these: a libyang tree in which each node but a key has a mark. Its values have
 * been checked one by one, and the whole has not.
 */
#ifndef IFYANG_YANG_EDIT_H
#define IFYANG_YANG_EDIT_H

#include "yang/schema.h"

#define EDIT_MAX_KEYS 4

/* As in RFC 6241 section 7.2. */
enum edit_op { EDIT_MERGE, EDIT_REPLACE, EDIT_CREATE, EDIT_DELETE, EDIT_REMOVE, EDIT_NONE };

struct edit_mark {
    const struct lysc_node *schema; /* a leaf that is not to be set is opaque, and has only this */
    enum edit_op op;
    unsigned line;
    bool whole; /* all of a leaf-list is meant */
    bool prune; /* remove it if it is left empty, or an interface with only its type */
};

struct edit {
    const struct schema *schema;
    struct lyd_node *root; /* /interfaces */
    bool accepted;         /* it is applied again, so what is there or missing by now is no error */
};

/* `op` is the root's. */
void edit_init(struct edit *edit, const struct schema *schema, enum edit_op op);
void edit_clear(struct edit *edit);

struct edit_mark *edit_mark(const struct lyd_node *node);

/*
 * Adds a child, or returns NULL. `values` has a list's keys, or the value of a leaf as in RFC 7951,
 * and NULL after them. If the node is there already, that is an error with `once`; otherwise a
 * value is replaced, and any other node is returned as it is.
 */
struct lyd_node *edit_add(const struct edit *edit, struct lyd_node *parent, struct edit_mark mark,
                          const char *const values[EDIT_MAX_KEYS], bool once, struct error *error);

/* edit_add for an interface's entry. */
struct lyd_node *edit_add_entry(const struct edit *edit, const char *name, enum edit_op op,
                                struct error *error);

/* Merges the entry, with one of its leaves by its bare name. `value` may be NULL for removing. */
bool edit_add_leaf(const struct edit *edit, const char *name, const char *leaf, const char *value,
                   enum edit_op op, struct error *error);

bool edit_op_named(const char *name, enum edit_op *op);
bool edit_op_removes(enum edit_op op);

bool edit_is_empty(const struct edit *edit);

/* The first child of this kind, or NULL. */
struct lyd_node *edit_child(const struct lyd_node *parent, const struct lysc_node *schema);

/* Gives the error that was just set the node's path and line. Returns false. */
bool edit_locate_error(const struct lyd_node *node, struct error *error);

/* Whether the edit decides this leaf's value, even if it is the value that it had. */
bool edit_decides(const struct edit *edit, const char *name, const char *leaf);

/* Whether each entry has this leaf. */
bool edit_always_gives(const struct edit *edit, const char *leaf);

/* For an edit that is kept, to be applied again. Its lines are of a text that is then gone. */
void edit_accept(struct edit *edit);

/* The line of the node that the error is about, or else of its entry, or else 0. */
unsigned edit_line(const struct edit *edit, const struct error *error);

#endif
