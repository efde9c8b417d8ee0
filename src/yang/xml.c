/* The XML encoding (RFC 7950), with NETCONF's operation attribute and wrappers. */
#include <expat.h>
#include <stdio.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"
#include "yang/reader.h"

/* Expat joins a namespace and a name with this, which neither can hold. */
#define SEPARATOR '\n'
#define OPERATION "urn:ietf:params:xml:ns:netconf:base:1.0\noperation"
#define ORIGIN "urn:ietf:params:xml:ns:yang:ietf-origin\norigin"

/* Keeps the linear search for a prefix short. */
#define MAX_BINDINGS 256

struct binding {
    char *prefix;
    const struct lys_module *module; /* or NULL */
};

struct xml {
    struct reader *reader;
    XML_Parser parser;
    unsigned first_line;
    bool failed;
    struct buf text;
    struct binding bindings[MAX_BINDINGS];
    size_t binding_count;
};

/* Expat makes a few more calls after it was told to stop. */
static struct reader *resume(struct xml *xml)
{
    if (xml->failed)
        return NULL;
    xml->reader->line = xml->first_line + (unsigned)XML_GetCurrentLineNumber(xml->parser) - 1;
    return xml->reader;
}

static void stop_unless(struct xml *xml, bool ok)
{
    if (ok)
        return;
    xml->failed = true;
    XML_StopParser(xml->parser, XML_FALSE);
}

static const struct lys_module *module_at(const struct xml *xml, const char *uri)
{
    return uri ? ly_ctx_get_module_implemented_ns(xml->reader->schema->context, uri) : NULL;
}

static const char *local_name(const char *name)
{
    const char *separator = strrchr(name, SEPARATOR);

    return separator ? separator + 1 : name;
}

static const struct lys_module *module_of(const struct xml *xml, const char *name)
{
    char *uri = allocated(strndup(name, (size_t)(strchrnul(name, SEPARATOR) - name)));
    const struct lys_module *module = module_at(xml, uri);

    free(uri);
    return module;
}

static void on_binding(void *context, const char *prefix, const char *uri)
{
    struct xml *xml = context;
    struct reader *reader = resume(xml);

    if (!reader || !prefix)
        return;
    if (xml->binding_count == MAX_BINDINGS)
        stop_unless(xml, reader_refuse(reader, ERROR_TOO_BIG, "too many namespace prefixes"));
    else
        xml->bindings[xml->binding_count++] =
            (struct binding){ xstrdup(prefix), module_at(xml, uri) };
}

static void on_binding_end(void *context, const char *prefix)
{
    struct xml *xml = context;

    if (!xml->failed && prefix)
        free(xml->bindings[--xml->binding_count].prefix);
}

static bool enter(struct xml *xml, const char *name, const char **attributes)
{
    struct reader *reader = xml->reader;
    const enum edit_op *given = NULL;
    enum edit_op op;

    for (; *attributes; attributes += 2) {
        if (strcmp(attributes[0], ORIGIN) == 0)
            continue;
        if (strcmp(attributes[0], OPERATION) != 0)
            return reader_refuse(reader, ERROR_UNKNOWN_ATTRIBUTE,
                                 "unknown attribute \"%.100s\"; the only one is \"operation\", in "
                                 "the namespace urn:ietf:params:xml:ns:netconf:base:1.0",
                                 local_name(attributes[0])) ||
                   reader_blame(reader, local_name(name), local_name(attributes[0]));
        if (!edit_op_named(attributes[1], &op) || op == EDIT_NONE)
            return reader_refuse(
                       reader, ERROR_BAD_ATTRIBUTE,
                       "the operation must be merge, replace, create, delete or remove") ||
                   reader_blame(reader, local_name(name), "operation");
        given = &op;
    }
    buf_truncate(&xml->text, 0);
    if (reader_enter(reader, module_of(xml, name), local_name(name), given))
        return true;
    if (reader->error->tag == ERROR_UNKNOWN_NAMESPACE && name != local_name(name))
        snprintf(reader->error->detail, sizeof reader->error->detail, "%.*s",
                 (int)(local_name(name) - name - 1), name);
    return false;
}

