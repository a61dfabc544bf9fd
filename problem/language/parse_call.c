// Calls: of the model's own functions, and of those that c8opt.h and C's library provide.
#include "base/alloc.h"
#include "base/suggest.h"
#include "problem/language/parser.h"

#include <stdlib.h>
#include <string.h>

typedef PARSER_LIST(Parsed) ParsedArguments;

typedef struct Builtin Builtin;
struct Builtin {
  const char *name;
  uint32_t argument_count;
  Parsed (*build)(Parser *parser, const Token *name, const Builtin *builtin, Parsed *arguments);
  uint32_t kind; // an ExprKind or a StatementKind
  IntType type;  // of its argument
};

static Parsed no_value(const Token *name) {
  return (Parsed){.type = TYPE_VOID, .token = name};
}

static void note_read(Parser *parser, const Token *name) {
  LIST_PUSH(&parser->mentions, ((Mention){0, true, name}));
  if (parser->in_function)
    parser->uses.items[parser->function].reads_input = true;
}

static Parsed build_input(Parser *parser, const Token *name, const Builtin *builtin,
                          Parsed *arguments) {
  (void)builtin;
  const IntType type = type_promoted(arguments[1].type) == TYPE_I32 ? TYPE_I32 : TYPE_I64;
  const uint32_t low = value_convert(parser, arguments[0], TYPE_I64).expr;
  const uint32_t high = value_convert(parser, arguments[1], TYPE_I64).expr;
  note_read(parser, name);
  return (Parsed){PARSED_EFFECT, type,
                  .effect = {STATEMENT_INPUT, .value = low, .high = high, .offset = name->offset},
                  .token = name, .outermost = EXPR_VARIABLE};
}

static Parsed build_statement(Parser *parser, const Token *name, const Builtin *builtin,
                              Parsed *arguments) {
  const uint32_t value = value_use(parser, arguments[0]).expr;
  if (builtin->kind == STATEMENT_EXIT)
    value_discard(parser, arguments[0], parser->postponed.count);
  parser_emit(parser,
              (Statement){builtin->kind, .value = builtin->kind == STATEMENT_EXIT ? 0 : value,
                          .offset = name->offset});
  return no_value(name);
}

static Parsed build_operator(Parser *parser, const Token *name, const Builtin *builtin,
                             Parsed *arguments) {
  if (builtin->argument_count == 2)
    return value_binary(parser, name, builtin->kind, arguments[0], arguments[1]);
  return value_unary(parser, name, builtin->kind,
                     value_convert(parser, arguments[0], builtin->type));
}

static Parsed on_bits(Parser *parser, const Token *name, ExprKind kind, Parsed operand,
                      uint32_t bits) {
  const IntType type = parser->formula ? TYPE_FORMULA : TYPE_I32;
  const uint32_t expr = parser_node(parser, name, (Expr){kind, 1, {operand.expr}, type, bits, 0});
  return (Parsed){PARSED_VALUE, type, expr, .token = name, .outermost = kind};
}

// The compilers leave a count of zeros undefined for 0.
static Parsed build_bit_count(Parser *parser, const Token *name, const Builtin *builtin,
                              Parsed *arguments) {
  Parsed operand = value_convert(parser, arguments[0], builtin->type);
  if (builtin->kind != EXPR_POPCOUNT)
    parser_emit(parser,
                (Statement){STATEMENT_CHECK, .value = operand.expr, .offset = name->offset});
  return on_bits(parser, name, builtin->kind, operand, type_bits(builtin->type));
}

// memset(array, byte, size) and memcpy(array, array, size) become loops over whole elements.
static Parsed build_fill(Parser *parser, const Token *name, const Builtin *builtin,
                         Parsed *arguments) {
  const bool copies = builtin->kind == EXPR_ELEMENT;
  const IntType type = arguments[0].type;
  if (arguments[0].kind != PARSED_ARRAY || parser->declared.items[arguments[0].variable].is_const ||
      (copies && (arguments[1].kind != PARSED_ARRAY || arguments[1].type != type))) {
    parser_fail(parser, name, "a model has no pointers, so %s works only on arrays of one type",
                builtin->name);
    return no_value(name);
  }
  const size_t kept = parser->postponed.count;
  const Parsed width = value_number(parser, name, TYPE_U64, (type_bits(type) + 7) / 8);
  const Parsed zero = value_number(parser, name, TYPE_I32, 0);
  const Parsed rest = value_binary(parser, name, EXPR_REM, arguments[2], width);
  const Parsed whole = value_binary(parser, name, EXPR_EQ, rest, zero);
  int64_t constant = 0;
  if (!value_is_constant(parser, whole, &constant) || !constant)
    parser_emit(parser, (Statement){STATEMENT_CHECK, .value = whole.expr, .offset = name->offset});
  Parsed count =
      value_convert(parser, value_binary(parser, name, EXPR_DIV, arguments[2], width), TYPE_I64);
  count = value_is_constant(parser, count, &constant) ? count : value_in_temporary(parser, count);
  Parsed source = arguments[1];
  if (!copies) {
    source = value_binary(parser, name, EXPR_MUL, value_convert(parser, source, TYPE_U8),
                          value_number(parser, name, TYPE_U64, 0x0101010101010101));
    source = value_convert(parser, source, type);
    if (!value_is_constant(parser, source, &constant))
      source = value_in_temporary(parser, source);
  }
  const Parsed index = value_temporary(parser, name, TYPE_I32);
  value_discard(parser, value_store(parser, name, index, zero), kept);
  Parsed elements[2] = {arguments[0], source};
  for (uint32_t i = 0; i < 1U + copies; i++) {
    const Parsed first = value_of_node(parser, name, elements[i].expr);
    const Parsed at =
        elements[i].indices ? value_binary(parser, name, EXPR_ADD, first, index) : index;
    const Expr element = {EXPR_ELEMENT, 1, {at.expr}, type, elements[i].variable, 0};
    elements[i] = value_of_node(parser, name, parser_node(parser, name, element));
  }
  const Parsed next =
      value_binary(parser, name, EXPR_ADD, index, value_number(parser, name, TYPE_I32, 1));
  Statement loop = {STATEMENT_LOOP, .value = value_binary(parser, name, EXPR_LT, index, count).expr,
                    .offset = name->offset};
  loop.body = model_add_statement(&parser->model,
                                  value_store(parser, name, elements[0], elements[1]).effect);
  loop.other = model_add_statement(&parser->model, value_store(parser, name, index, next).effect);
  parser_emit(parser, loop);
  return no_value(name);
}

