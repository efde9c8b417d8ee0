/* Makes the links that have `create`, in one pass over a configuration. For reconcile.c. */
#ifndef IFYANG_RECONCILE_CREATE_H
#define IFYANG_RECONCILE_CREATE_H

#include "reconcile/delete.h"
#include "reconcile/reconcile.h"

struct pass {
    struct journal *journal;
    struct kernel *kernel;
    const struct store *store;
    const struct config *before, *config;
    const struct config_named *named; /* for each entry; or NULL */
    unsigned *parts;                  /* for each entry: what is due although it has not changed */
    bool strict;                      /* an edit, which can be refused */
    struct error *error;

    struct deletion deletion;
    bool swept;                 /* the links that are no longer wanted have been deleted */
    bool *visited;              /* for each entry, by create_link */
    struct keys failed;         /* of pass_key */
    struct ip_table neighbours; /* the permanent ones of all links, read when first needed */
    bool has_neighbours;
};

/* Stands for one of enum part of one name. */
uint64_t pass_key(const char *name, unsigned part);

/* Returns whether the pass goes on after the error that was just set, which is about that part. */
bool pass_tolerate(struct pass *pass, const char *name, unsigned part, bool asked_for);

/* Asks the kernel. A link of ours that is about to be deleted counts as absent. */
bool pass_find(const struct pass *pass, const char *name, struct link_report *link);

/* Makes every link that is missing or was asked for, and deletes those of ours that are no longer
 * wanted. */
bool create_all(struct pass *pass);

/* Makes one entry's link, after those that it sits on. The rules have ruled out cycles. */
bool create_link(struct pass *pass, const struct config_entry *entry);

/* Attaches the link to the one of ours that has it as a port, if both exist. */
void join_master(struct pass *pass, const char *name);

#endif
