// Literals, names and the elements of arrays.
#include "base/alloc.h"
#include "base/suggest.h"
#include "problem/language/parser.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

// The first of int, unsigned, long and unsigned long that the suffix allows and that holds it.
static IntType literal_type(uint64_t value, bool is_decimal, Span suffix) {
  static const char *const suffixes[] = {"", "u", "l", "ul", "lu", "ll", "ull", "llu"};
  if (span_among(suffix, suffixes, COUNT_OF(suffixes)) < 0)
    return TYPE_VOID;
  const bool is_unsigned =
      memchr(suffix.text, 'u', suffix.length) || memchr(suffix.text, 'U', suffix.length);
  const bool is_long = suffix.length > is_unsigned;
  if (!is_long && !is_unsigned && value <= INT32_MAX)
    return TYPE_I32;
  if (!is_long && (is_unsigned || !is_decimal) && value <= UINT32_MAX)
    return TYPE_U32;
  return !is_unsigned && value <= INT64_MAX ? TYPE_I64 : TYPE_U64;
}

static Parsed parse_number(Parser *parser, const Token *token) {
  const Span word = token->text;
  const int32_t prefix =
      word.text[0] == '0' && word.length > 1 ? tolower((uint8_t)word.text[1]) : 0;
  const bool is_octal = isdigit(prefix) && !parser->formula;
  const int32_t base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : is_octal ? 8 : 10;
  const char *digits = base == 2 ? word.text + 2 : word.text;
  char *end = (char *)digits;
  errno = 0;
  const uint64_t value = isdigit((uint8_t)*digits) ? strtoull(digits, &end, base) : 0;
  const bool too_large = errno;
  const Span suffix = {end, (size_t)(word.text + word.length - end)};
  const IntType type = literal_type(value, base == 10, suffix);
  if (!parser->formula && (memchr(word.text, '.', word.length) || tolower((uint8_t)*end) == 'e'))
    parser_fail(parser, token, "a model has no floating point (float, double); use integers");
  if (end == digits || type == TYPE_VOID || (parser->formula && suffix.length))
    parser_fail(parser, token, "not a whole number in decimal, 0x or 0b");
  if (too_large || (base == 10 && value > INT64_MAX && !suffix.length))
    parser_fail(parser, token, "%.*s does not fit in 64 bits", SPAN(word));
  if (parser->formula && isdigit(prefix) && value > 7)
    parser_fail(parser, token, "C would read %.*s as octal; drop the leading 0", SPAN(word));
  return value_number(parser, token, type, (int64_t)value);
}

static Parsed parse_character(Parser *parser, const Token *token) {
  const char *at = token->text.text + 1;
  uint8_t byte = 0;
  if (!token_unescape(&at, &byte) || at != token->text.text + token->text.length - 1)
    parser_fail(parser, token, "a character literal holds one ASCII character or one escape");
  return value_number(parser, token, TYPE_I32, type_convert(TYPE_I8, byte));
}

static Parsed unknown_name(Parser *parser, const Token *token) {
  const FormulaText *formula = parser->formula;
  char *name = strndup(token->text.text, token->text.length);
  Suggestion suggestion = {.typed = name ? name : ""};
  for (uint32_t i = 0; formula && i < formula->input_count; i++)
    suggest_offer(&suggestion, formula->inputs[i].name);
  for (size_t i = 0; i < parser->symbols.count; i++) {
    const ModelSymbol *symbol = &parser->symbols.items[i];
    if (symbol->kind == SYMBOL_VARIABLE)
      suggest_offer(&suggestion, parser->model.variables.items[symbol->value].name);
  }
  parser_fail(parser, token, "unknown name '%.*s'%s", SPAN(token->text),
              suggestion.best ? suggest_sentence(&suggestion)
              : formula       ? "; list it under \"inputs\""
                              : "");
  free(name);
  return value_number(parser, token, TYPE_I32, 0);
}

static Parsed parse_formula_input(Parser *parser, const Token *token) {
  const int32_t index = parser->formula->find_input(parser->formula->context, token->text);
  if (index < 0)
    return unknown_name(parser, token);
  const ModelVariable *input = &parser->formula->inputs[index];
  Expr expr = {EXPR_VARIABLE, .value = index};
  if (input->is_array != parser_take(parser, "["))
    parser_fail(parser, token, "'%s' is %s", input->name,
                input->is_array ? "an array: pick a value with [index]" : "not an array");
  if (input->is_array) {
    expr = (Expr){EXPR_ELEMENT, 1, {parse_expression(parser).expr}, .value = index};
    parser_need(parser, "]");
  }
  return (Parsed){.expr = parser_node(parser, token, expr), .token = token, .outermost = expr.kind};
}

