#include "alarms/alarms.h"

#include "mib/compat.h"
#include "util/alloc.h"
#include "util/log.h"

#define TICK_SECONDS 0.25
#define SWEEP_AFTER 1000

static enum last_trap last_trap(const struct link *link)
{
    return link->alarm ? link->alarm->last_trap : SENT_NOTHING;
}

/* To be changed, and so recorded. */
static struct alarm *alarm_of(struct alarms *alarms, struct link *link)
{
    if (!link->alarm)
        link->alarm = xcalloc(1, sizeof *link->alarm);
    store_touch(alarms->mib->store, link);
    return link->alarm;
}

static bool is_down(const struct alarms *alarms, enum oper_status oper)
{
    return compat_is_down(oper, alarms->mib->compat);
}

static void schedule_review(struct alarms *alarms, const struct link *link)
{
    pairs_set(&alarms->timed, 0, link->info.index, true);
    if (!ev_is_active(&alarms->tick))
        ev_timer_again(alarms->loop, &alarms->tick);
}

static void count_change(struct alarms *alarms, struct link *link, bool down)
{
    struct alarm *alarm = alarm_of(alarms, link);
    instant now = clock_now();

    if (now - alarm->changed >= STABLE_TIME)
        alarm->falls = 0;
    alarm->changed = now;
    if (!down || alarm->falls >= DAMPED_FROM || ++alarm->falls < DAMPED_FROM)
        return;
    log_info("%s is flapping; its traps are damped", link->info.name);
    link->damped = true;
    schedule_review(alarms, link);
}

/* `down` may be the link's state a moment ago. */
static void queue_trap(struct alarms *alarms, struct link *link, bool down)
{
    struct link_event event = notifier_describe(alarms->notifier, link);
    struct alarm *alarm = alarm_of(alarms, link);

    if (down != event.down) {
        event.down = true;
        event.oper = OPER_DOWN;
    }
    alarm->last_trap = down ? SENT_DOWN : SENT_UP;
    alarm->last_trap_at = clock_now();
    alarm->repeat_at = NEVER;
    notifier_push(alarms->notifier, event);
}

/* A linkDown is always cleared, even if traps have been turned off since. */
static void update_alarm(struct alarms *alarms, struct link *link, bool down, bool changed)
{
    bool enabled = link_traps_enabled(link);
    bool was_damped = link->damped;

    if (changed && alarms->damping && (enabled || was_damped))
        count_change(alarms, link, down);
    if (was_damped)
        return;
    if ((changed && enabled) ||
        (down ? enabled && last_trap(link) == SENT_UP : last_trap(link) == SENT_DOWN))
        queue_trap(alarms, link, down);
}

static void update_alarm_now(struct alarms *alarms, struct link *link, bool was_down)
{
    update_alarm(alarms, link, is_down(alarms, link->oper),
                 was_down != is_down(alarms, link->oper));
}

/*
 * For each linkUp that was sent between the two instants. The address may be on a bridge or a VLAN,
 * while it is the port below that traps.
 */
static void plan_repeats(struct alarms *alarms, struct link *link, instant lost, instant until,
                         int depth)
{
    instant now = clock_now();
    instant sent = last_trap(link) == SENT_UP ? link->alarm->last_trap_at : NEVER;

    if (sent > lost && sent <= until && now - sent < ADDRESS_WINDOW) {
        alarm_of(alarms, link)->repeat_at = now + REPEAT_DELAY;
        schedule_review(alarms, link);
    }
    if (depth == MAX_LAYERS)
        return;
    STACK_FOREACH(lower, stack_lower, &alarms->mib->store->stack, link)
        plan_repeats(alarms, lower, lost, until, depth + 1);
}

static void note_address(struct alarms *alarms, struct link *link, bool ipv6, bool present)
{
    instant lost = link->alarm ? link->alarm->address_lost[ipv6] : NEVER;

    if (present == (lost == NEVER))
        return;
    alarm_of(alarms, link)->address_lost[ipv6] = present ? NEVER : clock_now();
    if (present && !is_down(alarms, link->oper))
        plan_repeats(alarms, link, lost, clock_now(), 0);
}

static void hide(struct alarms *alarms, const struct link *link)
{
    if (last_trap(link) != SENT_NOTHING)
        pairs_set(&alarms->hidden, last_trap(link), link->info.index, true);
    alarms->hidden_since_sweep++;
    if (alarms->hidden_since_sweep < alarms->mib->store->rows.count + SWEEP_AFTER)
        return;
    /* No event tells of a hidden link's end. */
    for (enum last_trap trap = SENT_UP; trap <= SENT_DOWN; trap++) {
        for (int index = 0; (index = pairs_partner(&alarms->hidden, trap, index));)
            pairs_set(&alarms->hidden, trap, index, store_link_at(alarms->mib->store, index));
    }
    alarms->hidden_since_sweep = 0;
}

