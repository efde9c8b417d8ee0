#include "control/confine.h"

#include <errno.h>
#include <signal.h>
#include <stdint.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"

#define NICENESS 5

/* Of processor time, in which a child can fill a few MiB. */
#define MEMORY_CHECK_MICROSECONDS 4000

/* A sanitizer's report must reach the log. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define KEEPS_STDERR true
#else
#define KEEPS_STDERR false
#endif

static int64_t most_resident_kib; /* for a signal handler */

static void close_above_stderr(void)
{
    /* Not every C library has closefrom, nor every kernel close_range. */
#ifdef SYS_close_range
    if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0) == 0)
        return;
#endif
    for (long fd = sysconf(_SC_OPEN_MAX) - 1; fd > STDERR_FILENO; fd--)
        close((int)fd);
}

/* A pipe without a writer takes the place of stdin and stderr, as a chroot may lack /dev/null. */
static bool drop_descriptors(int output)
{
    int ends[2];

    if (dup2(output, STDOUT_FILENO) < 0)
        return false;
    close_above_stderr();
    if (pipe(ends) < 0 || dup2(ends[0], STDIN_FILENO) < 0 ||
        (!KEEPS_STDERR && dup2(ends[0], STDERR_FILENO) < 0))
        return false;
    close_above_stderr();
    return true;
}

/* The ambient set goes with the permitted one. With no_new_privs, not even root gets any back. */
static bool drop_capabilities(void)
{
    cap_t none = allocated(cap_init());
    cap_t held;
    bool ok;

    /* This also empties the bounding set, but only a holder of CAP_SETPCAP may do that. */
    cap_set_mode(CAP_MODE_NOPRIV);
    held = cap_get_proc();
    ok = held && (cap_compare(held, none) == 0 || cap_set_proc(none) == 0) &&
         prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
    cap_free(held);
    cap_free(none);
    return ok;
}

static void reset_signals(void)
{
    sigset_t none;

    signal(SIGTERM, SIG_DFL);
    signal(SIGINT, SIG_DFL);
    signal(SIGHUP, SIG_IGN);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static void check_memory(int number)
{
    struct rusage usage;

    if (getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss > most_resident_kib)
        _exit(EXIT_OVER_MEMORY);
}

/*
 * libyang and jansson may answer a failed allocation with a crash, or with part of the data. So no
 * allocation is made to fail: the child looks at its size as it works, and ends itself.
 */
static bool watch_memory(unsigned mib)
{
    struct sigaction action = { .sa_handler = check_memory, .sa_flags = SA_RESTART };
    struct timeval period = { .tv_usec = MEMORY_CHECK_MICROSECONDS };
    struct rusage usage;

    if (getrusage(RUSAGE_SELF, &usage) < 0)
        return false;
    most_resident_kib = usage.ru_maxrss + 1024 * (int64_t)mib;
    return sigaction(SIGPROF, &action, NULL) == 0 &&
           setitimer(ITIMER_PROF, &(struct itimerval){ period, period }, NULL) == 0;
}

/* For a child that has been taken over. Buffers reserve up to twice what they use, hence the slack.
 */
static bool limit_address_space(unsigned mib)
{
    struct buf sizes = { 0 };
    bool is_known = file_read("/proc/self/statm", MEBIBYTE, &sizes);
    rlim_t most = strtoull(buf_text(&sizes), NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) +
                  3 * (rlim_t)mib * MEBIBYTE;
    struct rlimit limit;

    buf_free(&sizes);
    if (!is_known)
        return true;
    if (getrlimit(RLIMIT_AS, &limit) < 0)
        return false;
    limit.rlim_cur = limit.rlim_max = most < limit.rlim_cur ? most : limit.rlim_cur;
    return setrlimit(RLIMIT_AS, &limit) == 0;
}

bool confine_child(int output, unsigned memory_mib, struct error *error)
{
    reset_signals();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    alarm(LIMIT_QUERY_SECONDS);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    if (!drop_descriptors(output))
        return error_system(error, errno, "the process for the request cannot close its files");
    if (!watch_memory(memory_mib) || !limit_address_space(memory_mib))
        return error_system(error, errno, "the process for the request cannot limit its memory");
    return drop_capabilities() ||
           error_set(error, ERROR_OPERATION_FAILED,
                     "the process for the request cannot drop its privileges; if ifyangd runs "
                     "under a filter of system calls, that must allow capset and prctl");
}
