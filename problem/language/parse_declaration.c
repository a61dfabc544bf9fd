// Types, and the declarations of variables, arrays, enums and functions.
#include "base/alloc.h"
#include "problem/language/parser.h"

#include <stdlib.h>
#include <string.h>

// As gcc has them on 64-bit Linux for x86.
static const struct {
  const char *name;
  IntType type;
} type_names[] = {
    {"void", TYPE_VOID},          {"bool", TYPE_BOOL},          {"_Bool", TYPE_BOOL},
    {"int8_t", TYPE_I8},          {"uint8_t", TYPE_U8},         {"int16_t", TYPE_I16},
    {"uint16_t", TYPE_U16},       {"int32_t", TYPE_I32},        {"uint32_t", TYPE_U32},
    {"int64_t", TYPE_I64},        {"uint64_t", TYPE_U64},       {"int_least8_t", TYPE_I8},
    {"uint_least8_t", TYPE_U8},   {"int_least16_t", TYPE_I16},  {"uint_least16_t", TYPE_U16},
    {"int_least32_t", TYPE_I32},  {"uint_least32_t", TYPE_U32}, {"int_least64_t", TYPE_I64},
    {"uint_least64_t", TYPE_U64}, {"int_fast8_t", TYPE_I8},     {"uint_fast8_t", TYPE_U8},
    {"int_fast16_t", TYPE_I64},   {"uint_fast16_t", TYPE_U64},  {"int_fast32_t", TYPE_I64},
    {"uint_fast32_t", TYPE_U64},  {"int_fast64_t", TYPE_I64},   {"uint_fast64_t", TYPE_U64},
    {"intmax_t", TYPE_I64},       {"uintmax_t", TYPE_U64},      {"intptr_t", TYPE_I64},
    {"uintptr_t", TYPE_U64},      {"size_t", TYPE_U64},         {"ssize_t", TYPE_I64},
    {"ptrdiff_t", TYPE_I64},
};

// clang-format off
typedef enum {
  WORD_CHAR, WORD_SHORT, WORD_INT, WORD_LONG, WORD_SIGNED, WORD_UNSIGNED, WORD_CONST, WORD_STATIC,
  WORD_TYPEDEF, WORD_EXTERN, WORD_ENUM, WORD_STRUCT, WORD_UNION, WORD_FLOAT, WORD_DOUBLE,
  WORD_FIRST_IGNORED,
} SpecifierWord;
static const char *const specifier_words[] = {
  "char", "short", "int", "long", "signed", "unsigned", "const", "static",
  "typedef", "extern", "enum", "struct", "union", "float", "double",
  "volatile", "register", "auto", "inline", "restrict", "_Noreturn", "_Static_assert",
};
static const char *const statement_words[] = {
  "if", "else", "while", "do", "for", "switch", "case", "default", "break", "continue", "return",
  "goto", "sizeof",
};
// clang-format on

typedef struct {
  IntType type;
  bool has[COUNT_OF(specifier_words)];
} Specifiers;

static int32_t find_word(const Token *token, const char *const *words, size_t count) {
  for (size_t i = 0; token->kind == TOKEN_NAME && i < count; i++)
    if (token_is(token, words[i]))
      return (int32_t)i;
  return -1;
}

// TYPE_FORMULA if the token names no type.
static IntType named_type(const Parser *parser, const Token *token) {
  const ModelSymbol *symbol = parser_find(parser, token, false);
  if (symbol)
    return symbol->kind == SYMBOL_TYPE ? symbol->type : TYPE_FORMULA;
  for (size_t i = 0; token->kind == TOKEN_NAME && i < COUNT_OF(type_names); i++)
    if (token_is(token, type_names[i].name))
      return type_names[i].type;
  return TYPE_FORMULA;
}

bool parser_sees_type(const Parser *parser, const Token *token) {
  return find_word(token, specifier_words, COUNT_OF(specifier_words)) >= 0 ||
         named_type(parser, token) != TYPE_FORMULA;
}

