#include "control/by_mac.h"

#include <string.h>

#include "kernel/bridge_dump.h"
#include "store/fdb.h"
#include "util/alloc.h"
#include "util/mac.h"
#include "util/text.h"

/* A router has one address in every VLAN. */
#define MAX_NAMED 5

static bool is_address(const struct hwaddr *hwaddr, const uint8_t address[MAC_SIZE])
{
    return hwaddr->length == MAC_SIZE && memcmp(hwaddr->octets, address, MAC_SIZE) == 0;
}

bool by_mac_select_owners(const struct store *store, const char *word, struct selection *selection)
{
    size_t before = selection->count;
    uint8_t address[MAC_SIZE];

    if (!mac_parse(word, address))
        return false;
    ROWS_FOREACH(link, &store->rows) {
        if (is_address(&link->info.address, address) ||
            is_address(&link->info.permanent_address, address))
            *APPEND(selection->criteria, selection->count) =
                (struct criterion){ BY_NAME, link->info.name, false };
    }
    return selection->count > before;
}

static void list_places(const struct store *store, const struct fdb *fdb,
                        const uint8_t address[MAC_SIZE], struct buf *out)
{
    size_t count = 0;

    for (size_t i = 0; i < fdb->count; i++) {
        const struct fdb_entry *entry = &fdb->entries[i];

        if (memcmp(entry->address, address, MAC_SIZE) == 0 && count++ < MAX_NAMED)
            buf_printf(out, "%s%s in VLAN %u", out->length ? ", " : "",
                       rows_find(&store->rows, entry->index)->info.name, entry->vlan);
    }
    if (count > MAX_NAMED)
        buf_printf(out, ", and in %zu more VLANs", count - MAX_NAMED);
}

void by_mac_explain(struct store *store, const char *word, const uint8_t address[MAC_SIZE],
                    struct error *error)
{
    const struct bridge_reading *reading = bridge_dump_into(store, BRIDGE_PORTS_AND_FDB, error);
    const struct fdb_entry *entry = reading ? fdb_find(&reading->nearest, address) : NULL;
    struct buf places = { 0 };

    if (!reading)
        return;
    if (!entry) {
        error_format(
            error, ERROR_DATA_MISSING,
            "no link has the address %s, and no bridge has learnt it on a link that ifyangd "
            "serves; a bridge forgets an address that has been silent for a few minutes",
            word);
        return;
    }
    list_places(store, &reading->fdb, address, &places);
    error_format(error, ERROR_DATA_MISSING, "%s was learnt on %s", word, buf_text(&places));
    error_locate(error, word, NULL);
    text_copy(error->detail, sizeof error->detail,
              rows_find(&store->rows, entry->index)->info.name);
    buf_free(&places);
}
