// Reading whole files, and refusing to read one that the command is going to overwrite.
#include "base/file.h"

#include "base/invariant.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK_BYTES = 1 << 16, MAX_OUTPUTS = 8 };

// Filled before any thread starts, and only read afterwards.
static struct {
  struct stat status;
  const char *flag;
  bool may_be_program;
} outputs[MAX_OUTPUTS];
static size_t output_count;

const char *file_display_name(const char *path) {
  return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

void file_declare_output(const char *path, const char *flag, bool may_be_program) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return;
  INVARIANT(output_count < MAX_OUTPUTS);
  outputs[output_count].status = status;
  outputs[output_count].flag = flag;
  outputs[output_count++].may_be_program = may_be_program;
}

static bool read_all(int descriptor, const char *name, bool is_program, Text *bytes, Error *error) {
  struct stat status;
  for (size_t i = 0; i < output_count && fstat(descriptor, &status) == 0; i++)
    if (status.st_dev == outputs[i].status.st_dev && status.st_ino == outputs[i].status.st_ino &&
        !(is_program && outputs[i].may_be_program))
      return error_in(error, name, "this is an input, and --%s would overwrite it",
                      outputs[i].flag);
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

static bool read_path(const char *path, bool is_program, Text *bytes, Error *error) {
  if (strcmp(path, "-") == 0)
    return read_all(STDIN_FILENO, file_display_name(path), is_program, bytes, error);
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return error_in(error, path, "cannot read: %s", strerror(errno));
  const bool done = read_all(descriptor, path, is_program, bytes, error);
  close(descriptor);
  return done;
}

bool file_read(const char *path, Text *bytes, Error *error) {
  return read_path(path, false, bytes, error);
}

bool file_read_program(const char *path, Text *bytes, Error *error) {
  return read_path(path, true, bytes, error);
}
