// Whole files in and out.
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/source.h"

enum { MAX_FILE_BYTES = 32 << 20 };

// Appends the file's bytes; "-" is standard input. Refuses more than MAX_FILE_BYTES.
bool file_read(const char *path, Text *bytes, Error *error);
// Replaces the file in one step: a failure or a crash leaves the old one as it was.
bool file_write(const char *path, const void *bytes, size_t count, Error *error);
// Says before long work whether file_write can be expected to succeed. Changes nothing.
bool file_check_writable(const char *path, Error *error);

// The name that messages use for a path.
const char *file_display_name(const char *path);
// Whether both paths lead to one existing file.
bool file_same(const char *path, const char *other);

#endif
