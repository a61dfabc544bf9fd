// The operators of formulas and models, by precedence climbing.
#include "base/alloc.h"
#include "problem/language/parser.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *symbol, *assigning;
  ExprKind kind;
  uint32_t precedence;
} BinaryOperator;

static const BinaryOperator operators[] = {
    {"||", NULL, EXPR_OR, 1},     {"&&", NULL, EXPR_AND, 2},    {"|", "|=", EXPR_BIT_OR, 3},
    {"^", "^=", EXPR_BIT_XOR, 4}, {"&", "&=", EXPR_BIT_AND, 5}, {"==", NULL, EXPR_EQ, 6},
    {"!=", NULL, EXPR_NE, 6},     {"<", NULL, EXPR_LT, 7},      {"<=", NULL, EXPR_LE, 7},
    {">", NULL, EXPR_GT, 7},      {">=", NULL, EXPR_GE, 7},     {"<<", "<<=", EXPR_SHL, 8},
    {">>", ">>=", EXPR_SHR, 8},   {"+", "+=", EXPR_ADD, 9},     {"-", "-=", EXPR_SUB, 9},
    {"*", "*=", EXPR_MUL, 10},    {"/", "/=", EXPR_DIV, 10},    {"%", "%=", EXPR_REM, 10},
};

static const BinaryOperator *next_operator(const Parser *parser, bool assigning) {
  for (size_t i = 0; parser->at->kind == TOKEN_SYMBOL && i < COUNT_OF(operators); i++) {
    const char *symbol = assigning ? operators[i].assigning : operators[i].symbol;
    if (symbol && parser_sees(parser, symbol))
      return &operators[i];
  }
  return NULL;
}

static Parsed descend(Parser *parser, Parsed (*parse)(Parser *parser)) {
  if (!parser_descend(parser))
    return value_number(parser, parser->at, TYPE_I32, 0);
  const Parsed parsed = parse(parser);
  parser->nesting--;
  return parsed;
}

static Parsed change(Parser *parser, const Token *token, Parsed place, Parsed value) {
  if (place.kind != PARSED_PLACE)
    parser_fail(parser, token,
                "only a variable that is not const, or an element of one, can be changed");
  if (!parser->failed && !parser->model.variables.items[place.variable].is_array)
    LIST_PUSH(&parser->mentions, ((Mention){place.variable, true, token}));
  return value_store(parser, token, place, value);
}

static Parsed count_by_one(Parser *parser, const Token *token, Parsed place) {
  const ExprKind kind = token_is(token, "++") ? EXPR_ADD : EXPR_SUB;
  const Parsed one = value_number(parser, token, TYPE_I32, 1);
  return change(parser, token, place, value_binary(parser, token, kind, place, one));
}

static Parsed parse_postfix(Parser *parser) {
  const size_t first = parser->mentions.count;
  Parsed parsed = parse_primary(parser);
  while (!parser->formula) {
    const Token *token = parser->at;
    const size_t middle = parser->mentions.count;
    if (parser_take(parser, "[")) {
      if (parsed.kind != PARSED_ARRAY)
        parser_fail(parser, token, "what stands before this is not an array");
      const Parsed index = value_use(parser, parse_expression(parser));
      parser_need(parser, "]");
      check_unordered(parser, first, middle);
      parsed = parser->failed ? index : value_element(parser, parsed, index);
    } else if (parser_take(parser, "++") || parser_take(parser, "--")) {
      parsed = count_by_one(parser, token, parsed);
      parsed.kind = PARSED_POSTFIX;
    } else {
      break;
    }
  }
  return parsed;
}

static Parsed parse_unary(Parser *parser);

static bool sees_type_in_parentheses(const Parser *parser) {
  return !parser->formula && parser_sees(parser, "(") && parser_sees_type(parser, parser->at + 1);
}

static IntType parse_type_in_parentheses(Parser *parser) {
  parser_next(parser);
  const IntType type = parse_type_name(parser);
  parser_need(parser, ")");
  return type;
}

