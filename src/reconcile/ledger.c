#include "reconcile/ledger.h"

#include <inttypes.h>
#include <string.h>

#include "util/boot.h"
#include "util/hash.h"
#include "util/text.h"

/* A line starts with its name. */
static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

struct ledger_line *ledger_find(const struct ledger *ledger, const char *name)
{
    return search_array(name, ledger->lines, ledger->count, sizeof *ledger->lines, compare_names);
}

/* A wait that is under way goes on, so that endless events cannot put our turn off for ever. */
void ledger_make_due(struct ledger_line *line, unsigned parts)
{
    if (!line->due || line->asleep)
        line->wait.since = clock_now();
    line->due |= parts;
    line->asleep = false;
}

static void describe_ip(const struct ip_config *ip, unsigned part, struct buf *words)
{
    char link_layer[HWADDR_TEXT_SIZE];
    char text[IP_TEXT_SIZE];

    if (part == PART_SETTINGS)
        buf_printf(words, " %u %d", ip_config_mtu(ip), ip->forwarding);
    for (size_t i = 0; part == PART_ADDRESSES && i < ip->address_count; i++)
        buf_printf(words, " %s/%u", ip_format(&ip->addresses[i].ip, text),
                   ip->addresses[i].prefix_length);
    for (size_t i = 0; part == PART_NEIGHBOURS && i < ip->neighbour_count; i++) {
        const struct ip_neighbour *neighbour = &ip->neighbours[i];

        hwaddr_format(neighbour->link_layer.octets, neighbour->link_layer.length, link_layer);
        buf_printf(words, " %s=%s", ip_format(&neighbour->ip, text), link_layer);
    }
}

/* Of words, so that it is the same in every release. It is 0 for a part that asks nothing. */
static uint64_t hash_part(const struct config_entry *entry, const struct config_entry *master,
                          unsigned part)
{
    struct buf words = { 0 };
    uint64_t hash;

    if (part == PART_MASTER)
        return master ? hash_text(master->name) : 0;
    if (part == PART_LINK && config_entry_creates(entry))
        buf_printf(&words, "%s %s %u %d", entry->kind->name, entry->parent ? entry->parent : "",
                   entry->vlan_id, entry->bond_mode);
    if (part == PART_ENABLED && entry && entry->enabled)
        buf_printf(&words, "%d", entry->enabled);
    if (entry && entry->ip)
        describe_ip(entry->ip, part, &words);
    hash = words.length ? hash_bytes(hash_text(entry->type), words.data, words.length) : 0;
    buf_free(&words);
    return hash;
}

/* Returns the parts that have changed. */
static unsigned note_config(struct ledger_line *line, const struct config *config)
{
    const struct config_entry *entry = config_find(config, line->name);
    const struct config_entry *master = config_master(config, line->name);
    unsigned changed = 0;

    for (unsigned i = 0; i < PARTS; i++) {
        uint64_t asked = hash_part(entry, master, 1U << i);

        changed |= asked != line->asked[i] ? 1U << i : 0;
        line->asked[i] = asked;
    }
    line->failed &= ~changed;
    return changed;
}

static void note_link(struct ledger_line *line, const struct link_info *link)
{
    if (line->index == link->index && line->carrier != link->carrier)
        line->carrier_changed = clock_now();
    line->index = link->index;
    line->up = link->admin_up;
    line->carrier = link->carrier;
    line->address = hash_bytes(HASH_START, link->address.octets, link->address.length);
}

static void make_children_due(struct ledger *ledger, const struct config *config, const char *name,
                              bool parent_is_another)
{
    size_t count;

    for (const struct config_use *use = config_uses(config, name, &count); count; count--, use++) {
        struct ledger_line *child = use->as_port ? NULL : ledger_find(ledger, use->user->name);

        if (child && parent_is_another)
            ledger_make_due(child, PART_LINK);
        if (child && !child->index)
            child->has_news = true;
    }
}

