/* Whole-file reads and writes. Each returns false with errno set. */
#ifndef IFYANG_UTIL_FILE_H
#define IFYANG_UTIL_FILE_H

#include <stdbool.h>
#include <sys/types.h>

#include "util/buf.h"

/* Appends everything up to the end of the file; more than `limit` bytes is EFBIG. */
bool file_read_fd(int fd, size_t limit, struct buf *out);
bool file_read(const char *path, size_t limit, struct buf *out);

bool file_write_fd(int fd, const void *data, size_t length);

/* Closes the descriptor without changing errno, and returns `ok`. */
bool file_close(int fd, bool ok);

/* Creates the folders that lead to `path`, each durably. */
bool file_make_parents(const char *path);

/* Creates one folder durably. */
bool file_make_folder(const char *path, mode_t mode);

#endif
