#include "statedir/statedir.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/log.h"

#define RUNNING "running.json"
#define OWNER "owner"
#define STAGED "staged.tmp"

static const char *const scratch_names[] = { "record",         "record.tmp", "undo",
                                             "undo.postponed", "applied",    "applied.tmp" };

/* More than the largest configuration that the limits allow. */
#define MAX_FILE (2000 * MEBIBYTE)

struct statedir {
    int fd; /* -1 if it is only inspected, and missing */
    char *path;
    struct buf file;
    struct stat accepted, last_read;
    uint64_t owner;
    bool lacks_owner; /* since its file cannot be used, for the reason that follows */
    struct error owner_error;
};

static bool read_file(const struct statedir *dir, const char *name, struct buf *content,
                      struct stat *status, struct error *error)
{
    int fd = dir->fd < 0 ? -1 : openat(dir->fd, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool ok;

    *status = (struct stat){ 0 };
    /* A symbolic link that leads nowhere is a file that we cannot read, not one that is absent. */
    if (fd < 0 && (dir->fd < 0 ||
                   (errno == ENOENT && faccessat(dir->fd, name, F_OK, AT_SYMLINK_NOFOLLOW) < 0)))
        return true;
    ok = (fd >= 0 && fstat(fd, status) == 0 && file_read_fd(fd, MAX_FILE, content)) ||
         error_system(error, errno, "cannot read %s/%s", dir->path, name);
    if (fd >= 0)
        close(fd);
    return ok;
}

static bool read_owner(struct statedir *dir, struct error *error)
{
    struct buf content = { 0 };
    struct stat status;
    bool ok = read_file(dir, OWNER, &content, &status, error);

    if (ok && status.st_nlink) {
        if (strspn(buf_text(&content), "0123456789abcdef") == 16)
            dir->owner = strtoull(buf_text(&content), NULL, 16);
        if (!dir->owner)
            ok = error_set(error, ERROR_OPERATION_FAILED,
                           "%s/%s is damaged: it must hold the 16 hex digits that follow "
                           "\"ifyang-\" in the altname of a created link (see `ip link`); "
                           "mend it, and restart ifyangd",
                           dir->path, OWNER);
    }
    buf_free(&content);
    return ok;
}

struct statedir *statedir_inspect(const char *path, struct error *error)
{
    struct statedir *dir = xcalloc(1, sizeof *dir);

    dir->path = xstrdup(path);
    buf_printf(&dir->file, "%s/%s", path, RUNNING);
    dir->fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (dir->fd < 0 && errno != ENOENT) {
        error_format_system(error, errno, "cannot open the state folder %s", path);
        statedir_close(dir);
        return NULL;
    }
    dir->lacks_owner = !read_owner(dir, &dir->owner_error);
    return dir;
}

struct statedir *statedir_claim(const char *path, uid_t uid, gid_t gid, struct error *error)
{
    struct statedir *dir;

