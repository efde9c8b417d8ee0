#include "netconf/filter.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "netconf/parameters.h"
#include "netconf/subtree.h"
#include "netconf/xpath.h"
#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"

void filter_clear(struct filter *filter)
{
    while (filter->name_count)
        free(filter->names[--filter->name_count]);
    free(filter->names);
    free(filter->xpath);
}

/* Whether each entry that `top` can select is one that it names. */
static bool take_names(struct filter *filter, const struct element *top)
{
    ELEMENT_FOREACH(entry, top) {
        const struct element *name = element_child(entry, "name");

        if (!name || name->child || !name->value[0])
            return false;
        *APPEND(filter->names, filter->name_count) = xstrdup(name->value);
        if (!text_equal(name->value, name->text.data))
            *APPEND(filter->names, filter->name_count) = xstrdup(name->text.data);
    }
    return top->child;
}

bool filter_read_subtree(struct filter *filter, const struct element *element, struct error *error)
{
    /* A client that is handed a whole <filter> may put its own around it. */
    while (element && element->child && !element->child->next &&
           text_equal(element->child->name, "filter") &&
           !element_attribute(element->child, "select"))
        element = element->child;
    if (!element)
        return true;
    if (element->value[0])
        return parameter_refuse(error, element->name, ERROR_BAD_ELEMENT,
                                "a subtree filter holds elements, not text; for an XPath, write "
                                "<filter type=\"xpath\" select=\"...\"/>");
    filter->subtree = element;
    filter->limited = true;
    ELEMENT_FOREACH(top, element) {
        if (text_equal(top->name, "interfaces") || text_equal(top->name, "interfaces-state"))
            filter->limited &= take_names(filter, top);
    }
    return true;
}

bool filter_read_xpath(struct filter *filter, const struct schema *schema,
                       const struct element *element, const char *xpath, struct error *error)
{
    struct buf text = { 0 };
    char name[NAME_SIZE];
    bool ok = !xpath || xpath_translate(schema, element, xpath, &text, error);

    filter->xpath = text.data;
    filter->limited = ok && xpath && tree_xpath_names_one(filter->xpath, name);
    if (filter->limited)
        *APPEND(filter->names, filter->name_count) = xstrdup(name);
    return ok || parameter_locate_error(error, element->name, NULL);
}

bool filter_read(struct filter *filter, const struct schema *schema, const struct element *element,
                 struct error *error)
{
    const char *type = element_attribute(element, "type");
    const char *select = element_attribute(element, "select");
    const char *attribute = "type";

    if (!select && (!type || text_equal(type, "subtree")))
        return filter_read_subtree(filter, element, error);
    if (type && !text_equal(type, "xpath")) {
        error_format(error, ERROR_BAD_ATTRIBUTE,
                     "a filter's type is subtree, or xpath if it has a select");
    } else if (!select) {
        error_format(error, ERROR_MISSING_ATTRIBUTE, "an XPath filter needs a select attribute");
        attribute = "select";
    } else if (element->child) {
        return parameter_refuse(error, element->child->name, ERROR_UNKNOWN_ELEMENT,
                                "an XPath filter holds no elements");
    } else {
        return filter_read_xpath(filter, schema, element, select, error);
    }
    return parameter_locate_error(error, element->name, attribute);
}

bool filter_names(const struct filter *filter, const char *top)
{
    return filter->xpath ? strstr(filter->xpath, top) != NULL
                         : element_child(filter->subtree, top) != NULL;
}

bool filter_may_select(const struct filter *filter, const char *top)
{
    return filter_names(filter, top) || (!filter->subtree && !filter->limited);
}

/* Some expressions crash libyang or take hours, so a child tries each one first. */
bool filter_try_xpath(const struct filter *filter, const struct schema *schema,
                      const struct lyd_node *forest, struct error *error)
{
    pid_t child = fork();
    int status = 0;

    if (child == 0) {
        alarm(LIMIT_QUERY_SECONDS);
        tree_select(schema, forest, filter->xpath, error);
        _exit(0);
    }
    if (child > 0 && waitpid(child, &status, 0) > 0 && status == 0)
        return true;
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_XPATH_CRASHED)
        return tree_refuse_crash(error);
    return error_set(error, ERROR_OPERATION_FAILED,
                     "the XPath could not be evaluated, or took more than %d seconds",
                     LIMIT_QUERY_SECONDS);
}

struct ly_set *filter_select(const struct filter *filter, const struct schema *schema,
                             struct lyd_node *forest, struct error *error)
{
    struct ly_set *found = NULL;

    if (filter->xpath)
        return filter_try_xpath(filter, schema, forest, error)
                   ? tree_select(schema, forest, filter->xpath, error)
                   : NULL;
    ly_set_new(&found);
    allocated(found);
    if (filter->subtree)
        subtree_select(filter->subtree, forest, found);
    for (; forest && !filter->subtree; forest = forest->next)
        ly_set_add(found, forest, true, NULL);
    return found;
}
