/* OID indexes. Each octet is a sub-identifier below mib-2; the highest ones stand for the extremes.
 */
#include "fuzz.h"

#include "mib/mib.h"

static struct store *small_store(void)
{
    static struct store store;

    if (store.config)
        return &store;
    store_init(&store);
    for (int index = 1; index < 4; index++) {
        struct link_report report = {
            .info = { index, "x", kinds, .master = index + 1, .address = { 6, { 2 } } },
        };

        store_update(&store, &report, true);
    }
    return &store;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const oid extremes[] = { INT32_MAX, 1U << 31, UINT32_MAX };
    struct mib mib = { .store = small_store() };
    netsnmp_variable_list variable = { 0 };
    oid name[MAX_OID_LEN] = { 1, 3, 6, 1, 2, 1 };
    size_t length = 6;
    struct link *link;

    for (size_t i = 0; i < size && length < MAX_OID_LEN; i++)
        name[length++] = data[i] < 253 ? data[i] : extremes[data[i] - 253];
    mib_find_column(&mib, name, length, &link);
    snmp_set_var_objid(&variable, name, length);
    if (mib_next(&mib, &variable, false, NULL, 0)) {
        assert(snmp_oid_compare(name, length, variable.name, variable.name_length) < 0);
        mib_get(&mib, &variable);
        assert(variable.type < SNMP_NOSUCHOBJECT);
    }
    snmp_free_var_internals(&variable);
    return 0;
}
