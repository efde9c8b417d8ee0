#include "yang/shorthand.h"

#include <string.h>

#include "util/alloc.h"
#include "util/guess.h"
#include "util/text.h"
#include "yang/tree.h"

/* A list whose entries are written KEY, `separator`, VALUE. */
static const struct list {
    const char *word, *node;
    char separator;
    const char *leaf, *example;
} lists[] = {
    { "address", "address", '/', "prefix-length", "192.0.2.1/24 or 2001:db8::1/64" },
    { "neighbor", "neighbor", '=', "link-layer-address", "192.0.2.9=02:00:5e:00:53:09" },
    { "neighbour", "neighbor", '=', "link-layer-address", "192.0.2.9=02:00:5e:00:53:09" },
};

struct scribe {
    const struct edit *edit;
    struct lyd_node *entry;
    enum edit_op op;
    const struct ip_config *stored; /* or NULL */
    struct error *error;
};

/* `parent` is NULL after a failure. */
static struct lyd_node *add(const struct scribe *scribe, struct lyd_node *parent, const char *name,
                            const char *value, enum edit_op op)
{
    if (!parent)
        return NULL;
    return edit_add(scribe->edit, parent,
                    (struct edit_mark){ schema_find(parent->schema, scribe->edit->schema->ip, name),
                                        .op = op, .prune = scribe->op == EDIT_REMOVE },
                    (const char *[EDIT_MAX_KEYS]){ value }, false, scribe->error);
}

static struct lyd_node *add_family(const struct scribe *scribe, enum family family)
{
    return add(scribe, scribe->entry, family_names[family], NULL, EDIT_MERGE);
}

static bool remove_item(const struct scribe *scribe, const struct list *list, const struct ip *ip)
{
    char text[IP_TEXT_SIZE];

    /* Not merely removed: someone else's address would stay, and the user must hear of that. */
    return add(scribe, add_family(scribe, ip->family), list->node, ip_format(ip, text),
               EDIT_DELETE);
}

static bool remove_all(const struct scribe *scribe, const struct list *list,
                       const struct ip_config *ip)
{
    bool addresses = text_equal(list->node, "address");
    size_t count = !ip ? 0 : addresses ? ip->address_count : ip->neighbour_count;

    for (size_t i = 0; i < count; i++) {
        if (!remove_item(scribe, list, addresses ? &ip->addresses[i].ip : &ip->neighbours[i].ip))
            return false;
    }
    return true;
}

static bool has_other_prefix(const struct scribe *scribe, const struct ip *ip, const char *prefix)
{
    const struct ip_address *address = ip_config_address(scribe->stored, ip);
    uint64_t length;

    return address && text_to_number(prefix, UINT8_MAX, &length) &&
           length != address->prefix_length;
}

static bool change_item(const struct scribe *scribe, const struct list *list, const char *text)
{
    char *key = xstrdup(text);
    char *value = strchr(key, list->separator);
    struct ip ip;
    bool ok;

    if (value)
        *value++ = '\0';
    if (!ip_parse(key, &ip) || (!value && scribe->op != EDIT_REMOVE))
        ok = error_invalid(scribe->error, tree_key(scribe->entry), NULL,
                           "write the %s as %s, not \"%.100s\"", list->word, list->example, text);
    else if (value && scribe->op == EDIT_REMOVE && list == lists &&
             has_other_prefix(scribe, &ip, value))
        ok = error_invalid(
            scribe->error, tree_key(scribe->entry), NULL,
            "%s is configured with another prefix length; leave that out to remove it", key);
    else if (!value || scribe->op == EDIT_REMOVE)
        ok = remove_item(scribe, list, &ip);
    else
        ok = add(scribe, add(scribe, add_family(scribe, ip.family), list->node, key, EDIT_MERGE),
                 ip.family == IPV4 && list == lists && strchr(value, '.') ? "netmask" : list->leaf,
                 value, EDIT_MERGE);
    free(key);
    return ok;
}

static bool refuse_word(const struct schema *schema, const char *name, const char *word,
                        struct error *error)
{
    static const char *const own[] = { "address", "neighbor", "mtu", "forwarding" };
    static const char *const others[][2] = { { "alias", "description" },
                                             { "ip", "address" },
                                             { "state", "enabled" } };
    struct guess guess = { .typed = word };
    struct buf known = { 0 };

    SCHEMA_FOREACH(child, schema->entry) {
        if (!(child->flags & LYS_CONFIG_W) || !(child->nodetype & LYD_NODE_TERM) ||
            lysc_is_key(child))
            continue;
        buf_printf(&known, "%s, ", child->name);
        guess_consider(&guess, child->name);
    }
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        buf_printf(&known, "%s%s", i ? ", " : "", own[i]);
        guess_consider(&guess, own[i]);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) /* words of `ip link` */
        guess.best = text_equal(word, others[i][0]) ? others[i][1] : guess.best;
    error_format(error, ERROR_UNKNOWN_ELEMENT, "an interface has no leaf \"%.100s\"; it has %s",
                 word, known.data);
    error_locate(error, name, NULL);
    buf_free(&known);
    return guess_offer(&guess, error);
}

bool shorthand_add(const struct edit *edit, const char *name, const struct config_entry *stored,
                   const char *word, const char *value, enum edit_op op, struct error *error)
{
    const struct ip_config *ip = stored ? stored->ip : NULL;
    struct scribe scribe = { edit, edit_add_entry(edit, name, EDIT_MERGE, error), op, ip, error };
    bool is_mtu = text_equal(word, "mtu");

    if (!scribe.entry)
        return false;
    for (const struct list *list = lists; list < lists + COUNT_OF(lists); list++) {
        if (text_equal(word, list->word))
            return value ? change_item(&scribe, list, value) : remove_all(&scribe, list, ip);
    }
    if (!is_mtu && !text_equal(word, "forwarding"))
        return schema_find(edit->schema->entry, NULL, word)
                   ? edit_add_leaf(edit, name, word, value, op, error)
                   : refuse_word(edit->schema, name, word, error);
    /* A link has one MTU, so that of IPv6 follows if it is there. */
    return add(&scribe, add_family(&scribe, IPV4), word, value, op) &&
           (!is_mtu || !ip || !ip->mtu[IPV6] ||
            add(&scribe, add_family(&scribe, IPV6), word, value, op));
}
