#include "netconf/parameters.h"

#include <string.h>

#include "netconf/prefix.h"
#include "util/alloc.h"
#include "util/text.h"

bool parameter_locate_error(struct error *error, const char *element, const char *attribute)
{
    error_locate(error, NULL, element);
    text_copy(error->detail, sizeof error->detail, attribute ? attribute : "");
    return false;
}

static bool is_among(const char *word, const char *choices)
{
    size_t length = strlen(word);

    for (const char *at = choices; *at; at += strcspn(at, ","), at += strspn(at, ", ")) {
        if (strcspn(at, ",") == length && strncmp(at, word, length) == 0)
            return true;
    }
    return false;
}

/* The daemon judges those of <config>. */
static bool check_attributes(const struct element *element, struct error *error)
{
    for (size_t i = 0; i < element->attribute_count && !text_equal(element->name, "config"); i++) {
        const char *name = element->attributes[i].name;

        if (text_equal(element->name, "filter") && is_among(name, "type, select"))
            continue;
        error_format(error, ERROR_UNKNOWN_ATTRIBUTE, "<%.100s> takes no attribute \"%.100s\"",
                     element->name, name);
        return parameter_locate_error(error, element->name, name);
    }
    return true;
}

static bool refuse_unknown(const struct element *element, const struct parameter *parameters,
                           struct error *error)
{
    struct buf known = { 0 };

    for (; parameters->name; parameters++)
        buf_printf(&known, "%s%s", known.length ? ", " : "", parameters->name);
    error_format(error, ERROR_UNKNOWN_ELEMENT, "<%s> has no parameter <%.100s>; it takes %s",
                 element->parent->name, element->name, known.length ? known.data : "none");
    buf_free(&known);
    return parameter_locate_error(error, element->name, NULL);
}

static bool check_one(const struct element *element, const char *uri,
                      const struct parameter *parameters, struct error *error)
{
    const struct parameter *parameter = parameters;
    const char *name = element->name;

    while (parameter->name && !text_equal(parameter->name, name))
        parameter++;
    if (!parameter->name)
        return refuse_unknown(element, parameters, error);
    if (!element_is_plain(element) && !text_equal(element->uri, uri) &&
        !text_equal(element->uri, parameter->uri)) {
        error_format(error, ERROR_UNKNOWN_NAMESPACE, "<%s> belongs in the namespace %s", name,
                     parameter->uri ? parameter->uri : uri);
        return parameter_locate_error(error, name, element->uri);
    }
    if (!(parameter->flags & REPEATED) && element_child(element->parent, name) != element)
        return parameter_refuse(error, name, ERROR_BAD_ELEMENT, "<%s> is given twice", name);
    if (!(parameter->flags & NESTED) && element->child)
        return parameter_refuse(error, element->child->name, ERROR_UNKNOWN_ELEMENT,
                                "<%s> holds text, not elements", name);
    if (parameter->choices && !is_among(element->value, parameter->choices))
        return parameter_refuse(error, name, ERROR_INVALID_VALUE,
                                "<%s> is one of %s, not \"%.100s\"", name, parameter->choices,
                                element->value);
    return check_attributes(element, error);
}

bool parameters_check(const struct element *operation, const char *uri,
                      const struct parameter *parameters, struct error *error)
{
    if (operation->value[0])
        return parameter_refuse(error, operation->name, ERROR_BAD_ELEMENT,
                                "<%s> holds elements, not the text \"%.40s\"", operation->name,
                                operation->value);
    ELEMENT_FOREACH(element, operation) {
        if (!check_one(element, uri, parameters, error))
            return false;
    }
    for (; parameters->name; parameters++) {
        if ((parameters->flags & REQUIRED) && !element_child(operation, parameters->name))
            return parameter_refuse(error, parameters->name, ERROR_MISSING_ELEMENT,
                                    "<%s> needs a <%s>", operation->name, parameters->name);
    }
    return check_attributes(operation, error);
}

const char *parameter_value(const struct element *operation, const char *name)
{
    return element_value(element_child(operation, name));
}

bool parameter_number(const struct element *operation, const char *name, uint32_t most,
                      uint32_t *number, struct error *error)
{
    const char *text = parameter_value(operation, name);
    uint64_t value = 0;

    if (text && (!text_to_number(text + (*text == '+'), most, &value) || !value))
        return parameter_refuse(error, name, ERROR_INVALID_VALUE,
                                "<%s> is a number from 1 to %u, not \"%.40s\"", name, most, text);
    if (text)
        *number = (uint32_t)value;
    return true;
}

/* In the order of enum datastore. */
static const char *const datastores[] = { "running", "candidate", "intended", "operational",
                                          "config" };

static void refuse_datastore(const struct element *element, const char *given, unsigned allowed,
                             struct error *error)
{
    struct buf known = { 0 };

    for (size_t i = 0; i < COUNT_OF(datastores); i++) {
        if (allowed & 1U << i)
            buf_printf(&known, "%s%s", known.length ? " or " : "", datastores[i]);
    }
    if (!*given)
        error_format(error, ERROR_MISSING_ELEMENT, "<%s> is empty; it takes %s", element->name,
                     known.data);
    else
        error_format(error, text_equal(given, "url") ? ERROR_NOT_SUPPORTED : ERROR_INVALID_VALUE,
                     "the <%s> of <%s> is %s, not \"%.40s\"%s", element->name,
                     element->parent->name, known.data, given,
                     text_equal(given, "startup") ? "; running is saved with each change" : "");
    parameter_locate_error(error, element->name, NULL);
    buf_free(&known);
}

enum datastore parameter_datastore(const struct schema *schema, const struct element *operation,
                                   const char *name, unsigned allowed, struct error *error)
{
    const struct element *element = element_child(operation, name);
    const struct element *choice = element->child;
    bool by_identity = !choice || text_equal(choice->name, "datastore");
    const struct element *inner = choice ? choice : element;
    const char *given = by_identity
                            ? prefix_strip(schema->context, inner, inner->value, "ietf-datastores")
                            : choice->name;
    int found = text_index(given, datastores, COUNT_OF(datastores));

    if (choice && (choice->next || choice->child || element->value[0]))
        parameter_refuse(error, name, ERROR_BAD_ELEMENT,
                         "<%s> holds one datastore and nothing else", name);
    else if (found < 0 || !(allowed & 1U << found) || (by_identity && 1U << found == INLINE))
        refuse_datastore(element, given, allowed, error);
    else if (!choice || check_attributes(choice, error))
        return (enum datastore)(1U << found);
    return 0;
}
