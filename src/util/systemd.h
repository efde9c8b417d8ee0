/* Whether advice may name systemctl and journalctl. */
#ifndef IFYANG_UTIL_SYSTEMD_H
#define IFYANG_UTIL_SYSTEMD_H

#include <stdbool.h>
#include <unistd.h>

/* The test of sd_booted(3). */
static inline bool systemd_is_running(void)
{
    return access("/run/systemd/system", F_OK) == 0;
}

#endif
