#include "tests/support/command.h"

#include "base/alloc.h"
#include "base/file.h"

#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16, SIGNALLED = 128 };

static Text folder;
static pid_t folder_owner;

// Holds results, so that tests need not free them and the leak checker still sees them.
static struct {
  void **items;
  size_t count, capacity;
} kept;

static void *keep(void *block) {
  LIST_PUSH(&kept, block);
  return block;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
  (void)status, (void)type, (void)place;
  return remove(path);
}

static void remove_folder(void) {
  if (getpid() == folder_owner)
    nftw(folder.bytes, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *temp_path(const char *name) {
  if (!folder.bytes) {
    const char *root = getenv("TMPDIR");
    text_add(&folder, "%s/c8opt-test-XXXXXX", root && *root ? root : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(folder.bytes));
    folder_owner = getpid();
    ck_assert_int_eq(atexit(remove_folder), 0);
  }
  Text path = {0};
  text_add(&path, "%s/%s", folder.bytes, name);
  return keep(path.bytes);
}

const char *temp_bytes(const char *name, const void *bytes, size_t count) {
  const char *path = temp_path(name);
  FILE *file = fopen(path, "wb");
  ck_assert_ptr_nonnull(file);
  ck_assert_uint_eq(fwrite(bytes, 1, count, file), count);
  ck_assert_int_eq(fclose(file), 0);
  return path;
}

const char *temp_file(const char *name, const char *text) {
  return temp_bytes(name, text, strlen(text));
}

const char *file_text(const char *path) {
  Text text = {0};
  Error error;
  ck_assert_msg(file_read(path, &text, &error), "%s: %s", path, error.message);
  return text.bytes ? keep(text.bytes) : "";
}

Outcome shell(const char *format, ...) {
  const char *name = getenv("C8OPT");
  const char *binary = keep(realpath(name ? name : "build/c8opt", NULL));
  ck_assert_msg(binary, "set C8OPT to the built binary");
  char *line = NULL;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&line, format, arguments);
  va_end(arguments);
  ck_assert_int_ge(length, 0);
  const char *out = temp_path(".stdout");
  const char *err = temp_path(".stderr");
  Text script = {0};
  text_add(&script, "exec </dev/null >'%s' 2>'%s'; export C8OPT='%s'\n", out, err, binary);
  text_add(&script, "c8opt() { \"$C8OPT\" \"$@\"; }\n%s", line);
  free(line);
  char *const words[] = {"sh", "-c", script.bytes, NULL};
  pid_t child = 0;
  int status = 0;
  ck_assert_int_eq(posix_spawnp(&child, words[0], NULL, NULL, words, environ), 0);
  ck_assert_int_eq(waitpid(child, &status, 0), child);
  text_free(&script);
  return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status),
                   file_text(out), file_text(err)};
}

json_t *outcome_json(Outcome outcome) {
  json_t *object = keep(json_loads(outcome.out, 0, NULL));
  ck_assert_msg(json_is_object(object), "not a JSON object: %.900s\n%.900s", outcome.out,
                outcome.err);
  return object;
}

void assert_status_at(const char *file, int32_t line, Outcome outcome, int32_t status) {
  ck_assert_msg(outcome.status == status, "%s:%d: exit %d, not %d\n%.900s\n%.900s", file, line,
                outcome.status, status, outcome.out, outcome.err);
}

void assert_contains_at(const char *file, int32_t line, const char *text, const char *part) {
  ck_assert_msg(text && strstr(text, part), "%s:%d: no '%s' in:\n%.1800s", file, line, part,
                text ? text : "(null)");
}
