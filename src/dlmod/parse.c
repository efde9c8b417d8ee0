#include "dlmod/parse.h"

#include "util/alloc.h"

void page_clear(struct page *page)
{
    buf_free(&page->data);
    free(page->records);
    *page = (struct page){ 0 };
}

static bool has_right_size(const struct page_record *record)
{
    switch (record->type) {
    case ASN_INTEGER:
    case ASN_COUNTER:
    case ASN_GAUGE:
    case ASN_TIMETICKS:
        return record->value_length == sizeof(long);
    case ASN_COUNTER64:
        return record->value_length == sizeof(struct counter64);
    case ASN_OBJECT_ID:
        return record->value_length == 2 * sizeof(oid);
    default:
        return record->type == ASN_OCTET_STR;
    }
}

static bool index_records(struct page *page, size_t count)
{
    size_t at = sizeof page->header;

    page->records = xcalloc(count, sizeof(void *));
    for (size_t i = 0; i < count; i++) {
        const struct page_record *record = (const void *)(page->data.data + at);

        if (page->data.length - at < sizeof *record || record->name_length > MAX_OID_LEN ||
            !has_right_size(record))
            return false;
        at += sizeof *record + 4 * (size_t)record->name_length + PAGE_PADDED(record->value_length);
        if (at > page->data.length)
            return false;
        page->records[i] = record;
    }
    return at == page->data.length;
}

bool page_parse(struct page *page, const char *data, size_t length)
{
    struct page_header header;

    free(page->records);
    page->records = NULL;
    page->header = (struct page_header){ 0 };
    page->cursor = 0;
    if (length < sizeof header)
        return false;
    memcpy(&header, data, sizeof header);
    buf_truncate(&page->data, 0);
    buf_add(&page->data, data, length);
    if (header.format != PAGE_FORMAT || header.count > PAGE_MAX_RECORDS ||
        !index_records(page, header.count))
        return false;
    page->header = header;
    return true;
}
