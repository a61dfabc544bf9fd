// What the lowering of expressions and that of statements share.
#ifndef SEARCH_COMPILE_LOWER_H
#define SEARCH_COMPILE_LOWER_H

#include "search/compile/passes.h"

// Where a variable of the model lives.
typedef struct {
  uint32_t variable; // its value; for an array parameter, where it starts within `array`
  uint32_t array;
} VariableHome;

typedef struct {
  Compilation *compilation;
  const Model *model;
  Ir *ir;
  VariableHome *homes;
} ExprLowering;

IrValue lower_value(ExprLowering *lowering, uint32_t expr);
// Jumps to the label if the expression's truth is `wanted`.
void lower_condition(ExprLowering *lowering, uint32_t expr, bool wanted, uint32_t label);
// The index in its IrArray of an EXPR_ELEMENT, or of an EXPR_ARRAY's first element.
IrValue lower_index(ExprLowering *lowering, const Expr *expr);
// False, with nothing added, unless the EXPR_ADD is a sum of like terms and the choices want this.
bool lower_sum_as_loop(ExprLowering *lowering, const Expr *sum, IrValue *result);
void lower_assignment(ExprLowering *lowering, uint32_t target, uint32_t value);
void lower_store(ExprLowering *lowering, uint32_t target, IrValue value);

// The statements that run after a list of them, up to the function's end. NULL inside a loop.
typedef struct Continuation Continuation;
struct Continuation {
  uint32_t statement;
  const Continuation *outer;
  bool ends_function;
};

// Whether the call's result is returned as it is, or combined once: then `combined` is that
// expression and `other` its other operand.
bool is_tail_call(const Model *model, const Statement *call, const Continuation *after,
                  const Expr **combined, uint32_t *other);

#endif
