/* The entries of the record, behind a frame that is made to fit. */
#include "fuzz.h"

#include "alarms/entry.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint32_t frame[] = { (uint32_t)size, entry_checksum(0, data, size) };
    struct buf file = { 0 };
    struct entry entry;
    size_t at = 0;

    buf_add(&file, frame, sizeof frame);
    buf_add(&file, data, size);
    if (entry_read(file.data, file.length, &at, &entry) == ENTRY_OK) {
        entry_write(&entry, &file);
        assert(entry_read(file.data, file.length, &at, &entry) == ENTRY_OK && at == file.length);
    }
    at = 0;
    entry_read((const char *)data, size, &at, &entry);
    buf_free(&file);
    return 0;
}
