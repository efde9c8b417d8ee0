#include "netconf/reply.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

static void escape(struct buf *out, const char *text, const char *special)
{
    static const char *const names[] = { ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;" };
    struct buf legal = { 0 };

    text_repair(&legal, text);
    for (const char *at = buf_text(&legal); *at; at += *at != '\0') {
        size_t plain = strcspn(at, special);

        buf_add(out, at, plain);
        at += plain;
        if (*at && names[(size_t)*at])
            buf_puts(out, names[(size_t)*at]);
        else if (*at)
            buf_printf(out, "&#%d;", *at);
    }
    buf_free(&legal);
}

void reply_escape(struct buf *out, const char *text)
{
    escape(out, text, "&<>\r");
}

static void add_attribute(struct buf *out, const char *prefix, const char *name, const char *value)
{
    buf_printf(out, " %s%s%s=\"", prefix, *prefix ? ":" : "", name);
    escape(out, value, "&<>\"\t\r\n");
    buf_puts(out, "\"");
}

void reply_open(struct buf *out, const struct element *rpc)
{
    buf_puts(out, "<rpc-reply xmlns=\"" NETCONF_NAMESPACE "\"");
    for (size_t i = 0; rpc && i < rpc->binding_count; i++)
        add_attribute(out, "xmlns", rpc->bindings[i].prefix, rpc->bindings[i].uri);
    for (size_t i = 0; rpc && i < rpc->attribute_count; i++)
        add_attribute(out, rpc->attributes[i].prefix, rpc->attributes[i].name,
                      rpc->attributes[i].value);
    buf_puts(out, ">");
}

void reply_close(struct buf *out)
{
    buf_puts(out, "</rpc-reply>");
}

static void add_element(struct buf *out, const char *name, const char *attributes, const char *text)
{
    buf_printf(out, "<%s%s>", name, attributes);
    reply_escape(out, text);
    buf_printf(out, "</%s>", name);
}

/* An error's path in XML, where every name has a prefix. */
struct path {
    struct buf text, declarations;
    const char *prefix;
    char element[64]; /* the last one */
};

static void use_module(struct path *path, const struct lys_module *module)
{
    struct buf declaration = { 0 };

    add_attribute(&declaration, "xmlns", module->prefix, module->ns);
    if (!strstr(buf_text(&path->declarations), declaration.data))
        buf_puts(&path->declarations, declaration.data);
    path->prefix = module->prefix;
    buf_free(&declaration);
}

/* Takes one step of RFC 7951's form, with its keys, and returns what follows it. */
static const char *add_step(struct path *path, const struct ly_ctx *context, const char *at)
{
    char *name = allocated(strndup(at, strcspn(at, "/[")));
    const char *local = identity_name(name);
    const struct lys_module *module = NULL;
    char quote = 0;

    at += strlen(name);
    name[strcspn(name, ":")] = '\0';
    if (local != name && (module = ly_ctx_get_module_implemented(context, name)))
        use_module(path, module);
    buf_printf(&path->text, "/%s:%s", path->prefix, local);
    text_copy(path->element, sizeof path->element, local);
    for (; *at && (quote || *at != '/'); at++) {
        buf_add(&path->text, at, 1);
        if (!quote && *at == '[')
            buf_printf(&path->text, "%s:", path->prefix);
        if (quote ? *at == quote : *at == '\'' || *at == '"')
            quote = (char)(quote ? 0 : *at);
    }
    free(name);
    return at + (*at == '/');
}

static void translate(struct path *path, const struct schema *schema, const struct error *error)
{
    use_module(path, schema->standard);
    buf_printf(&path->text, "/%s:interfaces/%s:interface[%s:name=", path->prefix, path->prefix,
               path->prefix);
    text_quote_xpath(&path->text, error->entry);
    buf_puts(&path->text, "]");
    text_copy(path->element, sizeof path->element, "interface");
    for (const char *at = error->leaf; *at;)
        at = add_step(path, schema->context, at);
}

/* What RFC 6241 appendix A asks for with each tag, and the element for a wrong parameter. */
static void add_info(struct buf *out, const struct error *error, const char *name)
{
    bool attribute = error->tag == ERROR_BAD_ATTRIBUTE || error->tag == ERROR_UNKNOWN_ATTRIBUTE ||
                     error->tag == ERROR_MISSING_ATTRIBUTE;
    bool element = attribute || error->tag == ERROR_BAD_ELEMENT ||
                   error->tag == ERROR_MISSING_ELEMENT || error->tag == ERROR_UNKNOWN_ELEMENT ||
                   error->tag == ERROR_UNKNOWN_NAMESPACE || (error->leaf[0] && !error->entry[0]);
    bool session = error->session || error->tag == ERROR_LOCK_DENIED;

    if (!element && !session)
        return;
    buf_puts(out, "<error-info>");
    if (session)
        buf_printf(out, "<session-id>%u</session-id>", error->session);
    if (attribute)
        add_element(out, "bad-attribute", "", error->detail);
    if (element)
        add_element(out, "bad-element", "", name);
    if (error->tag == ERROR_UNKNOWN_NAMESPACE)
        add_element(out, "bad-namespace", "", error->detail);
    buf_puts(out, "</error-info>");
}

void reply_add_error(struct buf *out, const struct server *server, enum layer layer,
                     const struct error *error)
{
    static const char *const layers[] = { "rpc", "protocol", "application" };
    /* Base 1.0 has no malformed-message. */
    bool too_new = error->tag == ERROR_MALFORMED_MESSAGE && !server->framing.chunked;
    struct path path = { 0 };
    struct buf message = { 0 };

    if (error->tag == ERROR_MALFORMED_MESSAGE)
        layer = LAYER_RPC;
    if (error->tag == ERROR_LOCK_DENIED || error->tag == ERROR_IN_USE ||
        error->tag == ERROR_NOT_SUPPORTED)
        layer = LAYER_PROTOCOL;
    translate(&path, server->schema, error);
    buf_puts(&message, error->message);
    if (error->line > 1)
        buf_printf(&message, " (line %u of the message)", error->line);

    buf_puts(out, "<rpc-error>");
    add_element(out, "error-type", "", layers[layer]);
    add_element(out, "error-tag", "",
                error_tag_name(too_new ? ERROR_OPERATION_FAILED : error->tag));
    add_element(out, "error-severity", "", "error");
    if (error->entry[0])
        add_element(out, "error-path", path.declarations.data, path.text.data);
    add_element(out, "error-message", " xml:lang=\"en\"", message.data);
    add_info(out, error, path.element);
    buf_puts(out, "</rpc-error>");
    buf_free(&path.text);
    buf_free(&path.declarations);
    buf_free(&message);
}
