// Writing whole files: a regular file is replaced in one step, and a stream is written to.
#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, PERMISSION_BITS = 0777, MAX_LINKS = 40 };
// The reader of a FIFO is often started just after its writer.
enum { FIFO_WAIT_SECONDS = 3, FIFO_POLL_MICROSECONDS = 10000 };

// Where a path leads once every symbolic link is followed, even to a file that is not there yet.
typedef struct {
  char folder[PATH_MAX], path[2 * PATH_MAX];
  int failure;    // an errno value if the path leads nowhere
  int descriptor; // of this process, if the path names one or is what it writes to; else -1
  bool exists;
  struct stat status;
} Destination;

static bool same_inode(const struct stat *first, const struct stat *second) {
  return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

// These functions return 0 or an errno value.
static int follow_links(Destination *to) {
  char own_descriptors[32];
  (void)snprintf(own_descriptors, sizeof own_descriptors, "/proc/%d/fd", getpid());
  for (uint32_t links = 0; links < MAX_LINKS; links++) {
    char name[PATH_MAX];
    char *slash = strrchr(to->path, '/');
    (void)snprintf(name, sizeof name, "%.*s", NAME_MAX + 1, slash + 1);
    slash[1] = '\0';
    if (!realpath(to->path, to->folder))
      return errno;
    (void)snprintf(to->path, sizeof to->path, "%s/%s", to->folder, name);
    const ssize_t length = readlink(to->path, name, sizeof name - 1);
    if (length < 0)
      return errno == EINVAL || errno == ENOENT ? 0 : errno;
    if (strcmp(to->folder, own_descriptors) == 0) {
      to->descriptor = (int)strtol(strrchr(to->path, '/') + 1, NULL, 10);
      return 0;
    }
    name[length] = '\0';
    (void)snprintf(to->path, sizeof to->path, "%s/%s", *name == '/' ? "" : to->folder, name);
  }
  return ELOOP;
}

static Destination locate(const char *path) {
  Destination to = {.descriptor = -1};
  if (strcmp(path, "-") == 0) {
    to.descriptor = STDOUT_FILENO;
    to.exists = fstat(STDOUT_FILENO, &to.status) == 0;
    return to;
  }
  (void)snprintf(to.path, sizeof to.path, "%s%s", *path == '/' ? "" : "./", path);
  to.failure = *path ? follow_links(&to) : ENOENT;
  to.exists = stat(path, &to.status) == 0;
  // Replacing the file behind standard output or error would lose what is printed there.
  for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
    struct stat opened;
    if (to.exists && to.descriptor < 0 && S_ISREG(to.status.st_mode) &&
        fstat(descriptor, &opened) == 0 && same_inode(&opened, &to.status))
      to.descriptor = descriptor;
  }
  return to;
}

static FileKind kind_of(const Destination *to) {
  if (to->descriptor >= 0)
    return to->descriptor == STDOUT_FILENO ? FILE_STANDARD_OUTPUT : FILE_STREAM;
  if (!to->exists || S_ISREG(to->status.st_mode))
    return FILE_REGULAR;
  return S_ISFIFO(to->status.st_mode) ? FILE_STREAM : FILE_DEVICE;
}

FileKind file_kind(const char *path) {
  const Destination to = locate(path);
  return kind_of(&to);
}

bool file_same(const char *path, const char *other) {
  if (strcmp(path, "-") == 0 || strcmp(other, "-") == 0)
    return false;
  const Destination first = locate(path);
  const Destination second = locate(other);
  if (first.exists && second.exists)
    return same_inode(&first.status, &second.status);
  return !first.failure && !second.failure && strcmp(first.path, second.path) == 0;
}

// Closes the descriptor.
static int write_all(int descriptor, const char *bytes, size_t count, bool to_disk) {
  int failure = 0;
  while (count && !failure) {
    const ssize_t written = write(descriptor, bytes, count);
    if (written >= 0) {
      bytes += written;
      count -= (size_t)written;
    } else if (errno != EINTR || clock_interrupted()) {
      failure = errno;
    }
  }
  if (!failure && to_disk && fsync(descriptor) != 0 && errno != EINVAL)
    failure = errno;
  if (close(descriptor) != 0 && !failure)
    failure = errno;
  return failure;
}

static int write_in_place(const Destination *to, const void *bytes, size_t count) {
  if (to->descriptor >= 0) {
    (void)fflush(NULL); // what was printed before comes first
    return write_all(dup(to->descriptor), bytes, count, false);
  }
  const Deadline patience = deadline_in(FIFO_WAIT_SECONDS);
  int descriptor = -1;
  while ((descriptor = open(to->path, O_WRONLY | O_TRUNC | O_NONBLOCK | O_CLOEXEC)) < 0) {
    if (errno != ENXIO || !S_ISFIFO(to->status.st_mode) || deadline_passed(patience))
      return errno;
    usleep(FIFO_POLL_MICROSECONDS);
  }
  (void)fcntl(descriptor, F_SETFL, 0);
  return write_all(descriptor, bytes, count, false);
}

// Makes a new file beside the destination. Returns its descriptor, or -1 with errno set.
static int open_draft(const Destination *to, Text *name) {
  static atomic_uint serial;
  int descriptor = -1;
  do {
    text_free(name);
    text_add(name, "%s/.c8opt-%d-%u.tmp", to->folder, getpid(), atomic_fetch_add(&serial, 1));
    descriptor = open(name->bytes, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
  } while (descriptor < 0 && errno == EEXIST);
  return descriptor;
}

// Without `bytes`, only finds out whether the folder takes a new file.
static int replace(const Destination *to, const void *bytes, size_t count) {
  Text draft FREED_BY(text_free) = {0};
  const int descriptor = open_draft(to, &draft);
  int failure = descriptor < 0 ? errno : 0;
  if (!failure) {
    if (to->exists)
      (void)fchmod(descriptor, to->status.st_mode & PERMISSION_BITS);
    failure = write_all(descriptor, bytes, count, bytes != NULL);
    const bool renamed = bytes && !failure && rename(draft.bytes, to->path) == 0;
    // A file that is mounted by itself, or is another user's in /tmp, cannot be renamed over.
    if (bytes && !failure && !renamed)
      failure = errno == EBUSY || errno == EPERM ? write_in_place(to, bytes, count) : errno;
    if (!renamed)
      unlink(draft.bytes);
  }
  return failure;
}

static int check_access(const Destination *to) {
  if (to->failure)
    return to->failure;
  if (to->descriptor >= 0)
    return (fcntl(to->descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY ? EBADF : 0;
  if (to->exists && S_ISDIR(to->status.st_mode))
    return EISDIR;
  return to->exists && access(to->path, W_OK) != 0 ? errno : 0;
}

static bool write_or_check(const char *path, const void *bytes, size_t count, Error *error) {
  const Destination to = locate(path);
  int failure = check_access(&to);
  if (!failure && kind_of(&to) == FILE_REGULAR)
    failure = replace(&to, bytes, count);
  else if (!failure && bytes)
    failure = write_in_place(&to, bytes, count);
  if (failure == ENXIO && S_ISFIFO(to.status.st_mode))
    return error_in(error, path, "cannot write: nothing reads from this FIFO");
  return !failure || error_in(error, path, "cannot write: %s", strerror(failure));
}

bool file_write(const char *path, const void *bytes, size_t count, Error *error) {
  return write_or_check(path, count ? bytes : "", count, error);
}

bool file_check_writable(const char *path, Error *error) {
  return write_or_check(path, NULL, 0, error);
}
