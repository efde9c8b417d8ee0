#include "util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/alloc.h"

bool file_close(int fd, bool ok)
{
    int saved = errno;

    close(fd);
    errno = saved;
    return ok;
}

bool file_read_fd(int fd, size_t limit, struct buf *out)
{
    enum { STEP = 65536 };

    for (;;) {
        ssize_t got = read(fd, buf_reserve(out, STEP), STEP);

        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return got == 0;
        buf_commit(out, (size_t)got);
        if (out->length > limit) {
            errno = EFBIG;
            return false;
        }
    }
}

bool file_read(const char *path, size_t limit, struct buf *out)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);

    return fd >= 0 && file_close(fd, file_read_fd(fd, limit, out));
}

bool file_write_fd(int fd, const void *data, size_t length)
{
    const char *rest = data;

    while (length) {
        ssize_t done = write(fd, rest, length);

        if (done < 0 && errno == EINTR)
            continue;
        if (done < 0)
            return false;
        rest += done;
        length -= (size_t)done;
    }
    return true;
}

bool file_make_folder(const char *path, mode_t mode)
{
    char *copy;
    int parent;

    if (mkdir(path, mode) < 0 || chmod(path, mode) < 0) /* whatever the umask */
        return false;
    copy = xstrdup(path);
    parent = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    return parent < 0 || file_close(parent, fsync(parent) == 0);
}

bool file_make_parents(const char *path)
{
    char *copy = xstrdup(path);
    bool ok = true;

    for (char *at = copy + (copy[0] == '/'); ok && (at = strchr(at, '/')); at++) {
        if (!at[strspn(at, "/")])
            break;
        *at = '\0';
        ok = access(copy, F_OK) == 0 || file_make_folder(copy, 0755) || errno == EEXIST;
        *at = '/';
    }
    free(copy);
    return ok;
}
