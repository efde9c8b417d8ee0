/* Values of the mapping table as the text of YANG leaves. */
#ifndef IFYANG_MIB_YANG_TEXT_H
#define IFYANG_MIB_YANG_TEXT_H

#include "mib/mapping.h"

/* All the flags of an LACP state are the longest. */
#define YANG_TEXT_SIZE 96

/* Each may use `text` for its result. This one is NULL for a value that is absent. */
const char *yang_text_of_value(const struct rows *rows, enum syntax syntax, struct value value,
                               char text[YANG_TEXT_SIZE]);
const char *yang_text_of_number(uint64_t number, char text[YANG_TEXT_SIZE]);

#endif
