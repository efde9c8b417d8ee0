#include "netconf/element.h"

#include <string.h>

#include "util/alloc.h"
#include "util/decode.h"
#include "util/text.h"

/* A filter may name every entry, and a few leaves of each. */
#define MAX_ELEMENTS 500000

struct builder {
    struct element *open;
    struct element **end; /* where the next element goes */
    unsigned starts;
    unsigned skip_below; /* the depth of the <config> that we are in, or 0 */
    size_t count;
    size_t bindings; /* that the open elements have declared */
};

void element_free(struct element *element)
{
    for (struct element *next; element; element = next) {
        next = element->next;
        element_free(element->child);
        for (size_t i = 0; i < element->attribute_count; i++) {
            free(element->attributes[i].uri);
            free(element->attributes[i].name);
            free(element->attributes[i].prefix);
            free(element->attributes[i].value);
        }
        for (size_t i = 0; i < element->binding_count; i++) {
            free(element->bindings[i].prefix);
            free(element->bindings[i].uri);
        }
        free(element->attributes);
        free(element->bindings);
        free(element->uri);
        free(element->name);
        free(element->value);
        buf_free(&element->text);
        free(element);
    }
}

static struct element *copy(const struct sax *sax, const struct sax_element *tag, size_t bindings)
{
    struct element *element = xcalloc(1, sizeof *element);

    element->uri = xstrdup(tag->name.uri);
    element->name = xstrdup(tag->name.local);
    for (const struct sax_attribute *at = tag->attributes; at < tag->attributes + tag->count; at++)
        *APPEND(element->attributes, element->attribute_count) = (struct attribute){
            xstrdup(at->name.uri),
            xstrdup(at->name.local),
            xstrdup(at->name.prefix),
            xstrdup(at->value),
        };
    for (size_t i = bindings; i < sax->binding_count; i++)
        *APPEND(element->bindings, element->binding_count) =
            (struct sax_binding){ xstrdup(sax->bindings[i].prefix), xstrdup(sax->bindings[i].uri) };
    return element;
}

/* That is rpc/OPERATION/config, or rpc/OPERATION/source/config. */
static bool holds_configuration(const struct element *element, unsigned depth)
{
    return text_equal(element->name, "config") &&
           (depth == 3 || (depth == 4 && text_equal(element->parent->name, "source")));
}

static bool on_start(struct sax *sax, const struct sax_element *tag)
{
    struct builder *builder = sax->context;
    struct element *element;

    builder->starts++;
    if (builder->skip_below)
        return true;
    if (++builder->count > MAX_ELEMENTS)
        return error_set(sax->error, ERROR_TOO_BIG,
                         "there are more than %d elements outside <config>", MAX_ELEMENTS);
    element = copy(sax, tag, builder->bindings);
    element->ordinal = builder->starts;
    element->parent = builder->open;
    builder->bindings = sax->binding_count;
    builder->open = *builder->end = element;
    builder->end = &element->child;
    if (holds_configuration(element, sax->depth))
        builder->skip_below = sax->depth;
    return true;
}

static bool on_text(struct sax *sax, const char *text, size_t length)
{
    struct builder *builder = sax->context;

    if (!builder->skip_below)
        buf_add(&builder->open->text, text, length);
    return true;
}

static bool on_end(struct sax *sax)
{
    struct builder *builder = sax->context;
    struct element *element = builder->open;
    char *text;

    if (builder->skip_below && sax->depth > builder->skip_below)
        return true;
    text = xstrdup(buf_text(&element->text));
    element->value = xstrdup(text_trim(text));
    free(text);
    builder->skip_below = 0;
    builder->bindings -= element->binding_count;
    builder->end = &element->next;
    builder->open = element->parent;
    return true;
}

bool element_parse(const struct buf *message, struct element **root, struct error *error)
{
    static const struct sax_handlers handlers = { on_start, on_text, on_end };
    struct builder builder = { .end = root };
    struct sax sax = { &handlers, &builder, error, .line = 1 };
    struct buf text = { 0 };
    struct error cause;
    bool decoded;
    bool ok;
    size_t start;

    *root = NULL;
    decoded = decode_text(buf_text(message), message->length, &text, &cause) &&
              decode_check(text.data, text.length, &cause);
    /* Even after a bad byte, since the reply needs the message-id. */
    start = strspn(buf_text(&text), " \t\n");
    ok = sax_parse(&sax, buf_text(&text) + start, text.length - start);
    if (!decoded)
        *error = cause;
    buf_free(&text);
    return decoded && ok;
}

const struct element *element_child(const struct element *element, const char *name)
{
    const struct element *child = element ? element->child : NULL;

    while (child && strcmp(child->name, name) != 0)
        child = child->next;
    return child;
}

const char *element_attribute(const struct element *element, const char *name)
{
    for (size_t i = 0; element && i < element->attribute_count; i++) {
        if (strcmp(element->attributes[i].name, name) == 0)
            return element->attributes[i].value;
    }
    return NULL;
}

const char *element_value(const struct element *element)
{
    return element ? element->value : NULL;
}

const char *element_namespace(const struct element *element, const char *prefix)
{
    for (; element; element = element->parent) {
        for (size_t i = 0; i < element->binding_count; i++) {
            if (strcmp(element->bindings[i].prefix, prefix) == 0)
                return element->bindings[i].uri;
        }
    }
    return NULL;
}

bool element_is_plain(const struct element *element)
{
    return !element->uri[0] || strcmp(element->uri, NETCONF_NAMESPACE) == 0;
}
