/* ifyangd: puts the parts together, and runs them until it is told to stop. */
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "alarms/record.h"
#include "control/control.h"
#include "daemon/group.h"
#include "daemon/netns.h"
#include "daemon/options.h"
#include "daemon/privileges.h"
#include "daemon/service.h"
#include "mib/mib.h"
#include "util/alloc.h"
#include "util/decode.h"
#include "util/log.h"
#include "util/text.h"

struct daemon {
    struct options options;
    struct settings settings;
    struct account account;
    struct group_lookup control_group;

    struct ev_loop *loop;
    struct schema *schema;
    struct store store;
    struct txn txn;
    struct snmp *snmp;
    struct control *control;
};

/* An error with a line is about running.json. */
static bool report(const struct daemon *daemon, const struct error *error)
{
    if (error->line)
        log_failure(LEVEL_ERROR, error, statedir_file(daemon->txn.dir));
    else
        log_error("%s", error->message);
    return false;
}

static void pass_on_group(void *context)
{
    struct daemon *daemon = context;

    control_configure(daemon->control, daemon->control_group.gid);
}

static void look_up_group(struct daemon *daemon)
{
    group_lookup_start(&daemon->control_group, daemon->settings.control_group);
    pass_on_group(daemon);
}

static void apply_settings(struct daemon *daemon)
{
    const struct settings *settings = &daemon->settings;

    log_set_verbose(settings->verbose);
    daemon->store.filter = &settings->filter;
    daemon->store.defaults = &settings->defaults;
    daemon->store.max_age = settings->counter_age;
    daemon->txn.read_only = settings->read_only;
    if (daemon->snmp)
        snmp_configure(daemon->snmp, &settings->snmp);
    if (daemon->control)
        look_up_group(daemon);
}

static bool open_store(struct daemon *daemon, struct error *error)
{
    struct txn *txn = &daemon->txn;

    txn->loop = daemon->loop;
    txn->store = &daemon->store;
    txn->only_created = daemon->options.create_links;
    txn->has_run_in_this_boot = record_is_of_this_boot;
    txn->host.managers.ignored = daemon->options.netns;
    txn->schema = daemon->schema = schema_open(error);
    if (txn->schema)
        txn->kernel = kernel_open(daemon->loop, txn->store, statedir_owner(txn->dir),
                                  daemon->settings.netlink_buffer, error);
    return txn->kernel;
}

static bool check(struct daemon *daemon, struct error *error)
{
    daemon->txn.dir = statedir_inspect(daemon->settings.state_dir, error);
    if (!daemon->txn.dir || !open_store(daemon, error) || !txn_load(&daemon->txn, true, error))
        return false;
    printf(statedir_has_file(daemon->txn.dir) ? "The settings and %s are valid.\n"
                                              : "The settings are valid, and there is no %s yet.\n",
           statedir_file(daemon->txn.dir));
    return true;
}

/* This reads no schema and asks the kernel nothing, since a boot waits for it. */
static bool may_create_links(const char *state_dir)
{
    struct buf content = { 0 };
    struct buf text = { 0 };
    struct error error;
    struct statedir *dir = statedir_inspect(state_dir, &error);
    bool may = !dir || !statedir_read(dir, &content, &error) ||
               !decode_text(buf_text(&content), content.length, &text, &error) ||
               strstr(buf_text(&text), "create");

    statedir_close(dir);
    buf_free(&content);
    buf_free(&text);
    return may;
}

static bool create_links(struct daemon *daemon, struct error *error)
{
    const struct settings *settings = &daemon->settings;
    struct txn *txn = &daemon->txn;

    if (!may_create_links(settings->state_dir))
        return true;
    txn->dir = statedir_claim(settings->state_dir, daemon->account.uid, daemon->account.gid, error);
    if (!txn->dir)
        return error->tag == ERROR_IN_USE; /* by a daemon, which has created them */
    if (!open_store(daemon, error) ||
        (settings->user && !privileges_drop(settings->user, daemon->account, error)))
        return false;
    txn_start(txn);
    return txn_load(txn, false, error);
}

