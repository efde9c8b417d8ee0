/*
 * The phases of a SET (RFC 2741 section 7.2.4). The manager hears no error from CleanupSet, so
 * CommitSet runs the whole transaction, and UndoSet runs another that puts things back. Nothing is
 * held in between: a master that stalls there keeps no other writer waiting.
 */
#ifndef IFYANG_SNMP_SET_H
#define IFYANG_SNMP_SET_H

#include "mib/mib.h"
#include "txn/txn.h"

/* Set the first two and zero the rest. */
struct set {
    const struct mib *mib;
    struct txn *txn;
    bool admin_status_writable;

    long transaction;
    long last_packet;
    bool committed;
    struct assignment *assignments;
    size_t count;
    struct inventory losses; /* what the kernel took with the links that were taken down */
};

/* Answers one of the four PDUs in place, or returns false if no answer is due. */
bool set_answer(struct set *set, netsnmp_pdu *pdu);

/* Forgets the SET under way. What it has committed stays. */
void set_reset(struct set *set);

/* For txn.on_commit: what someone else decides after our commit is no longer ours to undo. */
void set_note_edit(void *context, const struct edit *edit);

#endif
