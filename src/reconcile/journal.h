/* Kernel changes that can be taken back. */
#ifndef IFYANG_RECONCILE_JOURNAL_H
#define IFYANG_RECONCILE_JOURNAL_H

#include "kernel/kernel.h"

/* Set the first three and zero the rest. */
struct journal {
    struct kernel *kernel;
    bool read_only;          /* every step is refused */
    void (*heartbeat)(void); /* called at each step, since thousands can take minutes; or NULL */
    struct journal_step *steps;
    size_t count;
};

/* Either one ends the journal. journal_undo is false if some step could not be taken back. */
void journal_keep(struct journal *journal);
bool journal_undo(struct journal *journal);

bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error);

/* In the rest, `link` is the link as it is now. */

/* Attaches the link to `master`, or releases it if that is 0, and leaves it up or down as asked. */
bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error);

/* As kernel_create. */
bool journal_create(struct journal *journal, struct link_info *link, struct error *error);

/* Undoing this gives back the index, addresses, MTU, master and state, but not routes. */
bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error);

/* Whether a step would be refused out of hand. */
bool journal_is_allowed(const struct journal *journal, const char *name, struct error *error);

#endif