static const Builtin builtins[] = {
    {"input", 2, build_input, STATEMENT_INPUT, TYPE_VOID},
    {"output", 1, build_statement, STATEMENT_OUTPUT, TYPE_VOID},
    {"assume", 1, build_statement, STATEMENT_ASSUME, TYPE_VOID},
    {"assert", 1, build_statement, STATEMENT_CHECK, TYPE_VOID},
    {"exit", 1, build_statement, STATEMENT_EXIT, TYPE_VOID},
    {"abs", 1, build_operator, EXPR_ABS, TYPE_I32},
    {"labs", 1, build_operator, EXPR_ABS, TYPE_I64},
    {"llabs", 1, build_operator, EXPR_ABS, TYPE_I64},
    {"min", 2, build_operator, EXPR_MIN, TYPE_VOID},
    {"max", 2, build_operator, EXPR_MAX, TYPE_VOID},
    {"memset", 3, build_fill, EXPR_NUMBER, TYPE_VOID},
    {"memcpy", 3, build_fill, EXPR_ELEMENT, TYPE_VOID},
    {"__builtin_popcount", 1, build_bit_count, EXPR_POPCOUNT, TYPE_U32},
    {"__builtin_clz", 1, build_bit_count, EXPR_CLZ, TYPE_U32},
    {"__builtin_ctz", 1, build_bit_count, EXPR_CTZ, TYPE_U32},
};

// In the order of ExprKind, from EXPR_ABS.
static const char *const formula_functions[] = {"abs", "min", "max",    "popcount",
                                                "clz", "ctz", "signed", "unsigned"};

static const char *advice_for(const Token *name) {
  static const char *const advice[][2] = {
      {" printf puts putchar fprintf ", "; a model writes with output(value)"},
      {" scanf getchar gets fgets fscanf ", "; a model reads with input(lo, hi)"},
      {" malloc calloc realloc free qsort bsearch strlen strcmp ", "; a model has no pointers"},
      {" sqrt pow floor ceil round log log2 log10 exp fabs ", "; a model has no floating point"},
  };
  for (size_t i = 0; i < COUNT_OF(advice); i++) {
    const char *found =
        memmem(advice[i][0], strlen(advice[i][0]), name->text.text, name->text.length);
    if (found && found[-1] == ' ' && found[name->text.length] == ' ')
      return advice[i][1];
  }
  return NULL;
}

static Parsed unknown_function(Parser *parser, const Token *name) {
  char *typed = strndup(name->text.text, name->text.length);
  Suggestion suggestion = {.typed = typed ? typed : ""};
  const char *advice = parser->formula ? NULL : advice_for(name);
  for (size_t i = 0; i < (parser->formula ? COUNT_OF(formula_functions) : COUNT_OF(builtins)); i++)
    suggest_offer(&suggestion, parser->formula ? formula_functions[i] : builtins[i].name);
  for (size_t i = 0; i < parser->model.functions.count; i++)
    suggest_offer(&suggestion, parser->model.functions.items[i].name);
  parser_fail(parser, name, "unknown function '%.*s'%s", SPAN(name->text),
              advice            ? advice
              : suggestion.best ? suggest_sentence(&suggestion)
              : parser->formula
                  ? "; there are abs, min, max, popcount, clz, ctz, signed and unsigned"
                  : "; define or declare it above this line");
  free(typed);
  return value_number(parser, name, TYPE_I32, 0);
}