// Its operand is not evaluated, so the operand's effects are dropped.
static Parsed parse_sizeof(Parser *parser, const Token *token) {
  const size_t postponed = parser->postponed.count;
  const size_t mentions = parser->mentions.count;
  const StatementList outer = parser_begin_list(parser);
  const Parsed operand = sees_type_in_parentheses(parser)
                             ? (Parsed){.type = parse_type_in_parentheses(parser)}
                             : descend(parser, parse_unary);
  parser_end_list(parser, outer);
  parser->postponed.count = postponed;
  parser->mentions.count = mentions;
  const Parsed bytes = value_number(parser, token, TYPE_U64, (type_bits(operand.type) + 7) / 8);
  if (operand.kind != PARSED_ARRAY)
    return bytes;
  if (!operand.indices && parser->model.variables.items[operand.variable].is_parameter)
    parser_fail(parser, token,
                "sizeof an array parameter is the size of a pointer; pass the length too");
  return value_binary(parser, token, EXPR_MUL, value_length(parser, operand), bytes);
}

static Parsed parse_cast(Parser *parser) {
  const Token *token = parser->at;
  const IntType type = parse_type_in_parentheses(parser);
  const Parsed operand = descend(parser, parse_unary);
  if (type != TYPE_VOID)
    return value_convert(parser, operand, type);
  value_discard(parser, operand, parser->postponed.count);
  return (Parsed){.type = TYPE_VOID, .token = token};
}

static Parsed negate(Parser *parser, const Token *token, Parsed operand) {
  Expr *expr = &parser->model.exprs.items[operand.expr];
  if (!parser->formula || expr->kind != EXPR_NUMBER)
    return value_unary(parser, token, EXPR_NEGATE, operand);
  expr->value = (int64_t)(0 - (uint64_t)expr->value); // -5 is one literal
  return operand;
}

static Parsed parse_unary(Parser *parser) {
  const Token *token = parser->at;
  if (parser_take(parser, "+")) {
    const Parsed operand = descend(parser, parse_unary);
    return value_convert(parser, operand, type_promoted(operand.type));
  }
  if (parser_take(parser, "-"))
    return negate(parser, token, descend(parser, parse_unary));
  if (parser_take(parser, "~") || parser_take(parser, "!"))
    return value_unary(parser, token, token_is(token, "~") ? EXPR_COMPLEMENT : EXPR_NOT,
                       descend(parser, parse_unary));
  if (parser_take(parser, "++") || parser_take(parser, "--"))
    return count_by_one(parser, token, descend(parser, parse_unary));
  if (!parser->formula && parser_take(parser, "sizeof"))
    return parse_sizeof(parser, token);
  return sees_type_in_parentheses(parser) ? parse_cast(parser) : parse_postfix(parser);
}

// Pitfalls are what C reads in another way than a mathematician would, such as 0 < x < 10 and x^2.

// An operand as it was typed. Parentheses, and numbers in hex or binary, show that the writer
// knows C, so they are never warned of.
typedef struct {
  ExprKind kind; // of its outermost operator
  bool parenthesized;
  // Whether the word next to the operator is a number in decimal, as the 2 is in x ^ 2 + 1.
  bool decimal;
  int64_t value;
} Written;

// x ^ 1 and x ^ 7 are common as exclusive or, and rare as powers.
enum { LEAST_EXPONENT = 2, GREATEST_EXPONENT = 5 };

static bool shifts(ExprKind kind) {
  return kind == EXPR_SHL || kind == EXPR_SHR;
}

static bool is_truth(Written operand) {
  return expr_compares(operand.kind) || operand.kind == EXPR_NOT || operand.kind == EXPR_AND ||
         operand.kind == EXPR_OR;
}

static bool is_bare_comparison(Written operand) {
  return expr_compares(operand.kind) && !operand.parenthesized;
}

static bool is_decimal(Written operand, int64_t least, int64_t most) {
  return operand.decimal && operand.value >= least && operand.value <= most;
}

static bool looks_like_power(Written left, Written right) {
  return !shifts(left.kind) && !shifts(right.kind) &&
         (is_decimal(right, LEAST_EXPONENT, GREATEST_EXPONENT) || is_decimal(left, 2, 2) ||
          is_decimal(left, 10, 10));
}

