/* Netlink attributes. One that is missing (NULL) or too short reads as zeros. */
#ifndef IFYANG_UTIL_ATTRIBUTE_H
#define IFYANG_UTIL_ATTRIBUTE_H

#include <netlink/attr.h>
#include <stdint.h>
#include <string.h>

/* Copies as much of an attribute as there is and as fits; the rest of `target` is zeroed. */
static inline void get_bytes(const struct nlattr *attribute, void *target, size_t size)
{
    memset(target, 0, size);
    nla_memcpy(target, attribute, (int)size);
}

#define GETTER(name, type)                                                                         \
    static inline type name(const struct nlattr *attribute)                                        \
    {                                                                                              \
        type value;                                                                                \
                                                                                                   \
        get_bytes(attribute, &value, sizeof value);                                                \
        return value;                                                                              \
    }

GETTER(get_u8, uint8_t)
GETTER(get_u16, uint16_t)
GETTER(get_u32, uint32_t)
GETTER(get_u64, uint64_t)
GETTER(get_s32, int32_t)

static inline void get_text(const struct nlattr *attribute, char *text, size_t size)
{
    get_bytes(attribute, text, size - 1);
    text[size - 1] = '\0';
}

static inline int get_index(const struct nlattr *attribute)
{
    int index = get_s32(attribute);

    return index > 0 ? index : 0;
}

static inline struct nlattr *nested(const struct nlattr *nest, int type)
{
    return nest ? nla_find(nla_data(nest), nla_len(nest), type) : NULL;
}

/* The kernel demands this flag in newer requests, and libnl sets it only from version 3.5 on. */
static inline struct nlattr *nest_start(struct nl_msg *request, int type)
{
    return nla_nest_start(request, type | NLA_F_NESTED);
}

#endif