/*
 * A link of ours has got all of its entry by the time that it is seen. A link that is taken down
 * loses its IPv6 addresses and its neighbours, which an undo gives back itself. One that gets
 * another address loses its neighbours.
 */
static unsigned parts_after_change(const struct ledger_line *line, const struct ledger_line *old,
                                   bool is_ours, struct host *host)
{
    if (line->index != old->index)
        return line->index && !is_ours ? PART_ALL : 0;
    if (keys_have(&host->undone, (uint64_t)line->index))
        return 0;
    if (line->up && !old->up)
        return PART_IP;
    return line->address != old->address ? PART_NEIGHBOURS : 0;
}

void ledger_see_link(struct ledger *ledger, struct ledger_line *line, struct host *host)
{
    const struct link *row = store_link_named(host->store, line->name);
    const struct link_info *link = row ? &row->info : &(struct link_info){ 0 };
    const struct link *master = store_link_at(host->store, link->master);
    bool was_renamed = !row && store_link_at(host->store, line->index);
    struct ledger_line old = *line;
    unsigned parts;

    note_link(line, link);
    line->has_news = true;
    if (line->index != old.index)
        line->manager = (struct manager){ .state = MANAGER_NONE };
    if (master && master->info.ours)
        line->failed &= ~(unsigned)PART_MASTER;
    parts = parts_after_change(line, &old, link->ours, host);
    make_children_due(ledger, host->store->config, line->name, was_renamed || parts == PART_ALL);
    /* networkd has no hook that would say so, and may be done before its file is read. */
    if (line->carrier && !old.carrier && line->manager.follows_carrier)
        parts |= PART_ADDRESSES | PART_NEIGHBOURS | PART_BEHIND_MANAGER;
    if (parts)
        ledger_make_due(line, parts);
}

/*
 * A daemon configures a link again when that gets its carrier, or when someone brings it up. That
 * must not take the link down again. Nor may it bring back the master or the MTU, since setting
 * those can cost the carrier, and a daemon that wants others would take turns with us for ever.
 */
static unsigned parts_after(const struct ledger_line *line, struct manager manager)
{
    bool follows_carrier =
        line->carrier_changed && clock_now() - line->carrier_changed < MANAGER_LIMIT;

    if (manager.run != line->manager.run)
        return PART_MASTER | PART_OWN;
    if (manager.state == line->manager.state && manager.activation == line->manager.activation)
        return 0;
    return follows_carrier ? PART_ADDRESSES | PART_NEIGHBOURS : PART_MASTER | PART_IP;
}

void ledger_see_manager(struct ledger_line *line, struct host *host)
{
    const struct link *link = store_link_at(host->store, line->index);
    struct manager manager = link ? managers_find(&host->managers, &link->info) : line->manager;
    unsigned parts = manager.state >= MANAGER_DONE ? parts_after(line, manager) : 0;

    if (parts)
        ledger_make_due(line, parts | PART_BEHIND_MANAGER);
    if (parts && manager.state == MANAGER_DONE)
        line->wait.since = clock_now();
    if (manager.state < MANAGER_DONE)
        manager.run = line->manager.run;
    line->manager = manager;
}

static void add_name(struct ledger *ledger, const char *name)
{
    char raw[KERNEL_NAME_SIZE];

    if (name_to_kernel(name, raw))
        text_copy(APPEND(ledger->lines, ledger->count)->name, NAME_SIZE, name);
}

static void add_names(struct ledger *ledger, const struct config *config)
{
    for (size_t i = 0; i < config->count; i++) {
        if (config_entry_changes_link(&config->entries[i]))
            add_name(ledger, config->entries[i].name);
    }
    for (size_t i = 0; i < config->use_count; i++)
        add_name(ledger, config->uses[i].name);
}

