#include "reconcile/addressing.h"

#include <inttypes.h>

#include "reconcile/source.h"
#include "util/text.h"

struct job {
    struct pass *pass;
    struct journal *journal;
    const struct link_info *link;
    const struct ip_config *before, *config; /* never NULL, nor is the next */
    const struct config_named *named;
    unsigned parts;
    struct ip_table found; /* the link's addresses and settings, before this job */
    bool lost_neighbours;  /* the kernel has dropped those of IPv4 since they were read */
};

/* Names the node that the error is about; `key` may be NULL. Returns whether the pass goes on. */
static bool tolerate(const struct job *job, enum family family, const char *node,
                     const struct ip *key, bool asked_for)
{
    struct error *error = job->pass->error;
    unsigned part = text_equal(node, "address")    ? PART_ADDRESSES
                    : text_equal(node, "neighbor") ? PART_NEIGHBOURS
                                                   : PART_SETTINGS;

    if (error->tag == ERROR_OPERATION_FAILED)
        error->tag = ERROR_INVALID_VALUE;
    ip_locate_error(error, job->link->name, family, node, key);
    return pass_tolerate(job->pass, job->link->name, part, asked_for);
}

static bool has_sysctl(const struct job *job, enum ipv6_sysctl sysctl, uint32_t value)
{
    return ip_settings_sysctl(job->found.settings, sysctl) == value ||
           error_set(
               job->pass->error, ERROR_INVALID_VALUE,
               "%s, and ifyangd may not change that; first run `sysctl net/ipv6/conf/%s/%s=%" PRIu32
               "`",
               sysctl != IPV6_ENABLED ? "the kernel has another value"
               : value                ? "IPv6 is off for this link"
                                      : "IPv6 is on for this link",
               job->link->name, ipv6_sysctl_names[sysctl].sysctl,
               sysctl == IPV6_ENABLED ? !value : value);
}

/* A value that was accepted earlier and has changed since is drift, and fails no edit. */
static bool check_sysctls(const struct job *job)
{
    const struct ip_config *config = job->config;

    for (enum ipv6_sysctl at = 0; at < IPV6_SYSCTLS; at++) {
        bool is_new = (job->parts & PART_SETTINGS) || !job->before->has_sysctl[at] ||
                      job->before->sysctls[at] != config->sysctls[at];

        if (config->has_sysctl[at] && is_new && !has_sysctl(job, at, config->sysctls[at]) &&
            !tolerate(job, IPV6, ipv6_sysctl_names[at].node, NULL, true))
            return false;
    }
    return true;
}

static bool apply_settings(const struct job *job)
{
    const struct ip_config *config = job->config;
    const struct ip_settings *settings = job->found.settings;
    struct error *error = job->pass->error;
    bool all = job->parts & PART_SETTINGS;
    uint32_t mtu = ip_config_mtu(config);
    bool new_mtu = all || mtu != ip_config_mtu(job->before);
    bool new_forwarding = all || config->forwarding != job->before->forwarding;
    bool forwards = config->forwarding == CHOICE_YES;

    if (mtu && (new_mtu || job->named->mtu) && mtu != settings->mtu[IPV4] &&
        !journal_set_mtu(job->journal, job->link, mtu, error) &&
        !tolerate(job, config->mtu[IPV4] ? IPV4 : IPV6, "mtu", NULL, new_mtu))
        return false;
    if (config->forwarding && (new_forwarding || job->named->forwarding) &&
        forwards != settings->forwarding[IPV4] &&
        !journal_set_forwarding(job->journal, job->link, forwards, error) &&
        !tolerate(job, IPV4, "forwarding", NULL, new_forwarding))
        return false;
    return check_sysctls(job);
}

static bool read_neighbours(const struct job *job)
{
    struct pass *pass = job->pass;

    if (!pass->has_neighbours)
        pass->has_neighbours = kernel_read_neighbours(pass->kernel, &pass->neighbours, pass->error);
    return pass->has_neighbours;
}

/* A permanent IPv4 neighbour of someone else's, or NULL. */
static const struct ip *find_others_neighbour(const struct job *job)
{
    struct ip_table found = ip_table_of(&job->pass->neighbours, job->link->index);

    for (size_t i = 0; i < found.neighbour_count; i++) {
        const struct ip_neighbour *neighbour = &found.neighbours[i].neighbour;

        if (neighbour->ip.family == IPV4 && !ip_config_neighbour(job->config, &neighbour->ip) &&
            !ip_config_has_neighbour(job->before, neighbour))
            return &neighbour->ip;
    }
    return NULL;
}

/*
 * An undo adds them again in the opposite order. This one then gives each its old place, where the
 * kernel lists the oldest IPv4 address and the newest IPv6 address first.
 */
