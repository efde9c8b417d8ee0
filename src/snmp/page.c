/* Fills the pages that the accelerator asks for; protocol/page.h has their format. */
#include "snmp/read.h"

/* A list of bridge ports can have 8 KiB, and take a look at each port. */
#define MAX_BYTES ((size_t)128 << 10)
#define MAX_TIME (25 * MILLISECOND)

static void add_record(struct buf *out, const netsnmp_variable_list *variable)
{
    struct page_record record = { variable->type, (uint8_t)variable->name_length,
                                  (uint16_t)variable->val_len };
    size_t size = sizeof record + 4 * variable->name_length + PAGE_PADDED(variable->val_len);
    char *at = memset(buf_reserve(out, size), 0, size);

    at = mempcpy(at, &record, sizeof record);
    for (size_t i = 0; i < variable->name_length; i++)
        at = mempcpy(at, &(uint32_t){ (uint32_t)variable->name[i] }, 4);
    memcpy(at, variable->val.string, variable->val_len);
    buf_commit(out, size);
}

static bool read_start(const char *start, size_t size, netsnmp_variable_list *variable)
{
    oid name[MAX_OID_LEN];

    if (size % 4 || size / 4 > MAX_OID_LEN)
        return false;
    for (size_t i = 0; i < size / 4; i++) {
        uint32_t subidentifier;

        memcpy(&subidentifier, start + 4 * i, 4);
        name[i] = subidentifier;
    }
    return snmp_set_var_objid(variable, name, size / 4) == 0;
}

bool read_page(const struct mib *mib, uint32_t session, struct page_request request,
               struct buf *out)
{
    /* The age limit is shared out between a value's time with us and its time in the page. */
    instant lifetime = mib->max_age < 4 * SECOND ? mib->max_age / 4 : SECOND;
    struct page_header header = { PAGE_FORMAT, session, (uint32_t)(lifetime / MILLISECOND), 0, 0 };
    netsnmp_variable_list variable = { 0 };
    const struct mib_subtree *subtree = NULL;
    size_t header_at = out->length;
    struct mib fresher = *mib;
    size_t count = request.count;
    bool stale = false;

    if (read_start(request.start, request.size, &variable))
        subtree = mib_subtree_of(variable.name, variable.name_length);
    if (!subtree)
        return false;
    fresher.max_age -= lifetime;
    fresher.asked = clock_now();
    fresher.unready =
        &stale; /* an empty page sends the accelerator to AgentX, where a read can wait */
    /* A page that cannot be kept needs only the value at its start and the one after. */
    if (count > (header.lifetime_ms ? PAGE_MAX_RECORDS : 2))
        count = header.lifetime_ms ? PAGE_MAX_RECORDS : 2;

    buf_add(out, &header, sizeof header);
    while (header.count < count && (header.count < 2 || (out->length - header_at < MAX_BYTES &&
                                                         clock_now() - fresher.asked < MAX_TIME))) {
        header.complete = !mib_next_in(&fresher, subtree, &variable, header.count == 0) && !stale;
        if (header.complete || stale)
            break;
        add_record(out, &variable);
        header.count++;
        fresher.stale = request.lazy ? &stale : NULL;
    }
    memcpy(out->data + header_at, &header, sizeof header);
    snmp_free_var_internals(&variable);
    return true;
}