static void begin_line(struct ledger_line *line, struct host *host, bool is_applied)
{
    const struct link *link = store_link_named(host->store, line->name);

    note_link(line, link ? &link->info : &(struct link_info){ 0 });
    ledger_see_manager(line, host);
    line->due = 0;
    if (!is_applied)
        ledger_make_due(line, PART_ALL);
}

void ledger_configure(struct ledger *ledger, struct host *host, bool is_applied)
{
    const struct config *saved = host->store->saved ? host->store->saved : host->store->config;
    struct ledger names = { 0 };
    struct ledger fresh = { 0 };

    add_names(&names, host->store->config);
    if (saved != host->store->config)
        add_names(&names, saved);
    sort_array(names.lines, names.count, sizeof *names.lines, compare_names);
    for (size_t i = 0; i < names.count; i++) {
        const struct ledger_line *old = ledger_find(ledger, names.lines[i].name);
        struct ledger_line *line;
        unsigned changed;

        if (i && text_equal(names.lines[i - 1].name, names.lines[i].name))
            continue;
        line = APPEND(fresh.lines, fresh.count);
        *line = old ? *old : names.lines[i];
        changed = note_config(line, saved);
        if (!old)
            begin_line(line, host, is_applied);
        else if (changed && !is_applied)
            ledger_make_due(line, changed);
    }
    free(names.lines);
    free(ledger->lines);
    *ledger = fresh;
}

static void write_heading(struct buf *out)
{
    char boot[64];

    boot_read_id(boot, sizeof boot);
    buf_printf(out, "ifyangd applied 1 %s %" PRIu64 "\n", boot, boot_namespace());
}

/* The file's columns after the name, which are decimal numbers. */
enum { INDEX, UP, ADDRESS, MANAGER, RUN, ACTIVATION, DUE, ASKED, COLUMNS = ASKED + PARTS };

void ledger_write(const struct ledger *ledger, struct buf *out)
{
    write_heading(out);
    for (size_t i = 0; i < ledger->count; i++) {
        const struct ledger_line *line = &ledger->lines[i];

        buf_printf(out, "%s %d %d %" PRIu64 " %d %" PRIu64 " %" PRIu64 " %u", line->name,
                   line->index, line->up, line->address, line->manager.state, line->manager.run,
                   line->manager.activation, line->due | line->failed | line->on_trial);
        for (size_t part = 0; part < PARTS; part++)
            buf_printf(out, " %" PRIu64, line->asked[part]);
        buf_puts(out, "\n");
    }
}

/* A name whose line is damaged counts as one that was never seen. */
static void read_line(struct ledger *ledger, char *text)
{
    const char *name = strsep(&text, " ");
    uint64_t values[COLUMNS];
    struct ledger_line *line;

    for (size_t i = 0; i < COLUMNS; i++) {
        if (!text || !text_to_number(strsep(&text, " "), UINT64_MAX, &values[i]))
            return;
    }
    line = APPEND(ledger->lines, ledger->count);
    text_copy(line->name, sizeof line->name, name);
    memcpy(line->asked, values + ASKED, sizeof line->asked);
    line->index = (int)values[INDEX];
    line->carrier = line->up = values[UP];
    line->address = values[ADDRESS];
    line->manager.state = (enum manager_state)(values[MANAGER] % (MANAGER_WORKING + 1));
    line->manager.run = values[RUN];
    line->manager.activation = values[ACTIVATION];
    ledger_make_due(line, values[DUE] & (PART_ALL | PART_BEHIND_MANAGER));
}

bool ledger_read(struct ledger *ledger, const char *text)
{
    struct buf heading = { 0 };
    char *lines = NULL;
    bool ok;

    write_heading(&heading);
    ok = strncmp(text, heading.data, heading.length) == 0;
    if (ok)
        lines = xstrdup(text + heading.length);
    for (char *rest = lines; rest;)
        read_line(ledger, strsep(&rest, "\n"));
    sort_array(ledger->lines, ledger->count, sizeof *ledger->lines, compare_names);
    buf_free(&heading);
    free(lines);
    return ok;
}
