#include "yang/sax.h"

#include <expat.h>
#include <string.h>

#include "util/alloc.h"
#include "util/limits.h"

/* Expat joins a namespace, a name and a prefix with this, which none of them can hold. */
#define SEPARATOR "\n"

#ifdef HAVE_EXPAT_LINE_64
#define CURRENT_LINE XML_GetCurrentLineNumber64
#else
#define CURRENT_LINE XML_GetCurrentLineNumber
#endif

/* Expat makes a few more calls after it was told to stop. */
static bool resume(struct sax *sax)
{
    if (!sax->stopped)
        sax->line = sax->first_line + (unsigned)CURRENT_LINE(sax->parser) - 1;
    return !sax->stopped;
}

static void stop(struct sax *sax)
{
    sax->stopped = true;
    XML_StopParser(sax->parser, XML_FALSE);
}

static void take_ack(struct sax *sax, bool ok)
{
    sax->refused = !ok;
    if (!ok)
        stop(sax);
}

static bool is_within(struct sax *sax, size_t count, size_t limit, const char *what)
{
    if (count <= limit)
        return true;
    error_format(sax->error, ERROR_TOO_BIG, "there are more than %zu %s", limit, what);
    stop(sax);
    return false;
}

static void on_binding(void *context, const char *prefix, const char *uri)
{
    struct sax *sax = context;

    if (resume(sax) && prefix &&
        is_within(sax, sax->binding_count + 1, SAX_MAX_BINDINGS, "namespace prefixes"))
        sax->bindings[sax->binding_count++] = (struct sax_binding){ xstrdup(prefix), xstrdup(uri) };
}

static void drop_binding(struct sax *sax)
{
    sax->binding_count--;
    free(sax->bindings[sax->binding_count].prefix);
    free(sax->bindings[sax->binding_count].uri);
}

static void on_binding_end(void *context, const char *prefix)
{
    struct sax *sax = context;

    if (!sax->stopped && prefix)
        drop_binding(sax);
}

const char *sax_namespace(const struct sax *sax, const char *prefix)
{
    for (size_t i = sax->binding_count; i--;) {
        if (strcmp(sax->bindings[i].prefix, prefix) == 0)
            return sax->bindings[i].uri;
    }
    return NULL;
}

/* Returns the copy that the parts point into. */
static char *split(const char *joined, struct sax_name *name)
{
    char *copy = xstrdup(joined);
    char *rest = copy;

    name->uri = strstr(copy, SEPARATOR) ? strsep(&rest, SEPARATOR) : "";
    name->local = strsep(&rest, SEPARATOR);
    name->prefix = rest ? rest : "";
    return copy;
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct sax *sax = context;
    char *copies[SAX_MAX_ATTRIBUTES + 1] = { 0 };
    struct sax_element element;

    for (element.count = 0; attributes[2 * element.count];)
        element.count++;
    if (!resume(sax) || !is_within(sax, ++sax->depth, LIMIT_DEPTH, "levels of elements") ||
        !is_within(sax, element.count, SAX_MAX_ATTRIBUTES, "attributes on an element"))
        return;
    for (size_t i = 0; i < element.count; i++) {
        copies[i] = split(attributes[2 * i], &element.attributes[i].name);
        element.attributes[i].value = attributes[2 * i + 1];
    }
    copies[element.count] = split(name, &element.name);
    take_ack(sax, sax->handlers->start(sax, &element));
    for (size_t i = 0; i <= element.count; i++)
        free(copies[i]);
}

static void on_text(void *context, const char *text, int length)
{
    struct sax *sax = context;

    if (resume(sax))
        take_ack(sax, sax->handlers->text(sax, text, (size_t)length));
}

static void on_end(void *context, const char *name)
{
    struct sax *sax = context;

    if (resume(sax))
        take_ack(sax, sax->handlers->end(sax));
    sax->depth--;
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int internal)
{
    struct sax *sax = context;

    if (!resume(sax))
        return;
    error_format(sax->error, ERROR_MALFORMED_MESSAGE, "a DOCTYPE is not allowed");
    stop(sax);
}

bool sax_parse(struct sax *sax, const char *text, size_t length)
{
    bool ok;

    sax->first_line = sax->line;
    sax->parser = allocated(XML_ParserCreateNS("UTF-8", SEPARATOR[0]));
    XML_SetReturnNSTriplet(sax->parser, XML_TRUE);
    XML_SetUserData(sax->parser, sax);
    XML_SetElementHandler(sax->parser, on_start, on_end);
    XML_SetCharacterDataHandler(sax->parser, on_text);
    XML_SetNamespaceDeclHandler(sax->parser, on_binding, on_binding_end);
    XML_SetStartDoctypeDeclHandler(sax->parser, on_doctype);

    ok = XML_Parse(sax->parser, text, (int)length, XML_TRUE) == XML_STATUS_OK && !sax->stopped;
    if (!ok && resume(sax))
        error_format(sax->error, ERROR_MALFORMED_MESSAGE, "bad XML: %s",
                     XML_ErrorString(XML_GetErrorCode(sax->parser)));
    if (!ok && !sax->refused)
        sax->error->line = sax->line;
    while (sax->binding_count)
        drop_binding(sax);
    XML_ParserFree(sax->parser);
    return ok;
}
