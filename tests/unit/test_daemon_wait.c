/* How long the accelerator expects a daemon that is away. The time is ours to choose. */
#include "unit.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "dlmod/daemon_wait.h"

#define PATH "control"
#define MARK PATH EXPECTED_MARK_SUFFIX

static char folder[] = "/tmp/ifyang-wait-XXXXXX";

static int enter_folder(void **state)
{
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_folder(void **state)
{
    return rmdir(folder);
}

static int listen_as_daemon(void)
{
    struct sockaddr_un address = { AF_UNIX, PATH };
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);

    if (fd < 0)
        abort();
    assert_int_equal(bind(fd, (void *)&address, sizeof address), 0);
    assert_int_equal(listen(fd, 8), 0);
    return fd;
}

/* The sign must be news at `from`, and last for `seconds`. */
static void assert_patience(struct daemon_wait *wait, int from, enum sign sign, int seconds)
{
    assert_true(daemon_wait_goes_on(wait, from * SECOND));
    assert_int_equal(wait->sign, sign);
    assert_true(daemon_wait_goes_on(wait, (from + seconds) * SECOND - 1));
    assert_false(daemon_wait_goes_on(wait, (from + seconds) * SECOND));
}

TEST(each_sign_has_its_patience)
{
    struct daemon_wait wait;
    int listener;
    int peer;

    daemon_wait_begin(&wait, PATH, 0);
    assert_patience(&wait, 0, SIGN_NONE, 3);
    listener = listen_as_daemon();
    assert_patience(&wait, 3, SIGN_SOCKET, 15);
    peer = accept(listener, NULL, NULL);
    assert_int_equal(write(peer, "\0\0\0\0", 4), 4);
    assert_patience(&wait, 18, SIGN_ANSWERS, 10);
    close(peer);
    close(listener);
    assert_patience(&wait, 28, SIGN_SOCKET, 15);
    unlink(PATH);
    assert_patience(&wait, 43, SIGN_NONE, 3);
    daemon_wait_end(&wait);
}

TEST(a_daemon_that_keeps_failing_is_given_up_in_the_end)
{
    struct daemon_wait wait;

    daemon_wait_begin(&wait, PATH, 0);
    assert_int_equal(mkdir(MARK, 0700), 0);
    assert_patience(&wait, 2, SIGN_MARK, 88);
    rmdir(MARK);
    assert_false(daemon_wait_goes_on(&wait, 90 * SECOND));
    daemon_wait_end(&wait);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_sign_has_its_patience),
        CASE(a_daemon_that_keeps_failing_is_given_up_in_the_end),
    };

    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
