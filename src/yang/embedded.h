/* The text of our YANG modules and of the standard ones, from scripts/embed-yang. */
#ifndef IFYANG_YANG_EMBEDDED_H
#define IFYANG_YANG_EMBEDDED_H

struct embedded_module {
    const char *name, *text;
};

/* It ends with a zeroed one. */
extern const struct embedded_module embedded_modules[];

#endif
