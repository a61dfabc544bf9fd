// Runs the built binary ($C8OPT) as a user would. Tests start in the project's root.
#ifndef TESTS_SUPPORT_COMMAND_H
#define TESTS_SUPPORT_COMMAND_H

#include "base/text.h"
#include "tests/support/suite.h"

#include <jansson.h>
#include <stdint.h>
#include <string.h>

// What the functions here return stays valid until the test's process ends.
typedef struct {
  int32_t status; // the exit code, or 128 + the signal
  const char *out, *err;
} Outcome;

// Runs a shell line in which `c8opt` is the binary, as in "echo 3 | c8opt run %s". Standard input
// is empty. "$C8OPT" is its absolute path, for `timeout` and the like.
Outcome shell(const char *format, ...) __attribute__((format(printf, 1, 2)));
// Fails the test unless standard output is one JSON object.
json_t *outcome_json(Outcome outcome);

// Paths in a folder of this test's own, which is removed when its process ends.
const char *temp_path(const char *name);
const char *temp_file(const char *name, const char *text);
const char *temp_bytes(const char *name, const void *bytes, size_t count);
const char *file_text(const char *path);

void assert_status_at(const char *file, int32_t line, Outcome outcome, int32_t status);
void assert_contains_at(const char *file, int32_t line, const char *text, const char *part);
#define assert_status(outcome, status) assert_status_at(__FILE__, __LINE__, outcome, status)
#define assert_contains(text, part) assert_contains_at(__FILE__, __LINE__, text, part)

#endif
