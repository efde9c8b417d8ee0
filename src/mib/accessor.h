/* What the accessors of the mapping table are made of. */
#ifndef IFYANG_MIB_ACCESSOR_H
#define IFYANG_MIB_ACCESSOR_H

#include "mib/mapping.h"

static inline struct value number(uint64_t value)
{
    return (struct value){ .present = true, .number = value };
}

static inline struct value nonzero(uint64_t value)
{
    return (struct value){ .present = value != 0, .number = value };
}

static inline struct value named(uint64_t value, const char *name)
{
    return (struct value){ .present = name != NULL, .number = value, .text = name };
}

static inline struct value truth(bool value)
{
    return number(value ? 1 : 2);
}

static inline struct value given(bool known, struct value value)
{
    return known ? value : (struct value){ 0 };
}

static inline struct value mac(const uint8_t octets[MAC_SIZE])
{
    return named(MAC_SIZE, (const char *)octets);
}

/* The accessors are all one expression over `link`. */
#define ACCESSOR(function, expression)                                                             \
    static struct value function(const struct link *link)                                          \
    {                                                                                              \
        (void)link;                                                                                \
        return expression;                                                                         \
    }

#endif
