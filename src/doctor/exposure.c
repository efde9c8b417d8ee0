/* Whether other hosts can reach snmpd, and whether they can guess their way in. */
#include <sys/socket.h>

#include "doctor/doctor.h"

static void cure_with_one_poller(struct doctor *doctor)
{
    COMMUNITIES_FOREACH(community, &doctor->conf) {
        if (community_is_open(&doctor->conf, &community))
            cure_drop_line(doctor, community.line);
    }
    cure_add_grant(doctor);
}

static bool has_open_community(const struct doctor *doctor)
{
    COMMUNITIES_FOREACH(community, &doctor->conf) {
        if (community_is_open(&doctor->conf, &community))
            return true;
    }
    return false;
}

/* snmpd listens at the addresses of all its agentaddress lines, so those that it has can stay. */
static void offer_an_address(struct doctor *doctor)
{
    bool is_open = has_open_community(doctor);

    find(doctor, ADVICE, "address", conf_next(&doctor->conf, "agentaddress", NULL),
         "snmpd listens on loopback alone, so only this host can poll it; to %slet other hosts in, "
         "fill in and run:",
         is_open ? "replace the well-known community and " : "");
    cure_is_optional(doctor);
    if (is_open)
        cure_with_one_poller(doctor);
    cure_add_line(doctor, doctor->main_file, "agentaddress udp:OWN-ADDRESS:161");
    cure_restart_snmpd(doctor);
}

/* Pollers may depend on the line, so the cure waits until they have another community. */
static void report_community(struct doctor *doctor, const struct community *community)
{
    find(doctor, ADVICE, "community", community->line,
         "this line's community is a well-known one, and other hosts can reach snmpd with it; to "
         "replace it, here and in your pollers, with one that may read everything, fill in and "
         "run:");
    cure_is_optional(doctor);
    cure_drop_line(doctor, community->line);
    cure_add_grant(doctor);
    cure_restart_snmpd(doctor);
}

bool is_exposed(const struct doctor *doctor, const struct community *community)
{
    return community_is_open(&doctor->conf, community) &&
           endpoints_reach_outside(&doctor->endpoints, community->family);
}

void check_exposure(struct doctor *doctor)
{
    if (!conf_is_whole(&doctor->conf))
        return;
    if (!endpoints_reach_outside(&doctor->endpoints, AF_UNSPEC))
        offer_an_address(doctor);
    COMMUNITIES_FOREACH(community, &doctor->conf) {
        if (is_exposed(doctor, &community))
            report_community(doctor, &community);
    }
}
