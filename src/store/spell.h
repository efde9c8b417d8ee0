/* Values of the mapping table as YANG spells them. */
#ifndef IFYANG_STORE_SPELL_H
#define IFYANG_STORE_SPELL_H

#include "store/mapping.h"

/* All the flags of an LACP state are the longest. */
#define SPELLING_SIZE 96

/* Each may use `text` for its result. This one is NULL for a value that is absent. */
const char *spell_value(const struct rows *rows, enum syntax syntax, struct value value,
                        char text[SPELLING_SIZE]);
const char *spell_number(uint64_t number, char text[SPELLING_SIZE]);

#endif
