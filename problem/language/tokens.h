// The words of formulas and models.
#ifndef PROBLEM_LANGUAGE_TOKENS_H
#define PROBLEM_LANGUAGE_TOKENS_H

#include "base/alloc.h"
#include "vm/syntax/scanner.h"

// A stray character, or a quote or comment that is never closed, is a symbol: it is an error only
// once the parser meets it.
typedef enum {
  TOKEN_END,
  TOKEN_NAME,
  TOKEN_NUMBER,
  TOKEN_CHARACTER,
  TOKEN_STRING,
  TOKEN_SYMBOL,
} TokenKind;

typedef struct {
  TokenKind kind;
  Span text;
  uint32_t offset; // in the text; for a token of a macro, where the macro was used
  bool starts_line, follows_space, from_macro;
  bool is_final; // it names a macro within that macro's own expansion, and so is left as it is
} Token;

typedef LIST_OF(Token) Tokens;

// Appends the text's tokens and a TOKEN_END. A formula has no comments, literals in quotes or
// operators that assign, so there x--y is x - -y.
void tokens_split(const char *text, bool is_formula, Tokens *tokens);
// Obeys the directives and expands the macros.
bool tokens_preprocess(const Source *source, Tokens *tokens, Error *error);

bool token_is(const Token *token, const char *text);
bool same_spelling(Span a, Span b);
// Reads one character of a literal, escaped or not, and moves on. False on a bad escape.
bool token_unescape(const char **at, uint8_t *byte);

#endif
