/* To rtnetlink a Wi-Fi interface looks like any Ethernet NIC; nl80211 knows better. */
#ifndef IFYANG_KERNEL_WIFI_H
#define IFYANG_KERNEL_WIFI_H

#include "store/store.h"

/* Corrects the kind of a Wi-Fi interface. The kernel is asked only about links new to the store. */
void wifi_recognise(const struct store *store, struct link_info *info);

#endif
