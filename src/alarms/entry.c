#include "alarms/entry.h"

#include <endian.h>
#include <string.h>

#include "util/text.h"

#define MAX_LENGTH 65536

struct frame {
    uint32_t length, checksum;
};

/* One description of each type serves both ways: it writes if `out` is set, and reads otherwise. */
struct codec {
    struct buf *out;
    const uint8_t *at, *end;
    bool damaged;
};

#define NUMBER(codec, field) ((field) = (__typeof__(field))code_number(codec, (uint64_t)(field)))
#define TEXT(codec, field) code_text(codec, field, sizeof(field))

static uint64_t code_number(struct codec *codec, uint64_t value)
{
    uint64_t read = 0;

    if (codec->out) {
        uint8_t octets[10];
        size_t count = 0;

        for (uint64_t rest = value; rest || !count; rest >>= 7)
            octets[count++] = (uint8_t)((rest & 127) | (rest > 127 ? 128 : 0));
        buf_add(codec->out, octets, count);
        return value;
    }
    for (unsigned shift = 0; codec->at < codec->end && shift < 64; shift += 7) {
        read |= (uint64_t)(*codec->at & 127) << shift;
        if (*codec->at++ < 128)
            break;
    }
    return read;
}

static void code_text(struct codec *codec, char *text, size_t size)
{
    uint64_t length = code_number(codec, strlen(text));

    if (codec->out) {
        buf_add(codec->out, text, (size_t)length);
    } else if (length < size && length <= (size_t)(codec->end - codec->at) &&
               text_is_legal((const char *)codec->at, (size_t)length)) {
        memcpy(text, codec->at, (size_t)length);
        codec->at += length;
    } else {
        codec->damaged = true;
    }
}

static void code_stamp(struct codec *codec, struct stamp *stamp)
{
    NUMBER(codec, stamp->when);
    NUMBER(codec, stamp->date);
}

static void code_state(struct codec *codec, struct state_entry *state)
{
    NUMBER(codec, state->epoch);
    code_stamp(codec, &state->counting_since);
    NUMBER(codec, state->table_changed);
    NUMBER(codec, state->stack_changed);
    NUMBER(codec, state->highest_index);
    NUMBER(codec, state->filter);
}

static void code_event(struct codec *codec, struct link_event *event)
{
    NUMBER(codec, event->index);
    NUMBER(codec, event->serial);
    NUMBER(codec, event->down);
    NUMBER(codec, event->admin);
    NUMBER(codec, event->oper);
    NUMBER(codec, event->when);
    TEXT(codec, event->name);
    TEXT(codec, event->alias);
}

static void code_alarm(struct codec *codec, struct alarm *alarm)
{
    NUMBER(codec, alarm->last_trap);
    NUMBER(codec, alarm->last_trap_at);
    NUMBER(codec, alarm->falls);
    NUMBER(codec, alarm->changed);
    NUMBER(codec, alarm->address_lost[0]);
    NUMBER(codec, alarm->address_lost[1]);
    NUMBER(codec, alarm->repeat_at);
}

static void code_driver(struct codec *codec, struct driver_totals *driver)
{
    NUMBER(codec, driver->nic.lags);
    NUMBER(codec, driver->was_reset);
    NUMBER(codec, driver->hidden);
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (enum packet_type type = 0; type < PACKET_TYPES; type++) {
            NUMBER(codec, driver->nic.known[direction][type]);
            NUMBER(codec, driver->nic.count[direction][type]);
        }
        NUMBER(codec, driver->unicast[direction]);
        NUMBER(codec, driver->packets_then[direction]);
        NUMBER(codec, driver->shown[direction]);
    }
    /* An entry of an earlier release ends before these, which then read as 0. */
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        NUMBER(codec, driver->nic.known[direction][OCTETS]);
        NUMBER(codec, driver->nic.count[direction][OCTETS]);
    }
}

static void code_link(struct codec *codec, struct link_entry *link)
{
    code_event(codec, &link->last);
    NUMBER(codec, link->last_change_date);
    TEXT(codec, link->kind);
    NUMBER(codec, link->master);
    NUMBER(codec, link->parent);
    NUMBER(codec, link->carrier_losses);
    NUMBER(codec, link->traps_enabled);
    code_alarm(codec, &link->alarm);
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        NUMBER(codec, link->stats.counters.of[counter]);
    NUMBER(codec, link->stats.in_unicast);
    NUMBER(codec, link->stats.hidden);
    code_stamp(codec, &link->stats.discontinuity);
    if (NUMBER(codec, link->has_driver))
        code_driver(codec, &link->driver);
    NUMBER(codec, link->port_number);
}

static void code_entry(struct codec *codec, struct entry *entry)
{
    switch (NUMBER(codec, entry->type)) {
    case ENTRY_BOOT:
        TEXT(codec, entry->boot.id);
        NUMBER(codec, entry->boot.namespace);
        break;
    case ENTRY_STATE:
        code_state(codec, &entry->state);
        break;
    case ENTRY_LINK:
        code_link(codec, &entry->link);
        break;
    case ENTRY_GONE:
    case ENTRY_TRAP:
    case ENTRY_SENT:
        code_event(codec, &entry->event);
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
    code_entry(&(struct codec){ .out = out }, &copy);
    frame.length = htole32((uint32_t)(out->length - start));
    frame.checksum = htole32(entry_checksum(0, out->data + start, out->length - start));
    memcpy(out->data + start - sizeof frame, &frame, sizeof frame);
}

enum entry_status entry_read(const char *data, size_t length, size_t *at, struct entry *entry)
{
    struct codec codec = { 0 };
    struct frame frame;

    if (length - *at < sizeof frame)
        return ENTRY_CUT_SHORT;
    memcpy(&frame, data + *at, sizeof frame);
    frame = (struct frame){ le32toh(frame.length), le32toh(frame.checksum) };
    if (!frame.length || frame.length > MAX_LENGTH)
        return ENTRY_DAMAGED;
    if (frame.length > length - *at - sizeof frame)
        return ENTRY_CUT_SHORT;
    codec.at = (const uint8_t *)data + *at + sizeof frame;
    codec.end = codec.at + frame.length;
    if (entry_checksum(0, codec.at, frame.length) != frame.checksum)
        return ENTRY_DAMAGED;
    memset(entry, 0, sizeof *entry);
    code_entry(&codec, entry);
    *at += sizeof frame + frame.length;
    return codec.damaged ? ENTRY_DAMAGED : ENTRY_OK;
}
