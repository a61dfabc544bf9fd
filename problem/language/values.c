// Builds typed nodes by C's rules of conversion, and turns the effects of expressions into
// statements.
#include "base/alloc.h"
#include "problem/language/parser.h"

enum { LOOK_AHEAD = 200 }; // tokens; an expression that is longer is taken to hold a call

void list_append(Parser *parser, StatementList *list, StatementList more) {
  if (!more.first)
    return;
  *(list->first ? &parser->model.statements.items[list->last].next : &list->first) = more.first;
  list->last = more.last;
}

uint32_t parser_emit(Parser *parser, Statement statement) {
  const uint32_t index = model_add_statement(&parser->model, statement);
  list_append(parser, &parser->list, (StatementList){index, index});
  return index;
}

void parser_emit_if(Parser *parser, uint32_t condition, StatementList yes, StatementList no) {
  const Expr *test = &parser->model.exprs.items[condition];
  if (test->kind == EXPR_NUMBER)
    list_append(parser, &parser->list, test->value ? yes : no);
  else
    parser_emit(parser, (Statement){STATEMENT_IF, .value = condition, .body = yes.first,
                                    .other = no.first, .offset = test->offset});
}

StatementList parser_begin_list(Parser *parser) {
  return parser_end_list(parser, (StatementList){0});
}

StatementList parser_end_list(Parser *parser, StatementList outer) {
  const StatementList inner = parser->list;
  parser->list = outer;
  return inner;
}

// An operation on constants that is undefined stays, and is an error only if a run reaches it.
static void fold(const Exprs *exprs, Expr *expr) {
  int64_t values[3] = {0, expr->value, 0};
  if (expr->kind < EXPR_NEGATE || expr->kind == EXPR_ARRAY)
    return;
  for (uint32_t i = 0; i < expr->operand_count; i++) {
    const Expr *operand = &exprs->items[expr->operands[i]];
    const bool unneeded = i > 0 && (expr->kind == EXPR_CHOOSE ? (i == 1) == !values[0]
                                    : expr->kind == EXPR_AND  ? !values[0]
                                                              : expr->kind == EXPR_OR && values[0]);
    if (operand->kind != EXPR_NUMBER && !unneeded)
      return;
    values[i] = operand->value;
  }
  int64_t result = values[values[0] ? 1 : 2];
  if (expr->kind == EXPR_CHOOSE ||
      !operator_apply(expr->kind, expr->type, values[0], values[1], &result))
    *expr = (Expr){EXPR_NUMBER, .type = expr_type(expr), .value = result};
}

uint32_t parser_node(Parser *parser, const Token *token, Expr expr) {
  if (parser->formula && parser->model.exprs.count == MAX_FORMULA_NODES)
    parser_fail(parser, token, "the formula has more than the limit of %d terms",
                MAX_FORMULA_NODES);
  if (!parser->formula) {
    fold(&parser->model.exprs, &expr);
    uint32_t depth = 0;
    for (uint32_t i = 0; i < expr.operand_count; i++)
      if (parser->depths.items[expr.operands[i]] >= depth)
        depth = parser->depths.items[expr.operands[i]] + 1;
    if (depth > MAX_EXPRESSION_DEPTH)
      parser_fail(parser, token, "this expression chains more than the limit of %d operators",
                  MAX_EXPRESSION_DEPTH);
    LIST_PUSH(&parser->depths, depth);
  }
  expr.offset = parser_place(parser, token);
  return model_add_expr(&parser->model, expr);
}

static Parsed value_new(Parser *parser, const Token *token, IntType type, Expr expr) {
  return (Parsed){PARSED_VALUE, type, parser_node(parser, token, expr), .token = token,
                  .outermost = expr.kind};
}

Parsed value_number(Parser *parser, const Token *token, IntType type, int64_t value) {
  type = parser->formula ? TYPE_FORMULA : type;
  return value_new(parser, token, type, (Expr){EXPR_NUMBER, .type = type, .value = value});
}

Parsed value_variable(Parser *parser, const Token *token, uint32_t variable) {
  const IntType type = parser->model.variables.items[variable].type;
  Parsed place =
      value_new(parser, token, type, (Expr){EXPR_VARIABLE, .type = type, .value = variable});
  place.kind = PARSED_PLACE;
  place.variable = variable;
  return place;
}

