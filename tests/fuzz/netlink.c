/* The attributes of link and statistics messages, and the store that takes them. */
#include "fuzz.h"

#include <sys/socket.h>

#include "kernel/parse.h"
#include "store/store.h"
#include "util/alloc.h"
#include "util/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct nlmsghdr *message = xcalloc(1, sizeof *message + size);
    struct link_report report;
    struct store store;
    int namespace;
    int parent;

    message->nlmsg_len = (uint32_t)(sizeof *message + size);
    memcpy(message + 1, data, size);
    parse_stats(message, &report.counters, &report.ethernet);
    parse_far_parent(message, &namespace, &parent);
    if (parse_link(message, 1, &report)) {
        assert(text_is_legal(report.info.name, strlen(report.info.name)));
        store_init(&store);
        store_update(&store, &report, false);
        store_update(&store, &report, false);
        store_remove(&store, report.info.index);
        assert(RB_EMPTY(&store.stack.downward) && RB_EMPTY(&store.stack.claims));
        store_clear(&store);
    }
    free(message);
    return 0;
}
