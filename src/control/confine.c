#include "control/confine.h"

#include <errno.h>
#include <signal.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/limits.h"

#define NICENESS 5

/* A sanitizer's report must reach the log. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define KEEPS_STDERR true
#else
#define KEEPS_STDERR false
#endif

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

bool confine_child(int output, struct error *error)
{
    reset_signals();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    alarm(LIMIT_QUERY_SECONDS);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    if (!drop_descriptors(output))
        return error_system(error, errno, "the process for the request cannot close its files");
    return drop_capabilities() ||
           error_set(error, ERROR_OPERATION_FAILED,
                     "the process for the request cannot drop its privileges; if ifyangd runs "
                     "under a filter of system calls, that must allow capset and prctl");
}
