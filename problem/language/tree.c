#include "base/alloc.h"
#include "problem/language/operators.h"

#include <stdlib.h>

Model model_empty(void) {
  Model model = {0};
  model_add_expr(&model, (Expr){EXPR_NUMBER, .type = TYPE_I32});
  model_add_statement(&model, (Statement){.kind = STATEMENT_BLOCK});
  model_add_variable(&model, (ModelVariable){.type = TYPE_I32});
  return model;
}

uint32_t model_add_expr(Model *model, Expr expr) {
  LIST_PUSH(&model->exprs, expr);
  return (uint32_t)model->exprs.count - 1;
}

uint32_t model_add_statement(Model *model, Statement statement) {
  LIST_PUSH(&model->statements, statement);
  return (uint32_t)model->statements.count - 1;
}

uint32_t model_add_variable(Model *model, ModelVariable variable) {
  LIST_PUSH(&model->variables, variable);
  return (uint32_t)model->variables.count - 1;
}

Model model_copy(const Model *model) {
  Model copy = *model;
  LIST_OWN(&copy.exprs);
  LIST_OWN(&copy.statements);
  LIST_OWN(&copy.variables);
  LIST_OWN(&copy.functions);
  LIST_OWN(&copy.arguments);
  for (size_t i = 0; i < copy.variables.count; i++)
    if (copy.variables.items[i].name)
      copy.variables.items[i].name = alloc_string(copy.variables.items[i].name);
  for (size_t i = 0; i < copy.functions.count; i++)
    copy.functions.items[i].name = alloc_string(copy.functions.items[i].name);
  return copy;
}

void model_free(Model *model) {
  for (size_t i = 0; i < model->variables.count; i++)
    free(model->variables.items[i].name);
  for (size_t i = 0; i < model->functions.count; i++)
    free(model->functions.items[i].name);
  free(model->exprs.items);
  free(model->statements.items);
  free(model->variables.items);
  free(model->functions.items);
  free(model->arguments.items);
  *model = (Model){0};
}

bool type_holds(IntType wide, IntType narrow) {
  if (type_is_signed(wide) == type_is_signed(narrow))
    return type_bits(wide) >= type_bits(narrow);
  return type_is_signed(wide) && type_bits(wide) > type_bits(narrow);
}

IntType expr_type(const Expr *expr) {
  const ExprKind kind = expr->kind;
  return expr_compares(kind) || kind == EXPR_NOT || kind == EXPR_AND || kind == EXPR_OR
             ? TYPE_BOOL
             : expr->type;
}

void flaw_describe(Flaw flaw, IntType type, Text *text) {
  switch (flaw) {
  case FLAW_NONE: break;
  case FLAW_INDEX: text_add(text, "this index is outside its array"); break;
  case FLAW_ZERO_DIVISOR: text_add(text, "division by zero"); break;
  case FLAW_OVERFLOW: text_add(text, "overflow of %s", type == TYPE_I32 ? "int" : "long"); break;
  case FLAW_SHIFT_COUNT:
    text_add(text, "this shift count is outside 0 to %u", type_bits(type) - 1);
    break;
  case FLAW_NEGATIVE_SHIFTED:
    text_add(text, "a negative value is shifted left (cast it to unsigned, or multiply)");
    break;
  case FLAW_UNSET: text_add(text, "this reads an uninitialised value"); break;
  case FLAW_NO_RESULT: text_add(text, "this function ended without returning a value"); break;
  case FLAW_ASSERTION: text_add(text, "this assertion fails"); break;
  case FLAW_ARRAY_LENGTH: text_add(text, "this array's length is negative"); break;
  case FLAW_INPUT_RANGE: text_add(text, "this range does not fit the machine's word"); break;
  case FLAW_ENDLESS:
    text_add(text, "the model does not end (it is still here after %d rounds of loops and calls)",
             MAX_MODEL_ROUNDS);
    break;
  case FLAW_RECURSION:
    text_add(text, "the recursion is endless, or deeper than the limit of %d calls",
             MAX_MODEL_CALLS);
    break;
  case FLAW_MEMORY:
    text_add(text, "the model needs more than the limit of %d values in memory", MAX_MODEL_CELLS);
    break;
  case FLAW_TRAFFIC:
    text_add(text, "the model does not end within the limit on values read or written");
    break;
  }
}
