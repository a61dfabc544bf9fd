// The parser's entry points, its errors and its table of names.
#include "problem/language/parser.h"

#include "base/alloc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WARNING_BYTES = 4096 };

static const char no_pointers[] = "a model has no pointers; use an array and an index";
static const char no_structs[] = "a model has no structs or unions; use one array for each field";
static const char no_floats[] = "a model has no floating point (float, double); use integers";
static const char *const left_out[][2] = {
    {"*", no_pointers},
    {"&", no_pointers},
    {"->", no_pointers},
    {"NULL", no_pointers},
    {"struct", no_structs},
    {"union", no_structs},
    {".", no_structs},
    {"float", no_floats},
    {"double", no_floats},
    {"goto", "a model has no goto; use a loop, break or return"},
    {"...", "a model has no functions with a variable number of arguments"},
    {"/*", "this comment is never closed"},
    {"\"", "this quote is not closed on its line"},
    {"'", "this quote is not closed on its line"},
};

size_t parser_place(const Parser *parser, const Token *token) {
  const FormulaText *formula = parser->formula;
  return formula ? formula->place(formula->context, token->offset) : token->offset;
}

void parser_fail(Parser *parser, const Token *token, const char *format, ...) {
  if (parser->failed)
    return;
  char message[sizeof parser->error->message];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  error_at(parser->error, parser->source, parser_place(parser, token), "%s", message);
  parser->failed = true;
  parser->at = parser->end;
}

void parser_warn(Parser *parser, const Token *token, const char *warning) {
  if (!parser->warnings || parser->failed || parser->warnings->length >= MOST_WARNING_BYTES)
    return;
  Error place;
  error_at(&place, parser->source, parser_place(parser, token), "warning: %s", warning);
  error_describe(&place, parser->warnings);
}

const Token *parser_next(Parser *parser) {
  return parser->at == parser->end ? parser->at : parser->at++;
}

bool parser_sees(const Parser *parser, const char *text) {
  return token_is(parser->at, text);
}

bool parser_take(Parser *parser, const char *text) {
  return parser_sees(parser, text) && parser_next(parser);
}

void parser_expected(Parser *parser, const char *what) {
  const Token *at = parser->at;
  const bool ends = at == parser->end;
  if (at > parser->first && token_is(at, "*") && token_is(at - 1, "*") && !at->follows_space &&
      parser->formula)
    parser_fail(parser, at, "there is no power operator; write x * x, or 1 << n");
  if (parser->formula && *at->text.text == '=')
    parser_fail(parser, at, "expected %s; a comparison is written == or <= or >=", what);
  if (parser->formula)
    parser_fail(parser, at, "expected %s%s", what,
                ends ? ", but the formula ends" : " in the formula");
  if (token_is(at, "\x1b"))
    parser_fail(parser, at, "this is a terminal's colour code; save the model as plain text");
  for (size_t i = 0; i < COUNT_OF(left_out); i++)
    if (token_is(at, left_out[i][0]))
      parser_fail(parser, at, "%s", left_out[i][1]);
  if (ends)
    parser_fail(parser, at, "expected %s, but the text ends here", what);
  parser_fail(parser, at, "expected %s before '%.*s'", what, SPAN(at->text));
}

void parser_need(Parser *parser, const char *symbol) {
  if (parser_take(parser, symbol))
    return;
  // A forgotten semicolon belongs to the line before.
  if (*symbol == ';' && parser->at->starts_line && parser->at > parser->first)
    parser_fail(parser, parser->at - 1, "expected ';' after this");
  char quoted[16];
  (void)snprintf(quoted, sizeof quoted, "'%s'", symbol);
  parser_expected(parser, quoted);
}

bool parser_descend(Parser *parser) {
  if (parser->nesting == MAX_NESTING)
    parser_fail(parser, parser->at, "the %s is nested deeper than the limit of %d levels",
                parser->formula ? "formula" : "model", MAX_NESTING);
  parser->nesting += !parser->failed;
  return !parser->failed;
}

const ModelSymbol *parser_find(const Parser *parser, const Token *name, bool is_tag) {
  for (size_t i = parser->symbols.count; name->kind == TOKEN_NAME && i-- > 0;) {
    const ModelSymbol *symbol = &parser->symbols.items[i];
    if (same_spelling(symbol->name, name->text) && (symbol->kind == SYMBOL_ENUM_TAG) == is_tag)
      return symbol;
  }
  return NULL;
}

void parser_define(Parser *parser, const Token *name, ModelSymbol symbol) {
  const ModelSymbol *known = parser_find(parser, name, symbol.kind == SYMBOL_ENUM_TAG);
  if (known && (size_t)(known - parser->symbols.items) >= parser->scope)
    parser_fail(parser, name, "'%.*s' is already declared here", SPAN(name->text));
  if (parser->symbols.count == MAX_MODEL_NAMES)
    parser_fail(parser, name, "there are more than the limit of %d names", MAX_MODEL_NAMES);
  symbol.name = name->text;
  LIST_PUSH(&parser->symbols, symbol);
}