static Parsed use_variable(Parser *parser, const Token *token, uint32_t variable) {
  const ModelVariable known = parser->model.variables.items[variable];
  if (known.is_array)
    return (Parsed){PARSED_ARRAY, known.type, .variable = variable, .token = token};
  if (variable == parser->initialising && !known.is_static)
    parser_emit(parser, (Statement){STATEMENT_DECLARE, .variable = variable});
  LIST_PUSH(&parser->mentions, ((Mention){variable, false, token}));
  Parsed place = value_variable(parser, token, variable);
  place.kind = parser->declared.items[variable].is_const ? PARSED_VALUE : PARSED_PLACE;
  return place;
}

static Parsed parse_name(Parser *parser) {
  const Token *token = parser->at;
  const ModelSymbol *symbol = parser_find(parser, token, false);
  if (!parser->formula && (parser_sees_type(parser, token) || token_is(token, "NULL") ||
                           token_is(token, "goto") || token_is(token, "else")))
    parser_expected(parser, "a value");
  parser_next(parser);
  if (parser_take(parser, "("))
    return parse_call(parser, token);
  if (parser->formula)
    return parse_formula_input(parser, token);
  if (!symbol || parser->failed)
    return unknown_name(parser, token);
  if (symbol->kind == SYMBOL_FUNCTION)
    parser_fail(parser, token, "a model has no pointers to functions; call this one with ( )");
  return symbol->kind == SYMBOL_VARIABLE ? use_variable(parser, token, (uint32_t)symbol->value)
                                         : value_number(parser, token, symbol->type, symbol->value);
}

Parsed parse_primary(Parser *parser) {
  const Token *token = parser->at;
  if (parser_take(parser, "(")) {
    Parsed inner = parse_expression(parser);
    parser_need(parser, ")");
    inner.parenthesized = true;
    return inner;
  }
  switch (token->kind) {
  case TOKEN_NUMBER: return parse_number(parser, parser_next(parser));
  case TOKEN_CHARACTER: return parse_character(parser, parser_next(parser));
  case TOKEN_NAME: return parse_name(parser);
  case TOKEN_STRING:
    parser_fail(parser, token,
                "a model has no pointers, so a string can only initialise an array of char");
    break;
  default: parser_expected(parser, "a number, a name or '('"); break;
  }
  return value_number(parser, token, TYPE_I32, 0);
}

Parsed value_length(Parser *parser, Parsed array) {
  const Declared declared = parser->declared.items[array.variable];
  Parsed length = value_of_node(parser, array.token, declared.extents[array.indices]);
  for (uint32_t i = array.indices + 1; i < declared.rank; i++)
    length = value_binary(parser, array.token, EXPR_MUL, length,
                          value_of_node(parser, array.token, declared.extents[i]));
  return length;
}

// Only the later indices need a check of their own: with those in range, the element is outside the
// array exactly if the first one is.
Parsed value_element(Parser *parser, Parsed array, Parsed index) {
  const Declared declared = parser->declared.items[array.variable];
  const Token *token = array.token;
  // Unsigned arithmetic could wrap back into the array.
  if (type_promoted(index.type) != TYPE_I32)
    index = value_convert(parser, index, TYPE_I64);
  if (array.indices)
    index.expr = parser_node(parser, token,
                             (Expr){EXPR_WITHIN,
                                    2,
                                    {index.expr, declared.extents[array.indices]},
                                    .type = type_promoted(index.type)});
  if (++array.indices < declared.rank)
    index = value_binary(parser, token, EXPR_MUL, index, value_length(parser, array));
  if (array.indices > 1)
    index = value_binary(parser, token, EXPR_ADD, value_of_node(parser, token, array.expr), index);
  array.expr = index.expr;
  array.parenthesized = false;
  if (array.indices < declared.rank)
    return array;
  array.kind = declared.is_const ? PARSED_VALUE : PARSED_PLACE;
  array.outermost = EXPR_ELEMENT;
  array.expr = parser_node(parser, token,
                           (Expr){EXPR_ELEMENT, 1, {index.expr}, array.type, array.variable, 0});
  return array;
}