static bool start(struct daemon *daemon, struct error *error)
{
    const struct settings *settings = &daemon->settings;
    struct txn *txn = &daemon->txn;

    txn->dir = statedir_claim(settings->state_dir, daemon->account.uid, daemon->account.gid, error);
    if (txn->dir)
        daemon->control = control_open(daemon->loop, settings->socket, error);
    if (!daemon->control || !open_store(daemon, error) ||
        (settings->user && !privileges_drop(settings->user, daemon->account, error)))
        return false;

    txn->host.heartbeat = service_alive;
    txn->can_change_links = privileges_can_change_links();
    if (!txn->can_change_links && !settings->read_only)
        log_info("without CAP_NET_ADMIN, links are served but cannot be changed");
    if (!statedir_is_writable(txn->dir))
        log_warning("the state folder %s is not writable, so changes cannot be stored",
                    settings->state_dir);
    /* The SNMP side starts last, so that what the configuration does at a boot sends no trap. */
    txn_start(txn);
    if (!txn_load(txn, false, error)) {
        report(daemon, error);
        log_warning("serving the links without a configuration; changes are refused until a reload "
                    "finds it mended");
    }
    log_info("version %s started; interfaces: %zu, configured: %zu", IFYANG_VERSION,
             txn->store->rows.count, txn->store->config->count);
    daemon->snmp = snmp_start(daemon->loop, txn, &settings->snmp);
    control_start(daemon->control, txn, daemon->snmp);
    look_up_group(daemon);
    return true;
}

static bool load_settings(const struct daemon *daemon, struct settings *settings,
                          struct account *account)
{
    struct error error;
    gid_t group;

    /* A start must bring the network up whatever it takes, but a reload can keep what it has. */
    if (!options_load_settings(&daemon->options, !daemon->options.check && !daemon->loop, settings))
        return false;
    if (privileges_find_user(settings->user, account, &error) &&
        (!daemon->options.check || privileges_find_group(settings->control_group, &group, &error)))
        return true;
    settings_clear(settings);
    return report(daemon, &error);
}

static void keep_until_restart(const char *key, char **fresh, const char *in_use)
{
    if (!text_equal(*fresh, in_use))
        log_warning("the new value of %s takes effect at the next start", key);
    free(*fresh);
    *fresh = in_use ? xstrdup(in_use) : NULL;
}

static void keep_fixed_settings(struct settings *fresh, const struct settings *in_use)
{
    keep_until_restart("state-dir", &fresh->state_dir, in_use->state_dir);
    keep_until_restart("socket", &fresh->socket, in_use->socket);
    keep_until_restart("user", &fresh->user, in_use->user);
    if (fresh->netlink_buffer != in_use->netlink_buffer)
        log_warning("the new value of netlink-buffer takes effect at the next start");
    fresh->netlink_buffer = in_use->netlink_buffer;
}

static void reload_settings(struct daemon *daemon)
{
    bool was_read_only = daemon->settings.read_only;
    struct settings settings;
    struct account account;
    struct error error;

    if (!load_settings(daemon, &settings, &account)) {
        log_warning("keeping the old settings");
        return;
    }
    keep_fixed_settings(&settings, &daemon->settings);
    settings_clear(&daemon->settings);
    daemon->settings = settings;
    apply_settings(daemon);
    if (was_read_only && !settings.read_only && daemon->txn.watch)
        watch_retry(daemon->txn.watch);
    if (!txn_check_read_only(&daemon->txn, daemon->store.config, &error))
        log_warning("%s", error.message);
    kernel_refilter(daemon->txn.kernel);
    log_info("reloaded the settings");
}