static int compare_for_removal(const void *a, const void *b)
{
    const struct found_address *first = a;
    const struct found_address *second = b;
    enum family family = first->address.ip.family;

    if (family != second->address.ip.family)
        return COMPARE(family, second->address.ip.family);
    return family == IPV4 ? COMPARE(second->at, first->at) : COMPARE(first->at, second->at);
}

typedef bool address_test(const struct job *job, const struct ip_address *address);

static bool remove_addresses(struct job *job, address_test *is_to_go)
{
    struct found_address *list = NULL;
    const struct ip *neighbour = NULL;
    size_t count = 0;
    bool ok = true;

    for (size_t i = 0; i < job->found.address_count; i++) {
        if (is_to_go(job, &job->found.addresses[i].address))
            *APPEND(list, count) = job->found.addresses[i];
    }
    sort_array(list, count, sizeof *list, compare_for_removal);
    if (count && list->address.ip.family == IPV4) {
        ok =
            read_neighbours(job) || pass_tolerate(job->pass, job->link->name, PART_ADDRESSES, true);
        neighbour = find_others_neighbour(job);
    }
    for (size_t i = 0; ok && i < count; i++) {
        const struct ip_address *address = &list[i].address;

        ok = journal_remove_address(job->journal, job->link, address, neighbour,
                                    &job->lost_neighbours, job->pass->error) ||
             tolerate(job, address->ip.family, "address", &address->ip, true);
    }
    free(list);
    return ok;
}

static bool is_unwanted(const struct job *job, const struct ip_address *address)
{
    return ip_config_has_address(job->before, address) &&
           !ip_config_has_address(job->config, address);
}

/* IPv6 cannot have an address with two prefix lengths at once. */
static bool is_in_the_way(const struct job *job, const struct ip_address *address)
{
    return address->ip.family == IPV6 && is_unwanted(job, address) &&
           ip_config_address(job->config, &address->ip);
}

static bool is_unwanted_still(const struct job *job, const struct ip_address *address)
{
    return is_unwanted(job, address) && !is_in_the_way(job, address);
}

/* Whether only addresses that are to go have the hop's gateway in their subnet. */
static bool loses_gateway(const void *context, const struct route_hop *hop)
{
    const struct job *job = context;
    bool loses = false;

    for (size_t i = 0; i < job->config->address_count; i++) {
        if (ip_subnet_holds(&job->config->addresses[i], &hop->gateway))
            return false;
    }
    for (size_t i = 0; i < job->found.address_count; i++) {
        const struct ip_address *address = &job->found.addresses[i].address;

        if (!ip_subnet_holds(address, &hop->gateway))
            continue;
        if (!is_unwanted(job, address))
            return false;
        loses = true;
    }
    return loses;
}

/* The kernel would keep such a route, although the gateway can no longer answer. */
static bool check_gateways(const struct job *job, enum family family)
{
    const char *route = NULL;
    size_t at = 0;

    while (at < job->found.address_count && (job->found.addresses[at].address.ip.family != family ||
                                             !is_unwanted(job, &job->found.addresses[at].address)))
        at++;
    if (at < job->found.address_count)
        route = dependent_on_link(&job->journal->removal.dependents, job->pass->kernel,
                                  job->link->index, family, loses_gateway, job);
    if (!route)
        return true;
    error_format(job->pass->error, ERROR_IN_USE,
                 "the link would have no address in the subnet of the gateway of the route %s, "
                 "which is not in the configuration; change or remove that first",
                 route);
    return tolerate(job, family, "address", NULL, true);
}

static bool add_ipv6(const struct job *job, const struct ip_address *address)
{
    const struct link_info *link = job->link;
    struct error *error = job->pass->error;
    size_t count;
    const struct found_address *same =
        ip_table_addresses(&job->found, link->index, &address->ip, &count);
    bool managed = managers_find(&job->journal->host->managers, link).state;

    if (same && (!is_in_the_way(job, &same->address) || ip_is_loopbacks_own(&same->address)))
        return error_set(
            error, ERROR_IN_USE,
            "the link has this address with the prefix length %u, which is not in the "
            "configuration, and IPv6 cannot have both; use that length, or remove it first",
            same->address.prefix_length);
    return has_sysctl(job, IPV6_ENABLED, true) &&
           journal_add_address(job->journal, link, address,
                               !link->ours &&
                                   source_ipv6_would_be_taken(&job->found, job->config, job->before,
                                                              managed, &address->ip),
                               error);
}

static bool ensure_address(const struct job *job, const struct ip_address *address)
{
    const struct found_address *found = ip_table_address(&job->found, job->link->index, address);

    if (found)
        return !found->expires ||
               journal_keep_address(job->journal, job->link, &job->found, found, job->pass->error);
    return address->ip.family == IPV6
               ? add_ipv6(job, address)
               : journal_add_address(job->journal, job->link, address, false, job->pass->error);
}