static void unhide(struct alarms *alarms, struct link *link)
{
    for (enum last_trap trap = SENT_UP; trap <= SENT_DOWN; trap++) {
        if (pairs_set(&alarms->hidden, trap, link->info.index, false))
            alarm_of(alarms, link)->last_trap = trap;
    }
}

static void on_event(void *context, const struct store_event *event)
{
    struct alarms *alarms = context;
    struct link *link = event->link;

    if (!link)
        return;
    switch (event->type) {
    case EVENT_ADDED:
        unhide(alarms, link);
        update_alarm_now(alarms, link, !event->quiet || is_down(alarms, link->oper));
        break;
    case EVENT_STATUS:
        if (!event->quiet)
            update_alarm_now(alarms, link, is_down(alarms, event->was));
        break;
    case EVENT_UPDATED:
    case EVENT_CONFIGURED:
        update_alarm_now(alarms, link, is_down(alarms, link->oper));
        break;
    case EVENT_REMOVED:
        if (event->quiet)
            hide(alarms, link);
        else if (last_trap(link) == SENT_UP)
            queue_trap(alarms, link, true);
        queue_link_gone(&alarms->notifier->queue, link->info.index);
        break;
    case EVENT_ADDRESS:
        note_address(alarms, link, event->address->ip.family == IPV6, event->address->present);
        break;
    case EVENT_RENAMED:
        break;
    }
}

/* Returns whether the link needs another look. */
static bool review(struct alarms *alarms, struct link *link, instant now)
{
    struct alarm *alarm = link->alarm;

    if (link->damped && (!alarms->damping || now - alarm->changed >= STABLE_TIME)) {
        log_info("the traps of %s are no longer damped", link->info.name);
        alarm_of(alarms, link)->falls = 0;
        link->damped = false;
        update_alarm_now(alarms, link, is_down(alarms, link->oper));
    }
    if (alarm->repeat_at != NEVER && now >= alarm->repeat_at) {
        alarm_of(alarms, link)->repeat_at = NEVER;
        if (last_trap(link) == SENT_UP && !is_down(alarms, link->oper))
            notifier_push(alarms->notifier, notifier_describe(alarms->notifier, link));
    }
    return link->damped || alarm->repeat_at != NEVER;
}

static void on_tick(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct alarms *alarms = watcher->data;

    for (int index = 0; (index = pairs_partner(&alarms->timed, 0, index));) {
        struct link *link = rows_find(&alarms->mib->store->rows, index);

        if (!link || !link->alarm || !review(alarms, link, clock_now()))
            pairs_set(&alarms->timed, 0, index, false);
    }
    if (RB_EMPTY(&alarms->timed))
        ev_timer_stop(loop, watcher);
}

void alarms_resume(struct alarms *alarms, struct link *link, bool was_down, bool flapped)
{
    link->damped = link->alarm && link->alarm->falls >= DAMPED_FROM;
    if (link->damped || (link->alarm && link->alarm->repeat_at != NEVER))
        schedule_review(alarms, link);
    /* We have not seen what became of its addresses. */
    if (flapped || last_trap(link) == SENT_DOWN || (!was_down && is_down(alarms, link->oper))) {
        note_address(alarms, link, false, false);
        note_address(alarms, link, true, false);
    }
    if (flapped)
        update_alarm(alarms, link, true, true);
    update_alarm_now(alarms, link, was_down || flapped);
}

void alarms_resume_repeats(struct alarms *alarms, struct link *link)
{
    for (int ipv6 = 0; link->alarm && !is_down(alarms, link->oper) && ipv6 < 2; ipv6++) {
        if (link->alarm->address_lost[ipv6] != NEVER)
            plan_repeats(alarms, link, link->alarm->address_lost[ipv6],
                         alarms->mib->store->started.when, 0);
    }
}

void alarms_resume_gone(struct alarms *alarms, struct link_event last, const struct alarm *alarm,
                        bool traps_enabled)
{
    bool owed = alarm->last_trap == SENT_UP ||
                (alarm->last_trap == SENT_NOTHING && traps_enabled && !last.down);

    last.down = true;
    last.admin = last.oper = OPER_DOWN;
    last.when = clock_now();
    if (owed)
        notifier_push(alarms->notifier, last);
    queue_link_gone(&alarms->notifier->queue, last.index);
}

void alarms_start(struct alarms *alarms, struct ev_loop *loop, const struct mib *mib,
                  struct notifier *notifier)
{
    *alarms = (struct alarms){
        .loop = loop,
        .mib = mib,
        .notifier = notifier,
        .observer = { .notify = on_event, .context = alarms },
    };
    ev_timer_init(&alarms->tick, on_tick, 0, TICK_SECONDS);
    alarms->tick.data = alarms;
    store_observe(mib->store, &alarms->observer);
}

void alarms_stop(struct alarms *alarms)
{
    store_unobserve(alarms->mib->store, &alarms->observer);
    ev_timer_stop(alarms->loop, &alarms->tick);
    pairs_clear(&alarms->timed);
    pairs_clear(&alarms->hidden);
}
