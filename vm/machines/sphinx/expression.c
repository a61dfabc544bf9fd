// Sphinx's assembly-time expressions. Unlike in C, shifts and & bind tighter than * and +.
#include "base/alloc.h"
#include "vm/machines/sphinx/sphinx.h"

#include <ctype.h>

enum { MAX_DEPTH = 200, UNARY_LEVEL = 5 };

static const struct {
  const char *symbol;
  uint32_t level;
} operators[] = {{"+", 0}, {"-", 0}, {"|", 1},  {"^", 1}, {"*", 2},
                 {"/", 2}, {"&", 3}, {"<<", 4}, {">>", 4}};

int64_t sphinx_divide(int64_t a, int64_t b) {
  if (b == -1)
    return (int64_t)(0 - (uint64_t)a);
  return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

// Returns what is wrong, or NULL.
static const char *apply(char symbol, int64_t a, int64_t b, int64_t *value) {
  bool overflows = false;
  if ((symbol == '<' || symbol == '>') && b < 0)
    return "this shifts by a negative count";
  if (symbol == '/' && b == 0)
    return "this divides by zero";
  switch (symbol) {
  case '+': overflows = __builtin_add_overflow(a, b, value); break;
  case '-': overflows = __builtin_sub_overflow(a, b, value); break;
  case '*': overflows = __builtin_mul_overflow(a, b, value); break;
  case '<': overflows = b > 62 || __builtin_mul_overflow(a, INT64_C(1) << b, value); break;
  case '>': *value = a >> (b > 63 ? 63 : b); break;
  case '|': *value = a | b; break;
  case '^': *value = a ^ b; break;
  case '&': *value = a & b; break;
  default: overflows = a == INT64_MIN && b == -1; *value = sphinx_divide(a, b);
  }
  return overflows ? "the result does not fit in 64 bits" : NULL;
}

static bool combine(const SphinxExpression *expression, const char *place, char symbol, int64_t a,
                    int64_t b, int64_t *value) {
  const char *problem = apply(symbol, a, b, value);
  if (problem)
    *value = 0;
  return !problem || !expression->labels->complete ||
         scan_fail(expression->scanner, place, "%s", problem);
}

static bool read_atom(SphinxExpression *expression, int64_t *value) {
  Scanner *scanner = expression->scanner;
  const char first = *scan_here(scanner);
  Span word;
  if (first == '\'' || first == '"')
    return scan_value(scanner, expression->labels, "a number", -INT64_MAX + 1, INT64_MAX - 1,
                      value);
  if (!scan_word(scanner, &word))
    return scan_expected(scanner, "a number or a label");
  if (span_is(word, "$argc")) {
    *value = expression->argument_count;
    return true;
  }
  const bool in_words = tolower((uint8_t)word.text[word.length - 1]) == 'w';
  if (span_number((Span){word.text, word.length - in_words}, value)) {
    if (*value == INT64_MAX || *value == -INT64_MAX)
      return scan_fail(scanner, word.text, "%.*s is too large", SPAN(word));
    return !in_words || combine(expression, word.text, '*', *value, expression->word_size, value);
  }
  if (isdigit((uint8_t)first))
    return scan_fail(scanner, word.text, "'%.*s' is not a whole number", SPAN(word));
  const Label *label = labels_find(expression->labels, word);
  if (!label)
    return labels_value(expression->labels, scanner, word, value);
  expression->has_label = true;
  *value = label->value;
  return true;
}

static bool read_level(SphinxExpression *expression, uint32_t level, int64_t *value);

static bool read_unary(SphinxExpression *expression, int64_t *value) {
  Scanner *scanner = expression->scanner;
  const char *place = scan_here(scanner);
  if (scan_symbol(scanner, "("))
    return read_level(expression, 0, value) &&
           (scan_symbol(scanner, ")") || scan_expected(scanner, "')'"));
  if (scan_symbol(scanner, "-") || scan_symbol(scanner, "+") || scan_symbol(scanner, "~"))
    return read_level(expression, UNARY_LEVEL, value) &&
           (*place == '~' ? combine(expression, place, '^', -1, *value, value)
                          : combine(expression, place, *place, 0, *value, value));
  return read_atom(expression, value);
}

// Reads operators of `level` and above.
static bool read_level(SphinxExpression *expression, uint32_t level, int64_t *value) {
  Scanner *scanner = expression->scanner;
  if (++expression->depth > MAX_DEPTH)
    return scan_fail(scanner, scanner->at, "the expression nests deeper than %d", MAX_DEPTH);
  if (!read_unary(expression, value))
    return false;
  for (size_t i = 0; i < COUNT_OF(operators);) {
    const char *place = scan_here(scanner);
    int64_t right = 0;
    if (operators[i].level < level || !scan_symbol(scanner, operators[i].symbol))
      i++;
    else if (read_level(expression, operators[i].level + 1, &right) &&
             combine(expression, place, *place, *value, right, value))
      i = 0;
    else
      return false;
  }
  expression->depth--;
  return true;
}

bool sphinx_expression(SphinxExpression *expression, int64_t *value) {
  return read_level(expression, 0, value);
}
