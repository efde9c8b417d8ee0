#include "kernel/worker.h"

#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "util/alloc.h"

enum state { IDLE, WORKING, FINISHED };

struct worker {
    struct ev_loop *loop;
    ev_async finished;
    worker_fn *work, *done;
    void *context;
    pthread_t thread;
    bool has_thread;

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    enum state state;
    bool awaited; /* the loop's thread is in worker_wait, and needs no other wake-up */
    bool stopping;
};

static atomic_int working; /* how many workers are */

#ifdef __SANITIZE_ADDRESS__
/* Unlike glibc's, this allocator stays locked in a child if another thread was in it at the fork.
 */
static void await_workers(void)
{
    for (instant deadline = clock_now() + SECOND / 2; working && clock_now() < deadline;)
        ev_sleep(0.001);
}

__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(await_workers, NULL, NULL);
}
#endif

static void *serve(void *context)
{
    struct worker *worker = context;

    pthread_mutex_lock(&worker->lock);
    while (!worker->stopping) {
        if (worker->state != WORKING) {
            pthread_cond_wait(&worker->changed, &worker->lock);
            continue;
        }
        pthread_mutex_unlock(&worker->lock);
        worker->work(worker->context);
        working--;
        pthread_mutex_lock(&worker->lock);
        worker->state = FINISHED;
        if (worker->awaited)
            pthread_cond_signal(&worker->changed);
        else
            ev_async_send(worker->loop, &worker->finished);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static void on_finished(struct ev_loop *loop, ev_async *watcher, int events)
{
    worker_wait(watcher->data, NEVER);
}

struct worker *worker_new(struct ev_loop *loop, worker_fn *work, worker_fn *done, void *context)
{
    struct worker *worker = xcalloc(1, sizeof *worker);
    pthread_condattr_t attributes;

    *worker = (struct worker){ .loop = loop, .work = work, .done = done, .context = context };
    pthread_mutex_init(&worker->lock, NULL);
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&worker->changed, &attributes);
    pthread_condattr_destroy(&attributes);
    ev_async_init(&worker->finished, on_finished);
    worker->finished.data = worker;
    ev_async_start(loop, &worker->finished);
    return worker;
}

void worker_free(struct worker *worker)
{
    if (!worker)
        return;
    pthread_mutex_lock(&worker->lock);
    worker->stopping = true;
    pthread_cond_signal(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    if (worker->has_thread)
        pthread_join(worker->thread, NULL);
    ev_async_stop(worker->loop, &worker->finished);
    pthread_cond_destroy(&worker->changed);
    pthread_mutex_destroy(&worker->lock);
    free(worker);
}

static bool start_thread(struct worker *worker)
{
    sigset_t all;
    sigset_t saved;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    worker->has_thread = pthread_create(&worker->thread, NULL, serve, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return worker->has_thread;
}

void worker_start(struct worker *worker)
{
    if (!worker->has_thread && !start_thread(worker)) {
        worker->work(worker->context); /* waiting is better than not working */
        worker->state = FINISHED;
        ev_async_send(worker->loop, &worker->finished);
        return;
    }
    pthread_mutex_lock(&worker->lock);
    assert(worker->state == IDLE);
    worker->state = WORKING;
    working++;
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_signal(&worker->changed);
}

bool worker_wait(struct worker *worker, instant deadline)
{
    struct timespec until = { .tv_sec = deadline / SECOND, .tv_nsec = deadline % SECOND };
    enum state state;

    pthread_mutex_lock(&worker->lock);
    worker->awaited = true;
    while (worker->state == WORKING && clock_now() < deadline)
        pthread_cond_timedwait(&worker->changed, &worker->lock, &until);
    worker->awaited = false;
    state = worker->state;
    if (state == FINISHED)
        worker->state = IDLE;
    pthread_mutex_unlock(&worker->lock);

    if (state == FINISHED)
        worker->done(worker->context);
    return state != WORKING;
}