static Parsed parse_formula_call(Parser *parser, const Token *name) {
  const int32_t index = span_among(name->text, formula_functions, COUNT_OF(formula_functions));
  if (index < 0)
    return unknown_function(parser, name);
  const ExprKind kind = (ExprKind)(EXPR_ABS + index);
  const bool takes_many = kind == EXPR_MIN || kind == EXPR_MAX;
  Parsed value = parse_assignment(parser);
  if (parser_sees(parser, takes_many ? ")" : ","))
    parser_fail(parser, parser->at, "%s takes %s", formula_functions[index],
                takes_many ? "two or more arguments" : "one argument");
  if (!takes_many)
    value = on_bits(parser, name, kind, value, parser->formula->word_bits);
  while (parser_take(parser, ","))
    value = value_binary(parser, name, kind, value, parse_assignment(parser));
  parser_need(parser, ")");
  return value;
}

static uint32_t pass_array(Parser *parser, Parsed array, uint32_t parameter) {
  const Declared *wanted = &parser->declared.items[parameter];
  const Declared *given = &parser->declared.items[array.variable];
  bool fits = array.kind == PARSED_ARRAY && given->rank - array.indices == wanted->rank &&
              array.type == parser->model.variables.items[parameter].type;
  for (uint32_t i = 1; fits && i < wanted->rank; i++) {
    const Expr *a = &parser->model.exprs.items[wanted->extents[i]];
    const Expr *b = &parser->model.exprs.items[given->extents[array.indices + i]];
    fits = a->kind != EXPR_NUMBER || b->kind != EXPR_NUMBER || a->value == b->value;
  }
  if (!fits)
    parser_fail(parser, array.token, "this must be an array of the parameter's type and shape");
  Expr expr = {EXPR_ARRAY, .type = array.type, .value = array.variable};
  if (fits && array.indices)
    expr = (Expr){EXPR_ARRAY,     2, {array.expr, value_length(parser, array).expr}, array.type,
                  array.variable, 0};
  return parser_node(parser, array.token, expr);
}

static Parsed build_call(Parser *parser, const Token *name, uint32_t index, Parsed *arguments) {
  Model *model = &parser->model;
  const ModelFunction function = model->functions.items[index];
  const Statement call = {STATEMENT_CALL, .function = index,
                          .first_argument = (uint32_t)model->arguments.count,
                          .argument_count = function.parameter_count, .offset = name->offset};
  for (uint32_t i = 0; i < function.parameter_count; i++) {
    const uint32_t number = model->arguments.items[function.first_parameter + i];
    const ModelVariable parameter = model->variables.items[number];
    const uint32_t passed = parameter.is_array
                                ? pass_array(parser, arguments[i], number)
                                : value_convert(parser, arguments[i], parameter.type).expr;
    LIST_PUSH(&model->arguments, passed);
  }
  FunctionUse *use = &parser->uses.items[index];
  use->first_call = use->first_call ? use->first_call : name;
  if (use->reads_input)
    note_read(parser, name);
  return (Parsed){PARSED_EFFECT, function.type, .effect = call, .token = name,
                  .outermost = EXPR_VARIABLE};
}

static void parse_arguments(Parser *parser, ParsedArguments *arguments) {
  const size_t first = parser->mentions.count;
  if (parser_take(parser, ")"))
    return;
  do {
    const size_t middle = parser->mentions.count;
    const Parsed argument = parse_assignment(parser);
    LIST_PUSH(arguments, argument.kind == PARSED_ARRAY ? argument : value_use(parser, argument));
    check_unordered(parser, first, middle);
  } while (parser_take(parser, ","));
  parser_need(parser, ")");
}

Parsed parse_call(Parser *parser, const Token *name) {
  if (parser->formula)
    return parse_formula_call(parser, name);
  // min and max are macros in C, so a variable of that name does not hide them.
  const ModelSymbol *symbol = parser_find(parser, name, false);
  const bool is_own = symbol && symbol->kind == SYMBOL_FUNCTION;
  const uint32_t function = is_own ? (uint32_t)symbol->value : 0;
  const Builtin *builtin = NULL;
  for (size_t i = 0; !is_own && i < COUNT_OF(builtins); i++)
    builtin = token_is(name, builtins[i].name) ? &builtins[i] : builtin;
  if (symbol && !is_own && !builtin)
    parser_fail(parser, name, "'%.*s' is not a function", SPAN(name->text));
  if (!is_own && !builtin)
    return unknown_function(parser, name);
  ParsedArguments arguments = {0};
  parser->open_calls += is_own;
  parse_arguments(parser, &arguments);
  parser->open_calls -= is_own;
  const uint32_t wanted =
      builtin ? builtin->argument_count : parser->model.functions.items[function].parameter_count;
  if (arguments.count != wanted)
    parser_fail(parser, name, "%.*s takes %u argument%s%s", SPAN(name->text), wanted,
                wanted == 1 ? "" : "s",
                token_is(name, "input") ? ": the least and the greatest value" : "");
  const Parsed result = parser->failed ? value_number(parser, name, TYPE_I32, 0)
                        : builtin      ? builtin->build(parser, name, builtin, arguments.items)
                                       : build_call(parser, name, function, arguments.items);
  free(arguments.items);
  return result;
}
