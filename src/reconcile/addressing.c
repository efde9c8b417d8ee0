#include "reconcile/addressing.h"

struct job {
    struct pass *pass;
    const struct link_info *link;
    const struct ip_config *before, *config; /* never NULL */
    const struct ip_config *in_effect;       /* the settings that the link was last given */
    bool is_new;
    struct ip_table found;
};

/* Names the node that the error is about; `key` may be NULL. Returns whether the pass goes on. */
static bool tolerate(const struct job *job, enum family family, const char *node,
                     const struct ip *key, bool asked_for)
{
    struct error *error = job->pass->error;

    if (error->tag == ERROR_OPERATION_FAILED)
        error->tag = ERROR_INVALID_VALUE;
    ip_blame(error, job->link->name, family, node, key);
    return pass_tolerate(job->pass, asked_for);
}

static bool has_ipv6(const struct job *job)
{
    return job->found.settings->enabled[IPV6] ||
           error_set(job->pass->error, ERROR_INVALID_VALUE,
                     "IPv6 is off for this link, and ifyangd may not turn it on; run `sysctl "
                     "net/ipv6/conf/%s/disable_ipv6=0`",
                     job->link->name);
}

static bool apply_settings(const struct job *job)
{
    const struct ip_config *config = job->config;
    struct journal *journal = job->pass->journal;
    struct error *error = job->pass->error;
    uint32_t mtu = ip_config_mtu(config);
    bool forwards = config->forwarding == CHOICE_YES;

    if (mtu && mtu != ip_config_mtu(job->in_effect) && mtu != job->found.settings->mtu[IPV4] &&
        !journal_set_mtu(journal, job->link, mtu, error) &&
        !tolerate(job, config->mtu[IPV4] ? IPV4 : IPV6, "mtu", NULL, true))
        return false;
    if (config->forwarding && config->forwarding != job->in_effect->forwarding &&
        forwards != job->found.settings->forwarding[IPV4] &&
        !journal_set_forwarding(journal, job->link, forwards, error) &&
        !tolerate(job, IPV4, "forwarding", NULL, true))
        return false;
    return !config->enabled[IPV6] || job->in_effect->enabled[IPV6] || has_ipv6(job) ||
           tolerate(job, IPV6, "enabled", NULL, true);
}

static bool is_same(const struct ip_address *a, const struct ip_address *b)
{
    return ip_compare(a, b) == 0 && a->prefix_length == b->prefix_length;
}

static bool remove_address(const struct job *job, const struct ip_address *address)
{
    return journal_remove_address(job->pass->journal, job->link, address, job->config,
                                  job->pass->error);
}

/*
 * An address is known by its ip, so one with another prefix gives way: ours, if we had one. IPv6
 * cannot have both at once.
 */
static bool ensure_address(const struct job *job, const struct ip_address *address)
{
    const struct ip_address *ours = ip_config_address(job->before, &address->ip);
    const struct found_address *same = NULL;
    const struct ip_address *other = NULL;
    struct journal *journal = job->pass->journal;
    bool ipv6 = address->ip.family == IPV6;
    /* The kernel drops a link's IPv4 routes with its last IPv4 address. */
    bool bears_routes = !ipv6 && job->link->admin_up && !job->is_new;

    for (size_t i = 0; i < job->found.address_count; i++) {
        const struct ip_address *found = &job->found.addresses[i].address;

        if (is_same(address, found))
            same = &job->found.addresses[i];
        else if (ip_compare(address, found) == 0 && (ipv6 || !ours || is_same(found, ours)))
            other = found;
        bears_routes &= found->ip.family != IPV4;
    }
    if (same)
        return (!same->expires ||
                journal_keep_address(journal, job->link, &address->ip, job->pass->error)) &&
               (!other || !ours || remove_address(job, other));
    return (!ipv6 || (has_ipv6(job) && (!other || remove_address(job, other)))) &&
           journal_add_address(journal, job->link, address, bears_routes, job->pass->error) &&
           (ipv6 || !other || remove_address(job, other));
}

/* The new come first, so that a link which is renumbered keeps its routes. */
static bool apply_addresses(const struct job *job)
{
    for (size_t i = 0; i < job->config->address_count; i++) {
        const struct ip_address *address = &job->config->addresses[i];
        bool is_new = !ip_config_has_address(job->before, address);

        if (!ensure_address(job, address) &&
            !tolerate(job, address->ip.family, "address", &address->ip, is_new))
            return false;
    }
    for (size_t i = 0; i < job->found.address_count; i++) {
        const struct ip_address *address = &job->found.addresses[i].address;

        if (ip_config_has_address(job->before, address) &&
            !ip_config_address(job->config, &address->ip) && !remove_address(job, address) &&
            !tolerate(job, address->ip.family, "address", &address->ip, true))
            return false;
    }
    return true;
}

static bool drop_neighbours(const struct job *job)
{
    for (size_t i = 0; i < job->found.neighbour_count; i++) {
        const struct found_neighbour *found = &job->found.neighbours[i];
        const struct ip *ip = &found->neighbour.ip;

        if (found->permanent && ip_config_has_neighbour(job->before, &found->neighbour) &&
            !ip_config_neighbour(job->config, ip) &&
            !journal_remove_neighbour(job->pass->journal, job->link, ip, job->pass->error) &&
            !tolerate(job, ip->family, "neighbor", ip, true))
            return false;
    }
    return true;
}

static bool ensure_neighbour(const struct job *job, const struct ip_neighbour *neighbour)
{
    for (size_t i = 0; i < job->found.neighbour_count; i++) {
        if (job->found.neighbours[i].permanent &&
            ip_neighbour_equal(neighbour, &job->found.neighbours[i].neighbour))
            return true;
    }
    /* The kernel would cut a longer one short. */
    if (neighbour->link_layer.length != job->link->address.length)
        return error_set(job->pass->error, ERROR_INVALID_VALUE,
                         "a link-layer address has %u octets on this link, not %u",
                         job->link->address.length, neighbour->link_layer.length);
    return (neighbour->ip.family == IPV4 || has_ipv6(job)) &&
           journal_set_neighbour(job->pass->journal, job->link, neighbour, job->pass->error);
}

static bool set_neighbours(const struct job *job)
{
    for (size_t i = 0; i < job->config->neighbour_count; i++) {
        const struct ip_neighbour *neighbour = &job->config->neighbours[i];
        const struct ip *ip = &neighbour->ip;

        if (!ensure_neighbour(job, neighbour) &&
            !tolerate(job, ip->family, "neighbor", ip,
                      !ip_config_has_neighbour(job->before, neighbour)))
            return false;
    }
    return true;
}

bool addressing_apply(struct pass *pass, const struct link_info *link,
                      const struct ip_config *before, const struct ip_config *config, bool is_new)
{
    static const struct ip_config none;
    struct job job = { pass,
                       link,
                       before ? before : &none,
                       config ? config : &none,
                       before && !is_new ? before : &none,
                       is_new,
                       { 0 } };
    bool ok = true;

    if (!kernel_read_ip(pass->journal->kernel, link->index, &job.found, pass->error))
        ok = pass_tolerate(pass, true);
    else if (job.found.settings) /* or the link has just gone */
        ok = apply_settings(&job) && drop_neighbours(&job) && apply_addresses(&job) &&
             set_neighbours(&job);
    ip_table_clear(&job.found);
    return ok;
}
