/* The two ways in which snmpd reads from us. */
#ifndef IFYANG_SNMP_READ_H
#define IFYANG_SNMP_READ_H

#include "mib/mib.h"
#include "protocol/page.h"
#include "util/buf.h"

/* Answers a Get, GetNext or GetBulk PDU in place (RFC 2741 section 7.2.3). */
void read_answer(const struct mib *mib, netsnmp_pdu *pdu);

/* Appends a page. False if its start is not ours. */
bool read_page(const struct mib *mib, uint32_t session, struct page_request request,
               struct buf *out);

#endif
