/* What a configuration must satisfy beyond its YANG model. */
#ifndef IFYANG_TXN_RULES_H
#define IFYANG_TXN_RULES_H

#include "store/store.h"
#include "util/error.h"

/* The rules that hold on any host: links to be created are complete, and their layers can be. */
bool rules_check_alone(const struct config *config, struct error *error);

/*
 * Whether the entries that differ from the store's suit the links of the moment. The others are not
 * checked, since one whose link was replaced must not block every later edit.
 */
bool rules_check_changes(const struct store *store, const struct config *config,
                         struct error *error);

#endif
