#include "dlmod/builtin_rows.h"

#include <dlfcn.h>
#include <glob.h>
#include <ifaddrs.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <netpacket/packet.h>

#include "util/file.h"
#include "util/hash.h"

/* The SET that is under way. libnetsnmpagent installs no header for it; configure checks for it. */
extern netsnmp_agent_session *netsnmp_processing_set;

#define ALIAS_SIZE 64
#define PCI_NIC_STATES "/sys/bus/pci/devices/*/net/*/device/power/runtime_status"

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
    oid index;
    char alias[ALIAS_SIZE];
    size_t alias_length;
    u_long traps; /* or 0 */
};

struct collection {
    struct accessors access;
    struct settings *rows;
    size_t count;
    void **plain; /* the rows in which nothing is set */
    size_t plain_count;
};

static NetsnmpCacheLoad *snmpds_load;
static bool is_idle;
static bool has_gap;            /* the rows have been idle since they were made */
static uint64_t loaded;         /* describe_links() as of the last idle load */
static struct collection aside; /* while snmpd saves its state */

static netsnmp_cache *find_cache(void)
{
    static const struct branch if_table = MIB_2_BRANCH(2, 2);

    return netsnmp_cache_find_by_oid(if_table.name, (int)if_table.length);
}

static bool find_symbol(const char *name, void *pointer)
{
    void *symbol = dlsym(RTLD_DEFAULT, name);

    memcpy(pointer, &symbol, sizeof symbol);
    return symbol;
}

static void collect(void *row, void *context)
{
    struct collection *collection = context;
    struct settings settings = { ((const netsnmp_index *)row)->oids[0],
                                 .alias_length = ALIAS_SIZE };
    char *alias = settings.alias;

    if (collection->access.get_alias(row, &alias, &settings.alias_length) != 0)
        settings.alias_length = 0;
    if (collection->access.get_traps(row, &settings.traps) != 0)
        settings.traps = 0;
    if (settings.alias_length || settings.traps)
        *APPEND(collection->rows, collection->count) = settings;
    else
        *APPEND(collection->plain, collection->plain_count) = row;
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

/* False if this snmpd lacks the accessors. Wrong counters and a slow start are lesser harms than
 * lost aliases. */
static bool collect_all(netsnmp_container *container, struct collection *collection)
{
    struct accessors *access = &collection->access;

    if (!find_symbol("ifAlias_get", &access->get_alias) ||
        !find_symbol("ifAlias_set", &access->set_alias) ||
        !find_symbol("ifLinkUpDownTrapEnable_get", &access->get_traps) ||
        !find_symbol("ifLinkUpDownTrapEnable_set", &access->set_traps))
        return false;
    CONTAINER_FOR_EACH(container, collect, collection);
    return true;
}

static void clear(struct collection *collection)
{
    free(collection->rows);
    free(collection->plain);
    *collection = (struct collection){ 0 };
}

/* A SET holds its rows from one phase to the next. Some builds have ipv4InterfaceTable, which holds
 * them for good. Nothing else holds a row beyond one call. */
static bool are_rows_held(void)
{
    return netsnmp_processing_set || dlsym(RTLD_DEFAULT, "init_ipv4InterfaceTable") ||
           dlsym(RTLD_DEFAULT, "init_ipv6InterfaceTable");
}

/* A load asks each NIC for its speed. That wakes the NIC, which hangs the kernel for an Intel i226.
 */
static bool is_a_nic_asleep(void)
{
    bool asleep = false;
    glob_t files;

    if (glob(PCI_NIC_STATES, GLOB_NOSORT, NULL, &files) != 0)
        return false;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct buf status = { 0 };

        file_read(files.gl_pathv[i], 64, &status);
        asleep |= strstr(buf_text(&status), "suspend") != NULL;
        buf_free(&status);
    }
    globfree(&files);
    return asleep;
}

/* A hash of all that hrDeviceTable and inetCidrRouteTable take from the rows, or 0 if it fails. */
static uint64_t describe_links(void)
{
    uint64_t hash = HASH_START;
    struct ifaddrs *list;

    if (getifaddrs(&list) < 0)
        return 0;
    for (const struct ifaddrs *at = list; at; at = at->ifa_next) {
        const struct rtnl_link_stats *stats = at->ifa_data;
        const struct sockaddr_ll *link = (const void *)at->ifa_addr;
        char facts[64];

        if (!stats) /* it is an address */
            continue;
        snprintf(facts, sizeof facts, "%u %s %u %u ",
                 link ? (unsigned)link->sll_ifindex : if_nametoindex(at->ifa_name), at->ifa_name,
                 at->ifa_flags & IFF_UP, stats->rx_errors + stats->tx_errors);
        hash = hash_bytes(hash, facts, strlen(facts));
    }
    freeifaddrs(list);
    return hash;
}

/* This stays after an unload, so the module is linked never to be unmapped. */
static int load(netsnmp_cache *cache, void *container)
{
    uint64_t links = is_idle ? describe_links() : 0;
    struct collection collection = { 0 };
    int result;

    if (is_idle && ((links && links == loaded && cache->valid) || is_a_nic_asleep()))
        return 0;
    loaded = links;
    if (has_gap && !are_rows_held() && collect_all(container, &collection)) {
        cache->free_cache(cache, container);
        has_gap = is_idle;
    }
    result = snmpds_load(cache, container);
    give_back(&collection, container);
    clear(&collection);
    return result;
}

void builtin_rows_set_idle(bool idle)
{
    netsnmp_cache *cache = find_cache();

    if (!cache || idle == is_idle)
        return;
    if (!snmpds_load) {
        snmpds_load = cache->load_cache;
        cache->load_cache = load;
    }
    cache->expired = true;
    is_idle = idle;
    has_gap = true;
    loaded = 0;
}

void builtin_rows_catch_up(void)
{
    if (has_gap)
        netsnmp_cache_check_and_reload(find_cache());
}

void builtin_rows_set_aside(void)
{
    netsnmp_container *container = is_idle ? find_cache()->magic : NULL;

    if (!container || !collect_all(container, &aside))
        return;
    for (size_t i = aside.plain_count; i-- > 0;)
        CONTAINER_REMOVE(container, aside.plain[i]);
}

void builtin_rows_put_back(void)
{
    for (size_t i = 0; i < aside.plain_count; i++)
        CONTAINER_INSERT(find_cache()->magic, aside.plain[i]);
    clear(&aside);
}