static const Token *parse_new_name(Parser *parser) {
  if (parser->at->kind != TOKEN_NAME ||
      find_word(parser->at, specifier_words, COUNT_OF(specifier_words)) >= 0 ||
      find_word(parser->at, statement_words, COUNT_OF(statement_words)) >= 0) {
    if (parser_sees(parser, "(") && token_is(parser->at + 1, "*"))
      parser_next(parser);
    parser_expected(parser, "a name");
  }
  return parser_next(parser);
}

// A variable of an enum is unsigned unless some constant is negative, as in gcc and clang.
static IntType parse_enum(Parser *parser) {
  const Token *tag = parser_sees(parser, "{") ? NULL : parse_new_name(parser);
  if (tag && !parser_sees(parser, "{")) {
    const ModelSymbol *known = parser_find(parser, tag, true);
    if (!known)
      parser_fail(parser, tag, "unknown enum '%.*s'", SPAN(tag->text));
    return known ? known->type : TYPE_I32;
  }
  IntType type = TYPE_U32;
  int64_t value = 0;
  parser_next(parser);
  do {
    if (parser_sees(parser, "}"))
      break;
    const Token *name = parse_new_name(parser);
    if (parser_take(parser, "="))
      value = parse_constant(parser, "a value of an enum");
    if (value != type_convert(TYPE_I32, value)) {
      parser_fail(parser, name, "a value of an enum must fit an int");
      break;
    }
    type = value < 0 ? TYPE_I32 : type;
    parser_define(parser, name, (ModelSymbol){.kind = SYMBOL_CONSTANT, TYPE_I32, value++});
  } while (parser_take(parser, ","));
  parser_need(parser, "}");
  if (tag)
    parser_define(parser, tag, (ModelSymbol){.kind = SYMBOL_ENUM_TAG, .type = type});
  return type;
}

static Specifiers parse_specifiers(Parser *parser) {
  const Token *first = parser->at;
  Specifiers found = {TYPE_FORMULA, {0}};
  const bool *has = found.has;
  bool is_spelled = false; // in words such as `unsigned short`
  for (;;) {
    const int32_t word = find_word(parser->at, specifier_words, COUNT_OF(specifier_words));
    if (word >= WORD_STRUCT && word <= WORD_DOUBLE)
      parser_expected(parser, "a type");
    if (word < 0 && (is_spelled || found.type || !named_type(parser, parser->at)))
      break;
    const Token *token = parser_next(parser);
    if (word < 0 || word == WORD_ENUM)
      found.type = word < 0 ? named_type(parser, token) : parse_enum(parser);
    if (word >= 0)
      found.has[word] = true;
    is_spelled |= word >= 0 && word <= WORD_UNSIGNED;
  }
  if ((is_spelled && found.type) || has[WORD_CHAR] + has[WORD_SHORT] + has[WORD_LONG] > 1 ||
      (has[WORD_SIGNED] && has[WORD_UNSIGNED]))
    parser_fail(parser, first, "these words do not make a type");
  if (!is_spelled && !found.type && parser->at->kind == TOKEN_NAME &&
      !token_is(parser->at + 1, "("))
    parser_fail(parser, parser->at, "expected a type, such as int, and '%.*s' is none",
                SPAN(parser->at->text));
  const IntType sized = has[WORD_CHAR]    ? TYPE_I8
                        : has[WORD_SHORT] ? TYPE_I16
                        : has[WORD_LONG]  ? TYPE_I64
                                          : TYPE_I32;
  if (!found.type)
    found.type = (IntType)(sized + has[WORD_UNSIGNED]);
  return found;
}

IntType parse_type_name(Parser *parser) {
  return parse_specifiers(parser).type;
}

