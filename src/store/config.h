/* The running configuration as plain C, derived from the YANG tree. It never changes once built. */
#ifndef IFYANG_STORE_CONFIG_H
#define IFYANG_STORE_CONFIG_H

#include "kinds/kind.h"
#include "store/ip.h"

struct config_entry {
    char *name;
    char *type;        /* a qualified identity */
    char *description; /* or NULL */
    enum choice enabled;
    enum choice traps;
    uint64_t bandwidth;      /* or 0 */
    const struct kind *kind; /* or NULL */
    struct ip_config *ip;    /* or NULL */

    /* How to make the link. The rest has no effect unless `create` is yes. */
    enum choice create;
    char *parent; /* or NULL */
    uint16_t vlan_id;
    int bond_mode; /* the kernel's number, or -1 */
    char **ports;  /* a bridge's ports or a bond's members, sorted */
    size_t port_count;
};

/* `user` is a created link that needs the link `name`, as its parent or as a port. */
struct config_use {
    const char *name;
    const struct config_entry *user;
    bool as_port;
};

struct config {
    struct config_entry *entries; /* sorted by name */
    size_t count;
    struct config_use *uses; /* sorted by name */
    size_t use_count;
};

/* The leaves of an entry that an edit names, whether or not it changes them. */
struct config_named {
    bool link;   /* any that says how to create it */
    bool *ports; /* for each of the entry's, like the last two; or NULL */
    bool enabled;
    bool ip; /* any of the rest */
    bool mtu, forwarding;
    bool *addresses, *neighbours;
};

/* Frees an array that has one for each entry, or NULL. */
void config_named_free(struct config_named *named, const struct config *config);

/* To build one: config_new, config_add and fill in each entry, then config_sort. */
struct config *config_new(void);
struct config_entry *config_add(struct config *config, const char *name);
void config_sort(struct config *config);
void config_free(struct config *config);

const struct config_entry *config_find(const struct config *config, const char *name);

/* The uses of one name, which are adjacent. */
const struct config_use *config_uses(const struct config *config, const char *name, size_t *count);

/* The entry that has this name as a port, or NULL. */
const struct config_entry *config_master(const struct config *config, const char *name);

/* The first entry that asks anything of the kernel, or NULL. */
const struct config_entry *config_first_to_change_link(const struct config *config);

/* These take NULL for a missing entry. */
bool config_entry_creates(const struct config_entry *entry);
bool config_entry_changes_link(const struct config_entry *entry); /* or creates it */
bool config_entry_has_port(const struct config_entry *entry, const char *name);
bool config_entry_same_link(const struct config_entry *a, const struct config_entry *b);
bool config_entry_equal(const struct config_entry *a, const struct config_entry *b);

/* The stored "description" or "link-up-down-trap-enable", as the leaf spells it; or NULL. */
const char *config_entry_label(const struct config_entry *entry, const char *leaf);

/* Whether the entry, which has the link's name, is meant for a link like this one. */
bool config_entry_fits(const struct config_entry *entry, const struct link_info *info);

/* A walk over the entries that differ between two configurations. Set only `from` and `to`. */
struct config_diff {
    const struct config *from, *to;
    size_t from_at, to_at;
    const char *name;
    const struct config_entry *before, *after; /* one may be NULL */
};

bool config_diff_next(struct config_diff *diff);

/* The same walk over all names of either. */
bool config_pair_next(struct config_diff *diff);

#endif