    if (access(path, F_OK) < 0 &&
        !(file_make_parents(path) && file_make_folder(path, 0750) && chown(path, uid, gid) == 0)) {
        error_format_system(error, errno,
                            "cannot create the state folder %s (--state-dir names another)", path);
        return NULL;
    }
    dir = statedir_inspect(path, error);
    if (!dir || flock(dir->fd, LOCK_EX | LOCK_NB) == 0)
        return dir;
    if (errno == EWOULDBLOCK)
        error_format(error, ERROR_IN_USE, "another ifyangd is already using the state folder %s",
                     path);
    else
        error_format_system(error, errno, "cannot lock the state folder %s", path);
    statedir_close(dir);
    return NULL;
}

void statedir_close(struct statedir *dir)
{
    if (!dir)
        return;
    if (dir->fd >= 0)
        close(dir->fd);
    buf_free(&dir->file);
    free(dir->path);
    free(dir);
}

bool statedir_is_writable(const struct statedir *dir)
{
    return faccessat(dir->fd, ".", W_OK, AT_EACCESS) == 0;
}

const char *statedir_file(const struct statedir *dir)
{
    return dir->file.data;
}

bool statedir_read(struct statedir *dir, struct buf *content, struct error *error)
{
    if (dir->lacks_owner) {
        *error = dir->owner_error;
        return false;
    }
    if (!read_file(dir, RUNNING, content, &dir->last_read, error))
        return false;
    if (!dir->last_read.st_nlink)
        buf_puts(content, "{}");
    return true;
}

bool statedir_has_file(const struct statedir *dir)
{
    return dir->fd >= 0 && faccessat(dir->fd, RUNNING, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

void statedir_accept(struct statedir *dir)
{
    dir->accepted = dir->last_read;
}

bool statedir_was_edited(const struct statedir *dir)
{
    const struct stat *known = &dir->accepted;
    struct stat now;

    return fstatat(dir->fd, RUNNING, &now, 0) == 0 &&
           (now.st_ino != known->st_ino || now.st_size != known->st_size ||
            now.st_mtim.tv_sec != known->st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != known->st_mtim.tv_nsec);
}

void statedir_discard(struct statedir *dir)
{
    unlinkat(dir->fd, STAGED, 0);
}

bool statedir_has_staged(const struct statedir *dir)
{
    return faccessat(dir->fd, STAGED, F_OK, 0) == 0;
}

/* Or one run by hand as root would leave a file that the service's own user cannot read. */
static void give_to_folders_owner(const struct statedir *dir, int fd)
{
    struct stat folder;

    if (geteuid() == 0 && fstat(dir->fd, &folder) == 0 && folder.st_uid != 0 &&
        fchown(fd, folder.st_uid, folder.st_gid) < 0)
        log_warning("cannot give a new file to the owner of %s: %s", dir->path, strerror(errno));
}

/* A crash may have left a file of that name. */
static int create(const struct statedir *dir, const char *name)
{
    int fd;

    unlinkat(dir->fd, name, 0);
    fd = openat(dir->fd, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
    if (fd >= 0)
        give_to_folders_owner(dir, fd);
    return fd;
}

static bool stage(struct statedir *dir, const char *name, const struct buf *content,
                  struct error *error)
{
    int fd = create(dir, STAGED);
    bool ok = (fd >= 0 && file_write_fd(fd, content->data, content->length) && fsync(fd) == 0) ||
              error_system(error, errno, "cannot save %s/%s", dir->path, name);

    if (fd >= 0)
        close(fd);
    if (!ok)
        statedir_discard(dir);
    return ok;
}

static bool put_in_place(struct statedir *dir, const char *name, struct error *error)
{
    if (renameat(dir->fd, STAGED, dir->fd, name) == 0)
        return true;
    error_format_system(error, errno, "cannot save %s/%s", dir->path, name);
    statedir_discard(dir);
    return false;
}

static bool flush_folder(const struct statedir *dir, struct error *error)
{
    return fsync(dir->fd) == 0 || error_system(error, errno, "cannot flush %s to disk", dir->path);
}

static bool check_unedited(const struct statedir *dir, struct error *error)
{
    return !statedir_was_edited(dir) ||
           error_set(error, ERROR_IN_USE,
                     "%s was edited, and saving would lose that; check it with `ifyangd "
                     "--check`, and send ifyangd SIGHUP to load it",
                     dir->file.data);
}

bool statedir_could_save(const struct statedir *dir, struct error *error)
{
    struct statvfs disk;

    if (!statedir_is_writable(dir))
        return error_system(error, errno, "the state folder %s is not writable", dir->path);
    if (fstatvfs(dir->fd, &disk) == 0 && disk.f_blocks &&
        ((uint64_t)(geteuid() ? disk.f_bavail : disk.f_bfree) * disk.f_frsize <=
             (uint64_t)dir->accepted.st_size ||
         (disk.f_files && !disk.f_favail)))
        return error_system(error, ENOSPC, "the state folder %s has no room for a new file",
                            dir->path);
    return check_unedited(dir, error);
}

bool statedir_stage(struct statedir *dir, const struct buf *content, struct error *error)
{
    return check_unedited(dir, error) && stage(dir, RUNNING, content, error);
}

/* The new file is in place but may not last, and the change is refused: bring back the old one. */
static void roll_back(struct statedir *dir, int previous, struct error *error)
{
    struct buf content = { 0 };
    struct error ignored;
    bool ok;

    if (previous < 0)
        ok = unlinkat(dir->fd, RUNNING, 0) == 0;
    else
        ok = file_read_fd(previous, MAX_FILE, &content) &&
             stage(dir, RUNNING, &content, &ignored) && put_in_place(dir, RUNNING, &ignored);
    flush_folder(dir, &ignored);
    buf_free(&content);
    if (!ok)
        error_format(error, ERROR_ROLLBACK_FAILED,
                     "%s; the refused change may still take effect at the next start",
                     error->message);
}

bool statedir_commit(struct statedir *dir, struct error *error)
{
    int previous = openat(dir->fd, RUNNING, O_RDONLY | O_CLOEXEC);
    bool ok;

    if (previous < 0 && errno != ENOENT) {
        error_format_system(error, errno, "cannot read %s", dir->file.data);
        statedir_discard(dir);
        return false;
    }
    ok = put_in_place(dir, RUNNING, error);
    if (ok) {
        ok = flush_folder(dir, error);
        if (!ok)
            roll_back(dir, previous, error);
        fstatat(dir->fd, RUNNING, &dir->accepted, 0);
    }
    if (previous >= 0)
        close(previous);
    return ok;
}

uint64_t statedir_owner(const struct statedir *dir)
{
    return dir->owner;
}

bool statedir_make_owner(struct statedir *dir, struct error *error)
{
    struct buf content = { 0 };
    uint64_t owner = 0;
    bool ok;

    while (!owner) {
        if (getrandom(&owner, sizeof owner, 0) < 0 && errno != EINTR)
            return error_system(error, errno, "cannot get a random number");
    }
    buf_printf(&content, "%016" PRIx64 "\n", owner);
    ok = stage(dir, OWNER, &content, error) && put_in_place(dir, OWNER, error) &&
         flush_folder(dir, error);
    if (ok)
        dir->owner = owner;
    buf_free(&content);
    return ok;
}

bool statedir_read_scratch(const struct statedir *dir, enum scratch file, struct buf *content,
                           struct error *error)
{
    struct stat status;

    return read_file(dir, scratch_names[file], content, &status, error) &&
           (status.st_nlink || error_set(error, ERROR_DATA_MISSING, "there is none"));
}

bool statedir_create(struct statedir *dir, enum scratch file)
{
    int fd = create(dir, scratch_names[file]);

    return fd >= 0 && close(fd) == 0;
}

bool statedir_append(struct statedir *dir, enum scratch file, const struct buf *content)
{
    int fd = openat(dir->fd, scratch_names[file], O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC);

    return fd >= 0 && file_close(fd, file_write_fd(fd, content->data, content->length));
}

bool statedir_truncate(struct statedir *dir, enum scratch file, size_t length)
{
    int fd = openat(dir->fd, scratch_names[file], O_WRONLY | O_NOFOLLOW | O_CLOEXEC);

    return fd >= 0 && file_close(fd, ftruncate(fd, (off_t)length) == 0);
}

bool statedir_rename(struct statedir *dir, enum scratch from, enum scratch to)
{
    return renameat(dir->fd, scratch_names[from], dir->fd, scratch_names[to]) == 0;
}

void statedir_remove(struct statedir *dir, enum scratch file)
{
    unlinkat(dir->fd, scratch_names[file], 0);
}
