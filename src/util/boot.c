#include "util/boot.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/file.h"
#include "util/text.h"

/* musl 1.2 lacks it. The number is another only on PA-RISC and SPARC. */
#if !defined(SO_NETNS_COOKIE) && !defined(__hppa__) && !defined(__sparc__)
#define SO_NETNS_COOKIE 71
#endif

void boot_read_id(char *id, size_t size)
{
    struct buf text = { 0 };
    bool known = file_read("/proc/sys/kernel/random/boot_id", size, &text) && text.length;

    text_copy(id, size, known ? text_trim(text.data) : "");
    buf_free(&text);
}

/* A namespace's cookie is never used again, unlike its inode, but needs Linux 5.14. */
uint64_t boot_namespace(void)
{
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    uint64_t cookie = 0;
    socklen_t size = sizeof cookie;
    struct stat status;

    if (getsockopt(fd, SOL_SOCKET, SO_NETNS_COOKIE, &cookie, &size) < 0 &&
        stat("/proc/self/ns/net", &status) == 0)
        cookie = status.st_ino;
    if (fd >= 0)
        close(fd);
    return cookie;
}
