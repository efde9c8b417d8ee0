/*
 * The entries of the record, and their form in its file:
 *
 *   entry = length, a checksum of what follows, the type, then the type's values
 *
 * The length and the checksum have four octets, the lowest first. A number has seven bits to an
 * octet, the lowest first, and a text is its length and its octets. The record outlives an upgrade,
 * so add types and values only at the end: a reader passes over what it does not know, and takes a
 * missing value for 0.
 */
#ifndef IFYANG_ALARMS_ENTRY_H
#define IFYANG_ALARMS_ENTRY_H

#include "store/link.h"
#include "util/buf.h"

enum entry_type { ENTRY_BOOT = 1, ENTRY_STATE, ENTRY_LINK, ENTRY_GONE, ENTRY_TRAP, ENTRY_SENT };

/* The first entry: where and when the others hold. */
struct boot_entry {
    char id[40];
    uint64_t namespace;
};

struct state_entry {
    instant epoch; /* the master's */
    struct stamp counting_since;
    instant table_changed, stack_changed;
    int64_t highest_index;
    uint64_t filter; /* a checksum of include and exclude */
};

struct link_entry {
    struct link_event last; /* the link as it is; `when` is that of its last change */
    int64_t last_change_date;
    char kind[32];
    int master, parent;
    uint32_t carrier_losses;
    bool traps_enabled;
    struct alarm alarm;
    struct statistics stats; /* without `driver` */
    bool has_driver;
    struct driver_totals driver;
    uint16_t port_number;
};

struct entry {
    enum entry_type type;
    union {
        struct boot_entry boot;
        struct state_entry state;
        struct link_entry link;
        struct link_event event; /* all for a trap, its index and serial once sent, or an index */
    };
};

enum entry_status { ENTRY_OK, ENTRY_CUT_SHORT, ENTRY_DAMAGED };

void entry_write(const struct entry *entry, struct buf *out);

/* Reads the entry at data[*at], and moves *at past it. */
enum entry_status entry_read(const char *data, size_t length, size_t *at, struct entry *entry);

/* Start with 0. */
uint32_t entry_checksum(uint32_t sum, const void *data, size_t length);

#endif
