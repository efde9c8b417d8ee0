/* Why an entry of the configuration has no effect. */
#include <string.h>

#include "control/private.h"
#include "kernel/identity.h"
#include "protocol/json.h"

/* Each takes a question to the kernel, so a configuration of many absent links has to do without.
 */
#define MAX_ENTRIES_TO_ASK_ABOUT 1000

static bool explain_alternative_name(const struct store *store, const char *name,
                                     struct buf *reason)
{
    struct identity identity = { 0 };
    bool found = store->config->count <= store->rows.count + MAX_ENTRIES_TO_ASK_ABOUT &&
                 identity_read(0, name, &identity) && strcmp(identity.name, name) != 0;

    if (found)
        buf_printf(reason, "this is an alternative name of %s, and an entry needs the link's own",
                   identity.name);
    buf_free(&identity.alt_names);
    return found;
}

void unapplied_explain(const struct store *store, const struct config_entry *entry,
                       struct buf *reason)
{
    const struct link *link = store_link_named(store, entry->name);
    bool creates = config_entry_creates(entry);
    char raw[KERNEL_NAME_SIZE];

    if (!link && explain_alternative_name(store, entry->name, reason))
        return;
    if (link && creates && !link->info.ours)
        buf_puts(reason, "the name is held by a link that ifyangd did not create");
    else if (link && !text_equal(entry->type, link->info.kind->type->identity))
        buf_printf(reason, "the link's type is %s, not %s",
                   identity_name(link->info.kind->type->identity), identity_name(entry->type));
    else if (link)
        buf_printf(reason, "the link's kind is %s, not %s", link->info.kind->name,
                   entry->kind->name);
    else if (!name_to_kernel(entry->name, raw))
        buf_puts(reason, "no Linux link can have this name");
    else if (!creates && text_equal(entry->type, kind_named("loopback")->type->identity) &&
             (!entry->kind || kind_is(entry->kind, "loopback")))
        buf_puts(reason, "Linux has one loopback link; for another, use the kind dummy");
    else if (strpbrk(entry->name, "*?["))
        buf_puts(reason, "no link has this name, and a name is not a pattern");
    else if (creates && entry->parent && !store_link_named(store, entry->parent))
        buf_printf(reason, "waiting for its parent %s", entry->parent);
    else if (creates)
        buf_puts(reason, "the link could not be created; see the daemon's log");
    else if (entry->kind && kind_is_creatable(entry->kind))
        buf_puts(reason, "waiting for a link of this name; with `create true`, ifyangd makes it");
    else
        buf_puts(reason, "waiting for a link of this name");
}

static void explain_missing_ports(const struct store *store, const struct config_entry *entry,
                                  struct buf *reason)
{
    const struct link *master = store_link_named(store, entry->name);

    for (size_t i = 0; config_entry_creates(entry) && i < entry->port_count; i++) {
        const struct link *port = store_link_named(store, entry->ports[i]);

        if (!port || port->info.master != master->info.index)
            buf_printf(reason, "%s%s", reason->length ? ", " : "created, but still without ",
                       entry->ports[i]);
    }
}

void unapplied_describe(const struct store *store, const struct config_entry *entry,
                        struct buf *reason)
{
    if (store_link_of(store, entry))
        explain_missing_ports(store, entry, reason);
    else
        unapplied_explain(store, entry, reason);
}

void unapplied_list(json_t *list, const struct store *store, const struct config_entry *entry)
{
    struct buf reason = { 0 };

    unapplied_describe(store, entry, &reason);
    if (!reason.length)
        return;
    json_array_append_new(list, json_pack("{ss ss ss* ss sb}", "name", entry->name, "type",
                                          identity_name(entry->type), "description",
                                          entry->description, "reason", reason.data, "partly",
                                          store_link_of(store, entry) != NULL));
    buf_free(&reason);
}
