/* Takes over values that snmpd kept by ifIndex, in one transaction and never over a stored one. */
#include <string.h>

#include "control/private.h"
#include "util/text.h"

struct import {
    const struct store *store;
    struct edit edit;
    struct buf *report;
    size_t imported, skipped;
};

static const char *reason_to_skip(const struct store *store, const struct link *link,
                                  const struct field *value)
{
    if (!link)
        return "no link has this index now, or include or exclude hides it";
    if (!link->config && config_find(store->config, link->info.name))
        return "the configuration under this name is for a link of another type";
    if (config_entry_label(link->config, value->key))
        return "a value is stored already";
    if (!text_is_legal(value->data, value->length))
        return "it is not UTF-8 text";
    return NULL;
}

static bool take_value(struct import *import, int index, const struct field *value,
                       struct error *error)
{
    const struct link *link = rows_find(&import->store->rows, index);
    const char *reason = reason_to_skip(import->store, link, value);

    buf_printf(import->report, "%s ifIndex %d", reason ? "skipped " : "imported", index);
    if (link)
        buf_printf(import->report, " (%s)", link->info.name);
    buf_printf(import->report, " %s \"", value->key);
    text_escape(import->report, value->data);
    buf_printf(import->report, "\"%s%s\n", reason ? ": " : "", reason ? reason : "");
    ++*(reason ? &import->skipped : &import->imported);
    return reason || edit_add_leaf(&import->edit, link->info.name, value->key, value->data,
                                   EDIT_MERGE, error);
}

/* Each "index" field is followed by the link's values, under the names of their leaves. */
bool command_import(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    struct txn *txn = peer->control->txn;
    struct import import = { .store = txn->store, .report = body };
    struct field field = { 0 };
    uint64_t index = 0;
    bool ok = true;

    edit_init(&import.edit, txn->schema, EDIT_MERGE);
    kernel_catch_up(txn->kernel);
    while (ok && wire_next(request, &field)) {
        if (strcmp(field.key, "index") == 0 && !text_to_number(field.data, INT32_MAX, &index))
            index = 0;
        if (strcmp(field.key, "description") == 0 ||
            strcmp(field.key, "link-up-down-trap-enable") == 0)
            ok = take_value(&import, (int)index, &field, error);
    }
    if (import.imported || import.skipped)
        buf_printf(body, "%zu imported, %zu skipped\n", import.imported, import.skipped);
    else
        buf_puts(body, "snmpd has stored no interface alias, so none had to be imported.\n");
    ok = ok && writes_commit(peer, request, &import.edit, NULL, error);
    edit_clear(&import.edit);
    return ok;
}
