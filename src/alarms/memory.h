/* What goes into the record, and taking up from it at start. */
#ifndef IFYANG_ALARMS_MEMORY_H
#define IFYANG_ALARMS_MEMORY_H

#include "alarms/alarms.h"
#include "alarms/record.h"

/* Set the first four and zero the rest. */
struct memory {
    struct store *store;
    struct notifier *notifier;
    struct alarms *alarms;
    struct epoch *epoch;

    struct record record;
    struct state_entry state; /* as last recorded */
};

/* Restores what the record has, and queues the notifications that are owed since. */
void memory_open(struct memory *memory, struct statedir *dir);
void memory_close(struct memory *memory);

/* Records all that has changed. Nothing may be sent to the master before it is recorded. */
void memory_save(struct memory *memory);

#endif
