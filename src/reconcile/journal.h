/* Kernel changes that can be taken back. */
#ifndef IFYANG_RECONCILE_JOURNAL_H
#define IFYANG_RECONCILE_JOURNAL_H

#include "reconcile/step.h"

/* Set those before `steps` and zero the rest. */
struct journal {
    struct kernel *kernel;
    const struct store *store;
    bool read_only;          /* every step is refused */
    void (*heartbeat)(void); /* called at each step, since thousands can take minutes; or NULL */
    /* Hears of each step before it is made, except a creation, and may refuse it; or NULL. */
    bool (*witness)(void *context, const struct step *step, struct error *error);
    void *context;

    struct step *steps;
    size_t count;
};

/* Each leaves the journal empty. journal_undo is false if some step could not be taken back. */
void journal_keep(struct journal *journal);
bool journal_undo(struct journal *journal);
void journal_move(struct journal *journal, struct journal *to_end_of);

/* Undoing this gives back the addresses, neighbours and routes of the link and of its VLANs. */
bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error);

/* In the rest, `link` is the link as it is now. */

/* Attaches the link to `master`, or releases it if that is 0, and leaves it up or down as asked. */
bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error);

/* As kernel_create. */
bool journal_create(struct journal *journal, struct link_info *link, struct error *error);

/* Undoing this gives back the index, MAC, MTU, master and state too. */
bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error);

/* Gives each link that was deleted and made anew what the old one had of IP. */
void journal_carry_over(struct journal *journal);

bool journal_set_mtu(struct journal *journal, const struct link_info *link, uint32_t mtu,
                     struct error *error);

/* From the opposite. */
bool journal_set_forwarding(struct journal *journal, const struct link_info *link, bool on,
                            struct error *error);

/* As in kernel/ip.h. */

/* `bears_routes` if its undo may take along routes that the link has already. */
bool journal_add_address(struct journal *journal, const struct link_info *link,
                         const struct ip_address *address, bool bears_routes, struct error *error);

/* Makes one that would expire permanent. */
bool journal_keep_address(struct journal *journal, const struct link_info *link,
                          const struct ip *ip, struct error *error);

bool journal_remove_address(struct journal *journal, const struct link_info *link,
                            const struct ip_address *address, const struct ip_config *ours,
                            struct error *error);
bool journal_set_neighbour(struct journal *journal, const struct link_info *link,
                           const struct ip_neighbour *neighbour, struct error *error);
bool journal_remove_neighbour(struct journal *journal, const struct link_info *link,
                              const struct ip *ip, struct error *error);

/* Whether a step would be refused out of hand. */
bool journal_is_allowed(const struct journal *journal, const char *name, struct error *error);

#endif