// An extent that is not constant is fixed here, in a temporary.
static Declared parse_extents(Parser *parser, bool is_parameter) {
  Declared declared = {0};
  for (const Token *token = parser->at; parser_take(parser, "["); token = parser->at) {
    if (declared.rank == MAX_MODEL_RANK) {
      parser_fail(parser, token, "an array has at most %d dimensions", MAX_MODEL_RANK);
      break;
    }
    while (is_parameter && (parser_take(parser, "static") || parser_take(parser, "const") ||
                            parser_take(parser, "restrict"))) {
    }
    if (declared.rank || !parser_sees(parser, "]")) {
      Parsed extent = value_finish(parser, parse_assignment(parser), 0);
      int64_t constant = 0;
      const bool is_constant = value_is_constant(parser, extent, &constant);
      if (is_constant && (constant < 1 || constant > MAX_MODEL_CELLS))
        parser_fail(parser, token, "an array's length is from 1 to the limit of %d",
                    MAX_MODEL_CELLS);
      if (type_promoted(extent.type) != TYPE_I32)
        extent = value_convert(parser, extent, is_constant ? TYPE_I32 : TYPE_I64);
      if (!is_constant && (declared.rank || !is_parameter))
        extent = value_in_temporary(parser, extent);
      declared.extents[declared.rank] = extent.expr;
    }
    declared.rank++;
    parser_need(parser, "]");
  }
  return declared;
}

static uint32_t declare(Parser *parser, const Token *name, const Specifiers *specifiers,
                        bool is_parameter) {
  Declared declared = parse_extents(parser, is_parameter);
  declared.is_const = specifiers->has[WORD_CONST];
  const Token *place = name ? name : parser->at;
  if (specifiers->type == TYPE_VOID)
    parser_fail(parser, place, "a variable cannot be void");
  const Span text = name ? name->text : (Span){"", 0};
  const uint32_t variable = model_add_variable(
      &parser->model,
      (ModelVariable){memcpy(alloc_zeroed(text.length + 1, 1), text.text, text.length),
                      specifiers->type, declared.rank > 0, is_parameter,
                      !is_parameter && (!parser->in_function || specifiers->has[WORD_STATIC]), 0,
                      parser->function, place->offset});
  while (parser->declared.count <= variable)
    LIST_PUSH(&parser->declared, (Declared){0});
  parser->declared.items[variable] = declared;
  if (name)
    parser_define(parser, name, (ModelSymbol){.kind = SYMBOL_VARIABLE, specifiers->type, variable});
  return variable;
}

typedef PARSER_LIST(uint32_t) Parameters;

static void parse_parameters(Parser *parser, const Token *function, Parameters *parameters) {
  // main's argc and argv are accepted, and cannot be used.
  while (token_is(function, "main") && !parser_sees(parser, ")") && parser->at != parser->end)
    parser_next(parser);
  if (parser_sees(parser, "void") && token_is(parser->at + 1, ")"))
    parser_next(parser);
  if (parser_take(parser, ")"))
    return;
  do {
    if (!parser_sees_type(parser, parser->at))
      parser_expected(parser, "a parameter's type");
    const Specifiers specifiers = parse_specifiers(parser);
    if (parser_sees(parser, "*"))
      parser_fail(
          parser, parser->at,
          "a model has no pointers; write an array parameter as int a[], or return a value");
    const bool unnamed =
        parser_sees(parser, ",") || parser_sees(parser, ")") || parser_sees(parser, "[");
    const uint32_t variable =
        declare(parser, unnamed ? NULL : parse_new_name(parser), &specifiers, true);
    LIST_PUSH(parameters, variable);
  } while (parser_take(parser, ","));
  parser_need(parser, ")");
}

static bool same_signature(const Parser *parser, const ModelFunction *known, IntType type,
                           const Parameters *parameters) {
  const Model *model = &parser->model;
  bool same = known->type == type && known->parameter_count == parameters->count;
  for (uint32_t i = 0; same && i < parameters->count; i++) {
    const uint32_t a = model->arguments.items[known->first_parameter + i];
    const uint32_t b = parameters->items[i];
    same = model->variables.items[a].type == model->variables.items[b].type &&
           parser->declared.items[a].rank == parser->declared.items[b].rank;
  }
  return same;
}

