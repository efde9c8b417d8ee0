/* Makes the steps of a journal. losses.c has the rest of journal.h. */
#include "reconcile/journal.h"

#include <string.h>

#include "kernel/options.h"
#include "util/alloc.h"

bool journal_is_allowed(const struct journal *journal, const char *name, struct error *error)
{
    if (!journal->read_only)
        return true;
    error_format(error, ERROR_ACCESS_DENIED,
                 "this would change the link, and ifyangd has the setting read-only");
    return error_about(error, name, NULL);
}

/* Frees the bytes. */
static bool tell(const struct journal *journal, enum journal_record record, struct buf *bytes,
                 struct error *error)
{
    bool ok = journal->recorder(journal->context, record, bytes, error);

    buf_free(bytes);
    return ok;
}

/* Before a step that changes a link, and that `may_take` addresses, neighbours or routes along. */
static bool prepare(struct journal *journal, const struct link_info *link, bool may_take,
                    struct error *error)
{
    struct inventory *before = &journal->before;
    struct buf bytes = { 0 };

    if (!journal_is_allowed(journal, link->name, error))
        return false;
    if (!journal->undoable || (may_take ? before->has_objects : before->has_links))
        return true;
    if (!(may_take ? inventory_take : inventory_take_links)(before, journal->host->kernel, error))
        return false;
    if (!journal->recorder)
        return true;
    inventory_write(before, &bytes);
    return tell(journal, RECORD_INVENTORY, &bytes, error);
}

/* Takes over step.saved. */
static bool record(struct journal *journal, struct step step, struct error *error)
{
    struct buf bytes = { 0 };

    if (!journal_is_allowed(journal, step.before.name, error)) {
        buf_free(&step.saved);
        return false;
    }
    host_send_heartbeat(journal->host);
    step.when = clock_now();
    *APPEND(journal->steps, journal->count) = step;
    if (!journal->recorder || !journal->undoable)
        return true;
    step_write(&step, &bytes);
    return tell(journal, RECORD_STEP, &bytes, error);
}

/* For a step that the kernel has refused whole. What it was to add may be there as someone else's.
 */
static bool drop_last(struct journal *journal)
{
    buf_free(&journal->steps[--journal->count].saved);
    return false;
}

static bool set_link(struct journal *journal, struct step step, struct error *error)
{
    struct kernel *kernel = journal->host->kernel;
    const struct link_info *link = &step.before;

    if (link->master == step.master && link->admin_up == step.on)
        return true;
    if (!prepare(journal, link, link->admin_up || link->master != step.master, error))
        return false;
    removal_clear(&journal->removal);
    if (link->master && link->master != step.master)
        kernel_save_options(kernel, link, &step.saved);
    return record(journal, step, error) && step_make_link_set(kernel, &step, error);
}

bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error)
{
    return set_link(journal, (struct step){ STEP_LINK_SET, *link, master, .on = up }, error);
}

bool journal_displace(struct journal *journal, const struct link_info *link, struct error *error)
{
    journal->undoable = true;
    return set_link(journal,
                    (struct step){ STEP_LINK_SET, *link, .on = link->admin_up, .displaced = true },
                    error);
}

bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error)
{
    struct link_report now;

    /* The store may be an event behind, and must not make us move the link to an old master. */
    return kernel_require(journal->host->kernel, index, &now, error) &&
           journal_set_master(journal, &now.info, now.info.master, up, error);
}

/* The position of the step that deleted a link of this name, or else the number of steps. */
static size_t find_predecessor(const struct journal *journal, const char *name)
{
    size_t at = journal->deletes ? 0 : journal->count;

    while (at < journal->count && (journal->steps[at].type != STEP_DELETED ||
                                   strcmp(journal->steps[at].before.name, name) != 0))
        at++;
    return at;
}

bool journal_create(struct journal *journal, struct link_info *link, struct error *error)
{
    struct host *host = journal->host;
    size_t old = find_predecessor(journal, link->name);
    bool is_rebuilt = old < journal->count;

    if (is_rebuilt && journal->steps[old].before.kind == link->kind)
        link->address = journal->steps[old].before.address;
    if (!record(journal, (struct step){ STEP_CREATED, .before = *link }, error))
        return false;
    if (!kernel_create(host->kernel, link, error))
        return drop_last(journal);
    if (is_rebuilt)
        kernel_restore_options(host->kernel, link, &journal->steps[old].saved, &host->notes);
    return true;
}

bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error)
{
    struct step step = { STEP_DELETED, .before = *link };
    const struct link_info *was;
    const struct link_info *parent;

    journal->undoable = journal->deletes = true;
    if (!prepare(journal, link, true, error))
        return false;
    removal_clear(&journal->removal);
    /* A bridge or bond has changed these since, as its ports left. */
    was = inventory_lookup(&journal->before, link->index);
    step.before.address = was ? was->address : link->address;
    step.before.mtu = was ? was->mtu : link->mtu;
    /* A VLAN that has its parent's address must go on following that. */
    parent = inventory_lookup(&journal->before, link->parent);
    if (parent && memcmp(&parent->address, &step.before.address, sizeof parent->address) == 0)
        step.before.address.length = 0;
    kernel_save_options(journal->host->kernel, link, &step.saved);
    return record(journal, step, error) && kernel_delete(journal->host->kernel, link, error);
}

bool journal_set_mtu(struct journal *journal, const struct link_info *link, uint32_t mtu,
                     struct error *error)
{
    /* The kernel also changes the MTU of IPv6 routes over the link. */
    return prepare(journal, link, true, error) &&
           record(journal, (struct step){ STEP_MTU_SET, *link, .mtu = mtu }, error) &&
           (kernel_set_mtu(journal->host->kernel, link, mtu, error) || drop_last(journal));
}

bool journal_set_forwarding(struct journal *journal, const struct link_info *link, bool on,
                            struct error *error)
{
    return record(journal, (struct step){ STEP_FORWARDING_SET, *link, .on = on }, error) &&
           (kernel_set_forwarding(journal->host->kernel, link, on, error) || drop_last(journal));
}

bool journal_add_address(struct journal *journal, const struct link_info *link,
                         const struct ip_address *address, bool deprecated, struct error *error)
{
    removal_forget_addresses(&journal->removal);
    return record(journal, (struct step){ STEP_ADDRESS_ADDED, *link, .address = *address },
                  error) &&
           (kernel_add_address(journal->host->kernel, link, address, deprecated, error) ||
            drop_last(journal));
}

static struct buf copy_message(const struct ip_table *table, size_t at)
{
    const struct nlmsghdr *message = (const void *)(table->messages.data + at);
    struct buf copy = { 0 };

    buf_add(&copy, message, NLMSG_ALIGN(message->nlmsg_len));
    return copy;
}

bool journal_keep_address(struct journal *journal, const struct link_info *link,
                          const struct ip_table *table, const struct found_address *found,
                          struct error *error)
{
    struct step step = { STEP_ADDRESS_KEPT, *link, .address = found->address,
                         .saved = copy_message(table, found->at) };

    if (!record(journal, step, error))
        return false;
    if (kernel_add_object(journal->host->kernel, (void *)step.saved.data,
                          (struct object_options){ .replaces = true, .forever = true }, error))
        return true;
    error_format_system(error, error->code, "cannot change the lifetime of an address of %s",
                        link->name);
    return drop_last(journal);
}

bool journal_remove_address(struct journal *journal, const struct link_info *link,
                            const struct ip_address *address, const struct ip *neighbour,
                            bool *was_last, struct error *error)
{
    struct kernel *kernel = journal->host->kernel;
    struct removal *removal = &journal->removal;
    const struct found_address *found;
    char text[IP_TEXT_SIZE];
    bool is_last;

    if (!removal_find(removal, kernel, link, address, &found, error))
        return false;
    if (!found)
        return true;
    is_last = removal_is_last(removal, found);
    if (!removal_check(removal, kernel, link, found, false, error))
        return false;
    if (is_last && neighbour)
        return removal_refuse(link, found, "neighbour", ip_format(neighbour, text), error);
    /* The link's proxy neighbours go with its last address. */
    if ((is_last && !prepare(journal, link, true, error)) ||
        !record(journal,
                (struct step){ STEP_ADDRESS_REMOVED, *link, .address = *address,
                               .saved = copy_message(&removal->table, found->at) },
                error))
        return false;
    if (!removal_carry_out(removal, kernel, link, found, error))
        return drop_last(journal);
    *was_last |= is_last;
    return true;
}

bool journal_set_neighbour(struct journal *journal, const struct link_info *link,
                           const struct ip_neighbour *neighbour, const struct ip_table *table,
                           const struct found_neighbour *found, struct error *error)
{
    struct step step = { STEP_NEIGHBOUR_SET, *link, .address.ip = neighbour->ip };

    if (found)
        step.saved = copy_message(table, found->at);
    return record(journal, step, error) &&
           kernel_set_neighbour(journal->host->kernel, link, neighbour, error);
}

bool journal_remove_neighbour(struct journal *journal, const struct link_info *link,
                              const struct ip_table *table, const struct found_neighbour *found,
                              struct error *error)
{
    struct step step = { STEP_NEIGHBOUR_REMOVED, *link, .address.ip = found->neighbour.ip,
                         .saved = copy_message(table, found->at) };

    return record(journal, step, error) &&
           kernel_remove_neighbour(journal->host->kernel, link, &found->neighbour.ip, error);
}
