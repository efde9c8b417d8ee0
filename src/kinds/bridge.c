/* Ethernet bridges, which are made with the kernel's defaults. */
#include "kinds/traits.h"

const struct kind_traits bridge_traits = { .request = plain_request, .ports_leaf = "port" };
