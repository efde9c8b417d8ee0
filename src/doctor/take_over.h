/*
 * `ifyangctl take-over`: gives ifyangd the settings and aliases with which this snmpd's pollers
 * notice no change. It is meant to run before ifyangd's first start, while snmpd still serves.
 */
#ifndef IFYANG_DOCTOR_TAKE_OVER_H
#define IFYANG_DOCTOR_TAKE_OVER_H

#include "doctor/doctor.h"

/* `given` is snmpd's configuration file, or NULL. Prints what it did, or logs why it could not. */
bool take_over(struct doctor *doctor, const char *given);

#endif
