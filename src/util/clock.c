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

struct stamp clock_stamp(void)
{
    return (struct stamp){ clock_now(), read_clock(CLOCK_REALTIME) / SECOND };
}

void clock_format(int64_t date, char text[DATE_SIZE])
{
    time_t seconds = (time_t)date;
    struct tm fields = { 0 };

    gmtime_r(&seconds, &fields);
    strftime(text, DATE_SIZE, "%Y-%m-%dT%H:%M:%S+00:00", &fields);
}
