/* Checks and reads the parameters of an operation. */
#ifndef IFYANG_NETCONF_PARAMETERS_H
#define IFYANG_NETCONF_PARAMETERS_H

#include <stdint.h>

#include "netconf/element.h"
#include "yang/schema.h"

enum parameter_flag {
    REQUIRED = 1 << 0,
    REPEATED = 1 << 1,
    NESTED = 1 << 2, /* it holds elements, which whoever reads it checks */
};

/* A list of these ends with a zeroed one. */
struct parameter {
    const char *name;
    unsigned flags;
    const char *choices; /* such as "true, false"; or NULL for any text */
    const char *uri;     /* a namespace that it may have besides the operation's, or NULL */
};

enum datastore {
    RUNNING = 1 << 0,
    CANDIDATE = 1 << 1,
    INTENDED = 1 << 2,
    OPERATIONAL = 1 << 3,
    INLINE = 1 << 4, /* a <config> */
};

/* `uri` is the operation's namespace. */
bool parameters_check(const struct element *operation, const char *uri,
                      const struct parameter *parameters, struct error *error);

/* The value of one, or NULL. */
const char *parameter_value(const struct element *operation, const char *name);

/* Leaves `*number` alone if the parameter is not given. */
bool parameter_number(const struct element *operation, const char *name, uint32_t most,
                      uint32_t *number, struct error *error);

/* What a <source>, <target> or <datastore> names; or 0, if that is not among `allowed`. */
enum datastore parameter_datastore(const struct schema *schema, const struct element *operation,
                                   const char *name, unsigned allowed, struct error *error);

/* Says which element, and which attribute unless that is NULL, the error is about. Returns false.
 */
bool parameter_locate_error(struct error *error, const char *element, const char *attribute);

#define parameter_refuse(error, element, ...)                                                      \
    (error_format(error, __VA_ARGS__), parameter_locate_error(error, element, NULL))

#endif