static const char *comparison_pitfall(Written left, Written right) {
  if ((is_bare_comparison(left) && (!is_truth(right) || left.kind == EXPR_EQ)) ||
      (is_bare_comparison(right) && !is_truth(left)))
    return "comparisons do not chain: this one sees only the 0 or 1 that its neighbour gives; "
           "for a range, write 0 < x && x < 10";
  if (left.kind == EXPR_NOT && !left.parenthesized && !is_truth(right))
    return "! applies to the left side alone; to deny the comparison, write !(a == b)";
  return NULL;
}

// The warning for a binary operator between these operands, or NULL.
static const char *pitfall_find(ExprKind kind, Written left, Written right) {
  if (expr_compares(kind))
    return comparison_pitfall(left, right);
  if (kind == EXPR_BIT_XOR && looks_like_power(left, right))
    return "^ is exclusive or, not a power: write x * x for a square, 1 << n for a power of two, "
           "or the number in hex if exclusive or is meant";
  if ((kind == EXPR_BIT_AND || kind == EXPR_BIT_XOR || kind == EXPR_BIT_OR) &&
      (is_bare_comparison(left) || is_bare_comparison(right)) && is_truth(left) != is_truth(right))
    return "the comparison is done before this operator; write (x & 1) == 0 to compare its result";
  if (shifts(kind) && !right.parenthesized && (right.kind == EXPR_ADD || right.kind == EXPR_SUB))
    return "+ and - are done before a shift; write (1 << n) - 1 or 1 << (n - 1) to say which is "
           "meant";
  if ((kind == EXPR_OR || kind == EXPR_AND) && is_truth(left) && right.kind == EXPR_NUMBER &&
      is_decimal(right, 2, INT64_MAX))
    return "a number other than 0 is always true; write x == 1 || x == 2 to compare with both";
  if (kind == EXPR_DIV && left.kind == EXPR_NUMBER && right.kind == EXPR_NUMBER &&
      is_decimal(right, 2, INT64_MAX) && is_decimal(left, 1, right.value - 1))
    return "division drops the fraction, so this is 0; multiply first, as in x * 2 / 3";
  return NULL;
}

// `edge` is the operand's token next to the operator.
static Written written(Parsed operand, const Token *edge) {
  const bool decimal = edge->kind == TOKEN_NUMBER && !edge->from_macro &&
                       strspn(edge->text.text, "0123456789") == edge->text.length;
  return (Written){operand.outermost, operand.parenthesized, decimal,
                   decimal ? strtoll(edge->text.text, NULL, 10) : 0};
}

// The effects of the right side of && or || happen only if the left side leaves the answer open.
static Parsed join_logically(Parser *parser, const Token *token, ExprKind kind, Parsed left,
                             Parsed right, StatementList effects) {
  if (!effects.first)
    return value_binary(parser, token, kind, left, right);
  const size_t kept = parser->postponed.count;
  const Parsed truth = value_temporary(parser, token, TYPE_BOOL);
  const Parsed settled = value_number(parser, token, TYPE_BOOL, kind == EXPR_OR);
  const StatementList outer = parser_end_list(parser, effects);
  value_discard(parser, value_store(parser, token, truth, right), kept);
  const StatementList open = parser_begin_list(parser);
  value_discard(parser, value_store(parser, token, truth, settled), kept);
  const StatementList closed = parser_end_list(parser, outer);
  parser_emit_if(parser, left.expr, kind == EXPR_AND ? open : closed,
                 kind == EXPR_AND ? closed : open);
  return (Parsed){PARSED_VALUE, TYPE_I32, truth.expr, .token = token, .outermost = kind};
}

static Parsed parse_binary(Parser *parser, uint32_t lowest) {
  const size_t kept = parser->postponed.count;
  const size_t first = parser->mentions.count;
  Parsed left = parse_unary(parser);
  for (;;) {
    const BinaryOperator *next = next_operator(parser, false);
    if (!next || next->precedence < lowest)
      return left;
    const bool is_logical = next->kind == EXPR_AND || next->kind == EXPR_OR;
    const Token *token = parser->at;
    const Written before = written(left, token - 1);
    left = is_logical ? value_finish(parser, left, kept) : value_use(parser, left);
    parser_next(parser);
    const size_t middle = parser->mentions.count;
    const StatementList outer = parser_begin_list(parser);
    Parsed right = parse_binary(parser, next->precedence + 1);
    const char *warning = pitfall_find(next->kind, before, written(right, token + 1));
    if (warning && !token->from_macro)
      parser_warn(parser, token, warning);
    right = is_logical ? value_finish(parser, right, kept) : value_use(parser, right);
    const StatementList effects = parser_end_list(parser, outer);
    if (is_logical) {
      left = join_logically(parser, token, next->kind, left, right, effects);
      continue;
    }
    list_append(parser, &parser->list, effects);
    check_unordered(parser, first, middle);
    left = value_binary(parser, token, next->kind, left, right);
  }
}

