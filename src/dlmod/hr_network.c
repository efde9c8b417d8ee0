#include "dlmod/hr_network.h"

#include <ifaddrs.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <netpacket/packet.h>

#include "dlmod/agent.h"
#include "util/clock.h"
#include "util/text.h"

/* snmpd's hrDeviceIndex has the type of device in its upper half, and the ifIndex in the lower. */
#define NETWORK 4
#define DEVICE(if_index) ((NETWORK << 16) + (if_index))
#define MAX_IF_INDEX 0xffff

/* As long as snmpd keeps its ifTable. */
#define MAX_AGE (3 * SECOND)

enum { DEVICE_RUNNING = 2, DEVICE_DOWN = 5 };

struct device {
    int index;
    char name[IF_NAMESIZE];
    bool up;
    uint32_t errors;
};

/* How snmpd's hrDeviceTable asks about one type of device. It has an array of each, by type. */
struct methods {
    void (*init)(void);
    int (*next)(void);
    void (*save)(void);
    const char *(*descr)(int index);
    int (*status)(int index);
    int (*errors)(int index);
    int is_ordered;
};

static const struct branch tables = MIB_2_BRANCH(25, 3);
static FindVarMethod *var_hrdevice, *var_hrnet;
static bool taken_over;

static struct device *devices;
static size_t count;
static instant loaded;

/* The hrDeviceIndex that is being looked for, and the search's place. */
static oid wanted;
static size_t cursor;
static struct device saved;

void hr_network_drop_old(void)
{
    if (loaded != NEVER && clock_now() - loaded < MAX_AGE)
        return;
    free(devices);
    devices = NULL;
    count = 0;
    loaded = NEVER;
}

/* snmpd.conf can limit the links with include_ifmib_iface_prefix and ifmib_max_num_ifaces. */
static bool is_included(const char *name)
{
    static int (*include)(const char *name);
    static int (*max_reached)(const char *name);
    static bool searched;

    if (!searched) {
        find_symbol("netsnmp_access_interface_include", &include);
        find_symbol("netsnmp_access_interface_max_reached", &max_reached);
        searched = true;
    }
    return (!include || include(name)) && !(max_reached && max_reached(name));
}

static void add_device(const struct ifaddrs *link)
{
    const struct sockaddr_ll *address = (const void *)link->ifa_addr;
    const struct rtnl_link_stats *stats = link->ifa_data;
    int index = address ? address->sll_ifindex : (int)if_nametoindex(link->ifa_name);
    struct device *device;

    if (index < 1 || index > MAX_IF_INDEX || !is_included(link->ifa_name))
        return;
    device = APPEND(devices, count);
    *device = (struct device){ DEVICE(index), .up = link->ifa_flags & IFF_UP,
                               .errors = stats->rx_errors + stats->tx_errors };
    text_copy(device->name, sizeof device->name, link->ifa_name);
}

static int compare_devices(const void *a, const void *b)
{
    return COMPARE(((const struct device *)a)->index, ((const struct device *)b)->index);
}

static int compare_to_device(const void *index, const void *device)
{
    return COMPARE(*(const oid *)index, (oid)((const struct device *)device)->index);
}

/* Of the entries that getifaddrs lists, those of the links are the ones with statistics. */
static void load(void)
{
    struct ifaddrs *list;

    if (getifaddrs(&list) < 0)
        return;
    for (const struct ifaddrs *at = list; at; at = at->ifa_next) {
        if (at->ifa_data && (!at->ifa_addr || at->ifa_addr->sa_family == AF_PACKET))
            add_device(at);
    }
    freeifaddrs(list);
    sort_array(devices, count, sizeof *devices, compare_devices);
    loaded = clock_now();
}

static void begin_search(void)
{
    hr_network_drop_old();
    if (loaded == NEVER)
        load();
    cursor = lower_bound(&wanted, devices, count, sizeof *devices, compare_to_device);
}

static int next_device(void)
{
    return cursor < count ? devices[cursor++].index : -1;
}

static void save_device(void)
{
    saved = devices[cursor - 1];
}

static const char *describe(int index)
{
    static char text[32 + IF_NAMESIZE];

    snprintf(text, sizeof text, "network interface %s", saved.name);
    return text;
}

