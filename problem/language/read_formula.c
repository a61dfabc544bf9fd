// Parses a formula by precedence climbing. Errors point into the string in the spec's source.
#include "base/alloc.h"
#include "base/suggest.h"
#include "problem/language/pitfalls.h"
#include "problem/spec/reading.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NODES = 4096, MAX_NESTING = 200, MAX_FORMULA_BYTES = 65536 };

typedef struct {
  const SpecReader *reader;
  const JsonNode *string;
  Spec *spec;
  Formula *formula;
  const char *at;
  uint32_t depth;
  size_t closed; // how many nodes there were at the latest ')' of a group
} FormulaParser;

typedef struct {
  const char *symbol;
  FormulaKind kind;
  uint32_t precedence;
} BinaryOperator;

// Longer symbols come before their prefixes.
static const BinaryOperator operators[] = {
    {"||", FORMULA_OR, 1},      {"&&", FORMULA_AND, 2},    {"|", FORMULA_BIT_OR, 3},
    {"^", FORMULA_BIT_XOR, 4},  {"&", FORMULA_BIT_AND, 5}, {"==", FORMULA_EQ, 6},
    {"!=", FORMULA_NE, 6},      {"<<", FORMULA_SHL, 8},    {">>", FORMULA_SHR, 8},
    {"<=", FORMULA_LE, 7},      {">=", FORMULA_GE, 7},     {"<", FORMULA_LT, 7},
    {">", FORMULA_GT, 7},       {"+", FORMULA_ADD, 9},     {"-", FORMULA_SUB, 9},
    {"\u2212", FORMULA_SUB, 9}, {"*", FORMULA_MUL, 10},    {"/", FORMULA_DIV, 10},
    {"%", FORMULA_REM, 10},
};

// In the order of FormulaKind, from FORMULA_ABS.
static const char *const functions[] = {"abs", "min", "max",    "popcount",
                                        "clz", "ctz", "signed", "unsigned"};

static size_t place(const FormulaParser *parser, const char *at) {
  const size_t index = (size_t)(at - parser->string->text);
  const size_t offset = parser->string->offset;
  const Source *source = parser->reader->source;
  if (!memchr(source->text + offset + 1, '\\', index))
    return offset + 1 + index;
  return node_string_offset(source, parser->string, index);
}

#define FAIL(parser, at, ...)                                                                      \
  error_at((parser)->reader->error, (parser)->reader->source, place(parser, at), __VA_ARGS__)

static const char *here(FormulaParser *parser) {
  while (isspace((uint8_t)*parser->at))
    parser->at++;
  return parser->at;
}

static bool sees(FormulaParser *parser, const char *symbol) {
  return strncmp(here(parser), symbol, strlen(symbol)) == 0;
}

static bool take(FormulaParser *parser, const char *symbol) {
  if (!sees(parser, symbol))
    return false;
  parser->at += strlen(symbol);
  return true;
}

static bool expected(FormulaParser *parser, const char *what) {
  const char *at = here(parser);
  if (*at == '*' && at > parser->string->text && at[-1] == '*')
    return FAIL(parser, at, "there is no power operator; write x * x, or 1 << n");
  if (*at == '=')
    return FAIL(parser, at, "expected %s; a comparison is written == or <= or >=", what);
  return FAIL(parser, at, "expected %s%s", what,
              *at ? " in the formula" : ", but the formula ends");
}

static Span take_word(FormulaParser *parser) {
  Span word = {here(parser), 0};
  while (isalnum((uint8_t)word.text[word.length]) || word.text[word.length] == '_')
    word.length++;
  parser->at += word.length;
  return word;
}

// Each parse function leaves its result as the last node.
static uint32_t last(const FormulaParser *parser) {
  return (uint32_t)parser->formula->count - 1;
}

static bool add(FormulaParser *parser, const char *at, FormulaNode node) {
  if (parser->formula->count == MAX_NODES)
    return FAIL(parser, at, "the formula has more than the limit of %d terms", MAX_NODES);
  node.offset = place(parser, at);
  LIST_PUSH(parser->formula, node);
  return true;
}

static bool add_unary(FormulaParser *parser, const char *at, FormulaKind kind, int64_t value) {
  return add(parser, at, (FormulaNode){kind, 1, {last(parser)}, .value = value});
}

