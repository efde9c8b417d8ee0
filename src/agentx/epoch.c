#include "agentx/epoch.h"

/* sysUpTime starts again after 497 days. */
#define WRAP (CENTISECOND << 32)

/* How late the first estimate may have been. */
#define SLACK SECOND

void epoch_begin_session(struct epoch *epoch)
{
    epoch->previous = epoch->value;
    epoch->earliest = INT64_MIN;
    epoch->latest = INT64_MAX;
}

void epoch_learn(struct epoch *epoch, uint32_t uptime, instant asked, instant heard)
{
    instant age = uptime * CENTISECOND;
    instant previous = epoch->previous;

    if (heard - age < epoch->latest)
        epoch->latest = heard - age;
    if (asked - age - CENTISECOND > epoch->earliest)
        epoch->earliest = asked - age - CENTISECOND;
    previous += (epoch->latest + SLACK - previous) / WRAP * WRAP;
    epoch->value = epoch->previous != NEVER && previous >= epoch->earliest - CENTISECOND &&
                           previous <= epoch->latest + SLACK
                       ? epoch->previous
                       : epoch->latest;
}
