/*
 * Asks the local snmpd over loopback, with GET and GETNEXT alone. A request that snmpd refuses can
 * cause an authenticationFailure trap, so we send only those that its configuration admits.
 */
#ifndef IFYANG_DOCTOR_PROBE_H
#define IFYANG_DOCTOR_PROBE_H

#include "doctor/doctor.h"
#include "doctor/vacm.h"

/* Net-SNMP 5.9.3 does not copy a session's localized keys, so they must outlast it. */
struct keys {
    struct name auth_protocol, priv_protocol;
    struct buf auth, priv;
};

struct probe {
    struct doctor *doctor;
    void *session;
    netsnmp_pdu *response;
    struct keys keys;
};

/* As someone whom the grant admits. If there is none on loopback, returns false. */
bool probe_open(struct probe *probe, struct doctor *doctor, const struct grant *grant);

/* As the first for whom probe_sees holds. */
bool probe_open_for(struct probe *probe, struct doctor *doctor, int command,
                    const struct name *name);

void probe_close(struct probe *probe);

/*
 * SNMP_MSG_GET or SNMP_MSG_GETNEXT. The answer lasts until the next one. Without one it returns
 * NULL and clears doctor->can_ask, so that nothing more is sent.
 */
const netsnmp_variable_list *probe_ask(struct probe *probe, int command, const struct name *name);

/* Whether a GET is within the view, or a GETNEXT finds an instance below the name. */
bool probe_sees(struct probe *probe, int command, const struct name *name);

/* Whether the answer is this text, or as much of it as an ifAlias holds. */
bool answer_is_text(const netsnmp_variable_list *answer, const char *text);

#endif
