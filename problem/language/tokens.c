#include "problem/language/tokens.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <ctype.h>
#include <string.h>

// Longer symbols come before their prefixes. The last few are all that a formula has.
static const char *const long_symbols[] = {"<<=", ">>=", "...", "++", "--", "+=", "-=", "*=",
                                           "/=",  "%=",  "&=",  "|=", "^=", "->", "##", "/*",
                                           "<<",  ">>",  "<=",  ">=", "==", "!=", "&&", "||"};
enum { FORMULA_SYMBOLS = 8 };
static const char unicode_minus[] = "\u2212";

static const char *skip_blanks(const char *at, bool is_formula, bool *new_line) {
  for (;;) {
    const char *comment_end = !is_formula && starts_with(at, "/*") ? strstr(at + 2, "*/") : NULL;
    *new_line |= *at == '\n';
    if (isspace((uint8_t)*at))
      at++;
    else if (comment_end)
      at = comment_end + 2;
    else if (!is_formula && starts_with(at, "\\\n"))
      at += 2;
    else if (!is_formula && starts_with(at, "//"))
      while (*at && (*at != '\n' || at[-1] == '\\'))
        at++;
    else
      return at;
  }
}

// 0 if it is not closed on its line.
static size_t quoted_length(const char *at) {
  size_t length = 1;
  while (at[length] && at[length] != '\n' && at[length] != *at)
    length += at[length] == '\\' && at[length + 1] ? 2 : 1;
  return at[length] == *at ? length + 1 : 0;
}

static size_t symbol_length(const char *at, bool is_formula) {
  const size_t count = COUNT_OF(long_symbols);
  for (size_t i = is_formula ? count - FORMULA_SYMBOLS : 0; i < count; i++)
    if (starts_with(at, long_symbols[i]))
      return strlen(long_symbols[i]);
  size_t length = 1;
  while (utf8_continues(at[length]))
    length++;
  return length;
}

static Token token_at(const char *at, bool is_formula) {
  const bool is_number = isdigit((uint8_t)*at) || (*at == '.' && isdigit((uint8_t)at[1]));
  size_t length = 0;
  while (isalnum((uint8_t)at[length]) || at[length] == '_' || (is_number && at[length] == '.'))
    length++;
  if (length || !*at)
    return (Token){!*at ? TOKEN_END : is_number ? TOKEN_NUMBER : TOKEN_NAME, .text = {at, length}};
  length = !is_formula && (*at == '"' || *at == '\'') ? quoted_length(at) : 0;
  if (length)
    return (Token){*at == '"' ? TOKEN_STRING : TOKEN_CHARACTER, .text = {at, length}};
  return (Token){TOKEN_SYMBOL, .text = {at, symbol_length(at, is_formula)}};
}

void tokens_split(const char *text, bool is_formula, Tokens *tokens) {
  for (const char *at = text;;) {
    bool new_line = at == text;
    const char *start = skip_blanks(at, is_formula, &new_line);
    Token token = token_at(start, is_formula);
    token.offset = (uint32_t)(start - text);
    token.starts_line = new_line || token.kind == TOKEN_END;
    token.follows_space = start != at;
    at = start + (token_is(&token, "/*") ? strlen(start) : token.text.length);
    if (token_is(&token, unicode_minus))
      token.text = (Span){"-", 1};
    LIST_PUSH(tokens, token);
    if (token.kind == TOKEN_END)
      return;
  }
}

bool same_spelling(Span a, Span b) {
  return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

bool token_is(const Token *token, const char *text) {
  return *token->text.text == *text && same_spelling(token->text, (Span){text, strlen(text)});
}

bool token_unescape(const char **at, uint8_t *byte) {
  static const char escapes[] = "abefnrtv\\'\"?";
  static const char meanings[] = "\a\b\033\f\n\r\t\v\\'\"?";
  *byte = (uint8_t) * (*at)++;
  if (*byte != '\\')
    return true;
  const char *simple = strchr(escapes, **at);
  if (simple) {
    *byte = (uint8_t)meanings[simple - escapes];
    ++*at;
    return true;
  }
  const bool hex = **at == 'x';
  uint32_t value = 0;
  uint32_t digits = 0;
  for (*at += hex; value <= UINT8_MAX; ++*at, digits++) {
    const int32_t digit = tolower((uint8_t) * *at);
    if (hex ? !isxdigit(digit) : digits == 3 || digit < '0' || digit > '7')
      break;
    value = value * (hex ? 16 : 8) + (uint32_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
  }
  *byte = (uint8_t)value;
  return digits && value <= UINT8_MAX;
}
