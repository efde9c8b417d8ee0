/* What a child of the daemon gives up before it reads a caller's request. */
#ifndef IFYANG_CONTROL_CONFINE_H
#define IFYANG_CONTROL_CONFINE_H

#include "util/error.h"

/* The exit status of a child that went over its memory. It differs from EXIT_XPATH_CRASHED. */
#define EXIT_OVER_MEMORY 4

/*
 * Makes `output` the standard output, and gives up all other descriptors, the daemon's signal
 * handlers and every capability, for good. From then on it may take `memory_mib` beyond what it has
 * inherited. After a failure the child may only report it.
 */
bool confine_child(int output, unsigned memory_mib, struct error *error);

#endif
