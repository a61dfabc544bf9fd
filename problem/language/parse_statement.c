// Statements. All three loops become STATEMENT_LOOP, and `switch` becomes blocks within blocks.
#include "base/alloc.h"
#include "problem/language/parser.h"

#include <stdlib.h>

static void parse_statement(Parser *parser);

static size_t open_scope(Parser *parser) {
  const size_t outer = parser->scope;
  parser->scope = parser->symbols.count;
  return outer;
}

static void close_scope(Parser *parser, size_t outer) {
  parser->symbols.count = parser->scope;
  parser->scope = outer;
}

static Parsed parse_full_value(Parser *parser) {
  parser->mentions.count = 0;
  return value_finish(parser, parse_expression(parser), 0);
}

static void parse_effects_until(Parser *parser, const char *end) {
  parser->mentions.count = 0;
  if (!parser_sees(parser, end))
    value_discard(parser, parse_expression(parser), 0);
  parser_need(parser, end);
}

static Parsed parse_value_in_parentheses(Parser *parser) {
  parser_need(parser, "(");
  const Parsed value = parse_full_value(parser);
  parser_need(parser, ")");
  return value;
}

static StatementList parse_body(Parser *parser) {
  const StatementList outer = parser_begin_list(parser);
  parse_statement(parser);
  return parser_end_list(parser, outer);
}

static StatementList new_statement(Parser *parser, Statement statement) {
  const uint32_t index = model_add_statement(&parser->model, statement);
  return (StatementList){index, index};
}

static Statement *statement_at(Parser *parser, StatementList single) {
  return &parser->model.statements.items[single.first];
}

static void emit_break_if(Parser *parser, Parsed condition, uint32_t enclosing) {
  const Statement leave = {STATEMENT_BREAK, .enclosing = enclosing,
                           .offset = condition.token->offset};
  parser_emit_if(parser, condition.expr, new_statement(parser, leave), (StatementList){0});
}

static void emit_loop_test(Parser *parser, Parsed condition, StatementList loop) {
  emit_break_if(parser, value_unary(parser, condition.token, EXPR_NOT, condition), loop.first);
}

static StatementList parse_loop_body(Parser *parser, StatementList loop) {
  const uint32_t break_target = parser->break_target;
  const uint32_t continue_target = parser->continue_target;
  parser->break_target = parser->continue_target = loop.first;
  const StatementList body = parse_body(parser);
  parser->break_target = break_target;
  parser->continue_target = continue_target;
  return body;
}

// A test that has effects becomes the beginning of the body, which this returns.
static StatementList parse_loop_test(Parser *parser, StatementList loop) {
  const StatementList outer = parser_begin_list(parser);
  const Parsed condition = parse_full_value(parser);
  int64_t constant = 0;
  if (parser->list.first || value_is_constant(parser, condition, &constant))
    emit_loop_test(parser, condition, loop);
  else
    statement_at(parser, loop)->value = condition.expr;
  return parser_end_list(parser, outer);
}

static void parse_loop(Parser *parser, const Token *word) {
  const size_t scope = open_scope(parser);
  const StatementList loop =
      new_statement(parser, (Statement){STATEMENT_LOOP, .offset = word->offset});
  const bool is_for = token_is(word, "for");
  const bool is_do = token_is(word, "do");
  StatementList body = {0};
  if (!is_do)
    parser_need(parser, "(");
  if (is_for && parser_sees_type(parser, parser->at))
    parse_declaration(parser);
  else if (is_for)
    parse_effects_until(parser, ";");
  if (!is_do && !(is_for && parser_sees(parser, ";")))
    body = parse_loop_test(parser, loop);
  if (!is_do)
    parser_need(parser, is_for ? ";" : ")");
  const StatementList outer = parser_begin_list(parser); // for what follows each round
  if (is_for)
    parse_effects_until(parser, ")");
  list_append(parser, &body, parse_loop_body(parser, loop));
  if (is_do) {
    parser_need(parser, "while");
    emit_loop_test(parser, parse_value_in_parentheses(parser), loop);
    parser_need(parser, ";");
  }
  statement_at(parser, loop)->other = parser_end_list(parser, outer).first;
  statement_at(parser, loop)->body = body.first;
  list_append(parser, &parser->list, loop);
  close_scope(parser, scope);
}

static void parse_if(Parser *parser) {
  const Parsed condition = parse_value_in_parentheses(parser);
  const StatementList yes = parse_body(parser);
  const StatementList no = parser_take(parser, "else") ? parse_body(parser) : (StatementList){0};
  parser_emit_if(parser, condition.expr, yes, no);
}

static void parse_block_item(Parser *parser) {
  if (parser_sees_type(parser, parser->at))
    parse_declaration(parser);
  else
    parse_statement(parser);
}

static bool takes_block_end(Parser *parser) {
  if (parser->at == parser->end)
    parser_expected(parser, "'}'");
  return parser->failed || parser_take(parser, "}");
}

void parse_block_items(Parser *parser) {
  while (!takes_block_end(parser))
    parse_block_item(parser);
}

// Each label closes a block around all that came before it, so breaking out of that block jumps to
// the label. The innermost block holds the tests.
typedef struct {
  Parsed value;
  StatementList tests, innermost, latest;
  uint32_t otherwise;
  PARSER_LIST(int64_t) labels;
} OpenSwitch;

