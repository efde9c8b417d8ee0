#include "netconf/input.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "util/file.h"
#include "util/log.h"

struct relay {
    int daemon;
    int library;
};

static void *relay_input(void *context)
{
    const struct relay *relay = context;
    struct pollfd watched[] = { { relay->daemon, POLLRDHUP, 0 }, { STDIN_FILENO, POLLIN, 0 } };
    char chunk[16384];

    while (poll(watched, 2, -1) >= 0 || errno == EINTR) {
        ssize_t got;

        if (watched[0].revents)
            break;
        if (!watched[1].revents)
            continue;
        got = read(STDIN_FILENO, chunk, sizeof chunk);
        if (got < 0 && errno == EAGAIN)
            continue;
        if (got <= 0 || !file_write_fd(relay->library, chunk, (size_t)got)) {
            shutdown(relay->library, SHUT_WR);
            watched[1].fd = -1;
        }
    }
    log_error("the session was killed, or ifyangd has stopped");
    _exit(EXIT_FAILURE);
}

int input_start(int daemon_fd)
{
    static struct relay relay;
    pthread_t thread;
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
        return -1;
    /* The thread lives as long as the process, so it has its own hold on the connection. */
    relay = (struct relay){ dup(daemon_fd), ends[1] };
    if (relay.daemon < 0 || pthread_create(&thread, NULL, relay_input, &relay) != 0)
        return -1;
    pthread_detach(thread);
    return ends[0];
}
