/*
 * Kernel changes that can be taken back. A journal has the steps that we made on purpose, and the
 * losses: all else that the kernel removed or changed because of them, anywhere in the namespace.
 * Those are found by taking an inventory before the first such step and after the last.
 */
#ifndef IFYANG_RECONCILE_JOURNAL_H
#define IFYANG_RECONCILE_JOURNAL_H

#include "kernel/inventory.h"
#include "reconcile/host.h"
#include "reconcile/removal.h"
#include "reconcile/step.h"

/* What a journal tells its recorder, as the bytes of step_write or inventory_write. */
enum journal_record { RECORD_STEP, RECORD_INVENTORY, RECORD_LOSSES, JOURNAL_RECORDS };

/* Set those before `steps` and zero the rest. */
struct journal {
    struct host *host;
    bool read_only; /* every step is refused */
    bool undoable;  /* if not, only a deletion takes an inventory, and sets this */
    /* Hears of each step before it is made, while it is undoable, and may refuse it; or NULL. */
    bool (*recorder)(void *context, enum journal_record record, const struct buf *bytes,
                     struct error *error);
    void *context;

    struct step *steps;
    size_t count;
    size_t closed; /* the losses of this many steps have been found */
    bool deletes;
    struct inventory before; /* of the other steps */
    struct inventory losses;
    struct removal removal;
};

/* Finds the losses of the steps so far. Call it at once after them. */
void journal_close(struct journal *journal);

/* Each leaves the journal empty. The second closes it first. */
void journal_clear(struct journal *journal);
void journal_move(struct journal *journal, struct journal *to_end_of);

/* Takes what a recorder has heard, in its order. False if the bytes make no sense. */
bool journal_replay(struct journal *journal, enum journal_record record, const char *data,
                    size_t length);

/* Appends what `before` has lost by the time of `after`, less what the steps had added. */
void journal_subtract(const struct journal *journal, const struct inventory *before,
                      struct inventory *after, struct inventory *losses);

/* Whether a step would be refused out of hand. */
bool journal_is_allowed(const struct journal *journal, const char *name, struct error *error);

bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error);

/* In the rest, `link` is the link as it is now. */

/* Attaches the link to `master`, or releases it if that is 0, and leaves it up or down as asked. */
bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error);

/* Releases a port since its master is about to be deleted. */
bool journal_displace(struct journal *journal, const struct link_info *link, struct error *error);

/* As kernel_create. A link that takes the place of a deleted one gets its address and options. */
bool journal_create(struct journal *journal, struct link_info *link, struct error *error);

bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error);

bool journal_set_mtu(struct journal *journal, const struct link_info *link, uint32_t mtu,
                     struct error *error);

/* From the opposite. */
bool journal_set_forwarding(struct journal *journal, const struct link_info *link, bool on,
                            struct error *error);

/* As kernel_add_address. */
bool journal_add_address(struct journal *journal, const struct link_info *link,
                         const struct ip_address *address, bool deprecated, struct error *error);

/* Makes one that would expire permanent. `table` is the one that has `found`, here and below. */
bool journal_keep_address(struct journal *journal, const struct link_info *link,
                          const struct ip_table *table, const struct found_address *found,
                          struct error *error);

/*
 * Refused with in-use if the kernel would take a route along, or `neighbour`, which is a permanent
 * IPv4 neighbour that must stay, or NULL. An address that is not there is no error. Sets
 * `*was_last` if the kernel has dropped the link's IPv4 neighbours.
 */
bool journal_remove_address(struct journal *journal, const struct link_info *link,
                            const struct ip_address *address, const struct ip *neighbour,
                            bool *was_last, struct error *error);

/* `found` is the permanent neighbour that is replaced, or NULL. */
bool journal_set_neighbour(struct journal *journal, const struct link_info *link,
                           const struct ip_neighbour *neighbour, const struct ip_table *table,
                           const struct found_neighbour *found, struct error *error);
bool journal_remove_neighbour(struct journal *journal, const struct link_info *link,
                              const struct ip_table *table, const struct found_neighbour *found,
                              struct error *error);

#endif
