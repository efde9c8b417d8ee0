#include "dlmod/builtin_rows.h"

#include <dlfcn.h>

#define ALIAS_SIZE 64

/*
 * The accessors of snmpd's ifXTable, for which no header is installed. Each takes a row, which
 * starts with its netsnmp_index, and returns 0 for success.
 */
struct accessors {
    int (*get_alias)(void *row, char **alias, size_t *length);
    int (*set_alias)(void *row, char *alias, size_t length);
    int (*get_traps)(void *row, u_long *value);
    int (*set_traps)(void *row, u_long value);
};

/* What managers have SET in one row. */
struct settings {
    void *row;
    oid index;
    char alias[ALIAS_SIZE];
    size_t alias_length;
    u_long traps; /* or 0 */
};

struct collection {
    struct accessors access;
    struct settings *rows;
    size_t count;
};

static void collect(void *row, void *context)
{
    struct collection *collection = context;
    struct settings settings = { row, ((const netsnmp_index *)row)->oids[0],
                                 .alias_length = ALIAS_SIZE };
    char *alias = settings.alias;

    if (collection->access.get_alias(row, &alias, &settings.alias_length) != 0)
        settings.alias_length = 0;
    if (collection->access.get_traps(row, &settings.traps) != 0)
        settings.traps = 0;
    if (settings.alias_length || settings.traps)
        *APPEND(collection->rows, collection->count) = settings;
}

static void give_back(const struct collection *collection, netsnmp_container *container)
{
    for (size_t i = 0; i < collection->count; i++) {
        struct settings *settings = &collection->rows[i];
        netsnmp_index key = { 1, &settings->index };
        void *row = CONTAINER_FIND(container, &key);

        if (!row)
            continue;
        collection->access.set_alias(row, settings->alias, settings->alias_length);
        if (settings->traps)
            collection->access.set_traps(row, settings->traps);
    }
}

/*
 * False if the rows must be left alone. Wrong counters and a slow start are lesser harms than lost
 * aliases. Some builds have ipv4InterfaceTable, which keeps pointers to the rows.
 */
static bool collect_all(const netsnmp_cache *cache, struct collection *collection)
{
    struct accessors *access = &collection->access;
    netsnmp_container *container = cache ? cache->magic : NULL;

    if (!container || !cache->free_cache || dlsym(RTLD_DEFAULT, "init_ipv4InterfaceTable") ||
        dlsym(RTLD_DEFAULT, "init_ipv6InterfaceTable") ||
        !find_symbol("ifAlias_get", &access->get_alias) ||
        !find_symbol("ifAlias_set", &access->set_alias) ||
        !find_symbol("ifLinkUpDownTrapEnable_get", &access->get_traps) ||
        !find_symbol("ifLinkUpDownTrapEnable_set", &access->set_traps))
        return false;
    CONTAINER_FOR_EACH(container, collect, collection);
    return true;
}

void builtin_rows_drop(netsnmp_cache *cache)
{
    struct collection collection = { 0 };
    netsnmp_container *container;

    if (!collect_all(cache, &collection))
        return;
    container = cache->magic;
    for (size_t i = collection.count; i-- > 0;)
        CONTAINER_REMOVE(container, collection.rows[i].row);
    table_cache_empty(cache);
    for (size_t i = 0; i < collection.count; i++)
        CONTAINER_INSERT(container, collection.rows[i].row);
    free(collection.rows);
}

void builtin_rows_remake(netsnmp_cache *cache)
{
    struct collection collection = { 0 };

    if (collect_all(cache, &collection))
        table_cache_empty(cache);
    netsnmp_cache_check_and_reload(cache);
    if (collection.count)
        give_back(&collection, cache->magic);
    free(collection.rows);
}
