/* What managers have SET in snmpd's own ifXTable, which snmpd keeps in its persistent file. */
#ifndef IFYANG_DOCTOR_ALIASES_H
#define IFYANG_DOCTOR_ALIASES_H

#include "doctor/doctor.h"

/* Whether an ifXTable line has an ifAlias. */
bool aliases_line_has_one(const struct line *line);

/* Runs `ifyangctl import-aliases` if there is anything to import, even if no ifyangd runs yet. */
bool aliases_import(const struct doctor *doctor);

#endif
