/* Which links a `show`, `top` or `monitor` is about. */
#ifndef IFYANG_CONTROL_SELECTOR_H
#define IFYANG_CONTROL_SELECTOR_H

#include "protocol/selection.h"
#include "protocol/wire.h"
#include "store/store.h"

struct selector {
    struct store *store;
    struct selection selection; /* the caller frees its criteria */
    struct criterion unknown;   /* the first word that stands for nothing; its text may be NULL */
};

/*
 * From the fields of link_attribute_keys. A name that no link or entry has may be an index, a
 * MAC address, a state, a kind, a pattern, or the word "master" before another name. If `request`
 * is NULL, all links are selected.
 */
struct selector selector_read(struct store *store, const struct message *request);

/* Whether a link or an entry has this name. */
bool selector_is_name(const struct store *store, const char *word);

/* The link whose index the word is, or NULL. */
const struct link *selector_link_at(const struct store *store, const char *word);

/*
 * Fails if a word is unknown. For an alternative name or an address that a bridge has learnt, the
 * error's detail is the link's name, with which the caller asks again: this waits for the kernel,
 * so it comes too late for fresh counters.
 */
bool selector_check(const struct selector *selector, struct error *error);

/* The name, if that is all that was asked for; or NULL. */
const char *selector_single(const struct selector *selector);

/* The next link that it selects, by index. `after` is the previous one, or NULL. */
struct link *selector_next(const struct selector *selector, const struct link *after);

#define SELECTED_FOREACH(link_, selector)                                                          \
    for (struct link * (link_) = NULL; ((link_) = selector_next(selector, link_));)

bool selector_admits_link(const struct selector *selector, const struct link *link);
bool selector_admits_entry(const struct selector *selector, const struct config_entry *entry);

/* Each returns false. The first ends a message with the link's or entry's name that is closest. */
bool selector_offer_name(const struct store *store, const char *name, struct error *error);
bool selector_refuse_name(const struct store *store, const char *name, struct error *error);

#endif
