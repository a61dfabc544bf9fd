// Whole files in and out.
//
// No command may overwrite one of its own inputs. Many inputs are named by other inputs, as a
// spec names its reference, so the command line cannot list them. It declares its outputs instead,
// and reading a declared file then fails, whatever path or link leads to it.
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/source.h"

enum { MAX_FILE_BYTES = 32 << 20 };

// Call it before any input is read. `flag` names the option that writes the file, for the error.
// With `may_be_program`, file_read_program still reads it: `improve` may replace its own start.
void file_declare_output(const char *path, const char *flag, bool may_be_program);

// Both append the file's bytes; "-" is standard input. They refuse more than MAX_FILE_BYTES.
bool file_read(const char *path, Text *bytes, Error *error);
bool file_read_program(const char *path, Text *bytes, Error *error);

typedef enum {
  FILE_REGULAR,         // or not there yet
  FILE_DEVICE,          // such as /dev/null
  FILE_STREAM,          // a FIFO, or a descriptor that the process has open
  FILE_STANDARD_OUTPUT, // "-", /dev/stdout, or the file that standard output goes to
} FileKind;

// What writing to the path would reach.
FileKind file_kind(const char *path);
// Replaces a regular file in one step, so that a failure or a crash leaves the old one as it was.
// Symbolic links are followed and kept. Any other kind of file is written to.
bool file_write(const char *path, const void *bytes, size_t count, Error *error);
// Says before long work whether file_write can be expected to succeed. Changes nothing.
bool file_check_writable(const char *path, Error *error);

// The name that messages use for an input's path.
const char *file_display_name(const char *path);
// Whether both paths lead to one file, which need not exist yet.
bool file_same(const char *path, const char *other);

#endif