static bool add_binary(FormulaParser *parser, const char *at, FormulaKind kind, uint32_t left) {
  return add(parser, at, (FormulaNode){kind, 2, .operands = {left, last(parser)}});
}

static bool parse_choice(FormulaParser *parser);

static bool parse_number(FormulaParser *parser) {
  const Span word = take_word(parser);
  const int32_t prefix = word.text[0] == '0' ? tolower((uint8_t)word.text[1]) : 0;
  const int32_t base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : 10;
  const char *digits = base == 2 ? word.text + 2 : word.text;
  char *end = NULL;
  errno = 0;
  const uint64_t value = strtoull(digits, &end, base);
  if (end != parser->at || !isdigit((uint8_t)*digits) || *parser->at == '.')
    return FAIL(parser, word.text, "not a whole number in decimal, 0x or 0b");
  if (errno || (base == 10 && value > INT64_MAX))
    return FAIL(parser, word.text, "%.*s does not fit in 64 bits", SPAN(word));
  if (isdigit(prefix) && value > 7)
    return FAIL(parser, word.text, "C would read %.*s as octal; drop the leading 0", SPAN(word));
  return add(parser, word.text, (FormulaNode){FORMULA_NUMBER, .value = (int64_t)value});
}

static bool unknown_name(FormulaParser *parser, Span word, bool is_function) {
  char name[64] = {0};
  memcpy(name, word.text, word.length < sizeof name ? word.length : sizeof name - 1);
  Suggestion suggestion = {.typed = name};
  for (size_t i = 0; i < (is_function ? COUNT_OF(functions) : parser->spec->input_count); i++)
    suggest_offer(&suggestion, is_function ? functions[i] : parser->spec->inputs[i].name);
  const char *otherwise = is_function ? "; there are abs, min, max, popcount, clz, ctz, signed "
                                        "and unsigned"
                                      : "; list it under \"inputs\"";
  return FAIL(parser, word.text, "unknown %s '%s'%s", is_function ? "function" : "name", name,
              suggestion.best ? suggest_sentence(&suggestion) : otherwise);
}

static bool parse_call(FormulaParser *parser, Span word) {
  const int32_t index = span_among(word, functions, COUNT_OF(functions));
  if (index < 0)
    return unknown_name(parser, word, true);
  const FormulaKind kind = (FormulaKind)(FORMULA_ABS + index);
  if (!parse_choice(parser))
    return false;
  if (kind != FORMULA_MIN && kind != FORMULA_MAX) {
    if (sees(parser, ","))
      return FAIL(parser, parser->at, "%s takes one argument", functions[index]);
    if (!add_unary(parser, word.text, kind, 0))
      return false;
  } else if (sees(parser, ")")) {
    return FAIL(parser, parser->at, "%s takes two or more arguments", functions[index]);
  }
  while (take(parser, ",")) {
    const uint32_t left = last(parser);
    if (!parse_choice(parser) || !add_binary(parser, word.text, kind, left))
      return false;
  }
  return take(parser, ")") || expected(parser, "')'");
}

static bool parse_input(FormulaParser *parser, Span word) {
  const int32_t index = spec_find_input(parser->spec, word);
  if (index == NO_INPUT)
    return unknown_name(parser, word, false);
  const Input *input = &parser->spec->inputs[index];
  if (input->is_array != take(parser, "["))
    return FAIL(parser, word.text, "'%s' is %s", input->name,
                input->is_array ? "an array: pick a value with [index]" : "not an array");
  if (!input->is_array)
    return add(parser, word.text, (FormulaNode){FORMULA_INPUT, .value = index});
  return parse_choice(parser) && (take(parser, "]") || expected(parser, "']'")) &&
         add_unary(parser, word.text, FORMULA_ELEMENT, index);
}

static bool parse_primary(FormulaParser *parser) {
  if (take(parser, "(")) {
    const bool parsed = parse_choice(parser) && (take(parser, ")") || expected(parser, "')'"));
    parser->closed = parser->formula->count;
    return parsed;
  }
  if (isdigit((uint8_t)*here(parser)))
    return parse_number(parser);
  const Span word = take_word(parser);
  if (word.length == 0)
    return expected(parser, "a number, a name or '('");
  return take(parser, "(") ? parse_call(parser, word) : parse_input(parser, word);
}

