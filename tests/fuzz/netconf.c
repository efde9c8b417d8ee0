/* Both framings, which must not depend on how the input is cut, and the tree of elements. */
#include "fuzz.h"

#include "netconf/element.h"
#include "netconf/framing.h"

static void unframe(bool chunked, const uint8_t *data, size_t size, size_t step, struct buf *out)
{
    struct framing framing = { .limit = 1000, .chunked = chunked };
    enum framing_result result = FRAMING_MORE;
    struct error error;

    for (size_t at = 0; at < size && result != FRAMING_BROKEN; at += step) {
        buf_add(&framing.in, data + at, step < size - at ? step : size - at);
        while ((result = framing_next(&framing, &error)) == FRAMING_MESSAGE ||
               result == FRAMING_TOO_BIG) {
            assert(framing.message.length <= framing.limit);
            buf_printf(out, "%d %zu ", result, framing.message.length);
            buf_add(out, framing.message.data, framing.message.length);
        }
    }
    buf_printf(out, "%d", result);
    framing_clear(&framing);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buf message = { 0 };
    struct element *root;
    struct error error;

    for (int chunked = 0; chunked < 2; chunked++) {
        struct buf whole = { 0 };
        struct buf pieces = { 0 };

        unframe(chunked, data, size, size, &whole);
        unframe(chunked, data, size, 1 + size % 7, &pieces);
        assert(whole.length == pieces.length && memcmp(whole.data, pieces.data, whole.length) == 0);
        buf_free(&whole);
        buf_free(&pieces);
    }
    buf_add(&message, data, size);
    if (element_parse(&message, &root, &error))
        assert(root && root->value);
    element_free(root);
    buf_free(&message);
    return 0;
}
