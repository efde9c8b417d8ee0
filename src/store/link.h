/* One interface row, and the values in effect for it once kernel and configuration are merged. */
#ifndef IFYANG_STORE_LINK_H
#define IFYANG_STORE_LINK_H

#include <bsd/sys/tree.h>

#include "store/config.h"
#include "store/statistics.h"

#define IF_ALIAS_MAX 64
#define HWADDR_TEXT_SIZE (3 * sizeof((struct hwaddr *)0)->octets)

/* Numbered as ifOperStatus and oper-status both are. */
enum oper_status {
    OPER_UP = 1,
    OPER_DOWN = 2,
    OPER_TESTING = 3,
    OPER_DORMANT = 5,
    OPER_LOWER_LAYER_DOWN = 7,
};

/* A link as it was when it went up or down. */
struct link_event {
    uint64_t serial; /* rises from one notification to the next */
    int index;
    bool down;
    uint8_t admin, oper;
    instant when;
    char name[NAME_SIZE];
    char alias[IF_ALIAS_MAX + 1];
};

enum last_trap { SENT_NOTHING, SENT_UP, SENT_DOWN };

/* What alarms/alarms.c remembers of a link. */
struct alarm {
    enum last_trap last_trap; /* by the last notification */
    instant last_trap_at;     /* which a repeat does not move */
    unsigned falls;           /* since it was last steady */
    instant changed;
    instant address_lost[2]; /* IPv4, IPv6; NEVER once it has one again */
    instant repeat_at;
};

struct link {
    RB_ENTRY(link) by_index;
    struct link_info info;
    RB_ENTRY(link) by_name;

    const struct config_entry *config; /* the entry that applies, or NULL */
    const struct config_entry *saved;  /* the same in the saved configuration */
    uint64_t default_bandwidth;        /* from the settings, like the next two; or 0 */
    uint16_t given_if_type;
    bool traps_off;
    char *alias; /* the kernel's, as legal text; or NULL */
    enum oper_status oper;
    bool has_hidden_ports;
    bool damped;
    bool touched;         /* see store_touch */
    uint16_t falls;       /* see link_recent_falls */
    uint16_t port_number; /* kept by bridges.c, as is the next; 0 unless it is a bridge's port */
    const struct bridge_port *bridge_port; /* or NULL */
    struct stamp last_change;
    struct alarm *alarm;     /* NULL until there is something to remember */
    struct bonding *bonding; /* kept by bonds.c; NULL unless it is a bond or a member */

    unsigned uppers, lowers, lowers_up; /* kept by stack.c */

    /* Kept by sample.c. */
    bool speed_used_above;
    struct statistics stats;
    struct ethernet *ethernet; /* see ethernet.h */
    struct media media;
    instant media_changed;
    instant sampled[SAMPLE_KINDS];
};

/* The status that follows from `info` and the layers below; `oper` holds the one last announced. */
enum oper_status link_derive_status(const struct link *link);

bool oper_is_down(enum oper_status oper);
const char *oper_name(enum oper_status oper);

/* How often it has gone down, while enabled, since its status last stood for five minutes. */
unsigned link_recent_falls(const struct link *link);

/* Configured, or else the kernel's alias, or else NULL. */
const char *link_description(const struct link *link);

/* The same without a change that is on trial, as RFC 8343 demands of ifAlias. */
const char *link_saved_description(const struct link *link);

/*
 * By default, for a link that has a connector or no lower layer, unless `traps-off` names it. A
 * hidden link counts as a layer.
 */
bool link_traps_enabled(const struct link *link);

/* Bits per second. The first is what the operator has given, and each is 0 if there is none. */
uint64_t link_bandwidth(const struct link *link);
uint64_t link_speed(const struct link *link);

/* Returns whether that changed it. */
bool link_set_alias(struct link *link, const char *raw);

/* Takes pairs of hex digits, with or without colons. One that is too long has the length 0. */
void hwaddr_parse(const char *text, struct hwaddr *address);
void hwaddr_format(const uint8_t *octets, size_t length, char text[HWADDR_TEXT_SIZE]);

#endif
