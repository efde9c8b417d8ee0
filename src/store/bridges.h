/* The links that are bridges, the numbers of their ports, and the last readings of their state. */
#ifndef IFYANG_STORE_BRIDGES_H
#define IFYANG_STORE_BRIDGES_H

#include "report/bridge.h"
#include "store/pairs.h"

/* dot1dBasePort has 16 bits. */
#define MAX_PORT_NUMBER 65535

struct link;
struct store;

/* A zeroed one is empty. */
struct bridges {
    struct pairs links; /* (0, index) for each bridge */
    struct pairs ports; /* (number, index) for each port that has a row, as its bridge has */
    size_t port_count;
    int numbers_taken_to; /* no number up to this is free */
    instant changed;      /* the ports, or their numbers */

    struct bridge_reading *readings[BRIDGE_SCOPES]; /* each may be NULL */
    instant used[BRIDGE_SCOPES];
};

void bridges_clear(struct store *store);

/* For a link that has just got its row or another master, and one whose row is about to go. */
void bridges_update(struct store *store, struct link *link);
void bridges_remove(struct store *store, struct link *link);

/* For a link that is new, whether hidden or not. A port that has its index as a number gets
 * another. */
void bridges_reserve_index(struct store *store, int index);

/* For a link that is going, whether hidden or not. */
void bridges_release_index(struct store *store, int index);

/* Gives the ports the numbers that an earlier daemon did, as (index, number), if those are free. */
void bridges_restore_numbers(struct store *store, const struct pairs *numbers);

/* The first port whose number is not less than this, or NULL. */
struct link *bridges_port_from(const struct store *store, int64_t number);

/* The bridge that stands for all: the first that runs the kernel's spanning tree, or else the
 * first; or NULL. */
const struct link *bridges_principal(const struct store *store);

bool bridges_run_stp(const struct store *store);

/* What a reader needs of a reading. */
struct bridge_need {
    enum bridge_scope scope;
    instant asked;   /* a reading that began after this is always new enough */
    instant max_age; /* at that time */
    bool continues;  /* it is within a walk, which keeps its reading so that it stays linear */
};

/* NULL if there is none that meets the need. With BRIDGE_PORTS, each link's `bridge_port` is of the
 * result. */
const struct bridge_reading *bridges_reading(struct store *store, struct bridge_need need);

/* The numbers of all ports, for another thread. The list ends with the index 0, and the caller
 * frees it. */
struct port_number {
    int index;
    uint16_t number;
};
struct port_number *bridges_copy_numbers(const struct store *store);

/* Takes ownership. NULL only drops the old one. */
void bridges_take_reading(struct store *store, enum bridge_scope scope,
                          struct bridge_reading *reading);

/* Frees the readings that nobody is using. Returns whether any is left to be looked at again. */
bool bridges_drop_unused(struct store *store);

#define BRIDGES_UNUSED_AFTER (5 * SECOND)

#endif
