// Printing that the commands share. Standard output is the result alone.
#ifndef CLI_REPORT_PRINT_H
#define CLI_REPORT_PRINT_H

#include "base/utf8.h"
#include "cli/commands.h"
#include "problem/cases/case.h"

#include <jansson.h>
#include <stdio.h>

// Prints the error on standard error and returns EXIT_BAD_INPUT.
ExitCode cli_fail(const Error *error);
// Writes to standard error unless --quiet. Adds no line end. Terminal escapes are spelled out.
void cli_note(const Options *options, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Writes to standard output; a failure is reported when the process ends.
void cli_print(const Text *text);
// Replaces the file of -o, if one was given. Prints the error itself on a failure. A stream
// gets only the last text, from cli_finish_saving, which is called when the command has returned.
bool cli_save(const Options *options, const Text *text);
bool cli_finish_saving(const Options *options);

// Prints the object on standard output, and releases it.
void cli_print_json(json_t *object);
// The text as text_add_safe spells it.
json_t *cli_json_safe_line(const char *text);
// Unlike json_string, takes bytes that are not UTF-8. NULL gives JSON's null.
json_t *cli_json_string(const char *text);
json_t *cli_json_words(const Machine *machine, const Words *words);

// Quotes the word for a shell where it needs it.
void cli_add_shell_word(Text *text, const char *word);

typedef enum { COLOR_PLAIN, COLOR_RED, COLOR_GREEN, COLOR_YELLOW } Color;

// A terminal that can move its cursor.
bool cli_is_terminal(FILE *stream);
// The escape that starts the colour; "" unless the stream is a terminal and NO_COLOR is unset.
const char *cli_color(FILE *stream, Color color);

#endif