Parsed value_temporary(Parser *parser, const Token *token, IntType type) {
  const ModelVariable variable = {
      .type = type, .function = parser->function, .offset = token->offset};
  return value_variable(parser, token, model_add_variable(&parser->model, variable));
}

Parsed value_of_node(const Parser *parser, const Token *token, uint32_t expr) {
  return (Parsed){PARSED_VALUE, expr_type(&parser->model.exprs.items[expr]), expr, .token = token};
}

bool value_is_constant(const Parser *parser, Parsed value, int64_t *constant) {
  const Expr *expr = &parser->model.exprs.items[value.expr];
  *constant = expr->value;
  return value.kind == PARSED_VALUE && expr->kind == EXPR_NUMBER;
}

IntType type_promoted(IntType type) {
  return type == TYPE_FORMULA || type > TYPE_I32 ? type : TYPE_I32;
}

// The types from TYPE_I32 on are listed in the order in which C prefers them.
IntType type_common(IntType a, IntType b) {
  return type_promoted(a > b ? a : b);
}

// Whether no call can see or change the place before the current expression is through.
static bool is_undisturbed(const Parser *parser, uint32_t place) {
  const Expr *expr = &parser->model.exprs.items[place];
  if (expr->kind != EXPR_VARIABLE)
    return false;
  if (!parser->model.variables.items[expr->value].is_static)
    return true;
  for (const Token *at = parser->at; !parser->open_calls && at - parser->at < LOOK_AHEAD; at++) {
    if (at == parser->end || token_is(at, ";") || token_is(at, "{"))
      return true;
    if (at->kind == TOKEN_NAME && token_is(at + 1, "(") && parser_find(parser, at, false))
      break;
  }
  return false;
}

static void emit_assignment(Parser *parser, const Token *token, uint32_t target, uint32_t value) {
  parser_emit(parser, (Statement){STATEMENT_ASSIGN, .target = target, .value = value,
                                  .offset = token->offset});
}

static uint32_t do_effect(Parser *parser, Parsed parsed) {
  Statement effect = parsed.effect;
  const uint32_t place = effect.target;
  if (place && is_undisturbed(parser, place)) {
    if (parsed.kind == PARSED_POSTFIX)
      LIST_PUSH(&parser->postponed, effect);
    else
      parser_emit(parser, effect);
    return place;
  }
  const uint32_t kept = value_temporary(parser, parsed.token, parsed.type).expr;
  if (parsed.kind == PARSED_POSTFIX)
    emit_assignment(parser, parsed.token, kept, place);
  else
    effect.target = kept;
  parser_emit(parser, effect);
  if (place && parsed.kind == PARSED_EFFECT)
    emit_assignment(parser, parsed.token, place, kept);
  return kept;
}

Parsed value_use(Parser *parser, Parsed parsed) {
  if (parsed.kind == PARSED_ARRAY)
    parser_fail(parser, parsed.token,
                "this is an array, and a model has no pointers: pick a value with [index]");
  if (parsed.type == TYPE_VOID)
    parser_fail(parser, parsed.token, "this has no value");
  if (parser->failed)
    return value_number(parser, parsed.token, TYPE_I32, 0);
  if (parsed.kind == PARSED_EFFECT || parsed.kind == PARSED_POSTFIX)
    parsed.expr = do_effect(parser, parsed);
  parsed.kind = PARSED_VALUE;
  return parsed;
}

Parsed value_convert(Parser *parser, Parsed value, IntType type) {
  value = value_use(parser, value);
  const Expr *expr = &parser->model.exprs.items[value.expr];
  if (!type_holds(type, expr_type(expr)))
    value.expr = parser_node(parser, value.token, (Expr){EXPR_CAST, 1, {value.expr}, .type = type});
  value.type = type;
  return value;
}

static Parsed value_operation(Parser *parser, const Token *token, Expr expr) {
  const bool is_truth = expr_type(&expr) == TYPE_BOOL && !parser->formula;
  return value_new(parser, token, is_truth ? TYPE_I32 : expr.type, expr);
}

Parsed value_unary(Parser *parser, const Token *token, ExprKind kind, Parsed a) {
  a = value_use(parser, a);
  return value_operation(parser, token, (Expr){kind, 1, {a.expr}, .type = type_promoted(a.type)});
}