static void reload_running(struct daemon *daemon)
{
    struct txn *txn = &daemon->txn;
    struct error error;

    if (txn->watch && !statedir_was_edited(txn->dir))
        return;
    if (txn->lock_holder)
        log_warning("not loading %s while NETCONF session %u holds the lock",
                    statedir_file(txn->dir), txn->lock_holder);
    else if (txn->trial.base)
        log_warning("not loading %s while a change waits to be confirmed", statedir_file(txn->dir));
    else if (txn_load(txn, false, &error) || report(daemon, &error))
        log_info("loaded %s", statedir_file(txn->dir));
    else
        log_warning("keeping the old configuration; changes are refused until the file is mended");
}

static void on_signal(struct ev_loop *loop, ev_signal *watcher, int events)
{
    if (watcher->signum == SIGHUP) {
        reload_settings(watcher->data);
        reload_running(watcher->data);
    } else {
        log_info("stopping");
        ev_break(loop, EVBREAK_ALL);
    }
}

/* Signals are watched from the first, so that one during a long start is not fatal. */
static bool serve(struct daemon *daemon)
{
    static const int numbers[] = { SIGTERM, SIGINT, SIGHUP };
    ev_signal signals[COUNT_OF(numbers)];
    ev_timer watchdog;
    ev_timer netns;
    struct error error;
    bool ok;

    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        ev_signal_init(&signals[i], on_signal, numbers[i]);
        signals[i].data = daemon;
        ev_signal_start(daemon->loop, &signals[i]);
    }
    ok = (netns_watch_start(daemon->loop, &netns, daemon->options.netns, &error) &&
          start(daemon, &error)) ||
         report(daemon, &error);
    if (ok) {
        service_ready(daemon->loop, &watchdog);
        ev_run(daemon->loop, 0);
        service_stopping(daemon->loop, &watchdog);
        ok = !snmp_was_refused(daemon->snmp);
    }
    ev_timer_stop(daemon->loop, &netns);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        ev_signal_stop(daemon->loop, &signals[i]);
    return ok;
}

static void tear_down(struct daemon *daemon)
{
    trial_abandon(&daemon->txn, "ifyangd is stopping");
    group_lookup_stop(&daemon->control_group);
    control_close(daemon->control);
    snmp_stop(daemon->snmp);
    txn_stop(&daemon->txn);
    kernel_close(daemon->txn.kernel);
    txn_clear(&daemon->txn);
    statedir_close(daemon->txn.dir);
    store_clear(&daemon->store);
    schema_close(daemon->schema);
    ev_loop_destroy(daemon->loop);
}

static void prepare_process(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is a failed write like any other */
    setenv("TZ", "UTC0", 1);  /* libyang prints dates in the local zone */
#ifdef M_MMAP_THRESHOLD
    /* Left to adapt, glibc would keep the memory of every large dump and document. */
    mallopt(M_MMAP_THRESHOLD, 256 * 1024);
#endif
}

static bool run(struct daemon *daemon)
{
    struct error error;
    bool ok;

    prepare_process();
    daemon->loop = allocated(ev_loop_new(EVFLAG_NOENV));
    daemon->control_group =
        (struct group_lookup){ .loop = daemon->loop, .changed = pass_on_group, .context = daemon };
    store_init(&daemon->store);
    mib_prepare_store(&daemon->store);
    apply_settings(daemon);
    if (daemon->options.check || daemon->options.create_links)
        ok = (daemon->options.check ? check : create_links)(daemon, &error) ||
             report(daemon, &error);
    else
        ok = serve(daemon);
    tear_down(daemon);
    return ok;
}

int main(int argc, char **argv)
{
    struct daemon daemon = { 0 };
    int status = EXIT_USAGE;

    options_parse(&daemon.options, argc, argv);
    if (load_settings(&daemon, &daemon.settings, &daemon.account)) {
        bool ok = daemon.options.print_agentx
                      ? puts(daemon.settings.snmp.registration.master.text) >= 0
                      : run(&daemon);

        settings_clear(&daemon.settings);
        status = ok ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    options_clear(&daemon.options);
    return status;
}
