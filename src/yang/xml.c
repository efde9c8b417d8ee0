/* The XML encoding (RFC 7950), with NETCONF's operation attribute and wrappers. */
#include <string.h>

#include "util/text.h"
#include "yang/reader.h"
#include "yang/sax.h"

#define DEFAULT_NAMESPACE "urn:ietf:params:xml:ns:netconf:default:1.0" /* of RFC 6243 */

struct xml {
    struct reader *reader;
    const struct schema *schema;
    struct buf text;
    unsigned starts;
    unsigned depth; /* of the element that reader->within names, while we are in it */
};

static struct xml *resume(const struct sax *sax)
{
    struct xml *xml = sax->context;

    xml->reader->line = sax->line;
    return xml;
}

static bool is_outside(const struct xml *xml)
{
    return xml->reader->within && !xml->depth;
}

static bool is_named(const struct sax_attribute *attribute, const char *uri, const char *local)
{
    return text_equal(attribute->name.uri, uri) && text_equal(attribute->name.local, local);
}

/* Leaves `*op` as EDIT_NONE if the element has no operation. */
static bool read_attributes(const struct xml *xml, const struct sax_element *element,
                            enum edit_op *op)
{
    struct reader *reader = xml->reader;

    for (size_t i = 0; i < element->count; i++) {
        const struct sax_attribute *attribute = &element->attributes[i];

        if (is_named(attribute, xml->schema->origin->ns, "origin"))
            continue;
        if (is_named(attribute, DEFAULT_NAMESPACE, "default")) {
            if (text_equal(attribute->value, "false") || text_equal(attribute->value, "0"))
                continue;
            reader_refuse(reader, ERROR_INVALID_VALUE,
                          "no setting has a default to return to; use operation=\"remove\"");
        } else if (!is_named(attribute, NETCONF_NAMESPACE, "operation")) {
            reader_refuse(reader, ERROR_UNKNOWN_ATTRIBUTE,
                          "unknown attribute \"%.100s\"; the only one is \"operation\", in the "
                          "namespace " NETCONF_NAMESPACE,
                          attribute->name.local);
        } else if (!edit_op_named(attribute->value, op) || *op == EDIT_NONE) {
            reader_refuse(reader, ERROR_BAD_ATTRIBUTE,
                          "the operation must be merge, replace, create, delete or remove");
        } else {
            continue;
        }
        return reader_locate_error(reader, element->name.local, attribute->name.local);
    }
    return true;
}

static bool enter_wrapper(struct reader *reader, const struct sax_element *element)
{
    for (size_t i = 0; i < element->count; i++) {
        if (text_equal(element->attributes[i].name.local, "operation"))
            return reader_refuse(reader, ERROR_BAD_ATTRIBUTE,
                                 "put the operation on \"interfaces\", not around it") ||
                   reader_locate_error(reader, element->name.local, "operation");
    }
    return reader_enter_wrapper(reader, element->name.local);
}

static bool on_start(struct sax *sax, const struct sax_element *element)
{
    struct xml *xml = resume(sax);
    struct reader *reader = xml->reader;
    enum edit_op op = EDIT_NONE;
    const struct lysc_node *node;

    if (++xml->starts == reader->within)
        xml->depth = sax->depth;
    if (is_outside(xml))
        return true;
    if (reader_is_wrapper(reader, element->name.uri, element->name.local))
        return enter_wrapper(reader, element);
    if (!read_attributes(xml, element, &op))
        return false;
    buf_truncate(&xml->text, 0);
    node = reader_find(reader,
                       ly_ctx_get_module_implemented_ns(xml->schema->context, element->name.uri),
                       text_equal(element->name.uri, NETCONF_NAMESPACE) ? "" : element->name.uri,
                       element->name.local);
    if (!node && reader->error->tag == ERROR_UNKNOWN_NAMESPACE)
        text_copy(reader->error->detail, sizeof reader->error->detail, element->name.uri);
    return node && reader_enter(reader, node, op == EDIT_NONE ? NULL : &op);
}

static bool is_in_leaf(const struct reader *reader)
{
    return reader->node && (reader->node->nodetype & LYD_NODE_TERM);
}

static bool on_text(struct sax *sax, const char *text, size_t length)
{
    struct xml *xml = resume(sax);

    if (is_outside(xml))
        return true;
    if (!is_in_leaf(xml->reader))
        buf_truncate(&xml->text, 0);
    buf_add(&xml->text, text, length);
    return is_in_leaf(xml->reader) || !*text_trim(xml->text.data) ||
           reader_refuse(xml->reader, ERROR_BAD_ELEMENT, "stray text \"%.40s\"",
                         text_trim(xml->text.data)) ||
           reader_locate_error(xml->reader, xml->reader->node ? "" : "config", NULL);
}

/* Passes on an identity with its module's name in place of the XML prefix. */
static bool leave_identity(const struct sax *sax, const struct xml *xml, char *value)
{
    const struct ly_ctx *context = xml->schema->context;
    const struct lys_module *module;
    struct buf qualified = { 0 };
    char *colon = strchr(value, ':');
    const char *uri;
    bool ok;

    if (!colon)
        return reader_leave(xml->reader, value);
    *colon = '\0';
    uri = sax_namespace(sax, value);
    module = uri ? ly_ctx_get_module_implemented_ns(context, uri)
                 : ly_ctx_get_module_implemented(context, value);
    if (!module)
        return reader_refuse(xml->reader, ERROR_INVALID_VALUE,
                             "the prefix \"%.40s\" is not bound to a known module; for a type, add "
                             "xmlns:%.40s=\"urn:ietf:params:xml:ns:yang:iana-if-type\"",
                             value, value);
    buf_printf(&qualified, "%s:%s", module->name, colon + 1);
    ok = reader_leave(xml->reader, qualified.data);
    buf_free(&qualified);
    return ok;
}

static bool on_end(struct sax *sax)
{
    struct xml *xml = resume(sax);
    const struct lysc_node *node = xml->reader->node;

    if (sax->depth == xml->depth)
        xml->depth = 0;
    if (!is_in_leaf(xml->reader))
        return !node || reader_leave(xml->reader, NULL);
    buf_reserve(&xml->text, 0);
    if (schema_type(node)->basetype == LY_TYPE_IDENT)
        return leave_identity(sax, xml, text_trim(xml->text.data));
    return reader_leave(xml->reader,
                        value_is_free_text(node) ? xml->text.data : text_trim(xml->text.data));
}

bool read_xml(struct reader *reader, const char *text, size_t length)
{
    static const struct sax_handlers handlers = { on_start, on_text, on_end };
    struct xml xml = { .reader = reader, .schema = reader->edit->schema };
    struct sax sax = { &handlers, &xml, reader->error, .line = reader->line };
    bool ok = sax_parse(&sax, text, length);

    if (!ok && !sax.refused)
        reader_fail(resume(&sax)->reader);
    buf_free(&xml.text);
    return ok;
}
