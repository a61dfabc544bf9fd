// What the parts of the parser share. It works in one pass, by recursive descent.
//
// An expression's effects go to the current list of statements as they are met, and what is left of
// it is a node without effects. After the first error the parser sees only the end of the text, so
// its functions return what they can and need no checks between them.
#ifndef PROBLEM_LANGUAGE_PARSER_H
#define PROBLEM_LANGUAGE_PARSER_H

#include "problem/language/language.h"
#include "problem/language/tokens.h"

typedef enum {
  PARSED_VALUE,
  PARSED_PLACE, // it can be assigned to
  PARSED_ARRAY, // `variable`, or the row of it that begins at element `expr`
  // `effect` has yet to be done. It waits to learn whether its value is used, and where.
  PARSED_EFFECT,
  PARSED_POSTFIX, // the same, but its value is the one from before
} ParsedKind;

// An expression that has been read.
typedef struct {
  ParsedKind kind;
  IntType type;
  uint32_t expr;
  uint32_t variable, indices; // of an array, and how many indices it has been given
  Statement effect;
  const Token *token; // where errors point
  ExprKind outermost; // this and the next are for pitfalls
  bool parenthesized;
} Parsed;

typedef enum {
  SYMBOL_VARIABLE,
  SYMBOL_CONSTANT,
  SYMBOL_FUNCTION,
  SYMBOL_TYPE,
  SYMBOL_ENUM_TAG,
} SymbolKind;

typedef struct {
  Span name;
  SymbolKind kind;
  IntType type;
  int64_t value; // a constant, or the number of a variable or function
} ModelSymbol;

// What the parser knows of a variable beyond what the tree keeps.
typedef struct {
  bool is_const;
  uint32_t rank;
  uint32_t extents[MAX_MODEL_RANK]; // expressions; the first is 0 where it is not stated
} Declared;

typedef struct {
  bool is_defined, reads_input;
  const Token *first_call;
} FunctionUse;

typedef struct {
  uint32_t first, last;
} StatementList;

// A mention of a single variable in the current expression, or a read of input if `variable` is 0.
typedef struct {
  uint32_t variable;
  bool changes;
  const Token *token;
} Mention;

#define PARSER_LIST(Item)                                                                          \
  struct {                                                                                         \
    Item *items; /* NOLINT(bugprone-macro-parentheses) */                                          \
    size_t count, capacity;                                                                        \
  }

typedef struct {
  const Source *source;
  const FormulaText *formula; // NULL in a model
  Text *warnings;
  Error *error;
  bool failed;
  const Token *at, *first, *end;
  uint32_t nesting;

  Model model;
  PARSER_LIST(uint32_t) depths;     // of each expression
  PARSER_LIST(Declared) declared;   // of each variable that has a name
  PARSER_LIST(FunctionUse) uses;    // of each function
  PARSER_LIST(ModelSymbol) symbols; // in sight, the innermost last
  size_t scope;                     // the first symbol of the innermost block
  uint64_t fixed_cells;             // in arrays of known length
  uint32_t case_count;

  StatementList list, setup;
  PARSER_LIST(Statement) postponed; // the ++ of a[i++], until the next sequence point
  PARSER_LIST(Mention) mentions;
  bool in_function;
  uint32_t function;
  uint32_t break_target, continue_target;
  uint32_t initialising; // the variable whose initialiser is being read
  uint32_t open_calls;   // of the model's functions, whose arguments are being read
} Parser;

// parser.c
void parser_fail(Parser *parser, const Token *token, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void parser_warn(Parser *parser, const Token *token, const char *warning);
size_t parser_place(const Parser *parser, const Token *token);
const Token *parser_next(Parser *parser);
bool parser_sees(const Parser *parser, const char *text);
bool parser_take(Parser *parser, const char *text);
void parser_need(Parser *parser, const char *symbol);
// Says what was expected, or else names the feature of C that stands here and is left out.
void parser_expected(Parser *parser, const char *what);
// False at the limit on nesting. After true, lower `nesting` again when done.
bool parser_descend(Parser *parser);
const ModelSymbol *parser_find(const Parser *parser, const Token *name, bool is_tag);
void parser_define(Parser *parser, const Token *name, ModelSymbol symbol);
bool parse_directive_condition(const Source *source, const Tokens *tokens, bool *holds,
                               Error *error);

// values.c: statements
void list_append(Parser *parser, StatementList *list, StatementList more);
uint32_t parser_emit(Parser *parser, Statement statement);
void parser_emit_if(Parser *parser, uint32_t condition, StatementList yes, StatementList no);
// Starts a new current list. parser_end_list gives it back and returns to `outer`.
StatementList parser_begin_list(Parser *parser);
StatementList parser_end_list(Parser *parser, StatementList outer);

// values.c: expressions
uint32_t parser_node(Parser *parser, const Token *token, Expr expr);
Parsed value_number(Parser *parser, const Token *token, IntType type, int64_t value);
Parsed value_variable(Parser *parser, const Token *token, uint32_t variable);
Parsed value_temporary(Parser *parser, const Token *token, IntType type);
Parsed value_of_node(const Parser *parser, const Token *token, uint32_t expr);
bool value_is_constant(const Parser *parser, Parsed value, int64_t *constant);
IntType type_promoted(IntType type);
IntType type_common(IntType a, IntType b);
// Does the effect, if there is one, and gives a PARSED_VALUE. The next three call it themselves.
Parsed value_use(Parser *parser, Parsed parsed);
Parsed value_convert(Parser *parser, Parsed value, IntType type);
Parsed value_unary(Parser *parser, const Token *token, ExprKind kind, Parsed a);
Parsed value_binary(Parser *parser, const Token *token, ExprKind kind, Parsed a, Parsed b);
Parsed value_store(Parser *parser, const Token *token, Parsed place, Parsed value);
Parsed value_in_temporary(Parser *parser, Parsed value);
// These two are sequence points: they also do what was postponed after the first `kept`.
Parsed value_finish(Parser *parser, Parsed parsed, size_t kept);
void value_discard(Parser *parser, Parsed parsed, size_t kept);
// Mentions from `first` to `middle` and from there on come in no fixed order.
void check_unordered(Parser *parser, size_t first, size_t middle);

// parse_expression.c
Parsed parse_expression(Parser *parser);
Parsed parse_assignment(Parser *parser);
Parsed parse_conditional(Parser *parser);
int64_t parse_constant(Parser *parser, const char *what);

// parse_primary.c
Parsed parse_primary(Parser *parser);
Parsed value_element(Parser *parser, Parsed array, Parsed index);
// How many elements the array or row has.
Parsed value_length(Parser *parser, Parsed array);

// parse_call.c: after the name and its '('.
Parsed parse_call(Parser *parser, const Token *name);

// parse_declaration.c
bool parser_sees_type(const Parser *parser, const Token *token);
IntType parse_type_name(Parser *parser);
void parse_declaration(Parser *parser);

// parse_initializer.c
void parse_initializer(Parser *parser, const Token *name, uint32_t variable);

// parse_statement.c: after the '{'. The caller opens the scope.
void parse_block_items(Parser *parser);

#endif
