#include "search/checkpoint/journal.h"

#include "base/alloc.h"
#include "search/checkpoint/records.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

#define MAGIC "c8opt checkpoint "
static const char header[] = MAGIC "1\n";

enum {
  HEADER_BYTES = sizeof header - 1,
  SUM_DIGITS = 16,
  LOCK_TRIES = 20,
  LOCK_NAP_NANOSECONDS = 50000000,
  SLACK_BYTES = 1 << 20,
  NEW_FILE_MODE = 0666,
  PERMISSION_BITS = 0777,
};

struct Journal {
  char *name, *path; // as given; with links followed
  int descriptor;
  bool is_device, was_torn;
  json_t *identity;
  size_t bytes, bytes_when_fresh;
  uint64_t checksum;
};

static uint64_t stated_sum(const char *line, size_t length) {
  char digits[SUM_DIGITS + 1] = {0};
  memcpy(digits, line, length < SUM_DIGITS ? length : SUM_DIGITS);
  return strtoull(digits, NULL, 16);
}

static bool follows(const char *line, size_t length, uint64_t before) {
  return length > SUM_DIGITS && line[SUM_DIGITS] == ' ' &&
         stated_sum(line, length) ==
             XXH3_64bits_withSeed(line + SUM_DIGITS + 1, length - SUM_DIGITS - 1, before);
}

// A crash tears only the end. Sound records after a bad one mean that something else happened.
static bool has_sound_line(const char *at, const char *end) {
  uint64_t before = 0;
  for (const char *stop; (stop = memchr(at, '\n', (size_t)(end - at))); at = stop + 1) {
    if (follows(at, (size_t)(stop - at), before))
      return true;
    before = stated_sum(at, (size_t)(stop - at));
  }
  return false;
}

static bool check_header(const char *name, const char *bytes, size_t count, Error *error) {
  if (!count || memcmp(bytes, header, count < HEADER_BYTES ? count : HEADER_BYTES) == 0)
    return true;
  if (count >= sizeof MAGIC && memcmp(bytes, MAGIC, sizeof MAGIC - 1) == 0)
    return error_in(error, name,
                    "this release cannot read the checkpoint's format; "
                    "use the one that wrote it, or another file");
  return error_in(error, name, "this is not a c8opt checkpoint, and is left as it is");
}

bool journal_parse(const char *name, const char *bytes, size_t count, bool checksums,
                   JournalContents *contents, Error *error) {
  *contents = (JournalContents){0};
  if (!check_header(name, bytes, count, error))
    return false;
  contents->records = json_array();
  if (count < HEADER_BYTES)
    return true;
  const char *at = bytes + HEADER_BYTES;
  const char *end = bytes + count;
  for (const char *stop; (stop = memchr(at, '\n', (size_t)(end - at))); at = stop + 1) {
    const size_t length = (size_t)(stop - at);
    const bool sound = checksums ? follows(at, length, contents->checksum) : length > SUM_DIGITS;
    json_t *record = sound ? json_loadb(at + SUM_DIGITS, length - SUM_DIGITS, 0, NULL) : NULL;
    if (!record)
      break;
    json_array_append_new(contents->records, record);
    contents->checksum = stated_sum(at, length);
    contents->bytes = (size_t)(stop + 1 - bytes);
  }
  if (!has_sound_line(at, end))
    return true;
  const size_t line = json_array_size(contents->records) + 2;
  json_decref(contents->records);
  *contents = (JournalContents){0};
  return error_in(error, name,
                  "line %zu of the checkpoint is damaged; delete it and all after it to resume "
                  "from there",
                  line);
}

// A process that has just been killed may hold the lock a moment longer.
static bool take_lock(int descriptor) {
  for (uint32_t tries = 1; flock(descriptor, LOCK_EX | LOCK_NB) != 0; tries++) {
    if (errno != EWOULDBLOCK || tries == LOCK_TRIES)
      return false;
    nanosleep(&(struct timespec){.tv_nsec = LOCK_NAP_NANOSECONDS}, NULL);
  }
  return true;
}

static bool lock_file(Journal *journal, struct stat *status, Error *error) {
  for (;;) {
    journal->descriptor = open(journal->name, O_RDWR | O_CREAT | O_CLOEXEC, NEW_FILE_MODE);
    if (journal->descriptor < 0)
      return error_in(error, journal->name, "cannot open: %s", strerror(errno));
    if (!take_lock(journal->descriptor))
      return errno == EWOULDBLOCK
                 ? error_in(error, journal->name, "another process is using this checkpoint")
                 : error_in(error, journal->name, "cannot lock: %s", strerror(errno));
    // Its last holder may have replaced the file between the two calls.
    struct stat named;
    if (fstat(journal->descriptor, status) != 0 || stat(journal->name, &named) != 0)
      return error_in(error, journal->name, "cannot open: %s", strerror(errno));
    if (named.st_ino == status->st_ino)
      return true;
    close(journal->descriptor);
  }
}

