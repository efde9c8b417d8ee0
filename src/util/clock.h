/* Monotonic time. Instants are kept as such and converted only when someone reads them. */
#ifndef IFYANG_UTIL_CLOCK_H
#define IFYANG_UTIL_CLOCK_H

#include <stdint.h>

/* Nanoseconds on CLOCK_MONOTONIC, which snmpd's sysUpTime follows too. */
typedef int64_t instant;

#define NEVER ((instant)0)
#define MILLISECOND ((instant)1000000)
#define SECOND (1000 * MILLISECOND)

#define DATE_SIZE 32

instant clock_now(void);

/* Writes `when` as a YANG date-and-time in UTC, to the second. */
void clock_format(instant when, char date[DATE_SIZE]);

#endif
