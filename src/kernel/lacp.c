#include "kernel/lacp.h"

#include <stdio.h>
#include <string.h>

#include "store/link.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/text.h"

#define MEMBER "\nSlave Interface: "

static bool find_value(const char *text, const char *label, char value[HWADDR_TEXT_SIZE])
{
    const char *at = strstr(text, label);

    if (at) {
        at += strlen(label);
        snprintf(value, HWADDR_TEXT_SIZE, "%.*s", (int)strcspn(at, "\n"), at);
    }
    return at;
}

static bool read_number(const char *text, const char *label, uint16_t *target)
{
    char value[HWADDR_TEXT_SIZE];
    uint64_t number = 0;
    bool ok = find_value(text, label, value) && text_to_number(value, UINT16_MAX, &number);

    *target = (uint16_t)number;
    return ok;
}

/* `text` starts at the party's heading, or is NULL. */
static bool read_party(const char *text, struct lacp_party *party)
{
    char value[HWADDR_TEXT_SIZE];
    struct hwaddr system;

    if (!text || !find_value(text, "system mac address: ", value))
        return false;
    hwaddr_parse(value, &system);
    if (system.length != MAC_SIZE)
        return false;
    memcpy(party->system, system.octets, MAC_SIZE);
    return read_number(text, "system priority: ", &party->system_priority) &&
           read_number(text, " key: ", &party->key) &&
           read_number(text, "port priority: ", &party->port_priority) &&
           read_number(text, "port number: ", &party->port);
}

bool lacp_parse(const char *text, const char *raw_name, struct member_details *details)
{
    char heading[sizeof MEMBER + KERNEL_NAME_SIZE];
    struct buf own = { 0 };
    const char *start;
    const char *end;
    bool ok;

    snprintf(heading, sizeof heading, MEMBER "%s\n", raw_name);
    start = strstr(text, heading);
    if (!start)
        return false;
    end = strstr(start + 1, MEMBER);
    buf_add(&own, start, end ? (size_t)(end - start) : strlen(start));
    ok = read_party(strstr(own.data, "\ndetails actor"), &details->actor) &&
         read_party(strstr(own.data, "\ndetails partner"), &details->partner);
    buf_free(&own);
    return ok;
}

static bool read_parties(const char *bond, const char *member, struct member_details *details)
{
    char raw_bond[KERNEL_NAME_SIZE];
    char raw_member[KERNEL_NAME_SIZE];
    char path[64];
    struct buf text = { 0 };
    bool ok;

    if (!name_to_kernel(bond, raw_bond) || !name_to_kernel(member, raw_member))
        return false;
    snprintf(path, sizeof path, "/proc/self/net/bonding/%s", raw_bond);
    ok = file_read(path, MEBIBYTE, &text) && lacp_parse(buf_text(&text), raw_member, details);
    buf_free(&text);
    return ok;
}

void lacp_add_details(const struct link_report *bond, struct link_report *member)
{
    struct member_details *details = &member->bonding.details;
    unsigned aggregator = member->bonding.member.aggregator;

    details->sampled = true;
    details->lacp = bond->bonding.bond.lacp;
    details->selected = aggregator && aggregator == bond->bonding.bond.aggregator;
    details->knows_parties =
        details->lacp && read_parties(bond->info.name, member->info.name, details);
}
