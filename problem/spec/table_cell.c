// The numbers in one cell of a table.
#include "base/alloc.h"
#include "problem/spec/table_grid.h"
#include "vm/syntax/scanner.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NESTING = 16, LONGEST_NUMBER = 63, GROUP_DIGITS = 3 };

static const char digits[] = "0123456789";

// The bytes of the blank, comma or quote at this place; 0 if there is none.
static size_t separator_size(const char *at) {
  if (at[0] == '\\' && at[1] && strchr("nrt", at[1]))
    return 2;
  if (strncmp(at, "\u201c", 3) == 0 || strncmp(at, "\u201d", 3) == 0)
    return 3;
  return *at && strchr(" \t\n\f\v,;|\"'`", *at);
}

static bool is_bracket(char character) {
  return character && strchr("[](){}", character);
}

// Takes one bracket or one word off the text. False at its end.
static bool next_token(const char **at, Span *token) {
  while (separator_size(*at))
    *at += separator_size(*at);
  token->text = *at;
  if (is_bracket(**at))
    ++*at;
  else
    while (**at && !separator_size(*at) && !is_bracket(**at))
      ++*at;
  token->length = (size_t)(*at - token->text);
  return token->length != 0;
}

// Copies the word with its full-width digits and typographic minus signs made plain.
static void make_plain(Span word, char plain[LONGEST_NUMBER + 1]) {
  size_t length = 0;
  for (size_t i = 0; i < word.length && length < LONGEST_NUMBER; i++) {
    const char *at = word.text + i;
    const bool wide_digit = strncmp(at, "\uff10", 3) >= 0 && strncmp(at, "\uff19", 3) <= 0;
    const bool minus =
        !strncmp(at, "\u2212", 3) || !strncmp(at, "\u2013", 3) || !strncmp(at, "\uff0d", 3);
    plain[length++] = (char)(wide_digit ? '0' + (at[2] & 0xf) : minus ? '-' : *at);
    i += wide_digit || minus ? 2 : 0;
  }
  plain[length] = '\0';
}

typedef enum { WORD_WHOLE, WORD_TEXT, WORD_FRACTION, WORD_THOUSANDS, WORD_LATE_MINUS } WordReading;

static WordReading read_word(Span word, int64_t *value) {
  char plain[LONGEST_NUMBER + 1];
  make_plain(word, plain);
  *value = span_is(word, "true");
  if (*value || span_is(word, "false") || span_number(word, value) ||
      span_number((Span){plain, strlen(plain)}, value))
    return WORD_WHOLE;
  char *end = NULL;
  const double real = strtod(plain, &end);
  if (end == plain || !strpbrk(plain, digits) || plain[strspn(plain, "0123456789+-.eE")] ||
      (*end && strcmp(end, "-") != 0))
    return WORD_TEXT;
  if (*end)
    return WORD_LATE_MINUS;
  const char *whole = plain + strspn(plain, "+-");
  const size_t before = strspn(whole, digits);
  if (*whole != '0' && before && before <= GROUP_DIGITS && whole[before] == '.' &&
      strspn(whole + before + 1, digits) == GROUP_DIGITS && !whole[before + 1 + GROUP_DIGITS])
    return WORD_THOUSANDS;
  *value = (int64_t)fmax(fmin(real, 0x1p62), -0x1p62);
  return real == floor(real) ? WORD_WHOLE : WORD_FRACTION;
}

CellKind cell_classify(const char *text) {
  CellKind kind = CELL_EMPTY;
  int64_t value = 0;
  for (Span token; next_token(&text, &token); kind = CELL_NUMBERS)
    if (!is_bracket(*token.text) && read_word(token, &value) == WORD_TEXT)
      return CELL_TEXT;
  return kind;
}

bool cell_starts_with_number(const char *text, size_t length) {
  char start[2 * LONGEST_NUMBER] = {0};
  memcpy(start, text, length < sizeof start ? length : sizeof start - 1);
  char *arrow = strchr(start, '>');
  if (arrow && arrow > start)
    arrow[-1] = arrow[0] = ' ';
  const char *at = start;
  int64_t value = 0;
  for (Span token; next_token(&at, &token);)
    if (!is_bracket(*token.text))
      return read_word(token, &value) != WORD_TEXT;
  return strchr(start, '[') != NULL;
}

bool cell_names_output(const char *name) {
  return strncasecmp(name, "out", strlen("out")) == 0 ||
         strncasecmp(name, "expected", strlen("expected")) == 0;
}

static bool fits(int64_t value, uint32_t bits) {
  return value >= -(INT64_C(1) << (bits - 1)) && value <= word_mask(bits);
}

