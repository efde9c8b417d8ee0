/* Takes up where the last ifyangd left off, and makes up for what has happened since. */
#ifndef IFYANG_ALARMS_RESUME_H
#define IFYANG_ALARMS_RESUME_H

#include "alarms/alarms.h"

/* `content` is from record_read, and `filter` is as in struct state_entry, for the present. */
void resume(struct alarms *alarms, struct epoch *epoch, uint64_t filter, const struct buf *content);

#endif