static void parse_label(Parser *parser, OpenSwitch *open, const Token *word) {
  if (++parser->case_count > MAX_MODEL_CASES)
    parser_fail(parser, word, "there are more than the limit of %d cases", MAX_MODEL_CASES);
  if (!open->latest.first || parser->list.last != open->latest.first) {
    parser->list = open->latest = new_statement(
        parser, (Statement){STATEMENT_BLOCK, .body = parser->list.first, .offset = word->offset});
    open->innermost = open->innermost.first ? open->innermost : open->latest;
  }
  bool repeats = token_is(word, "default") && open->otherwise;
  if (token_is(word, "default")) {
    open->otherwise = open->latest.first;
  } else {
    const IntType type = type_promoted(open->value.type);
    const int64_t label = type_convert(type, parse_constant(parser, "a case"));
    for (size_t i = 0; i < open->labels.count; i++)
      repeats |= open->labels.items[i] == label;
    LIST_PUSH(&open->labels, label);
    const StatementList outer = parser_end_list(parser, open->tests);
    const Parsed constant = value_number(parser, word, type, label);
    emit_break_if(parser, value_binary(parser, word, EXPR_EQ, open->value, constant),
                  open->latest.first);
    open->tests = parser_end_list(parser, outer);
  }
  if (repeats)
    parser_fail(parser, word, "this switch has that case already");
  parser_need(parser, ":");
}

// A jump to a label may pass over a declaration, whose variable then has no value.
static void declare_skipped(Parser *parser, const Token *word) {
  for (size_t i = parser->scope; i < parser->symbols.count; i++) {
    const ModelSymbol *symbol = &parser->symbols.items[i];
    if (symbol->kind != SYMBOL_VARIABLE || parser->model.variables.items[symbol->value].is_static)
      continue;
    if (parser->model.variables.items[symbol->value].is_array)
      parser_fail(parser, word, "put braces around the case that declares '%.*s'",
                  SPAN(symbol->name));
    parser_emit(parser, (Statement){STATEMENT_DECLARE, .variable = (uint32_t)symbol->value,
                                    .offset = word->offset});
  }
}

static void parse_switch(Parser *parser, const Token *word) {
  OpenSwitch open = {.value = parse_value_in_parentheses(parser)};
  if (parser->model.exprs.items[open.value.expr].operand_count)
    open.value = value_in_temporary(parser, open.value);
  const StatementList whole =
      new_statement(parser, (Statement){STATEMENT_BLOCK, .offset = word->offset});
  const uint32_t break_target = parser->break_target;
  const size_t scope = open_scope(parser);
  const StatementList outer = parser_begin_list(parser);
  parser->break_target = whole.first;
  parser_need(parser, "{");
  while (!takes_block_end(parser))
    if (parser_sees(parser, "case") || parser_sees(parser, "default"))
      parse_label(parser, &open, parser_next(parser));
    else
      parse_block_item(parser);
  const Statement no_match = {STATEMENT_BREAK,
                              .enclosing = open.otherwise ? open.otherwise : whole.first,
                              .offset = word->offset};
  list_append(parser, &open.tests, new_statement(parser, no_match));
  statement_at(parser, whole)->body = parser_end_list(parser, outer).first;
  statement_at(parser, open.innermost.first ? open.innermost : whole)->body = open.tests.first;
  declare_skipped(parser, word);
  list_append(parser, &parser->list, whole);
  parser->break_target = break_target;
  close_scope(parser, scope);
  free(open.labels.items);
}

static void parse_return(Parser *parser, const Token *word) {
  const IntType type = parser->model.functions.items[parser->function].type;
  Statement leave = {STATEMENT_RETURN, .offset = word->offset};
  if (type == TYPE_VOID || parser_sees(parser, ";")) {
    parse_effects_until(parser, ";");
  } else {
    leave.value = value_convert(parser, parse_full_value(parser), type).expr;
    parser_need(parser, ";");
  }
  parser_emit(parser, leave);
}

static void parse_jump(Parser *parser, const Token *word) {
  const bool breaks = token_is(word, "break");
  const uint32_t enclosing = breaks ? parser->break_target : parser->continue_target;
  if (!enclosing)
    parser_fail(parser, word, "this is not inside a loop%s", breaks ? " or a switch" : "");
  parser_need(parser, ";");
  parser_emit(parser, (Statement){breaks ? STATEMENT_BREAK : STATEMENT_CONTINUE,
                                  .enclosing = enclosing, .offset = word->offset});
}

static void parse_statement(Parser *parser) {
  const Token *word = parser->at;
  if (!parser_descend(parser))
    return;
  if (parser_take(parser, "{")) {
    const size_t scope = open_scope(parser);
    parse_block_items(parser);
    close_scope(parser, scope);
  } else if (parser_take(parser, "if")) {
    parse_if(parser);
  } else if (parser_take(parser, "for") || parser_take(parser, "while") ||
             parser_take(parser, "do")) {
    parse_loop(parser, word);
  } else if (parser_take(parser, "switch")) {
    parse_switch(parser, word);
  } else if (parser_take(parser, "return")) {
    parse_return(parser, word);
  } else if (parser_take(parser, "break") || parser_take(parser, "continue")) {
    parse_jump(parser, word);
  } else if (parser_sees(parser, "case") || parser_sees(parser, "default")) {
    parser_fail(parser, word, "a case must stand directly inside the braces of its switch");
  } else if (word->kind == TOKEN_NAME && token_is(word + 1, ":")) {
    parser_fail(parser, word, "a model has no labels or goto; use a loop, break or return");
  } else {
    parse_effects_until(parser, ";");
  }
  parser->nesting--;
}
