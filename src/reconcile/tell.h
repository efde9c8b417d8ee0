/* Says what a journal's steps have done, for the reply and the log. */
#ifndef IFYANG_RECONCILE_TELL_H
#define IFYANG_RECONCILE_TELL_H

#include "reconcile/journal.h"

/* Adds a remark for each link that the steps have changed, which starts with `cause`. */
void tell_steps(const struct journal *journal, const char *cause);

/* The next two take a closed journal. */

/* Logs the links that changed, also through another link, and appends that line unless to NULL. */
void tell_links(const struct journal *journal, struct buf *out);

/* Notes all that is no longer of use, if a default route or the loopback is among that. */
void tell_cut_off(const struct journal *journal);

#endif
