/* The SNMP face: an AgentX subagent that serves the store as IF-MIB. It never blocks. */
#ifndef IFYANG_SNMP_SNMP_H
#define IFYANG_SNMP_SNMP_H

#include "protocol/page.h"
#include "settings/settings.h"
#include "txn/txn.h"

struct snmp_status {
    const char *address;
    const char *context; /* empty for the default one */
    const char *state;   /* "connecting", "connected", "stalled" or "refused" */
    const char *cause;   /* of that state */
    int code;            /* the errno behind it, or 0 */
    pid_t master;        /* its process, or 0 if that is not known */
    size_t queued;
    uint64_t sent;
    uint64_t dropped;
};

struct snmp;

/* If the master refuses our first registration, this is logged and the loop is stopped. */
struct snmp *snmp_start(struct ev_loop *loop, struct txn *txn,
                        const struct snmp_settings *settings);
void snmp_stop(struct snmp *snmp);

void snmp_configure(struct snmp *snmp, const struct snmp_settings *settings);
struct snmp_status snmp_get_status(const struct snmp *snmp);
bool snmp_was_refused(const struct snmp *snmp);

/* Has `outdate` called before a counter goes out over AgentX, which may be newer than any page's.
 */
void snmp_watch_counters(struct snmp *snmp, void (*outdate)(void *context), void *context);

/* Appends a page for the accelerator (see page.h). */
bool snmp_read_page(struct snmp *snmp, struct page_request request, struct buf *out,
                    struct error *error);

#endif
