/* The ifAlias values that snmpd serves from a `pass` script or an `override`, in place of ours. */
#ifndef IFYANG_DOCTOR_LABELS_H
#define IFYANG_DOCTOR_LABELS_H

#include "doctor/doctor.h"

enum labels {
    LABELS_UNKNOWN, /* snmpd cannot be asked for ifAlias */
    LABELS_MISSING, /* a walk of the column is empty */
    LABELS_SERVED
};

enum labels labels_look(struct doctor *doctor);

/* `import-aliases --from-snmpd`. Returns whether pollers will get the same labels from ifyangd. */
bool labels_import(struct doctor *doctor);

#endif
