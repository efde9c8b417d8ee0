/*
 * A page: consecutive varbinds of one subtree, as the daemon hands them to the accelerator inside
 * snmpd. Both ends are on one host, so numbers are in host order.
 *
 *   page   = page_header, then `count` records
 *   record = page_record, then `name_length` 32-bit sub-identifiers, then the value as Net-SNMP
 *            holds it, padded to a multiple of four octets
 */
#ifndef IFYANG_PROTOCOL_PAGE_H
#define IFYANG_PROTOCOL_PAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It covers the size of a long, on which Net-SNMP's form of a value depends. */
#define PAGE_FORMAT (0x100 + sizeof(long))

#define PAGE_MAX_RECORDS 1024

/* In the description of our AgentX session, by which the accelerator knows our subtrees. */
#define PAGE_SUBAGENT "ifyangd"

/* If the description has this, it ends with the name by which the socket is found (netns.h). */
#define PAGE_NETNS ", for the namespace "

/* In snmpd's /proc/PID/maps, before the version of Net-SNMP that the accelerator refuses. */
#define PAGE_WRONG_VERSION "ifyang-not-built-for-"

struct page_header {
    uint32_t format;
    uint32_t session;     /* the daemon's AgentX session, which these values stand in for */
    uint32_t lifetime_ms; /* from when it was asked for */
    uint32_t count;
    uint32_t complete; /* the subtree has nothing after the last record */
};

struct page_record {
    uint8_t type;
    uint8_t name_length;
    uint16_t value_length;
};

struct page_request {
    const void *start; /* 32-bit sub-identifiers */
    size_t size;
    size_t count;
    bool lazy; /* end before any value but the first for which the kernel would have to be asked */
};

#define PAGE_PADDED(length) (((size_t)(length) + 3) & ~(size_t)3)

#endif
