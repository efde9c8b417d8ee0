/* Puts the MIBs of list.h together as one list of subtrees and one mapping table. */
#include <assert.h>

#include "mib/table.h"

#define MAX_ROWS 256

#define DECLARE(module, ...) extern const struct mib_module module;
MIB_BRANCHES(DECLARE)

static const struct branch {
    const struct mib_module *module;
    enum mib_claim claim;
    size_t mib_length;
    oid name[MIB_MAX_PREFIX];
    size_t length;
} branches[] = {
#define DESCRIBE(module, claim, mib_length, ...)                                                   \
    { &(module), claim, mib_length, PREFIX(__VA_ARGS__) },
    MIB_BRANCHES(DESCRIBE)
};

static struct mib_subtree subtrees[MIB_MAX_SUBTREES + 1];
static size_t subtree_count;
static const struct mapping *rows[MAX_ROWS + 1];
static size_t row_count;

static void add_subtree(const struct branch *branch, struct mib_subtree subtree)
{
    oid root[MIB_MAX_PREFIX + 1];
    size_t length = mib_subtree_root(&subtree, root);

    if (netsnmp_oid_is_subtree(branch->name, branch->length, root, length) != 0)
        return;
    subtree.claim = branch->claim;
    subtree.mib_name = branch->module->name;
    subtree.mib_length = branch->mib_length;
    assert(subtree_count < MIB_MAX_SUBTREES);
    subtrees[subtree_count++] = subtree;
    REGIONS_FOREACH(region, &subtree) {
        assert(row_count + region->row_count <= MAX_ROWS);
        for (size_t i = 0; i < region->row_count; i++)
            rows[row_count++] = &region->rows[i];
    }
}

static void assemble(void)
{
    if (subtree_count)
        return;
    for (const struct branch *branch = branches; branch < branches + COUNT_OF(branches); branch++) {
        for (size_t i = 0; i < branch->module->count; i++)
            add_subtree(branch, branch->module->subtrees[i]);
    }
}

const struct mib_subtree *mib_subtrees(void)
{
    assemble();
    return subtrees;
}

const struct mapping *const *mapping_rows(void)
{
    assemble();
    return rows;
}

void mib_prepare_store(struct store *store)
{
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        if (branches[i].module->prepare_store)
            branches[i].module->prepare_store(store);
    }
}