// Guards the stack against deep nesting.
static bool descend(FormulaParser *parser, bool (*parse)(FormulaParser *parser)) {
  if (parser->depth == MAX_NESTING)
    return FAIL(parser, here(parser), "the formula is nested deeper than the limit of %d levels",
                MAX_NESTING);
  parser->depth++;
  const bool parsed = parse(parser);
  parser->depth--;
  return parsed;
}

static bool parse_unary(FormulaParser *parser) {
  const char *at = here(parser);
  if (take(parser, "+"))
    return descend(parser, parse_unary);
  if (take(parser, "~") || take(parser, "!"))
    return descend(parser, parse_unary) &&
           add_unary(parser, at, *at == '~' ? FORMULA_COMPLEMENT : FORMULA_NOT, 0);
  if (!take(parser, "-") && !take(parser, "\u2212"))
    return parse_primary(parser);
  if (!descend(parser, parse_unary))
    return false;
  FormulaNode *operand = &parser->formula->items[last(parser)];
  if (operand->kind != FORMULA_NUMBER)
    return add_unary(parser, at, FORMULA_NEGATE, 0);
  operand->value = (int64_t)(0 - (uint64_t)operand->value); // -5 is one literal
  return true;
}

static const BinaryOperator *next_operator(FormulaParser *parser) {
  for (size_t i = 0; i < COUNT_OF(operators); i++)
    if (sees(parser, operators[i].symbol))
      return &operators[i];
  return NULL;
}

// The operand that has just been parsed. Its text from `edge` on lies next to the operator.
static Written written(const FormulaParser *parser, const char *edge) {
  char *end = NULL;
  const int64_t value = isdigit((uint8_t)*edge) ? strtoll(edge, &end, 10) : 0;
  return (Written){parser->formula->items[last(parser)].kind,
                   parser->closed == parser->formula->count, end && !isalpha((uint8_t)*end), value};
}

static const char *word_before(const FormulaParser *parser, const char *at) {
  while (at > parser->string->text && isspace((uint8_t)at[-1]))
    at--;
  while (at > parser->string->text && (isalnum((uint8_t)at[-1]) || at[-1] == '_'))
    at--;
  return at;
}

static bool parse_binary(FormulaParser *parser, uint32_t lowest) {
  if (!parse_unary(parser))
    return false;
  for (;;) {
    const BinaryOperator *next = next_operator(parser);
    if (!next || next->precedence < lowest)
      return true;
    const char *at = parser->at;
    const uint32_t left = last(parser);
    const Written before = written(parser, word_before(parser, at));
    take(parser, next->symbol);
    const char *right = here(parser);
    if (!parse_binary(parser, next->precedence + 1))
      return false;
    const char *warning = pitfall_find(next->kind, before, written(parser, right));
    if (warning)
      spec_warn(parser->spec, parser->reader->source, place(parser, at), warning);
    if (!add_binary(parser, at, next->kind, left))
      return false;
  }
}

static bool parse_conditional(FormulaParser *parser) {
  if (!parse_binary(parser, 0))
    return false;
  const char *at = here(parser);
  const uint32_t condition = last(parser);
  if (!take(parser, "?"))
    return true;
  if (!parse_choice(parser))
    return false;
  const uint32_t chosen = last(parser);
  return (take(parser, ":") || expected(parser, "':'")) && parse_choice(parser) &&
         add(parser, at,
             (FormulaNode){FORMULA_CHOOSE, 3, .operands = {condition, chosen, last(parser)}});
}

static bool parse_choice(FormulaParser *parser) {
  return descend(parser, parse_conditional);
}

bool read_formula(const SpecReader *reader, const JsonNode *node, Spec *spec, Formula *formula) {
  FormulaNode number = {FORMULA_NUMBER, .offset = node->offset};
  if (node->kind == NODE_WORD && span_number(node_span(reader, node), &number.value)) {
    LIST_PUSH(formula, number);
    return true;
  }
  if (!read_string(reader, node, "a formula"))
    return false;
  if (node->count > MAX_FORMULA_BYTES)
    return READ_FAIL(reader, node, "the formula is longer than the limit of %d characters",
                     MAX_FORMULA_BYTES);
  FormulaParser parser = {reader, node, spec, formula, node->text, 0, 0};
  return parse_choice(&parser) && (!*here(&parser) || expected(&parser, "an operator"));
}