static int status(int index)
{
    return saved.up ? DEVICE_RUNNING : DEVICE_DOWN;
}

static int errors(int index)
{
    return (int)saved.errors;
}

static oid index_in(const struct variable *column, const oid *name, size_t length)
{
    return length > column->namelen &&
                   netsnmp_oid_is_subtree(column->name, column->namelen, name, length) == 0
               ? name[column->namelen]
               : 0;
}

static u_char *find_device(struct variable *column, oid *name, size_t *length, int exact,
                           size_t *size, WriteMethod **write)
{
    u_char *value;

    wanted = index_in(column, name, *length);
    value = var_hrdevice(column, name, length, exact, size, write);
    wanted = 0;
    return value;
}

static u_char *find_if_index(struct variable *column, oid *name, size_t *length, int exact,
                             size_t *size, WriteMethod **write)
{
    static long if_index;
    oid found[MAX_OID_LEN];
    int order = 1;
    int device;

    memcpy(found, column->name, column->namelen * sizeof *found);
    wanted = index_in(column, name, *length);
    begin_search();
    wanted = 0;
    while ((exact ? order > 0 : order >= 0) && (device = next_device()) > 0) {
        found[column->namelen] = (oid)device;
        order = snmp_oid_compare(name, *length, found, column->namelen + 1U);
    }
    if (exact ? order != 0 : order >= 0)
        return NULL;
    *length = column->namelen + 1U;
    memcpy(name, found, *length * sizeof *name);
    if_index = (long)(found[column->namelen] & MAX_IF_INDEX);
    *size = sizeof if_index;
    *write = NULL;
    return (u_char *)&if_index;
}

/* Each column is a registration of its own, whose last handler has the function that finds its
 * values. */
static bool exchange_finder(netsnmp_subtree *subtree)
{
    FindVarMethod *const pairs[][2] = { { var_hrdevice, find_device },
                                        { var_hrnet, find_if_index } };
    const netsnmp_mib_handler *handler =
        netsnmp_find_handler_by_name(subtree->reginfo, OLD_API_NAME);
    struct variable *column = handler ? handler->myvoid : NULL;

    for (size_t i = 0; column && i < COUNT_OF(pairs); i++) {
        if (column->findVar == pairs[i][taken_over])
            column->findVar = pairs[i][!taken_over];
    }
    return column;
}

/* They are missing if snmpd was started with `-I -hr_network`. */
static bool has_network_devices(void (*const init_device[])(void))
{
    void (*expected)(void);

    return find_symbol("Init_HR_Network", &expected) && init_device[NETWORK] == expected;
}

/* Swaps our methods and snmpd's, in either direction. */
static void exchange(void)
{
    static struct methods spare = { begin_search, next_device, save_device, describe,
                                    status,       errors,      true };
    const struct {
        const char *array;
        void *method;
        size_t size;
    } slots[] = {
#define SLOT(array, method) { array, &spare.method, sizeof spare.method }
        SLOT("init_device", init),       SLOT("next_device", next),
        SLOT("save_device", save),       SLOT("device_descr", descr),
        SLOT("device_status", status),   SLOT("device_errors", errors),
        SLOT("dev_idx_inc", is_ordered),
    };
    char *arrays[COUNT_OF(slots)];

    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        if (!find_symbol(slots[i].array, &arrays[i]))
            return;
    }
    if (!find_symbol("var_hrdevice", &var_hrdevice) || !find_symbol("var_hrnet", &var_hrnet) ||
        (!taken_over && !has_network_devices((void *)arrays[0])))
        return;
    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        char *theirs = arrays[i] + NETWORK * slots[i].size;
        char held[sizeof(void *)];

        memcpy(held, theirs, slots[i].size);
        memcpy(theirs, slots[i].method, slots[i].size);
        memcpy(slots[i].method, held, slots[i].size);
    }
    branch_visit("", &tables, exchange_finder);
    taken_over = !taken_over;
}

void hr_network_take_over(void)
{
    if (!taken_over)
        exchange();
}

void hr_network_hand_back(void)
{
    if (taken_over)
        exchange();
    loaded = NEVER;
    hr_network_drop_old();
}