Grouping cell_grouping(const char *text, uint32_t bits) {
  const char *at = text;
  size_t words = 0;
  for (Span token; words < 2 && next_token(&at, &token); words++)
    if (is_bracket(*token.text))
      return GROUPING_LIST;
  if (words < 2)
    return GROUPING_UNKNOWN;
  at = text + strspn(text, "+-");
  size_t size = strspn(at, digits);
  const char mark = at[size];
  if (!size || size > GROUP_DIGITS || *at == '0' || !strchr(", '", mark))
    return GROUPING_LIST;
  int64_t joined = strtol(at, NULL, 10);
  for (at += size; *at && *at != '.' && fits(joined, bits); at += size + 1) {
    size = strspn(at + 1, digits);
    if (*at != mark || size != GROUP_DIGITS)
      return GROUPING_LIST;
    joined = joined * 1000 + strtol(at + 1, NULL, 10);
  }
  return fits(joined, bits) ? GROUPING_MAYBE_THOUSANDS : GROUPING_LIST;
}

// Where a token of the cell stands in the source, as nearly as quoting lets us tell.
static size_t token_offset(const Grid *grid, const GridCell *cell, Span token) {
  const Source *source = grid->source;
  const size_t earliest = cell->offset + (size_t)(token.text - grid_text(grid, cell));
  if (grid->split == SPLIT_JSON || earliest > source->length)
    return cell->offset;
  const size_t rest = source->length - earliest;
  const size_t reach = token.length + LONGEST_NUMBER;
  const char *found =
      memmem(source->text + earliest, rest < reach ? rest : reach, token.text, token.length);
  return found ? (size_t)(found - source->text) : cell->offset;
}

#define FAIL_AT(token, ...)                                                                        \
  error_at(error, grid->source, token_offset(grid, cell, token), __VA_ARGS__)

static bool read_value(const Grid *grid, const GridCell *cell, Span word, uint32_t bits,
                       Words *words, Error *error) {
  static const char *const causes[] = {
      [WORD_TEXT] = "is not a number",
      [WORD_FRACTION] = "is not a whole number",
      [WORD_THOUSANDS] = "may have a decimal point or a thousands point; write it without either",
      [WORD_LATE_MINUS] = "has its minus sign behind it; put the sign first",
  };
  int64_t value = 0;
  const WordReading reading = read_word(word, &value);
  if (reading != WORD_WHOLE)
    return FAIL_AT(word, "'%.*s' %s", SPAN(word), causes[reading]);
  if (!fits(value, bits))
    return FAIL_AT(word, "%.*s does not fit a word of %u bits (%" PRId64 " to %u)", SPAN(word),
                   bits, -(INT64_C(1) << (bits - 1)), word_mask(bits));
  LIST_PUSH(words, word_cut(value, bits));
  return true;
}

// A list whose closing bracket has not come yet.
typedef struct {
  Span bracket;
  size_t length_at; // the word that will hold its length
  uint32_t items;
} OpenList;

bool cell_read(const Grid *grid, const GridCell *cell, uint32_t bits, bool lengths, Words *words,
               Error *error) {
  static const char openers[] = "[({";
  static const char closers[] = "])}";
  OpenList open[MAX_NESTING + 1] = {0};
  uint32_t depth = 0;
  const char *at = grid_text(grid, cell);
  for (Span token; next_token(&at, &token);) {
    const char *closer = strchr(closers, *token.text);
    if (!closer)
      open[depth].items++;
    if (!is_bracket(*token.text)) {
      if (!depth && token.text[token.length - 1] == '.' && isdigit((uint8_t)*token.text))
        return FAIL_AT(token,
                       "'%.*s' may be a value or may number the line; take it or its point out",
                       SPAN(token));
      if (!read_value(grid, cell, token, bits, words, error))
        return false;
    } else if (!closer) {
      if (depth == MAX_NESTING)
        return FAIL_AT(token, "lists nest deeper than the limit of %d levels", MAX_NESTING);
      open[++depth] = (OpenList){token, words->count, 0};
      if (lengths)
        LIST_PUSH(words, 0);
    } else {
      const OpenList *list = &open[depth];
      if (!depth-- || *list->bracket.text != openers[closer - closers])
        return FAIL_AT(token, "this '%c' closes no list", *closer);
      const Span whole = {list->bracket.text, (size_t)(at - list->bracket.text)};
      if (*closer == ')' && list->items == 1 && !memchr(whole.text, ',', whole.length))
        return FAIL_AT(list->bracket,
                       "%.*s may be a negative number or a list; write a minus sign or [ ]",
                       SPAN(whole));
      if (lengths && list->items > word_mask(bits))
        return FAIL_AT(list->bracket, "the length of this list does not fit a word");
      if (lengths)
        words->items[list->length_at] = list->items;
    }
  }
  return !depth || FAIL_AT(open[depth].bracket, "this list is not closed within its cell");
}
