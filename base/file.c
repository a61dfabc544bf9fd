#include "base/file.h"

#include "base/alloc.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK_BYTES = 1 << 16, NEW_FILE_MODE = 0666, PERMISSION_BITS = 0777 };

const char *file_display_name(const char *path) {
  return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

bool file_same(const char *path, const char *other) {
  struct stat first;
  struct stat second;
  return stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

static bool read_all(int descriptor, const char *name, Text *bytes, Error *error) {
  char chunk[CHUNK_BYTES];
  for (size_t total = 0; total <= MAX_FILE_BYTES;) {
    const ssize_t count = read(descriptor, chunk, sizeof chunk);
    if (count == 0)
      return true;
    if (count < 0)
      return error_in(error, name, "cannot read: %s", strerror(errno));
    text_add_bytes(bytes, chunk, (size_t)count);
    total += (size_t)count;
  }
  return error_in(error, name, "the file is larger than the limit of %d MiB", MAX_FILE_BYTES >> 20);
}

bool file_read(const char *path, Text *bytes, Error *error) {
  if (strcmp(path, "-") == 0)
    return read_all(STDIN_FILENO, file_display_name(path), bytes, error);
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return error_in(error, path, "cannot read: %s", strerror(errno));
  const bool done = read_all(descriptor, path, bytes, error);
  close(descriptor);
  return done;
}

// Closes the descriptor. Returns 0 or an errno value, as do the two functions after it.
static int write_all(int descriptor, const char *bytes, size_t count, bool to_disk) {
  int failure = 0;
  while (count && !failure) {
    const ssize_t written = write(descriptor, bytes, count);
    if (written >= 0) {
      bytes += written;
      count -= (size_t)written;
    } else if (errno != EINTR) {
      failure = errno;
    }
  }
  if (!failure && to_disk && fsync(descriptor) != 0 && errno != EINVAL)
    failure = errno;
  if (close(descriptor) != 0 && !failure)
    failure = errno;
  return failure;
}

static int write_in_place(const char *path, const void *bytes, size_t count) {
  const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return descriptor < 0 ? errno : write_all(descriptor, bytes, count, false);
}

static int write_and_rename(const char *path, const struct stat *old, const void *bytes,
                            size_t count) {
  static atomic_uint serial;
  Text draft = {0};
  int descriptor = -1;
  do {
    text_free(&draft);
    text_add(&draft, "%s.%d-%u.tmp", path, getpid(), atomic_fetch_add(&serial, 1));
    descriptor = open(draft.bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
  } while (descriptor < 0 && errno == EEXIST);
  int failure = descriptor < 0 ? errno : 0;
  if (!failure) {
    if (old)
      (void)fchmod(descriptor, old->st_mode & PERMISSION_BITS);
    failure = write_all(descriptor, bytes, count, true);
    if (!failure && rename(draft.bytes, path) != 0)
      failure = errno;
    if (failure)
      unlink(draft.bytes);
  }
  text_free(&draft);
  return failure;
}

bool file_write(const char *path, const void *bytes, size_t count, Error *error) {
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  int failure = 0;
  if (exists && !S_ISREG(old.st_mode)) {
    // A device or a pipe must not be replaced.
    failure = write_in_place(path, bytes, count);
  } else if (exists && access(path, W_OK) != 0) {
    failure = errno;
  } else {
    char *target = realpath(path, NULL); // so that a symbolic link stays one
    failure = write_and_rename(target ? target : path, exists ? &old : NULL, bytes, count);
    free(target);
  }
  return !failure || error_in(error, path, "cannot write: %s", strerror(failure));
}

bool file_check_writable(const char *path, Error *error) {
  struct stat old;
  int failure = 0;
  if (stat(path, &old) == 0) {
    if (S_ISDIR(old.st_mode))
      failure = EISDIR;
    else if (access(path, W_OK) != 0)
      failure = errno;
  } else if (errno != ENOENT || !*path || path[strlen(path) - 1] == '/') {
    failure = errno;
  } else {
    char *copy = alloc_string(path);
    failure = access(dirname(copy), W_OK | X_OK) == 0 ? 0 : errno;
    free(copy);
  }
  return !failure || error_in(error, path, "cannot write: %s", strerror(failure));
}