// Finds the function of that name, or adds it.
static uint32_t enter_function(Parser *parser, const Token *name, IntType type, bool *is_new) {
  Model *model = &parser->model;
  const ModelSymbol *known = parser_find(parser, name, false);
  *is_new = !known || known->kind != SYMBOL_FUNCTION;
  if (!*is_new)
    return (uint32_t)known->value;
  char *copy = memcpy(alloc_zeroed(name->text.length + 1, 1), name->text.text, name->text.length);
  const uint32_t index = (uint32_t)model->functions.count;
  LIST_PUSH(&model->functions, ((ModelFunction){copy, type, .offset = name->offset}));
  LIST_PUSH(&parser->uses, (FunctionUse){0});
  parser_define(parser, name, (ModelSymbol){.kind = SYMBOL_FUNCTION, type, index});
  return index;
}

// A model may repeat what c8opt.h declares. Those prototypes must not hide the real functions.
static bool skip_known_prototype(Parser *parser, const Token *name) {
  static const char *const known[] = {"input", "output", "assume", "abs", "min", "max"};
  const Token *end = parser->at;
  while (end != parser->end && !token_is(end, ")"))
    end++;
  const int32_t word = find_word(name, known, COUNT_OF(known));
  const bool is_prototype = end != parser->end && token_is(end + 1, ";");
  if (word < 0 || !is_prototype)
    return false;
  parser->at = end + 1;
  return true;
}

// Says whether it was a definition, which no ';' follows.
static bool parse_function(Parser *parser, const Token *name, IntType type) {
  if (skip_known_prototype(parser, name))
    return false;
  if (parser->in_function)
    parser_fail(parser, name,
                "declare a function outside other functions; is a '}' missing above?");
  Model *model = &parser->model;
  bool is_new = false;
  const uint32_t index = parser->function = enter_function(parser, name, type, &is_new);
  const size_t outside = parser->scope = parser->symbols.count;
  Parameters parameters = {0};
  parser_begin_list(parser);
  parse_parameters(parser, name, &parameters);
  ModelFunction *function = &model->functions.items[index];
  const bool defines = parser_take(parser, "{");
  if (!is_new && (!same_signature(parser, function, type, &parameters) ||
                  (defines && parser->uses.items[index].is_defined)))
    parser_fail(parser, name, "'%s' is already declared in another way, or defined",
                function->name);
  if (is_new || defines) {
    function->first_parameter = (uint32_t)model->arguments.count;
    function->parameter_count = (uint32_t)parameters.count;
    function->offset = name->offset;
    for (size_t i = 0; i < parameters.count; i++)
      LIST_PUSH(&model->arguments, parameters.items[i]);
  }
  free(parameters.items);
  if (defines) {
    parser->uses.items[index].is_defined = parser->in_function = true;
    parse_block_items(parser);
    model->functions.items[index].body = parser->list.first;
    parser->in_function = false;
  }
  parser->symbols.count = outside;
  parser->scope = 0;
  return defines;
}

static void parse_static_assertion(Parser *parser, const Token *token) {
  parser_need(parser, "(");
  if (!parse_constant(parser, "a static assertion"))
    parser_fail(parser, token, "this assertion fails");
  if (parser_take(parser, ","))
    while (parser->at->kind == TOKEN_STRING)
      parser_next(parser);
  parser_need(parser, ")");
  parser_need(parser, ";");
}

void parse_declaration(Parser *parser) {
  const Token *first = parser->at;
  if (parser_take(parser, "_Static_assert")) {
    parse_static_assertion(parser, first);
    return;
  }
  const Specifiers specifiers = parse_specifiers(parser);
  if (specifiers.has[WORD_ENUM] && parser_take(parser, ";"))
    return;
  do {
    const Token *name = parse_new_name(parser);
    parser->mentions.count = 0;
    if (specifiers.has[WORD_TYPEDEF]) {
      if (parser_sees(parser, "["))
        parser_fail(parser, name, "a model's typedef can name an integer type, but not an array");
      parser_define(parser, name, (ModelSymbol){.kind = SYMBOL_TYPE, .type = specifiers.type});
    } else if (parser_take(parser, "(")) {
      if (parse_function(parser, name, specifiers.type))
        return;
    } else {
      if (specifiers.has[WORD_EXTERN])
        parser_fail(parser, name, "a model is one file, so it has no extern variables");
      parse_initializer(parser, name, declare(parser, name, &specifiers, false));
    }
  } while (parser_take(parser, ","));
  parser_need(parser, ";");
}
