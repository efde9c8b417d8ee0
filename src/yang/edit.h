/*
 * A requested change to the running configuration. Files, `ifyangctl set`, NETCONF and SNMP SETs
 * all become one of these. Nothing in it has been validated.
 */
#ifndef IFYANG_YANG_EDIT_H
#define IFYANG_YANG_EDIT_H

#include <stdbool.h>
#include <stddef.h>

/* As in RFC 6241 section 7.2. */
enum edit_op { EDIT_MERGE, EDIT_REPLACE, EDIT_CREATE, EDIT_DELETE, EDIT_REMOVE, EDIT_NONE };

struct edit_leaf {
    char *name;  /* without a module prefix */
    char *value; /* as in RFC 7951; NULL to delete the leaf or all of a leaf-list */
    enum edit_op op;
    unsigned line;
};

struct edit_entry {
    char *name;
    enum edit_op op;
    unsigned line;
    bool prune; /* remove the entry if only its name and type are left */
    struct edit_leaf *leaves;
    size_t leaf_count;
};

/* A zeroed one merges nothing. */
struct edit {
    enum edit_op op; /* on the whole `interfaces` container */
    struct edit_entry *entries;
    size_t count;
};

void edit_clear(struct edit *edit);

/* Each result is valid until the next addition to the same parent. */
struct edit_entry *edit_add_entry(struct edit *edit, const char *name, enum edit_op op);
struct edit_leaf *edit_add_leaf(struct edit_entry *entry, const char *name, const char *value,
                                enum edit_op op);

const struct edit_leaf *edit_find_leaf(const struct edit_entry *entry, const char *name);

bool edit_op_named(const char *name, enum edit_op *op);
bool edit_op_removes(enum edit_op op);

/* Whether the edit decides this leaf's value, even if it is the value that it had. */
bool edit_decides(const struct edit *edit, const char *entry_name, const char *leaf_name);

/* The line of the leaf, or else of the entry, or else 0. `leaf_name` may be "" or qualified. */
unsigned edit_line(const struct edit *edit, const char *entry_name, const char *leaf_name);

#endif