// Leaves the side's effects in `effects`.
static Parsed parse_side(Parser *parser, Parsed (*parse)(Parser *parser), StatementList *effects) {
  const size_t kept = parser->postponed.count;
  const StatementList outer = parser_begin_list(parser);
  Parsed side = parse(parser);
  if (side.type == TYPE_VOID)
    value_discard(parser, side, kept);
  else
    side = value_finish(parser, side, kept);
  *effects = parser_end_list(parser, outer);
  return side;
}

static Parsed parse_choice(Parser *parser) {
  const size_t kept = parser->postponed.count;
  Parsed condition = parse_binary(parser, 0);
  const Token *token = parser->at;
  if (!parser_take(parser, "?"))
    return condition;
  condition = value_finish(parser, condition, kept);
  StatementList effects[2];
  Parsed sides[2];
  sides[0] = parse_side(parser, parse_expression, &effects[0]);
  parser_need(parser, ":");
  sides[1] = parse_side(parser, parse_conditional, &effects[1]);
  if (sides[0].type == TYPE_VOID || sides[1].type == TYPE_VOID) {
    parser_emit_if(parser, condition.expr, effects[0], effects[1]);
    return (Parsed){.type = TYPE_VOID, .token = token};
  }
  const IntType type = type_common(sides[0].type, sides[1].type);
  Parsed result = {PARSED_VALUE, type, .token = token, .outermost = EXPR_CHOOSE};
  for (size_t i = 0; i < 2; i++)
    sides[i] = value_convert(parser, sides[i], type);
  if (!effects[0].first && !effects[1].first) {
    result.expr = parser_node(
        parser, token,
        (Expr){EXPR_CHOOSE, 3, {condition.expr, sides[0].expr, sides[1].expr}, .type = type});
    return result;
  }
  const Parsed chosen = value_temporary(parser, token, type);
  for (size_t i = 0; i < 2; i++) {
    const StatementList outer = parser_end_list(parser, effects[i]);
    value_discard(parser, value_store(parser, token, chosen, sides[i]), kept);
    effects[i] = parser_end_list(parser, outer);
  }
  parser_emit_if(parser, condition.expr, effects[0], effects[1]);
  result.expr = chosen.expr;
  return result;
}

Parsed parse_conditional(Parser *parser) {
  return descend(parser, parse_choice);
}

Parsed parse_assignment(Parser *parser) {
  const size_t first = parser->mentions.count;
  const Parsed place = parse_conditional(parser);
  const Token *token = parser->at;
  const BinaryOperator *combining = next_operator(parser, true);
  if (parser->formula || !(combining || parser_sees(parser, "=")))
    return place;
  parser_next(parser);
  const size_t middle = parser->mentions.count;
  Parsed value = descend(parser, parse_assignment);
  check_unordered(parser, first, middle);
  if (combining)
    value = value_binary(parser, token, combining->kind, place, value);
  return change(parser, token, place, value);
}

Parsed parse_expression(Parser *parser) {
  const size_t kept = parser->postponed.count;
  Parsed parsed = parse_assignment(parser);
  while (!parser->formula && parser_take(parser, ",")) {
    value_discard(parser, parsed, kept);
    parsed = parse_assignment(parser);
  }
  return parsed;
}

int64_t parse_constant(Parser *parser, const char *what) {
  const Token *token = parser->at;
  int64_t value = 0;
  if (!value_is_constant(parser, value_use(parser, parse_conditional(parser)), &value))
    parser_fail(parser, token, "%s must be a constant with a defined value", what);
  return value;
}
