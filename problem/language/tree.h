// The syntax tree of formulas and models, after names, types and macros have been resolved.
//
// Expressions have no effects. Whatever C hides inside one (assignments, ++, calls, `input`) has
// become a statement before it, with a temporary variable where one was needed. `switch` has become
// blocks and breaks, every conversion that can change a value is an EXPR_CAST, constants are
// folded, and an array of any rank is one row of elements.
//
// Nodes refer to each other by index, so a tree is copied by copying its lists. In a model,
// expression 0, statement 0 and variable 0 stand for "none".
#ifndef PROBLEM_LANGUAGE_TREE_H
#define PROBLEM_LANGUAGE_TREE_H

#include "base/alloc.h"
#include "base/source.h"
#include "problem/language/limits.h"

// A value is held in an int64_t as the number that it is; only TYPE_U64 is held as its bits.
// Signed arithmetic must not overflow, and unsigned arithmetic wraps. TYPE_FORMULA, which is the
// type of everything in a formula, is signed, has 64 bits and wraps.
// clang-format off
typedef enum {
  TYPE_FORMULA, TYPE_VOID, TYPE_BOOL,
  TYPE_I8, TYPE_U8, TYPE_I16, TYPE_U16, TYPE_I32, TYPE_U32, TYPE_I64, TYPE_U64,
} IntType;

// &&, || and ?: evaluate only the side that they need, so the other side cannot be an error.
typedef enum {
  EXPR_NUMBER,   // `value`
  EXPR_VARIABLE, // the single variable number `value`; in a formula, the spec's input
  EXPR_ELEMENT,  // element operands[0] of the array variable number `value`
  EXPR_NEGATE, EXPR_COMPLEMENT, EXPR_NOT,
  EXPR_MUL, EXPR_DIV, EXPR_REM, EXPR_ADD, EXPR_SUB, EXPR_SHL, EXPR_SHR,
  EXPR_LT, EXPR_LE, EXPR_GT, EXPR_GE, EXPR_EQ, EXPR_NE,
  EXPR_BIT_AND, EXPR_BIT_XOR, EXPR_BIT_OR, EXPR_AND, EXPR_OR, EXPR_CHOOSE,
  EXPR_ABS, EXPR_MIN, EXPR_MAX,
  // These five first cut their operand to `value` bits, which in a formula is the machine's word.
  EXPR_POPCOUNT, EXPR_CLZ, EXPR_CTZ, EXPR_SIGNED, EXPR_UNSIGNED,
  EXPR_CAST,   // operands[0], converted to `type`
  EXPR_WITHIN, // operands[0], an index of one rank, which must be in 0..operands[1] - 1
  EXPR_ARRAY,  // only as an argument: operands[1] elements of array `value`, from operands[0] on;
               // without operands, all of it
  EXPR_KIND_COUNT
} ExprKind;
// clang-format on

typedef struct {
  ExprKind kind;
  uint32_t operand_count;
  uint32_t operands[3]; // earlier nodes; in a model, several nodes may share one
  IntType type;         // that the operation is done in: for a comparison, that of its operands
  int64_t value;
  size_t offset; // in the source, for errors
} Expr;

typedef LIST_OF(Expr) Exprs;

// The root is the last node. An absent formula has none.
typedef Exprs Formula;

typedef enum {
  STATEMENT_DECLARE, // `variable` starts anew: with no value, or as zeros if `zeroed`. `value` is
                     // an array's length. Left out for a single variable with an initialiser.
  STATEMENT_ASSIGN,  // `target` = `value`; a target is an EXPR_VARIABLE or an EXPR_ELEMENT
  STATEMENT_INPUT,   // `target` = input(`value`, `high`); the target's type holds any such value
  STATEMENT_OUTPUT,  // output(`value`)
  STATEMENT_ASSUME,  // assume(`value`)
  STATEMENT_CHECK,   // `value` must be defined and not 0: assert, and unused values. Has no effect.
  STATEMENT_CALL,    // `target`, if any, = `function`(the `argument_count` from `first_argument`)
  STATEMENT_IF,      // if (`value`) `body` else `other`
  STATEMENT_LOOP,    // for (; `value`, if any; `other`) `body`
  STATEMENT_BLOCK,   // `body`, which a break may leave
  STATEMENT_BREAK,   // leaves the loop or block `enclosing`
  STATEMENT_CONTINUE, // goes to `other` of the loop `enclosing`
  STATEMENT_RETURN,   // with `value`, if any
  STATEMENT_EXIT,     // the model ends
} StatementKind;

typedef struct {
  StatementKind kind;
  uint32_t next;                   // in its list of statements
  uint32_t target, value, high;    // expressions
  uint32_t body, other, enclosing; // statements
  uint32_t variable, function;
  uint32_t first_argument, argument_count; // in Model.arguments
  bool zeroed;
  size_t offset;
} Statement;

typedef struct {
  char *name; // not unique; NULL for a temporary
  IntType type;
  bool is_array;
  bool is_parameter; // an array parameter is its caller's array, not a copy
  bool is_static;  // global or `static`: it starts as zeros, and Model.setup gives it other values
  uint32_t length; // of an array, in elements of all ranks; 0 if only a run can tell
  uint32_t function; // that it belongs to, unless it is static
  size_t offset;
} ModelVariable;

typedef struct {
  char *name;
  IntType type;
  uint32_t first_parameter, parameter_count; // in Model.arguments, which here lists variables
  uint32_t body;
  bool is_recursive; // it can come to call itself
  size_t offset;
} ModelFunction;

// It runs `setup`, which only assigns constants to static variables, and then the function `main`.
typedef struct {
  Exprs exprs;
  LIST_OF(Statement) statements;
  LIST_OF(ModelVariable) variables;
  LIST_OF(ModelFunction) functions;
  LIST_OF(uint32_t) arguments;
  uint32_t setup, main;
} Model;

// Holds nothing but the three nodes that stand for "none".
Model model_empty(void);
// These return the new node's index.
uint32_t model_add_expr(Model *model, Expr expr);
uint32_t model_add_statement(Model *model, Statement statement);
uint32_t model_add_variable(Model *model, ModelVariable variable); // takes over the name
Model model_copy(const Model *model);
void model_free(Model *model);

static inline uint32_t type_bits(IntType type) {
  return type == TYPE_FORMULA ? 64 : type < TYPE_I8 ? 1 : 8U << (type - TYPE_I8) / 2;
}

static inline bool type_is_signed(IntType type) {
  return type == TYPE_FORMULA || type == TYPE_I8 || type == TYPE_I16 || type == TYPE_I32 ||
         type == TYPE_I64;
}

static inline int64_t type_convert(IntType type, int64_t value) {
  const uint32_t unused = 64 - type_bits(type);
  const uint64_t high = (uint64_t)value << unused;
  if (type == TYPE_BOOL)
    return value != 0;
  return type_is_signed(type) ? (int64_t)high >> unused : (int64_t)(high >> unused);
}

// Whether every value of `narrow` is one of `wide`.
bool type_holds(IntType wide, IntType narrow);
// The type of an expression's value. That of a comparison is TYPE_BOOL.
IntType expr_type(const Expr *expr);

static inline bool expr_compares(ExprKind kind) {
  return kind >= EXPR_LT && kind <= EXPR_NE;
}

// Whether the node's `value` is the number of bits that it works on.
static inline bool expr_cuts_operand(ExprKind kind) {
  return kind >= EXPR_POPCOUNT && kind <= EXPR_UNSIGNED;
}

#endif
