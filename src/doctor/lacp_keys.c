/* Bonds that an NMS cannot tell apart by their LACP keys. */
#include "doctor/doctor.h"
#include "util/text.h"

/* The kernel's key has the speed and the duplex in its lowest six bits, and ad_user_port_key above
 * them. */
#define USER_KEY_SHIFT 6
#define MAX_USER_KEY 1023

static json_int_t lacp_key(const json_t *link)
{
    const json_t *lacp = json_object_get(json_object_get(link, "bond-state"), "lacp");

    return member_number(json_object_get(lacp, "actor"), "key");
}

/* A member takes its key when it joins, and the key of a bond can change only while that is down.
 */
static void cure_lacp_key(struct doctor *doctor, const char *bond, unsigned user_key)
{
    struct buf command = { 0 };
    const json_t *link;
    size_t i;

    cure_is_optional(doctor);
    cure_quote(&command, bond);
    cure(doctor, "sudo ip link set dev %s down", command.data);
    cure(doctor, "sudo ip link set dev %s type bond ad_user_port_key %u", command.data, user_key);
    json_array_foreach(doctor_links(doctor), i, link) {
        struct buf member = { 0 };

        if (!text_equal(member_text(link, "master"), bond))
            continue;
        cure_quote(&member, member_text(link, "name"));
        cure(doctor, "sudo ip link set dev %s nomaster", member.data);
        cure(doctor, "sudo ip link set dev %s master %s", member.data, command.data);
        buf_free(&member);
    }
    cure(doctor, "sudo ip link set dev %s up", command.data);
    buf_free(&command);
}

static const char *earlier_bond_with_key(const struct doctor *doctor, size_t end, json_int_t key)
{
    for (size_t i = 0; key && i < end; i++) {
        if (lacp_key(json_array_get(doctor_links(doctor), i)) == key)
            return member_text(json_array_get(doctor_links(doctor), i), "name");
    }
    return NULL;
}

void check_lacp_keys(struct doctor *doctor)
{
    bool in_use[MAX_USER_KEY + 1] = { true };
    unsigned user_key = 0;
    size_t count = 0;
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link)
        in_use[lacp_key(link) >> USER_KEY_SHIFT & MAX_USER_KEY] = true;
    json_array_foreach(doctor_links(doctor), i, link) {
        const char *other = earlier_bond_with_key(doctor, i, lacp_key(link));

        if (!other || count++ >= MAX_NAMED)
            continue;
        while (user_key < MAX_USER_KEY && in_use[++user_key])
            continue;
        find(doctor, ADVICE, "lacp-key", NULL,
             "%s has the same LACP key as %s, so an NMS that matches members to bonds by their "
             "keys, as NAV does, puts each member in both. To prevent that, give this bond the "
             "option ad_user_port_key %u in your network configuration. These commands set it "
             "until the next boot, but they take the bond down and remove its routes%s:",
             member_text(link, "name"), other, user_key,
             doctor->netns ? "; run them in its namespace" : "");
        cure_lacp_key(doctor, member_text(link, "name"), user_key);
    }
}
