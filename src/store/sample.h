/* The store's values that no event announces: when to fetch them, and taking them in. */
#ifndef IFYANG_STORE_SAMPLE_H
#define IFYANG_STORE_SAMPLE_H

#include "store/store.h"

/*
 * Fetches one kind of value for `link` unless it is younger than `max_age`, and for a reader that
 * goes from row to row, for some rows after it too. Rows neither come nor go during the call.
 */
void store_refresh(struct store *store, struct link *link, enum sample_kind kind, instant max_age);

/* Whether that would fetch anything. */
bool store_is_stale(const struct link *link, enum sample_kind kind, instant max_age);

/* Looks for the changes of layers that the kernel does not announce. */
void store_refresh_layers(struct store *store, instant max_age);

/* Lists the first links whose speed has not been read since it may have changed. */
size_t store_list_unread(struct store *store, struct link *links[SAMPLE_BATCH]);

/* store_refresh for every kind that YANG has a leaf for, at the store's own age limit. */
void store_refresh_for_yang(struct store *store, struct link *link);

/* `taken` is no later than the moment that the values were read. */
void store_take_samples(struct store *store, enum sample_kind kind, const struct sample *samples,
                        size_t count, instant taken);

#endif
