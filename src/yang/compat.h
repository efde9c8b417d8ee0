/*
 * libyang, with the differences between its versions. docs/install.md lists those that were run.
 * LY_VERSION_MAJOR is the number of the library's soname: 2 up to release 2.1, and 5 in release 6.
 */
#ifndef IFYANG_YANG_COMPAT_H
#define IFYANG_YANG_COMPAT_H

#include <libyang/libyang.h>
#include <libyang/version.h>
#include <string.h>

#include "util/buf.h"

#ifndef LY_ARRAY_COUNT /* renamed in 6 */
#define LY_ARRAY_COUNT LYA_COUNT
#endif

#ifndef LYD_PRINT_SIBLINGS /* renamed in 4 */
#define LYD_PRINT_SIBLINGS LYD_PRINT_WITHSIBLINGS
#endif

/* Compiling all modules at once is quicker, but libyang 2.0.7 then loses their augments. */
#if LY_VERSION_MAJOR == 2 && LY_VERSION_MINOR < 13
#define COMPAT_COMPILE_ONCE 0
#else
#define COMPAT_COMPILE_ONCE LY_CTX_EXPLICIT_COMPILE
#endif

/* Newer versions read their own modules from a folder that is installed with the library. */
static inline const char *compat_module_folder(void)
{
#ifdef HAVE_LY_YANG_MODULE_DIR
    return ly_yang_module_dir();
#else
    return NULL;
#endif
}

/* The type of the parent changed in 5. */
static inline LY_ERR compat_dup_into(const struct lyd_node *node, struct lyd_node *parent,
                                     struct lyd_node **copy)
{
    return lyd_dup_single(node, (void *)parent, 0, copy);
}

/* Evaluates an XPath with the root as its context node. */
static inline LY_ERR compat_find_from_root(const struct lyd_node *forest, const char *xpath,
                                           struct ly_set **found)
{
#if LY_VERSION_MAJOR >= 3
    return lyd_find_xpath3(NULL, forest, xpath, LY_VALUE_JSON, NULL, NULL, found);
#elif defined HAVE_LYD_FIND_XPATH3
    return lyd_find_xpath3(NULL, forest, xpath, NULL, found);
#else
    /*
     * These versions can begin only at a node, so a relative path gets a "/" before it. They also
     * take a number or a string for an empty set, which the last step makes an error.
     */
    struct buf text = { 0 };
    LY_ERR result;

    xpath += strspn(xpath, " \t\r\n");
    buf_printf(&text, "(%s%s)/.", xpath[0] == '/' || xpath[strcspn(xpath, "(/[")] == '(' ? "" : "/",
               xpath);
    result = lyd_find_xpath(forest, text.data, found);
    buf_free(&text);
    return result;
#endif
}

#endif
