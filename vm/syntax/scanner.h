// Reads assembly text a word at a time, for every machine's assembler.
#ifndef VM_SYNTAX_SCANNER_H
#define VM_SYNTAX_SCANNER_H

#include "base/source.h"

typedef struct {
  const char *comments[3]; // what opens a comment to the end of the line
  bool block_comments;
  const char *punctuation; // characters that end a word
  const char *terminators; // characters besides a line end that end a statement; may be NULL
} Syntax;

typedef struct {
  const char *text;
  size_t length;
} Span;

// For "%.*s". A word from a broken file can be of any length.
#define SPAN(span) (int)((span).length < 60 ? (span).length : 60), (span).text

// A plain value: copy it to look ahead.
typedef struct {
  const Source *source;
  const Syntax *syntax;
  Error *error;
  const char *at;
  const char *counted; // `lines` line ends lie before this
  uint32_t lines;
} Scanner;

Scanner scanner_new(const Source *source, const Syntax *syntax, Error *error);

// All of these first skip blanks and comments, and consume nothing else when they do not match.
const char *scan_here(Scanner *scanner);
uint32_t scan_line(Scanner *scanner);
bool scan_next_statement(Scanner *scanner); // false at the end of the text
bool scan_at_end(Scanner *scanner);         // of the statement
bool scan_symbol(Scanner *scanner, const char *symbol);
bool scan_word(Scanner *scanner, Span *word);
bool scan_label(Scanner *scanner, Span *name); // a word and a colon

// These set the error when they return false.
bool scan_end(Scanner *scanner);
bool scan_string(Scanner *scanner, Text *bytes); // in either kind of quotes, with C's escapes
bool scan_expected(Scanner *scanner, const char *what);
bool scan_fail(const Scanner *scanner, const char *place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool span_is(Span span, const char *word); // in any letter case
// Decimal, 0x, 0o or 0b, with a sign. Values too large for 64 bits become INT64_MAX or -INT64_MAX.
bool span_number(Span span, int64_t *value);
// Which of `count` names the span is, in any letter case; -1 if none.
int32_t span_among(Span span, const char *const *names, uint32_t count);

#endif