Parsed value_binary(Parser *parser, const Token *token, ExprKind kind, Parsed a, Parsed b) {
  a = value_use(parser, a);
  b = value_use(parser, b);
  IntType type = type_promoted(a.type);
  if (kind != EXPR_SHL && kind != EXPR_SHR && kind != EXPR_AND && kind != EXPR_OR) {
    type = type_common(a.type, b.type);
    a = value_convert(parser, a, type);
    b = value_convert(parser, b, type);
  }
  return value_operation(parser, token, (Expr){kind, 2, {a.expr, b.expr}, .type = type});
}

// Whether a read or a call can put its value straight into a place of that type.
static bool fits_directly(const Parser *parser, Parsed value, IntType type) {
  if (value.kind != PARSED_EFFECT || value.effect.target || value.type == TYPE_VOID)
    return false;
  const Expr *low = &parser->model.exprs.items[value.effect.value];
  const Expr *high = &parser->model.exprs.items[value.effect.high];
  return type_holds(type, value.type) ||
         (value.effect.kind == STATEMENT_INPUT && low->kind == EXPR_NUMBER &&
          high->kind == EXPR_NUMBER && (low->value >= 0 || type_is_signed(type)) &&
          type_convert(type, low->value) == low->value &&
          type_convert(type, high->value) == high->value);
}

Parsed value_store(Parser *parser, const Token *token, Parsed place, Parsed value) {
  Statement effect = value.effect;
  if (!fits_directly(parser, value, place.type))
    effect = (Statement){STATEMENT_ASSIGN, .value = value_convert(parser, value, place.type).expr,
                         .offset = token->offset};
  effect.target = place.expr;
  return (Parsed){PARSED_EFFECT, place.type, .effect = effect, .token = token,
                  .outermost = EXPR_VARIABLE};
}

Parsed value_in_temporary(Parser *parser, Parsed value) {
  value = value_use(parser, value);
  const uint32_t kept = value_temporary(parser, value.token, value.type).expr;
  emit_assignment(parser, value.token, kept, value.expr);
  value.expr = kept;
  return value;
}

static void do_postponed(Parser *parser, size_t kept) {
  for (size_t i = kept; i < parser->postponed.count; i++)
    parser_emit(parser, parser->postponed.items[i]);
  parser->postponed.count = kept;
}

Parsed value_finish(Parser *parser, Parsed parsed, size_t kept) {
  parsed = value_use(parser, parsed);
  if (parser->postponed.count > kept)
    parsed = value_in_temporary(parser, parsed);
  do_postponed(parser, kept);
  return parsed;
}

void value_discard(Parser *parser, Parsed parsed, size_t kept) {
  if (parsed.kind == PARSED_EFFECT || parsed.kind == PARSED_POSTFIX) {
    if (parsed.effect.kind == STATEMENT_INPUT && !parsed.effect.target)
      value_use(parser, parsed);
    else
      parser_emit(parser, parsed.effect);
  } else if (parsed.kind != PARSED_ARRAY && parsed.type != TYPE_VOID &&
             parser->model.exprs.items[parsed.expr].operand_count) {
    // A value that nothing uses must still be defined.
    const Parsed one = value_number(parser, parsed.token, TYPE_I32, 1);
    const Parsed always = value_binary(parser, parsed.token, EXPR_BIT_OR, parsed, one);
    parser_emit(parser,
                (Statement){STATEMENT_CHECK, .value = always.expr, .offset = parsed.token->offset});
  }
  do_postponed(parser, kept);
}

void check_unordered(Parser *parser, size_t first, size_t middle) {
  const Mention *mentions = parser->mentions.items;
  for (size_t late = middle; late < parser->mentions.count; late++)
    for (size_t early = middle; early-- > first && middle - early <= LOOK_AHEAD;) {
      const uint32_t variable = mentions[late].variable;
      if (mentions[early].variable != variable ||
          !(mentions[early].changes | mentions[late].changes))
        continue;
      if (variable)
        parser_fail(parser, mentions[late].token,
                    "undefined behaviour: this expression changes '%s' and also uses it, in no "
                    "fixed order",
                    parser->model.variables.items[variable].name);
      parser_warn(parser, mentions[late].token,
                  "C does not say which of two reads in one expression comes first; c8opt reads "
                  "from left to right, but a C compiler may not");
      return;
    }
}
