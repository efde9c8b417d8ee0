/* Dummies, which only hold addresses. */
#include "kinds/traits.h"

const struct kind_traits dummy_traits = { .request = request_without_attributes };
