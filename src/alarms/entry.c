#include "alarms/entry.h"

#include <endian.h>
#include <string.h>

#include "util/text.h"

#define MAX_LENGTH 65536

struct frame {
    uint32_t length, checksum;
};

/* One description of each type serves both ways: it writes if `out` is set, and reads otherwise. */
struct pass {
    struct buf *out;
    const uint8_t *at, *end;
    bool damaged;
};

#define NUMBER(pass, field) ((field) = (__typeof__(field))pass_number(pass, (uint64_t)(field)))
#define TEXT(pass, field) pass_text(pass, field, sizeof(field))

static uint64_t pass_number(struct pass *pass, uint64_t value)
{
    uint64_t read = 0;

    if (pass->out) {
        uint8_t octets[10];
        size_t count = 0;

        for (uint64_t rest = value; rest || !count; rest >>= 7)
            octets[count++] = (uint8_t)((rest & 127) | (rest > 127 ? 128 : 0));
        buf_add(pass->out, octets, count);
        return value;
    }
    for (unsigned shift = 0; pass->at < pass->end && shift < 64; shift += 7) {
        read |= (uint64_t)(*pass->at & 127) << shift;
        if (*pass->at++ < 128)
            break;
    }
    return read;
}

static void pass_text(struct pass *pass, char *text, size_t size)
{
    uint64_t length = pass_number(pass, strlen(text));

    if (pass->out) {
        buf_add(pass->out, text, (size_t)length);
    } else if (length < size && length <= (size_t)(pass->end - pass->at) &&
               text_is_legal((const char *)pass->at, (size_t)length)) {
        memcpy(text, pass->at, (size_t)length);
        pass->at += length;
    } else {
        pass->damaged = true;
    }
}

static void pass_stamp(struct pass *pass, struct stamp *stamp)
{
    NUMBER(pass, stamp->when);
    NUMBER(pass, stamp->date);
}

static void pass_state(struct pass *pass, struct state_entry *state)
{
    NUMBER(pass, state->epoch);
    pass_stamp(pass, &state->counting_since);
    NUMBER(pass, state->table_changed);
    NUMBER(pass, state->stack_changed);
    NUMBER(pass, state->highest_index);
    NUMBER(pass, state->filter);
}

static void pass_event(struct pass *pass, struct link_event *event)
{
    NUMBER(pass, event->index);
    NUMBER(pass, event->serial);
    NUMBER(pass, event->down);
    NUMBER(pass, event->admin);
    NUMBER(pass, event->oper);
    NUMBER(pass, event->when);
    TEXT(pass, event->name);
    TEXT(pass, event->alias);
}

static void pass_alarm(struct pass *pass, struct alarm *alarm)
{
    NUMBER(pass, alarm->told);
    NUMBER(pass, alarm->told_at);
    NUMBER(pass, alarm->falls);
    NUMBER(pass, alarm->changed);
    NUMBER(pass, alarm->address_lost[0]);
    NUMBER(pass, alarm->address_lost[1]);
    NUMBER(pass, alarm->repeat_at);
}

static void pass_driver(struct pass *pass, struct driver_totals *driver)
{
    NUMBER(pass, driver->nic.lags);
    NUMBER(pass, driver->was_reset);
    NUMBER(pass, driver->hidden);
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (enum packet_type type = 0; type < PACKET_TYPES; type++) {
            NUMBER(pass, driver->nic.known[direction][type]);
            NUMBER(pass, driver->nic.count[direction][type]);
        }
        NUMBER(pass, driver->unicast[direction]);
        NUMBER(pass, driver->packets_then[direction]);
        NUMBER(pass, driver->shown[direction]);
    }
}

static void pass_link(struct pass *pass, struct link_entry *link)
{
    pass_event(pass, &link->last);
    NUMBER(pass, link->last_change_date);
    TEXT(pass, link->kind);
    NUMBER(pass, link->master);
    NUMBER(pass, link->parent);
    NUMBER(pass, link->carrier_losses);
    NUMBER(pass, link->traps_enabled);
    pass_alarm(pass, &link->alarm);
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        NUMBER(pass, link->stats.counters.of[counter]);
    NUMBER(pass, link->stats.in_unicast);
    NUMBER(pass, link->stats.hidden);
    pass_stamp(pass, &link->stats.discontinuity);
    if (NUMBER(pass, link->has_driver))
        pass_driver(pass, &link->driver);
}

static void pass_entry(struct pass *pass, struct entry *entry)
{
    switch (NUMBER(pass, entry->type)) {
    case ENTRY_BOOT:
        TEXT(pass, entry->boot.id);
        NUMBER(pass, entry->boot.namespace);
        break;
    case ENTRY_STATE:
        pass_state(pass, &entry->state);
        break;
    case ENTRY_LINK:
        pass_link(pass, &entry->link);
        break;
    case ENTRY_GONE:
    case ENTRY_TRAP:
    case ENTRY_SENT:
        pass_event(pass, &entry->event);
        break;
    }
}

/* FNV-1a, without its offset. */
uint32_t entry_checksum(uint32_t sum, const void *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        sum = (sum ^ ((const uint8_t *)data)[i]) * 16777619U;
    return sum;
}

void entry_write(const struct entry *entry, struct buf *out)
{
    struct entry copy = *entry;
    struct frame frame = { 0 };
    size_t start = out->length + sizeof frame;

    buf_add(out, &frame, sizeof frame);
    pass_entry(&(struct pass){ .out = out }, &copy);
    frame.length = htole32((uint32_t)(out->length - start));
    frame.checksum = htole32(entry_checksum(0, out->data + start, out->length - start));
    memcpy(out->data + start - sizeof frame, &frame, sizeof frame);
}

enum entry_status entry_read(const char *data, size_t length, size_t *at, struct entry *entry)
{
    struct pass pass = { 0 };
    struct frame frame;

    if (length - *at < sizeof frame)
        return ENTRY_CUT_SHORT;
    memcpy(&frame, data + *at, sizeof frame);
    frame = (struct frame){ le32toh(frame.length), le32toh(frame.checksum) };
    if (!frame.length || frame.length > MAX_LENGTH)
        return ENTRY_DAMAGED;
    if (frame.length > length - *at - sizeof frame)
        return ENTRY_CUT_SHORT;
    pass.at = (const uint8_t *)data + *at + sizeof frame;
    pass.end = pass.at + frame.length;
    if (entry_checksum(0, pass.at, frame.length) != frame.checksum)
        return ENTRY_DAMAGED;
    memset(entry, 0, sizeof *entry);
    pass_entry(&pass, entry);
    *at += sizeof frame + frame.length;
    return pass.damaged ? ENTRY_DAMAGED : ENTRY_OK;
}