static bool add_addresses(const struct job *job)
{
    for (size_t i = 0; i < job->config->address_count; i++) {
        const struct ip_address *address = &job->config->addresses[i];
        bool is_new = !ip_config_has_address(job->before, address);

        if ((is_new || (job->parts & PART_ADDRESSES) ||
             (job->named->addresses && job->named->addresses[i])) &&
            !ensure_address(job, address) &&
            !tolerate(job, address->ip.family, "address", &address->ip, is_new))
            return false;
    }
    return true;
}

static bool is_our_ipv4(const struct job *job, const struct ip_address *address)
{
    return address->ip.family == IPV4 && ip_config_has_address(job->config, address);
}

/* Removes our IPv4 addresses if they are ahead of the manager's, for add_addresses to add last. */
static bool yield_source(struct job *job)
{
    if (job->link->ours || !(job->parts & PART_ADDRESSES) ||
        !source_ipv4_is_taken(&job->found, job->config, job->parts & PART_BEHIND_MANAGER))
        return true;
    remove_addresses(job, is_our_ipv4); /* no edit gets here, so a failure is only logged */
    ip_table_clear(&job->found);
    return kernel_read_addresses(job->pass->kernel, job->link->index, &job->found,
                                 job->pass->error);
}

static bool drop_neighbours(const struct job *job)
{
    const struct ip_table *table = &job->pass->neighbours;

    for (size_t i = 0; i < job->before->neighbour_count; i++) {
        const struct ip_neighbour *neighbour = &job->before->neighbours[i];
        const struct ip *ip = &neighbour->ip;
        const struct found_neighbour *found = ip_table_neighbour(table, job->link->index, ip);

        if (found && ip_neighbour_equal(&found->neighbour, neighbour) &&
            !ip_config_neighbour(job->config, ip) &&
            !journal_remove_neighbour(job->journal, job->link, table, found, job->pass->error) &&
            !tolerate(job, ip->family, "neighbor", ip, true))
            return false;
    }
    return true;
}

static bool ensure_neighbour(const struct job *job, const struct ip_neighbour *neighbour,
                             bool is_due)
{
    const struct ip_table *table = &job->pass->neighbours;
    const struct found_neighbour *found =
        ip_table_neighbour(table, job->link->index, &neighbour->ip);
    bool was_there = found && ip_neighbour_equal(neighbour, &found->neighbour);

    if (was_there ? !job->lost_neighbours || neighbour->ip.family == IPV6 : !is_due)
        return true;
    /* The kernel would cut a longer one short. */
    if (neighbour->link_layer.length != job->link->address.length)
        return error_set(job->pass->error, ERROR_INVALID_VALUE,
                         "a link-layer address has %u octets on this link, not %u",
                         job->link->address.length, neighbour->link_layer.length);
    return (neighbour->ip.family == IPV4 || has_sysctl(job, IPV6_ENABLED, true)) &&
           journal_set_neighbour(job->journal, job->link, neighbour, table, found,
                                 job->pass->error);
}

static bool set_neighbours(const struct job *job)
{
    for (size_t i = 0; i < job->config->neighbour_count; i++) {
        const struct ip_neighbour *neighbour = &job->config->neighbours[i];
        bool is_new = !ip_config_has_neighbour(job->before, neighbour);
        bool is_due = is_new || (job->parts & PART_NEIGHBOURS) ||
                      (job->named->neighbours && job->named->neighbours[i]);

        if (!ensure_neighbour(job, neighbour, is_due) &&
            !tolerate(job, neighbour->ip.family, "neighbor", &neighbour->ip, is_new))
            return false;
    }
    return true;
}

/* New addresses come before the old ones go, so that a link which is renumbered keeps its routes.
 */
static bool run(struct job *job)
{
    if (!check_gateways(job, IPV4) || !check_gateways(job, IPV6))
        return false;
    return apply_settings(job) && drop_neighbours(job) && remove_addresses(job, is_in_the_way) &&
           add_addresses(job) && remove_addresses(job, is_unwanted_still) && set_neighbours(job);
}

bool addressing_apply(struct pass *pass, const struct link_info *link, struct addressing what)
{
    static const struct ip_config none;
    static const struct config_named nothing;
    struct job job = { pass,
                       pass->journal,
                       link,
                       what.before ? what.before : &none,
                       what.config ? what.config : &none,
                       what.named ? what.named : &nothing,
                       .parts = what.parts };
    bool has_neighbours = job.before->neighbour_count || job.config->neighbour_count;
    bool ok = true;

    if (!kernel_read_addresses(pass->kernel, link->index, &job.found, pass->error) ||
        (has_neighbours && !read_neighbours(&job)) || !yield_source(&job))
        ok = pass_tolerate(pass, link->name, PART_ADDRESSES, true);
    else if (job.found.settings) /* or the link has just gone */
        ok = run(&job);
    ip_table_clear(&job.found);
    return ok;
}
