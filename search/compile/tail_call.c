// Finds the calls after which a function has nothing, or only one sum or product, left to do.
#include "search/compile/lower.h"

static bool names(const Model *model, uint32_t expr, int64_t variable) {
  return expr && model->exprs.items[expr].kind == EXPR_VARIABLE &&
         model->exprs.items[expr].value == variable;
}

bool is_tail_call(const Model *model, const Statement *call, const Continuation *after,
                  const Expr **combined, uint32_t *other) {
  int64_t holder = call->target ? model->exprs.items[call->target].value : 0;
  if (call->target && !names(model, call->target, holder))
    return false;
  for (uint32_t next = call->next;;) {
    for (; !next && after && !after->ends_function; after = after->outer)
      next = after->statement;
    if (!next)
      return after && !holder;
    const Statement *statement = &model->statements.items[next];
    const Expr *value = &model->exprs.items[statement->value];
    if (statement->kind != STATEMENT_RETURN && statement->kind != STATEMENT_ASSIGN)
      return false;
    if (!statement->value)
      return true;
    if (!names(model, statement->value, holder)) {
      const bool first = value->operand_count == 2 && names(model, value->operands[0], holder);
      if (*combined || (value->kind != EXPR_ADD && value->kind != EXPR_MUL) ||
          first == names(model, value->operands[1], holder))
        return false;
      *combined = value;
      *other = value->operands[first];
    }
    if (statement->kind == STATEMENT_RETURN)
      return true;
    holder = model->exprs.items[statement->target].value;
    if (!names(model, statement->target, holder) || model->variables.items[holder].is_static)
      return false;
    next = statement->next;
  }
}
