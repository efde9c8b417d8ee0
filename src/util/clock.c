#include "util/clock.h"

#include <time.h>

static instant read_clock(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

instant clock_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

/*
 * Wall time minus monotonic time. Being descheduled between the two readings would shift a date
 * that did not change, which clients take for a discontinuity, so such readings are taken again.
 */
static instant wall_offset(void)
{
    instant offset = 0;

    for (int attempt = 0; attempt < 5; attempt++) {
        instant before = clock_now();

        offset = read_clock(CLOCK_REALTIME) - before;
        if (clock_now() - before < MILLISECOND / 200)
            break;
    }
    return offset;
}

void clock_format(instant when, char date[DATE_SIZE])
{
    time_t seconds = (time_t)((when + wall_offset()) / SECOND);
    struct tm fields;

    strftime(date, DATE_SIZE, "%Y-%m-%dT%H:%M:%S+00:00", gmtime_r(&seconds, &fields));
}
