#include "doctor/objects.h"

#include "screen/screen.h"
#include "util/alloc.h"
#include "util/text.h"

/* clang-format off */
static const char *const nodes[][2] = {
    { "iso", "1" }, { "org", "1.3" }, { "dod", "1.3.6" }, { "internet", "1.3.6.1" },
    { "mgmt", "1.3.6.1.2" }, { "mib-2", "1.3.6.1.2.1" }, { "interfaces", "mib-2.2" },
    { "ifMIB", "mib-2.31" }, { "ifMIBObjects", "ifMIB.1" }, { "ifEntry", "ifTable.1" },
    { "ifXEntry", "ifXTable.1" }, { "lagMIB", "IEEE8023-LAG-MIB" },
};
/* clang-format on */

struct name name_of_subtree(const struct mib_subtree *subtree)
{
    struct name name;

    name.length = mib_subtree_root(subtree, name.subs);
    return name;
}

struct name name_of_column(const struct mib_region *region, oid column)
{
    struct name name = { .length = region->prefix_length };

    memcpy(name.subs, region->prefix, sizeof region->prefix);
    name.subs[name.length++] = column;
    return name;
}

static struct name look_up(const char *label)
{
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        if (text_equal(nodes[i][0], label))
            return name_parse(nodes[i][1]);
    }
    SUBTREES_FOREACH(at) {
        if (text_equal(at->name, label))
            return name_of_subtree(at);
        for (size_t i = 0; i < at->regions->row_count; i++) {
            if (text_equal(at->regions->rows[i].object, label))
                return name_of_column(at->regions, at->regions->rows[i].column);
        }
    }
    return (struct name){ 0 };
}

struct name name_parse(const char *text)
{
    const char *module_end = strstr(text, "::");
    char *copy = xstrdup(module_end ? module_end + 2 : text);
    struct name name = { 0 };
    char *rest = NULL;

    for (char *part = strtok_r(copy, ".", &rest); part; part = strtok_r(NULL, ".", &rest)) {
        uint64_t number;

        if (!text_to_number(part, UINT32_MAX, &number))
            name = look_up(part);
        else if (name.length < MAX_OID_LEN - 1)
            name.subs[name.length++] = (oid)number;
        if (!name.length)
            break;
    }
    free(copy);
    return name;
}

struct name name_of_cell(const char *object, const json_t *link)
{
    struct name name = look_up(object);

    name.subs[name.length++] = (oid)member_number(link, "if-index");
    return name;
}

bool name_holds(const struct name *above, const struct name *below)
{
    return above->length &&
           netsnmp_oid_is_subtree(above->subs, above->length, below->subs, below->length) == 0;
}

void name_print(const struct name *name, struct buf *out)
{
    for (size_t i = 0; i < name->length; i++)
        buf_printf(out, ".%ju", (uintmax_t)name->subs[i]);
}

const char *object_at(const struct mib_subtree *subtree, const struct name *name)
{
    REGIONS_FOREACH(region, subtree) {
        oid number = name->length > region->prefix_length ? name->subs[region->prefix_length] : 0;
        const struct mapping *column = mib_column(region, number);
        struct name whole = name_of_column(region, number);

        if (column && name_holds(&whole, name))
            return column->object;
    }
    return subtree->name;
}
