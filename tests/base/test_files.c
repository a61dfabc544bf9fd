// Decoding, errors with a place, and writing that loses nothing.
#include "base/alloc.h"
#include "base/file.h"
#include "base/utf8.h"
#include "tests/support/command.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

START_TEST(decodes_what_editors_save) {
  static const struct {
    const char *bytes;
    size_t count;
    const char *text, *encoding;
  } files[] = {
      {BYTES(""), "", NULL},
      {BYTES("x \xc3\xa9\n"), "x \u00e9\n", NULL},
      {BYTES("x\r\ny\rz\r"), "x\ny\nz\n", NULL},
      {BYTES("x\xc2\xa0y\xe2\x80\xafz\xe2\x80\x8b!\x1a"), "x y z!",
       "UTF-8 with zero-width characters"},
      {BYTES("\xef\xbb\xbfx"), "x", "UTF-8 with a byte order mark"},
      {BYTES("\xff\xfex\0\xe9\0\r\0\n\0"), "x\u00e9\n", "UTF-16"},
      {BYTES("\xfe\xff\0x\xd8\x3d\xde\x00"), "x\U0001f600", "UTF-16"},
      {BYTES("x\0y\0"), "xy", "UTF-16"},
      {BYTES("\0x\0y"), "xy", "UTF-16"},
      {BYTES("\xff\xfe\0\0x\0\0\0"), "x", "UTF-32"},
      {BYTES("\x93x\x94\xa0\xe9"), "\u201cx\u201d \u00e9", "Windows-1252"},
      {BYTES("; \x81\xe0"), "; \ufffd\u00e0", "Windows-1252"},
      {BYTES("\xc3\xae \xeb \xc3\xa2"), "\u00ee \u00eb \u00e2", "Windows-1252"},
  };
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    Source source;
    Error error;
    ck_assert(source_decode("f", files[i].bytes, files[i].count, &source, &error));
    ck_assert_str_eq(source.text, files[i].text);
    ck_assert_uint_eq(source.length, strlen(files[i].text));
    ck_assert_pstr_eq(source.encoding, files[i].encoding);
    source_free(&source);
  }
}

START_TEST(refuses_what_is_not_text) {
  Source source;
  Error error;
  ck_assert(!source_decode("f", BYTES("one\ntwo\0three"), &source, &error));
  assert_contains(error.message, "zero byte");
  ck_assert(error.line == 2 && error.column == 4);
  ck_assert(!source_decode("f", BYTES("\xff\xfex\0y"), &source, &error));
  assert_contains(error.message, "not UTF-16");
  ck_assert(!source_decode("f", BYTES("\xef\xbb\xbfx\xe9y"), &source, &error));
  assert_contains(error.message, "not UTF-8");
  ck_assert(!source_read(temp_path("absent"), &source, &error));
  assert_contains(error.message, "No such file");
  ck_assert(!source_read(temp_path(""), &source, &error));
  assert_contains(error.message, "directory");
}

START_TEST(reads_up_to_the_size_limit) {
  const char *path = temp_file("large", "");
  for (off_t size = MAX_FILE_BYTES; size <= MAX_FILE_BYTES + 1; size++) {
    Text bytes = {0};
    Error error;
    ck_assert_int_eq(truncate(path, size), 0);
    ck_assert_int_eq(file_read(path, &bytes, &error), size == MAX_FILE_BYTES);
    text_free(&bytes);
  }
}

START_TEST(puts_the_caret_under_its_character) {
  char text[] = "first\n\t\u00e9\x1b = x;\n";
  char name[] = "f";
  const Source source = {name, text, strlen(text), NULL};
  Error error;
  Text shown = {0};
  error_at(&error, &source, (size_t)(strchr(text, 'x') - text), "bad %s", "x\n");
  error_describe(&error, &shown);
  ck_assert_str_eq(shown.bytes, "f:2:7: bad x\\n\n   \u00e9  = x;\n        ^\n");
  text_free(&shown);
}

START_TEST(shows_the_right_part_of_a_long_line) {
  Text line = {0};
  text_add(&line, "%5000s%5000s", "X", "end");
  char name[] = "f";
  Error error;
  error_at(&error, &(Source){name, line.bytes, line.length, NULL}, 4999, "here");
  ck_assert_uint_eq(error.column, 5000);
  ck_assert_int_eq(error.excerpt[error.caret], 'X');
  text_free(&line);
}

START_TEST(outside_text_stays_on_its_line) {
  Text safe = {0};
  text_add_safe(&safe, "\u00e9\nHLT\r\x1b[2J\xe2\x80\xa8\xc2\x85\xff");
  ck_assert_str_eq(safe.bytes, "\u00e9\\nHLT\\x0d\\x1b[2J\\u2028\\u0085\\xff");
  text_free(&safe);
}

START_TEST(writing_keeps_links_and_permissions) {
  const char *path = temp_file("result", "old");
  const char *link = temp_path("link");
  struct stat status;
  Error error;
  ck_assert(chmod(path, 0600) == 0 && symlink(path, link) == 0);
  ck_assert(file_write(link, BYTES("new"), &error));
  ck_assert_str_eq(file_text(path), "new");
  ck_assert(lstat(link, &status) == 0 && S_ISLNK(status.st_mode));
  ck_assert(stat(path, &status) == 0 && (status.st_mode & 0777) == 0600);
}

START_TEST(a_failed_write_leaves_the_old_file) {
  const char *path = temp_file("result", "old");
  struct rlimit usual;
  Error error;
  getrlimit(RLIMIT_FSIZE, &usual);
  (void)signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
  const bool written = file_write(path, BYTES("too long to fit"), &error);
  setrlimit(RLIMIT_FSIZE, &usual);
  ck_assert(!written);
  assert_contains(error.message, "cannot write");
  ck_assert_str_eq(file_text(path), "old");
  ck_assert_str_eq(shell("ls %s", temp_path("")).out, "result\n");
}

SUITE(files) {
  tcase_add_test(tests, decodes_what_editors_save);
  tcase_add_test(tests, refuses_what_is_not_text);
  tcase_add_test(tests, reads_up_to_the_size_limit);
  tcase_add_test(tests, puts_the_caret_under_its_character);
  tcase_add_test(tests, shows_the_right_part_of_a_long_line);
  tcase_add_test(tests, outside_text_stays_on_its_line);
  tcase_add_test(tests, writing_keeps_links_and_permissions);
  tcase_add_test(tests, a_failed_write_leaves_the_old_file);
}