static bool read_file(Journal *journal, size_t size, JournalContents *contents, Error *error) {
  char *bytes = size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, journal->descriptor, 0) : NULL;
  if (bytes == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
    return error_in(error, journal->name, "cannot read: %s", strerror(errno));
  const bool parsed = journal_parse(journal->name, bytes, size, true, contents, error);
  if (bytes)
    munmap(bytes, size);
  journal->bytes = contents->bytes;
  journal->checksum = contents->checksum;
  journal->was_torn = contents->bytes < size;
  return parsed;
}

Journal *journal_open(const char *path, json_t *identity, JournalContents *contents, Error *error) {
  Journal *journal = alloc_zeroed(1, sizeof *journal);
  *journal = (Journal){.name = alloc_string(path), .descriptor = -1, .identity = identity};
  *contents = (JournalContents){0};
  struct stat status = {0};
  const bool opened =
      (strcmp(path, "-") != 0 || error_in(error, "c8opt", "a checkpoint must be a file")) &&
      lock_file(journal, &status, error) &&
      (S_ISREG(status.st_mode) || S_ISCHR(status.st_mode) ||
       error_in(error, path, "a checkpoint must be a file")) &&
      read_file(journal, (size_t)status.st_size, contents, error);
  if (!opened) {
    json_decref(contents->records);
    journal_close(journal);
    return NULL;
  }
  journal->is_device = S_ISCHR(status.st_mode);
  journal->path = realpath(path, NULL);
  return journal;
}

void journal_close(Journal *journal) {
  if (journal->descriptor >= 0)
    close(journal->descriptor);
  json_decref(journal->identity);
  free(journal->name);
  free(journal->path);
  free(journal);
}

bool journal_was_torn(const Journal *journal) {
  return journal->was_torn;
}

bool journal_is_bloated(const Journal *journal) {
  return journal->bytes > 2 * journal->bytes_when_fresh + SLACK_BYTES;
}

static void add_line(Text *text, const json_t *record, uint64_t *checksum) {
  Text line FREED_BY(text_free) = {0};
  record_pack(record, &line);
  *checksum = XXH3_64bits_withSeed(line.bytes, line.length, *checksum);
  text_add(text, "%016" PRIx64 " %s\n", *checksum, text_string(&line));
}

// This and the two after it return 0 or an errno value.
static int write_at(int descriptor, const Text *text, size_t offset) {
  for (size_t done = 0; done < text->length;) {
    const ssize_t count =
        pwrite(descriptor, text->bytes + done, text->length - done, (off_t)(offset + done));
    if (count < 0 && errno != EINTR)
      return errno;
    done += count > 0 ? (size_t)count : 0;
  }
  return fdatasync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

static int append(const Journal *journal, const Text *text) {
  const off_t end = (off_t)journal->bytes;
  if (!journal->is_device && ftruncate(journal->descriptor, end) != 0)
    return errno;
  const int failure = write_at(journal->descriptor, text, journal->bytes);
  // If this fails too, what was written is a torn tail.
  if (failure)
    (void)!ftruncate(journal->descriptor, end);
  return failure;
}

// The new file is locked before it takes the name, so that the name is never free.
static int replace_file(Journal *journal, const Text *text) {
  const char *path = journal->path ? journal->path : journal->name;
  Text draft FREED_BY(text_free) = {0};
  text_add(&draft, "%s.c8opt-new", path);
  unlink(draft.bytes);
  const int descriptor = open(draft.bytes, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
  int failure = descriptor < 0 ? errno : write_at(descriptor, text, 0);
  struct stat old;
  if (!failure && fstat(journal->descriptor, &old) == 0)
    (void)fchmod(descriptor, old.st_mode & PERMISSION_BITS);
  if (!failure && (flock(descriptor, LOCK_EX | LOCK_NB) != 0 || rename(draft.bytes, path) != 0))
    failure = errno;
  if (failure)
    unlink(draft.bytes);
  if (descriptor >= 0)
    close(failure ? descriptor : journal->descriptor);
  if (!failure)
    journal->descriptor = descriptor;
  return failure;
}

bool journal_write(Journal *journal, json_t *records, bool replace, Error *error) {
  const bool is_fresh = replace || !journal->bytes;
  uint64_t checksum = is_fresh ? 0 : journal->checksum;
  Text text FREED_BY(text_free) = {0};
  if (is_fresh) {
    text_add(&text, "%s", header);
    add_line(&text, journal->identity, &checksum);
  }
  for (size_t i = 0; i < json_array_size(records); i++)
    add_line(&text, json_array_get(records, i), &checksum);
  json_decref(records);
  const bool in_place = !replace || !journal->bytes || journal->is_device;
  const int failure = in_place ? append(journal, &text) : replace_file(journal, &text);
  if (!failure) {
    journal->bytes = (is_fresh ? 0 : journal->bytes) + text.length;
    journal->bytes_when_fresh = is_fresh ? text.length : journal->bytes_when_fresh;
    journal->checksum = checksum;
  }
  return !failure ||
         error_in(error, journal->name, "cannot write the checkpoint: %s", strerror(failure));
}