static bool check_wrapper(struct reader *reader, const char **attributes)
{
    for (; *attributes; attributes += 2) {
        if (strcmp(local_name(attributes[0]), "operation") == 0)
            return reader_refuse(reader, ERROR_BAD_ATTRIBUTE,
                                 "put the operation on \"interfaces\", not around it");
    }
    return true;
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct xml *xml = context;
    struct reader *reader = resume(xml);

    if (!reader)
        return;
    if (reader_take_wrapper(reader, local_name(name)))
        stop_unless(xml, check_wrapper(reader, attributes));
    else
        stop_unless(xml, enter(xml, name, attributes));
}

static void on_text(void *context, const char *text, int length)
{
    struct xml *xml = context;
    struct reader *reader = resume(xml);

    if (!reader)
        return;
    if (reader->level != IN_LEAF)
        buf_truncate(&xml->text, 0);
    buf_add(&xml->text, text, (size_t)length);
    if (reader->level != IN_LEAF && *text_trim(xml->text.data))
        stop_unless(xml, reader_refuse(reader, ERROR_BAD_ELEMENT, "stray text \"%.40s\"",
                                       text_trim(xml->text.data)));
}

/* Passes on an identity with its module's name in place of the XML prefix. */
static bool take_identity(struct xml *xml, char *value)
{
    const struct binding *binding = xml->bindings + xml->binding_count;
    struct buf qualified = { 0 };
    char *colon = strchr(value, ':');
    bool ok;

    if (!colon)
        return reader_value(xml->reader, value);
    *colon = '\0';
    while (binding > xml->bindings && strcmp(binding[-1].prefix, value) != 0)
        binding--;
    if (binding > xml->bindings
            ? !binding[-1].module
            : !ly_ctx_get_module_implemented(xml->reader->schema->context, value))
        return reader_refuse(xml->reader, ERROR_INVALID_VALUE,
                             "the prefix \"%.40s\" is not bound to a known module; for a type, add "
                             "xmlns:%.40s=\"urn:ietf:params:xml:ns:yang:iana-if-type\"",
                             value, value);
    buf_printf(&qualified, "%s:%s", binding > xml->bindings ? binding[-1].module->name : value,
               colon + 1);
    ok = reader_value(xml->reader, qualified.data);
    buf_free(&qualified);
    return ok;
}

static bool take_leaf(struct xml *xml)
{
    const struct lysc_node *leaf = xml->reader->leaf;
    LY_DATA_TYPE type = schema_base_type(leaf);

    buf_reserve(&xml->text, 0);
    /* White space is part of free text, but around anything else it is only layout. */
    if (type == LY_TYPE_STRING && !lysc_is_key(leaf))
        return reader_value(xml->reader, xml->text.data);
    if (type == LY_TYPE_IDENT)
        return take_identity(xml, text_trim(xml->text.data));
    return reader_value(xml->reader, text_trim(xml->text.data));
}

static void on_end(void *context, const char *name)
{
    struct xml *xml = context;
    struct reader *reader = resume(xml);

    if (reader && reader->level != AT_TOP)
        stop_unless(xml, (reader->level != IN_LEAF || take_leaf(xml)) && reader_leave(reader));
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int internal)
{
    struct xml *xml = context;
    struct reader *reader = resume(xml);

    if (reader)
        stop_unless(xml,
                    reader_refuse(reader, ERROR_MALFORMED_MESSAGE, "a DOCTYPE is not allowed"));
}

bool read_xml(struct reader *reader, const char *text, size_t length)
{
    struct xml xml = { .reader = reader, .first_line = reader->line };
    bool ok;

    xml.parser = allocated(XML_ParserCreateNS("UTF-8", SEPARATOR));
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml.parser, on_text);
    XML_SetNamespaceDeclHandler(xml.parser, on_binding, on_binding_end);
    XML_SetStartDoctypeDeclHandler(xml.parser, on_doctype);

    ok = XML_Parse(xml.parser, text, (int)length, XML_TRUE) == XML_STATUS_OK && !xml.failed;
    if (!ok && resume(&xml))
        reader_refuse(reader, ERROR_MALFORMED_MESSAGE, "bad XML: %s",
                      XML_ErrorString(XML_GetErrorCode(xml.parser)));

    while (xml.binding_count)
        free(xml.bindings[--xml.binding_count].prefix);
    buf_free(&xml.text);
    XML_ParserFree(xml.parser);
    return ok;
}
