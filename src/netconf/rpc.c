/* Reading the parameters of an RPC, and writing its error. */
#include <string.h>

#include "netconf/server.h"
#include "util/alloc.h"
#include "util/text.h"

const struct lyd_node *rpc_child(const struct lyd_node *parent, const char *name)
{
    const struct lyd_node *child = lyd_child(parent);

    while (child && strcmp(LYD_NAME(child), name) != 0)
        child = child->next;
    return child;
}

const char *rpc_value(const struct lyd_node *parent, const char *name)
{
    return lyd_get_value(rpc_child(parent, name));
}

const struct lyd_node *rpc_content(const struct lyd_node *any)
{
    const struct lyd_node_any *node = (const void *)any;

    return node && node->value_type == LYD_ANYDATA_DATATREE ? node->value.tree : NULL;
}

const char *rpc_datastore(const struct lyd_node *rpc, const char *parameter)
{
    const struct lyd_node *choice = lyd_child(rpc_child(rpc, parameter));

    if (!choice)
        return "";
    return strcmp(LYD_NAME(choice), "datastore") == 0 ? identity_name(lyd_get_value(choice))
                                                      : LYD_NAME(choice);
}

bool rpc_require_running(const char *datastore, struct error *error)
{
    return strcmp(datastore, "running") == 0 ||
           error_set(error, ERROR_INVALID_VALUE, "this takes the running datastore, not \"%s\"",
                     datastore);
}

void xml_escape(struct buf *out, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, "&<>");

        buf_add(out, text, plain);
        text += plain;
        if (*text)
            buf_puts(out, *text == '&' ? "&amp;" : *text == '<' ? "&lt;" : "&gt;");
        text += *text != '\0';
    }
}

static void add_element(struct buf *out, const char *name, const char *attributes, const char *text)
{
    struct buf legal = { 0 };

    text_repair(&legal, text);
    buf_printf(out, "<%s%s>", name, attributes);
    xml_escape(out, legal.data);
    buf_printf(out, "</%s>", name);
    buf_free(&legal);
}

/* What RFC 6241 appendix A asks for with each tag. */
static void add_info(struct buf *out, const struct error *error)
{
    bool attribute = error->tag == ERROR_BAD_ATTRIBUTE || error->tag == ERROR_UNKNOWN_ATTRIBUTE;
    bool element = error->tag == ERROR_BAD_ELEMENT || error->tag == ERROR_MISSING_ELEMENT ||
                   error->tag == ERROR_UNKNOWN_ELEMENT || error->tag == ERROR_UNKNOWN_NAMESPACE;

    if (!attribute && !element && !error->session)
        return;
    buf_puts(out, "<error-info>");
    if (error->session)
        buf_printf(out, "<session-id>%u</session-id>", error->session);
    if (attribute)
        add_element(out, "bad-attribute", "", error->detail);
    if (attribute || element)
        add_element(out, "bad-element", "", identity_name(error->leaf));
    if (error->tag == ERROR_UNKNOWN_NAMESPACE)
        add_element(out, "bad-namespace", "", error->detail);
    buf_puts(out, "</error-info>");
}

/* As XML, since libnetconf2's own builder cannot declare the prefixes that an error-path needs. */
struct lyd_node *rpc_error_build(const struct server *server, const struct error *error)
{
    bool protocol = error->tag == ERROR_LOCK_DENIED || error->tag == ERROR_IN_USE ||
                    error->tag == ERROR_NOT_SUPPORTED;
    struct lyd_node *tree = NULL;
    struct buf prefixes = { 0 };
    struct buf path = { 0 };
    struct buf xml = { 0 };

    buf_printf(&prefixes, " xmlns:if=\"%s\" xmlns:ify=\"%s\"", server->schema->standard->ns,
               server->schema->ours->ns);
    error_path(error, true, &path);
    buf_puts(&xml, "<rpc-error xmlns=\"" NETCONF_NAMESPACE "\">");
    add_element(&xml, "error-type", "",
                error->tag == ERROR_MALFORMED_MESSAGE ? "rpc"
                : protocol                            ? "protocol"
                                                      : "application");
    add_element(&xml, "error-tag", "", error_tag_name(error->tag));
    add_element(&xml, "error-severity", "", "error");
    if (path.length)
        add_element(&xml, "error-path", prefixes.data, path.data);
    add_element(&xml, "error-message", "", error->message);
    add_info(&xml, error);
    buf_puts(&xml, "</rpc-error>");

    lyd_parse_data_mem(server->protocol->context, xml.data, LYD_XML,
                       LYD_PARSE_ONLY | LYD_PARSE_OPAQ, 0, &tree);
    buf_free(&prefixes);
    buf_free(&path);
    buf_free(&xml);
    return allocated(tree);
}
