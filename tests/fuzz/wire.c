/* Control messages, and the pages that they carry to the accelerator. */
#include "fuzz.h"

#include "dlmod/parse.h"
#include "protocol/wire.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct field field = { 0 };
    struct page page = { 0 };
    struct buf copy = { 0 };
    struct message message;
    struct error error;
    size_t begun;

    if (page_parse(&page, (const char *)data, size)) {
        for (size_t i = 0; i < page.header.count; i++)
            assert((const char *)record_value(page.records[i]) + page.records[i]->value_length <=
                   page.data.data + size);
    }
    page_clear(&page);

    if (wire_parse((const char *)data, size, 1 << 16, &message) != WIRE_OK)
        return 0;
    wire_get_error(&message, &error);
    begun = wire_begin(&copy);
    while (wire_next(&message, &field))
        wire_put(&copy, field.key, field.data, field.length);
    wire_end(&copy, begun);
    assert(copy.length == message.size && memcmp(copy.data, data, copy.length) == 0);
    buf_free(&copy);
    return 0;
}
