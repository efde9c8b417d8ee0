#include "unit.h"

#include <arpa/inet.h>
#include <linux/rtnetlink.h>

#include "kernel/netlink.h"
#include "reconcile/difference.h"

/* To 10.NETWORK.0.0/16, or to 2001::/16 if `network` is 0. */
static void add_route(struct inventory *inventory, uint8_t network, int link, uint32_t flags,
                      uint32_t pref)
{
    struct rtmsg header = { network ? AF_INET : AF_INET6, 16, .rtm_protocol = RTPROT_BOOT,
                            .rtm_type = RTN_UNICAST, .rtm_flags = flags };
    struct nl_msg *message = netlink_request(RTM_NEWROUTE, 0, &header, sizeof header);
    uint8_t destination[16] = { network ? 10 : 0x20, network ? network : 1 };

    nla_put_u32(message, RTA_TABLE, RT_TABLE_MAIN);
    nla_put(message, RTA_DST, network ? 4 : 16, destination);
    nla_put_u32(message, RTA_OIF, (uint32_t)link);
    nla_put_u8(message, RTA_PREF, (uint8_t)pref);
    assert_non_null(inventory_add(inventory, nlmsg_hdr(message)));
    nlmsg_free(message);
}

static void assert_described(const struct inventory *inventory, size_t position, const char *words)
{
    struct buf text = { 0 };

    object_describe(inventory_message(inventory, &inventory->objects[position]), inventory_lookup,
                    inventory, &text);
    assert_string_equal(text.data, words);
    buf_free(&text);
}

TEST(a_difference_has_what_was_removed_or_changed_and_not_what_lost_its_carrier)
{
    struct inventory before = { 0 };
    struct inventory after = { 0 };
    struct inventory lost = { 0 };
    const struct step steps[] = { { .before = some_link(2).info },
                                  { .before = some_link(3).info } };

    for (int index = 2; index <= 4; index++) {
        APPEND(before.links, before.link_count)->was = some_link(index).info;
        APPEND(after.links, after.link_count)->was = some_link(index).info;
    }
    add_route(&before, 7, 4, 0, 0); /* which another program removes from another link */
    add_route(&before, 1, 2, 0, 0);
    add_route(&before, 1, 3, 0, 0);
    add_route(&before, 0, 3, 0, 0);
    add_route(&after, 1, 3, RTNH_F_LINKDOWN, 0);
    add_route(&after, 0, 3, 0, 1);
    add_route(&after, 9, 3, 0, 0);
    difference_find(steps, COUNT_OF(steps), &before, &after, &lost);
    assert_int_equal(lost.count, 2);
    assert_described(&lost, 0, "the route 10.1.0.0/16");
    assert_true(lost.objects[0].leads && !lost.objects[0].changed);
    assert_described(&lost, 1, "the route 2001::/16");
    assert_true(!lost.objects[1].leads && lost.objects[1].changed);

    inventory_merge(&lost, &after);
    assert_int_equal(lost.count, 4);
    assert_true(inventory_find(&lost, before.objects[3].key)->value == before.objects[3].value);
    inventory_clear(&before);
    inventory_clear(&after);
    inventory_clear(&lost);
}

TEST(an_inventory_is_read_back_whole_or_not_at_all)
{
    struct inventory written = { 0 };
    struct inventory read = { 0 };
    struct buf bytes = { 0 };

    add_route(&written, 1, 2, 0, 0);
    APPEND(written.links, written.link_count)->was = some_link(2).info;
    inventory_write(&written, &bytes);
    for (size_t length = 0; length < bytes.length; length++)
        assert_false(inventory_read(&read, bytes.data, length));
    assert_true(inventory_read(&read, bytes.data, bytes.length));
    assert_described(&read, 0, "the route 10.1.0.0/16 on n2");
    inventory_clear(&written);
    inventory_clear(&read);
    buf_free(&bytes);
}

RUN_TESTS(CASE(a_difference_has_what_was_removed_or_changed_and_not_what_lost_its_carrier),
          CASE(an_inventory_is_read_back_whole_or_not_at_all))
