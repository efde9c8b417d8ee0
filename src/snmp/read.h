/* The two ways in which snmpd reads from us. */
#ifndef IFYANG_SNMP_READ_H
#define IFYANG_SNMP_READ_H

#include "snmp/mib.h"
#include "util/buf.h"

/* Answers a Get, GetNext or GetBulk PDU in place (RFC 2741 section 7.2.3). */
void read_answer(const struct mib *mib, netsnmp_pdu *pdu);

/* Appends a page (see page.h) of up to `count` values from `start` on. False if that is not ours.
 */
bool read_page(const struct mib *mib, uint32_t session, const void *start, size_t size,
               size_t count, struct buf *out);

#endif
