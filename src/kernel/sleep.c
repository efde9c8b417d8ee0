#include "kernel/sleep.h"

#include <glob.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>

#include "kernel/sysfs.h"
#include "util/clock.h"

/* A walk of thousands of virtual links looks for sleeping USB NICs only this often. */
#define USB_SEARCH_AGE (20 * MILLISECOND)

static bool is_usb(const char *name)
{
    return sysfs_has(name, "device/bInterfaceNumber");
}

/* A USB NIC is an interface of the device that sleeps. The interface's own status tells nothing. */
static bool sleeps(const char *name)
{
    return sysfs_has_line(
        name, is_usb(name) ? "device/../power/runtime_status" : "device/power/runtime_status",
        "suspend"); /* "suspended" or "suspending" */
}

static bool any_usb_nic_sleeps(void)
{
    static _Thread_local instant searched = NEVER;
    static _Thread_local bool found;
    glob_t nics = { 0 };

    if (searched != NEVER && clock_now() - searched < USB_SEARCH_AGE)
        return found;
    found = false;
    glob("/sys/bus/usb/devices/*/net/*", GLOB_NOSORT, NULL, &nics);
    for (size_t i = 0; i < nics.gl_pathc && !found; i++)
        found = sleeps(strrchr(nics.gl_pathv[i], '/') + 1);
    globfree(&nics);
    searched = clock_now();
    return found;
}

/* A link asks its parent for its speed. Of ports, only a bridge asks those that are up. */
static bool asks(const char *upper, const char *lower)
{
    char line[sizeof "INTERFACE=\n" + IF_NAMESIZE];

    snprintf(line, sizeof line, "INTERFACE=%s\n", upper);
    return !sysfs_has_line(lower, "master/uevent", line) ||
           (sysfs_has(lower, "brport") && !sysfs_has_line(lower, "operstate", "down"));
}

struct search {
    const char *upper;
    bool found;
};

static bool sits_on_sleeping_usb_nic(const char *name);

static void search_lower(const char *name, void *context)
{
    struct search *search = context;

    if (!search->found && asks(search->upper, name))
        search->found = is_usb(name) ? sleeps(name) : sits_on_sleeping_usb_nic(name);
}

static bool sits_on_sleeping_usb_nic(const char *name)
{
    struct search search = { .upper = name };

    sysfs_visit_lowers(name, search_lower, &search);
    return search.found;
}

/*
 * The kernel resumes only the device of the link that a request names. But the drivers of USB NICs,
 * such as r8152 and lan78xx, also resume theirs when an upper link asks them for its speed.
 */
bool sleep_would_wake(const char *name)
{
    if (sysfs_has(name, "device"))
        return sleeps(name);
    return any_usb_nic_sleeps() && sits_on_sleeping_usb_nic(name);
}
