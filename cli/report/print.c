#include "cli/report/print.h"

#include "base/alloc.h"
#include "base/file.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Enough for any time or rate, without the noise of a double's last digits.
enum { JSON_DIGITS = 9 };

// The last result saved to a stream, where a later one could not replace it.
static Text held_back;

ExitCode cli_fail(const Error *error) {
  Text text FREED_BY(text_free) = {0};
  error_describe(error, &text);
  (void)fflush(stdout);
  (void)fputs(text_string(&text), stderr);
  return EXIT_BAD_INPUT;
}

void cli_note(const Options *options, const char *format, ...) {
  if (options->quiet)
    return;
  (void)fflush(stdout); // keeps the order where both streams go to one place
  char *note = NULL;
  va_list arguments;
  va_start(arguments, format);
  if (vasprintf(&note, format, arguments) < 0)
    alloc_fail();
  va_end(arguments);
  Text safe FREED_BY(text_free) = {0};
  for (char *rest = note; rest;) {
    text_add_safe(&safe, strsep(&rest, "\n"));
    text_add(&safe, "%s", rest ? "\n" : "");
  }
  (void)fputs(text_string(&safe), stderr);
  free(note);
}

void cli_print(const Text *text) {
  (void)fwrite(text_string(text), 1, text->length, stdout);
}

static bool write_output(const Options *options, const Text *text) {
  Error error;
  if (file_write(options->output, text_string(text), text->length, &error))
    return true;
  cli_fail(&error);
  return false;
}

bool cli_save(const Options *options, const Text *text) {
  if (!options->output)
    return true;
  if (file_kind(options->output) == FILE_REGULAR)
    return write_output(options, text);
  text_free(&held_back);
  text_add_bytes(&held_back, text->bytes, text->length);
  return true;
}

bool cli_finish_saving(const Options *options) {
  const bool saved = !held_back.length || write_output(options, &held_back);
  text_free(&held_back);
  return saved;
}

void cli_print_json(json_t *object) {
  (void)json_dumpf(object, stdout, JSON_REAL_PRECISION(JSON_DIGITS));
  (void)fputc('\n', stdout);
  json_decref(object);
}

json_t *cli_json_safe_line(const char *text) {
  Text safe FREED_BY(text_free) = {0};
  text_add_safe(&safe, text);
  return json_string(text_string(&safe));
}

json_t *cli_json_string(const char *text) {
  if (!text)
    return json_null();
  return utf8_valid(text, strlen(text)) ? json_string(text) : cli_json_safe_line(text);
}

json_t *cli_json_words(const Machine *machine, const Words *words) {
  json_t *list = json_array();
  for (size_t i = 0; i < words->count; i++)
    json_array_append_new(list, json_integer(machine_value(machine, words->items[i])));
  return list;
}

void cli_add_shell_word(Text *text, const char *word) {
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                              "+,-./:=@_";
  if (*word && word[strspn(word, plain)] == '\0') {
    text_add(text, "%s", word);
    return;
  }
  Text quoted FREED_BY(text_free) = {0};
  for (; *word; word++)
    text_add_bytes(&quoted, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
  text_add(text, "'");
  text_add_safe(text, text_string(&quoted));
  text_add(text, "'");
}

bool cli_is_terminal(FILE *stream) {
  const char *terminal = getenv("TERM");
  return isatty(fileno(stream)) && !(terminal && strcmp(terminal, "dumb") == 0);
}

const char *cli_color(FILE *stream, Color color) {
  static const char *const escapes[] = {"\033[0m", "\033[31m", "\033[32m", "\033[33m"};
  const char *refusal = getenv("NO_COLOR");
  return cli_is_terminal(stream) && !(refusal && *refusal) ? escapes[color] : "";
}