static Parser parser_open(const Source *source, const Tokens *tokens, Text *warnings,
                          Error *error) {
  Parser parser = {.source = source,
                   .warnings = warnings,
                   .error = error,
                   .at = tokens->items,
                   .first = tokens->items,
                   .end = &tokens->items[tokens->count - 1],
                   .model = model_empty()};
  LIST_PUSH(&parser.depths, 0);
  return parser;
}

static bool parser_close(Parser *parser) {
  model_free(&parser->model);
  free(parser->depths.items);
  free(parser->declared.items);
  free(parser->uses.items);
  free(parser->symbols.items);
  free(parser->postponed.items);
  free(parser->mentions.items);
  return !parser->failed;
}

bool parse_directive_condition(const Source *source, const Tokens *tokens, bool *holds,
                               Error *error) {
  Parser parser = parser_open(source, tokens, NULL, error);
  *holds = parse_constant(&parser, "the condition of #if") != 0;
  if (parser.at != parser.end)
    parser_expected(&parser, "an operator");
  return parser_close(&parser);
}

bool formula_parse(const FormulaText *text, Formula *formula, Text *warnings, Error *error) {
  Tokens tokens = {0};
  tokens_split(text->text, true, &tokens);
  Parser parser = parser_open(text->source, &tokens, warnings, error);
  parser.formula = text;
  parser.model.exprs.count = 0; // a formula has no node for "none"
  parse_conditional(&parser);
  if (parser.at != parser.end)
    parser_expected(&parser, "an operator");
  *formula = parser.model.exprs;
  parser.model.exprs = (Exprs){0};
  free(tokens.items);
  return parser_close(&parser);
}

typedef PARSER_LIST(uint32_t) Callees;

static void list_callees(const Model *model, uint32_t first, Callees *callees) {
  for (uint32_t at = first; at; at = model->statements.items[at].next) {
    const Statement *statement = &model->statements.items[at];
    if (statement->kind == STATEMENT_CALL)
      LIST_PUSH(callees, statement->function);
    list_callees(model, statement->body, callees);
    list_callees(model, statement->other, callees);
  }
}

static void mark_reached(const Callees *callees, uint32_t from, bool *reached) {
  for (size_t i = 0; i < callees[from].count; i++)
    if (!reached[callees[from].items[i]]) {
      reached[callees[from].items[i]] = true;
      mark_reached(callees, callees[from].items[i], reached);
    }
}

static void find_recursion(Model *model) {
  const size_t count = model->functions.count;
  Callees *callees = alloc_zeroed(count, sizeof *callees);
  bool *reached = alloc_zeroed(count, sizeof *reached);
  for (size_t i = 0; i < count; i++)
    list_callees(model, model->functions.items[i].body, &callees[i]);
  for (uint32_t i = 0; i < count; i++) {
    memset(reached, 0, count);
    mark_reached(callees, i, reached);
    model->functions.items[i].is_recursive = reached[i];
  }
  for (size_t i = 0; i < count; i++)
    free(callees[i].items);
  free(callees);
  free(reached);
}

static void check_functions(Parser *parser) {
  bool has_main = false;
  for (uint32_t i = 0; i < parser->uses.count; i++) {
    const FunctionUse *use = &parser->uses.items[i];
    const char *name = parser->model.functions.items[i].name;
    if (use->first_call && !use->is_defined)
      parser_fail(parser, use->first_call, "'%s' is declared, but never defined", name);
    if (strcmp(name, "main") != 0 || !use->is_defined)
      continue;
    if (use->first_call)
      parser_fail(parser, use->first_call, "a model cannot call main");
    has_main = true;
    parser->model.main = i;
  }
  if (!has_main)
    parser_fail(parser, parser->end, "the model has no function main");
}

bool model_parse(const Source *source, Model *model, Text *warnings, Error *error) {
  Tokens tokens = {0};
  *model = (Model){0};
  if (source->length > MAX_MODEL_BYTES)
    return error_at(error, source, MAX_MODEL_BYTES, "the model is larger than the limit of %d KiB",
                    MAX_MODEL_BYTES >> 10);
  bool done = tokens_preprocess(source, &tokens, error);
  if (done) {
    Parser parser = parser_open(source, &tokens, warnings, error);
    while (parser.at != parser.end)
      if (!parser_take(&parser, ";"))
        parse_declaration(&parser);
    check_functions(&parser);
    *model = parser.model;
    model->setup = parser.setup.first;
    parser.model = (Model){0};
    done = parser_close(&parser);
  }
  if (done)
    find_recursion(model);
  free(tokens.items);
  return done;
}
