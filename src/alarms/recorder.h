/* What goes into the record, and taking up from it at start. */
#ifndef IFYANG_ALARMS_RECORDER_H
#define IFYANG_ALARMS_RECORDER_H

#include "alarms/alarms.h"
#include "alarms/record.h"

/* Set the first four and zero the rest. */
struct recorder {
    struct store *store;
    struct notifier *notifier;
    struct alarms *alarms;
    struct epoch *epoch;

    struct record record;
    struct state_entry state; /* as last recorded */
};

/* Restores what the record has, and queues the notifications that are owed since. */
void recorder_open(struct recorder *recorder, struct statedir *dir);
void recorder_close(struct recorder *recorder);

/* Records all that has changed. Nothing may be sent to the master before it is recorded. */
void recorder_save(struct recorder *recorder);

#endif
