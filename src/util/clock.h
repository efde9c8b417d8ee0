/* Monotonic time, and the dates of events. */
#ifndef IFYANG_UTIL_CLOCK_H
#define IFYANG_UTIL_CLOCK_H

#include <stdint.h>

/* Nanoseconds on CLOCK_MONOTONIC, which snmpd's sysUpTime follows too. */
typedef int64_t instant;

#define NEVER ((instant)0)
#define MILLISECOND ((instant)1000000)
#define CENTISECOND (10 * MILLISECOND) /* the unit of TimeTicks */
#define SECOND (1000 * MILLISECOND)

#define DATE_SIZE 32

/* An event's time on both clocks, so that no suspend or setting of the date moves it later. */
struct stamp {
    instant when;
    int64_t date; /* seconds since 1970 */
};

instant clock_now(void);
struct stamp clock_stamp(void);

/* Writes a stamp's date as a YANG date-and-time in UTC. */
void clock_format(int64_t date, char text[DATE_SIZE]);

#endif
