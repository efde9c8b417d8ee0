#include "kernel/bridge_reader.h"

#include "kernel/bridge_dump.h"
#include "kernel/worker.h"
#include "store/one_bridge.h"
#include "util/alloc.h"
#include "util/log.h"

#define RETRY_AFTER (10 * SECOND)

struct job {
    struct bridge_reader *reader;
    enum bridge_scope scope;
    struct worker *worker;
    instant retry_at;

    /* The worker's while it is busy. */
    instant began;
    struct port_number *numbers; /* NULL while it is idle */
    struct bridge_reading *reading;
    struct error error;
};

struct bridge_reader {
    struct ev_loop *loop;
    struct store *store;
    struct job jobs[BRIDGE_SCOPES];
    ev_timer sweep;
};

static void work(void *context)
{
    struct job *job = context;

    job->reading = bridge_dump(job->scope, job->numbers, &job->error);
}

static void done(void *context)
{
    struct job *job = context;

    free(job->numbers);
    job->numbers = NULL;
    if (!job->reading) {
        log_warning("%s", job->error.message);
        job->retry_at = clock_now() + RETRY_AFTER;
        return;
    }
    job->reading->began = job->began;
    job->reading->ended = clock_now();
    bridges_take_reading(job->reader->store, job->scope, job->reading);
    job->reading = NULL;
    ev_timer_again(job->reader->loop, &job->reader->sweep);
}

static void begin(void *context, enum bridge_scope scope)
{
    struct bridge_reader *reader = context;
    struct job *job = &reader->jobs[scope];

    if (job->numbers || clock_now() < job->retry_at)
        return;
    job->began = clock_now();
    job->numbers = bridges_copy_numbers(reader->store);
    worker_start(job->worker);
}

static void on_sweep(struct ev_loop *loop, ev_timer *watcher, int events)
{
    if (!bridges_drop_unused(watcher->data))
        ev_timer_stop(loop, watcher);
}

struct bridge_reader *bridge_reader_open(struct ev_loop *loop, struct store *store)
{
    struct bridge_reader *reader = xcalloc(1, sizeof *reader);

    reader->loop = loop;
    reader->store = store;
    for (enum bridge_scope scope = 0; scope < BRIDGE_SCOPES; scope++) {
        struct job *job = &reader->jobs[scope];

        *job = (struct job){ .reader = reader,
                             .scope = scope,
                             .worker = worker_new(loop, work, done, job) };
    }
    ev_timer_init(&reader->sweep, on_sweep, 0, (double)BRIDGES_UNUSED_AFTER / SECOND);
    reader->sweep.data = store;
    store->bridge_source = (struct bridge_source){ begin, reader };
    return reader;
}

void bridge_reader_close(struct bridge_reader *reader)
{
    if (!reader)
        return;
    reader->store->bridge_source = (struct bridge_source){ 0 };
    ev_timer_stop(reader->loop, &reader->sweep);
    for (struct job *job = reader->jobs; job < reader->jobs + BRIDGE_SCOPES; job++) {
        worker_free(job->worker);
        free(job->numbers);
        bridge_reading_free(job->reading);
    }
    free(reader);
}
