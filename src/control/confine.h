/* What a child of the daemon gives up before it reads a caller's request. */
#ifndef IFYANG_CONTROL_CONFINE_H
#define IFYANG_CONTROL_CONFINE_H

#include "util/error.h"

/*
 * Makes `output` the standard output, and gives up all other descriptors, the daemon's signal
 * handlers and every capability, for good. After a failure the child may only report it.
 */
bool confine_child(int output, struct error *error);

#endif
