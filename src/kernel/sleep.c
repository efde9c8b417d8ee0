#include "kernel/sleep.h"

#include <glob.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>

#include "kernel/sysfs.h"
#include "util/alloc.h"

/* What this batch has found out, so that thousands of virtual links cost no reads of sysfs. */
static _Thread_local struct batch {
    enum choice usb_nic_sleeps;
    char awake[16][IF_NAMESIZE]; /* the latest links that have no sleeping device of their own */
    size_t next;
} batch;

void sleep_forget(void)
{
    batch = (struct batch){ 0 };
}

void sleep_rule_out(const char *name)
{
    snprintf(batch.awake[batch.next++ % COUNT_OF(batch.awake)], IF_NAMESIZE, "%s", name);
}

static bool is_ruled_out(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(batch.awake); i++) {
        if (strcmp(batch.awake[i], name) == 0)
            return true;
    }
    return false;
}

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
    glob_t nics = { 0 };

    if (batch.usb_nic_sleeps != CHOICE_UNSET)
        return batch.usb_nic_sleeps == CHOICE_YES;
    batch.usb_nic_sleeps = CHOICE_NO;
    glob("/sys/bus/usb/devices/*/net/*", GLOB_NOSORT, NULL, &nics);
    for (size_t i = 0; i < nics.gl_pathc; i++) {
        if (sleeps(strrchr(nics.gl_pathv[i], '/') + 1))
            batch.usb_nic_sleeps = CHOICE_YES;
    }
    globfree(&nics);
    return batch.usb_nic_sleeps == CHOICE_YES;
}

/* A link asks its parent for its speed. Of ports, only a bridge asks those that are up. */
static bool asks(const char *upper, const char *lower)
{
    char line[sizeof "INTERFACE=\n" + IF_NAMESIZE];

    snprintf(line, sizeof line, "INTERFACE=%s\n", upper);
    return !sysfs_has_line(lower, "master/uevent", line) ||
           (sysfs_has(lower, "brport") && (sysfs_has_line(lower, "operstate", "up") ||
                                           sysfs_has_line(lower, "operstate", "unknown")));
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
    if (!is_ruled_out(name)) {
        if (sleeps(name))
            return true;
        sleep_rule_out(name);
    }
    return any_usb_nic_sleeps() && sits_on_sleeping_usb_nic(name);
}
