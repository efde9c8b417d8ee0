/*
 * When the master's sysUpTime was 0, from which every TimeTicks value counts. Each AgentX response
 * bounds it. For a master that we have met before the first estimate is kept, or a reconnection
 * would move times that were already reported.
 */
#ifndef IFYANG_AGENTX_EPOCH_H
#define IFYANG_AGENTX_EPOCH_H

#include "util/clock.h"

/* A zeroed one knows no master. */
struct epoch {
    instant value;
    instant previous;         /* of the last session */
    instant earliest, latest; /* as far as this session tells */
};

void epoch_begin_session(struct epoch *epoch);

/* A response with this sysUpTime was made between the two instants. */
void epoch_learn(struct epoch *epoch, uint32_t uptime, instant asked, instant heard);

#endif
