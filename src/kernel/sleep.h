/*
 * Whether an ethtool request would wake a NIC that the kernel has suspended to save power. Waking
 * an Intel i225 or i226 in that way can deadlock the kernel. This reads only sysfs, in any thread.
 */
#ifndef IFYANG_KERNEL_SLEEP_H
#define IFYANG_KERNEL_SLEEP_H

#include <stdbool.h>

/* Takes the kernel's spelling of the name. */
bool sleep_would_wake(const char *name);

/* A thread remembers which links it found awake, so it calls this before each batch of links. */
void sleep_forget(void);

/* Spares this batch the look at a link that is known to have no device. */
void sleep_rule_out(const char *name);

#endif
