/* Finds links by a MAC address, for `show`, `top` and `monitor`. */
#ifndef IFYANG_CONTROL_BY_MAC_H
#define IFYANG_CONTROL_BY_MAC_H

#include "protocol/selection.h"
#include "store/store.h"
#include "util/error.h"

/* Adds the name of each link whose own address the word is, and returns whether there was one. */
bool by_mac_select_owners(const struct store *store, const char *word, struct selection *selection);

/*
 * For a child, since it waits for the kernel. If a bridge has learnt the address, the error's
 * detail is the port nearest its owner, and its message says so. Otherwise the message says that
 * nothing has it.
 */
void by_mac_explain(struct store *store, const char *word, const uint8_t address[MAC_SIZE],
                    struct error *error);

#endif
