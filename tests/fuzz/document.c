/* Decoding, both readers and the edit. Whatever is accepted must load again from what is stored. */
#include "fuzz.h"

#include "txn/rules.h"
#include "util/alloc.h"
#include "yang/document.h"
#include "yang/running.h"

static const struct schema *schema;
static struct running *empty;

static struct running *load(const char *data, size_t size)
{
    static const struct store no_links;
    struct running *running = NULL;
    struct edit edit;
    struct error error;

    edit_init(&edit, schema, EDIT_MERGE);
    if (document_read(data, size, 0, &edit, &error))
        running = running_edited(empty, &edit, 1, &no_links, &error);
    if (running && !running_validate(running, &edit, 1, &error)) {
        running_free(running);
        running = NULL;
    }
    edit_clear(&edit);
    return running;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct running *first;
    struct running *second;
    struct config *before;
    struct config *after;
    struct buf stored = { 0 };
    struct error error;

    if (!schema) {
        schema = allocated(schema_open(&error));
        empty = running_new(schema);
    }
    first = load((const char *)data, size);
    if (!first)
        return 0;
    running_print(first, &stored);
    second = load(stored.data, stored.length);
    assert(second);
    before = running_config(first);
    after = running_config(second);
    assert(!config_diff_next(&(struct config_diff){ .from = before, .to = after }));
    rules_check_alone(before, &error);

    config_free(before);
    config_free(after);
    running_free(first);
    running_free(second);
    buf_free(&stored);
    return 0;
}
