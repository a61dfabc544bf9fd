// Statements become the intermediate form. Whatever only serves `assume` is left out.
//
// Calls are inlined. A function that calls itself last, or only adds to or multiplies that call's
// result, becomes a loop. Any other recursive function becomes a *routine*, whose callers save
// their variables on the stack; so may a function that is used in several places.
#include "search/compile/lower.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ROUTINES = 32, MAX_PARAMETERS = 32, MAX_SAVED_ELEMENTS = 16 };

// A function whose body is being lowered. Its result is `sum` + `factor` * what it returns.
typedef struct InlinedCall InlinedCall;
struct InlinedCall {
  uint32_t function, result, sum, factor;
  uint32_t start, end; // labels
  InlinedCall *caller;
};

// There is one for each set of arrays that the function is called with.
typedef struct {
  uint32_t function, arrays[MAX_PARAMETERS];
  uint32_t entry, exit, result;
  uint32_t return_ids; // the IrArray of the numbers that stand in for return addresses
} Routine;

typedef struct {
  uint32_t routine, label;
} ReturnPlace;

typedef struct {
  bool routine, sum, factor;
} FunctionNeeds;

typedef struct {
  ExprLowering exprs;
  uint32_t *break_labels, *continue_labels; // by statement
  FunctionNeeds *needs;                     // by function
  bool found_need;                          // so that lowering must start again
  bool has_calls;                           // the machine's own
  InlinedCall *call;
  uint32_t loop_depth, exit;
  Routine routines[MAX_ROUTINES];
  uint32_t routine_count;
  LIST_OF(ReturnPlace) returns;
} Lowering;

static void lower_list(Lowering *self, uint32_t first, const Continuation *after);

typedef struct {
  IrValue values[MAX_PARAMETERS];
  uint32_t arrays[MAX_PARAMETERS];
} CallArguments;

static void evaluate_arguments(Lowering *self, const Statement *call, CallArguments *arguments) {
  const Model *model = self->exprs.model;
  *arguments = (CallArguments){0};
  for (uint32_t i = 0; i < call->argument_count; i++) {
    const uint32_t expr = model->arguments.items[call->first_argument + i];
    const Expr *node = &model->exprs.items[expr];
    const bool is_array = node->kind == EXPR_ARRAY;
    arguments->arrays[i] = is_array ? self->exprs.homes[node->value].array : 0;
    arguments->values[i] =
        ir_of(ir_copy_of(self->exprs.ir, is_array ? lower_index(&self->exprs, node)
                                                  : lower_value(&self->exprs, expr)));
  }
}

static VariableHome *parameter_home(const Lowering *self, uint32_t function, uint32_t index) {
  const Model *model = self->exprs.model;
  const uint32_t first = model->functions.items[function].first_parameter;
  return &self->exprs.homes[model->arguments.items[first + index]];
}

static void pass_arguments(Lowering *self, const Statement *call, const CallArguments *arguments) {
  for (uint32_t i = 0; i < call->argument_count; i++)
    ir_move(self->exprs.ir, parameter_home(self, call->function, i)->variable,
            arguments->values[i]);
}

static void lower_body(Lowering *self, uint32_t function, const uint32_t *arrays, uint32_t result) {
  Ir *ir = self->exprs.ir;
  const ModelFunction *source = &self->exprs.model->functions.items[function];
  InlinedCall call = {.function = function, .result = result, .caller = self->call};
  call.sum = ir_copy_of(ir, ir_number(0));
  call.factor = ir_copy_of(ir, ir_number(1));
  call.start = ir_label(ir);
  call.end = ir_label(ir);
  for (uint32_t i = 0; i < source->parameter_count; i++)
    parameter_home(self, function, i)->array = arrays[i];
  self->call = &call;
  self->loop_depth += source->is_recursive;
  ir_place(ir, call.start);
  lower_list(self, source->body, &(Continuation){.ends_function = true});
  ir_place(ir, call.end);
  self->loop_depth -= source->is_recursive;
  self->call = call.caller;
}

static void need(Lowering *self, bool *what) {
  self->found_need |= !*what;
  *what = true;
}

static IrValue scaled(Lowering *self, IrValue value) {
  return self->needs[self->call->function].factor
             ? ir_compute(self->exprs.ir, IR_MUL, ir_of(self->call->factor), value)
             : value;
}

static IrValue with_sum(Lowering *self, IrValue value) {
  return self->needs[self->call->function].sum
             ? ir_compute(self->exprs.ir, IR_ADD, ir_of(self->call->sum), value)
             : value;
}

static bool lower_tail_call(Lowering *self, const Statement *call, const CallArguments *arguments,
                            const Continuation *after) {
  Ir *ir = self->exprs.ir;
  const Expr *combined = NULL;
  uint32_t other = 0;
  if (self->call->function != call->function ||
      !is_tail_call(self->exprs.model, call, after, &combined, &other) ||
      choose(self->exprs.compilation, CHOICE_KEEP_TAIL_CALL, 4) == 3)
    return false;
  for (uint32_t i = 0; i < call->argument_count; i++)
    if (parameter_home(self, call->function, i)->array != arguments->arrays[i])
      return false;
  if (combined) {
    FunctionNeeds *needs = &self->needs[call->function];
    const bool multiplies = combined->kind == EXPR_MUL;
    const IrValue part = scaled(self, lower_value(&self->exprs, other));
    need(self, multiplies ? &needs->factor : &needs->sum);
    ir_move(ir, multiplies ? self->call->factor : self->call->sum,
            multiplies ? part : with_sum(self, part));
  }
  pass_arguments(self, call, arguments);
  ir_jump(ir, self->call->start);
  return true;
}

static uint32_t find_routine(Lowering *self, uint32_t function, const CallArguments *arguments) {
  Ir *ir = self->exprs.ir;
  for (uint32_t i = 0; i < self->routine_count; i++)
    if (self->routines[i].function == function &&
        memcmp(self->routines[i].arrays, arguments->arrays, sizeof arguments->arrays) == 0)
      return i;
  if (self->routine_count == MAX_ROUTINES) {
    give_up(self->exprs.compilation, TOO_LONG);
    return 0;
  }
  Routine *routine = &self->routines[self->routine_count];
  *routine = (Routine){function, .entry = ir_label(ir), .result = ir_variable(ir)};
  routine->exit = ir_label(ir);
  routine->return_ids = ir_array(ir, (IrArray){0});
  memcpy(routine->arrays, arguments->arrays, sizeof arguments->arrays);
  return self->routine_count++;
}

static void save(Ir *ir, uint32_t variable) {
  ir_add(ir, (IrInsn){IR_PUSH, .a = ir_of(variable),
                      .array = ir_array(ir, (IrArray){.is_saved = true})});
}

// A short local array is saved element by element, unless the call is given it to work on.
static void save_array(Lowering *self, size_t variable, const CallArguments *arguments) {
  const ModelVariable *source = &self->exprs.model->variables.items[variable];
  const uint32_t array = self->exprs.homes[variable].array;
  Ir *ir = self->exprs.ir;
  for (uint32_t i = 0; i < MAX_PARAMETERS; i++)
    if (arguments->arrays[i] == array)
      return;
  for (uint32_t i = 0; source->length <= MAX_SAVED_ELEMENTS && i < source->length; i++)
    save(ir, ir_value(ir, (IrInsn){IR_LOAD, .a = ir_number(i), .array = array}).variable);
}

// Saves every variable that a recursive call may write. The clean-up drops the saves of dead ones.
static uint32_t call_routine(Lowering *self, const Statement *call,
                             const CallArguments *arguments) {
  const Model *model = self->exprs.model;
  Ir *ir = self->exprs.ir;
  const size_t first_save = ir->count;
  for (const InlinedCall *outer = self->call; outer; outer = outer->caller) {
    if (!model->functions.items[outer->function].is_recursive)
      continue;
    save(ir, outer->sum);
    save(ir, outer->factor);
    for (size_t i = 1; i < model->variables.count; i++) {
      const ModelVariable *variable = &model->variables.items[i];
      if (variable->is_static || variable->function != outer->function)
        continue;
      if (variable->is_array && !variable->is_parameter)
        save_array(self, i, arguments);
      else
        save(ir, self->exprs.homes[i].variable);
    }
  }
  const size_t end_save = ir->count;
  const uint32_t number = find_routine(self, call->function, arguments);
  const Routine *routine = &self->routines[number];
  const ReturnPlace back = {number, ir_label(ir)};
  pass_arguments(self, call, arguments);
  if (!self->has_calls)
    ir_add(ir, (IrInsn){IR_PUSH, .a = ir_number((int64_t)self->returns.count),
                        .array = routine->return_ids});
  ir_add(ir,
         (IrInsn){self->has_calls ? IR_CALL : IR_JUMP, .label = routine->entry, .array = number});
  ir_place(ir, back.label);
  LIST_PUSH(&self->returns, back);
  for (size_t i = end_save; i-- > first_save;) {
    const IrInsn saving = ir->items[i];
    ir_add(ir, saving.kind == IR_PUSH
                   ? (IrInsn){IR_POP, saving.a.variable, .array = saving.array}
                   : (IrInsn){IR_STORE, 0, saving.a, ir_of(saving.dst), .array = saving.array});
  }
  return routine->result;
}

static void lower_call(Lowering *self, const Statement *call, const Continuation *after) {
  if (call->argument_count > MAX_PARAMETERS) {
    give_up(self->exprs.compilation, "a function has more than 32 parameters");
    return;
  }
  CallArguments arguments;
  evaluate_arguments(self, call, &arguments);
  if (lower_tail_call(self, call, &arguments, after))
    return;
  for (const InlinedCall *outer = self->call; outer; outer = outer->caller)
    if (outer->function == call->function)
      need(self, &self->needs[call->function].routine);
  uint32_t result = ir_variable(self->exprs.ir);
  if (self->needs[call->function].routine) {
    result = call_routine(self, call, &arguments);
  } else {
    pass_arguments(self, call, &arguments);
    lower_body(self, call->function, arguments.arrays, result);
  }
  if (call->target)
    lower_store(&self->exprs, call->target, ir_of(result));
}

// Memory starts as zeros, so only an array that is declared again needs clearing.
static void lower_declaration(Lowering *self, const Statement *statement) {
  const ModelVariable *variable = &self->exprs.model->variables.items[statement->variable];
  VariableHome *home = &self->exprs.homes[statement->variable];
  Ir *ir = self->exprs.ir;
  if (!variable->is_array) {
    if (statement->zeroed)
      ir_move(ir, home->variable, ir_number(0));
    return;
  }
  home->array = ir_array(ir, (IrArray){.length = variable->length});
  if (!statement->zeroed || !self->loop_depth)
    return;
  const uint32_t index =
      ir_copy_of(ir, variable->length ? ir_number(variable->length)
                                      : lower_value(&self->exprs, statement->value));
  const uint32_t again = ir_label(ir);
  ir_place(ir, again);
  ir_move(ir, index, ir_compute(ir, IR_ADD, ir_of(index), ir_number(-1)));
  ir_add(ir, (IrInsn){IR_STORE, .a = ir_of(index), .array = home->array});
  ir_branch(ir, ir_of(index), IS_UNEQUAL, ir_number(0), again);
}

static void lower_input(Lowering *self, const Statement *statement) {
  Compilation *compilation = self->exprs.compilation;
  const Machine *machine = compilation->target->machine;
  const Expr *low = &self->exprs.model->exprs.items[statement->value];
  const Expr *high = &self->exprs.model->exprs.items[statement->high];
  const bool is_unsigned = low->kind == EXPR_NUMBER ? low->value >= 0
                           : high->kind == EXPR_NUMBER
                               ? high->value > word_mask(machine->bits) / 2
                               : machine->is_signed == choose(compilation, CHOICE_INPUT_SIGN, 2);
  lower_store(&self->exprs, statement->target,
              ir_value(self->exprs.ir, (IrInsn){IR_INPUT, .is_unsigned = is_unsigned}));
}

static void lower_if(Lowering *self, const Statement *statement, const Continuation *after) {
  Ir *ir = self->exprs.ir;
  const bool swapped = statement->other && choose(self->exprs.compilation, CHOICE_SWAP_ARMS, 2);
  const uint32_t other = ir_label(ir);
  const uint32_t done = ir_label(ir);
  const Continuation rest = {.statement = statement->next, .outer = after};
  lower_condition(&self->exprs, statement->value, swapped, other);
  lower_list(self, swapped ? statement->other : statement->body, &rest);
  ir_jump(ir, done);
  ir_place(ir, other);
  lower_list(self, swapped ? statement->body : statement->other, &rest);
  ir_place(ir, done);
}

static void lower_loop(Lowering *self, uint32_t index) {
  const Statement *loop = &self->exprs.model->statements.items[index];
  Ir *ir = self->exprs.ir;
  const uint32_t head = ir_label(ir);
  self->continue_labels[index] = ir_label(ir);
  self->break_labels[index] = ir_label(ir);
  self->loop_depth++;
  ir_place(ir, head);
  if (loop->value)
    lower_condition(&self->exprs, loop->value, false, self->break_labels[index]);
  lower_list(self, loop->body, NULL);
  ir_place(ir, self->continue_labels[index]);
  lower_list(self, loop->other, NULL);
  ir_jump(ir, head);
  ir_place(ir, self->break_labels[index]);
  self->loop_depth--;
}

static void lower_statement(Lowering *self, uint32_t index, const Continuation *after) {
  const Statement *statement = &self->exprs.model->statements.items[index];
  Ir *ir = self->exprs.ir;
  switch (statement->kind) {
  case STATEMENT_DECLARE: lower_declaration(self, statement); break;
  case STATEMENT_ASSIGN: lower_assignment(&self->exprs, statement->target, statement->value); break;
  case STATEMENT_INPUT: lower_input(self, statement); break;
  case STATEMENT_OUTPUT:
    ir_add(ir, (IrInsn){IR_OUTPUT, .a = lower_value(&self->exprs, statement->value)});
    break;
  case STATEMENT_ASSUME:
  case STATEMENT_CHECK: break;
  case STATEMENT_CALL: lower_call(self, statement, after); break;
  case STATEMENT_IF: lower_if(self, statement, after); break;
  case STATEMENT_LOOP: lower_loop(self, index); break;
  case STATEMENT_BLOCK:
    self->break_labels[index] = ir_label(ir);
    lower_list(self, statement->body,
               &(Continuation){.statement = statement->next, .outer = after});
    ir_place(ir, self->break_labels[index]);
    break;
  case STATEMENT_BREAK: ir_jump(ir, self->break_labels[statement->enclosing]); break;
  case STATEMENT_CONTINUE: ir_jump(ir, self->continue_labels[statement->enclosing]); break;
  case STATEMENT_RETURN:
    if (statement->value) {
      const IrValue part = scaled(self, lower_value(&self->exprs, statement->value));
      ir_move(ir, self->call->result, with_sum(self, part));
    }
    ir_jump(ir, self->call->end);
    break;
  case STATEMENT_EXIT: ir_jump(ir, self->exit); break;
  }
}

static void lower_list(Lowering *self, uint32_t first, const Continuation *after) {
  for (uint32_t index = first; index && self->exprs.ir->count <= MAX_IR;
       index = self->exprs.model->statements.items[index].next)
    lower_statement(self, index, after);
}

// Without the machine's own calls, a return compares the number that its call pushed.
static void lower_return(Lowering *self, uint32_t number) {
  Ir *ir = self->exprs.ir;
  ir_place(ir, self->routines[number].exit);
  if (self->has_calls) {
    ir_add(ir, (IrInsn){IR_RETURN, .array = number});
    return;
  }
  const IrValue id = ir_value(ir, (IrInsn){IR_POP, .array = self->routines[number].return_ids});
  for (size_t i = 0; i < self->returns.count; i++)
    if (self->returns.items[i].routine == number)
      ir_branch(ir, id, IS_EQUAL, ir_number((int64_t)i), self->returns.items[i].label);
  ir->items[ir->count - 1] = (IrInsn){IR_JUMP, .label = ir->items[ir->count - 1].label};
}

static void lower_all(Lowering *self) {
  const Model *model = self->exprs.model;
  Ir *ir = self->exprs.ir;
  ir_array(ir, (IrArray){0}); // stands for "none"
  for (size_t i = 1; i < model->variables.count; i++) {
    const ModelVariable *variable = &model->variables.items[i];
    self->exprs.homes[i].variable = ir_variable(ir);
    if (variable->is_array && !variable->is_parameter)
      self->exprs.homes[i].array = ir_array(ir, (IrArray){.length = variable->length});
  }
  self->exit = ir_label(ir);
  lower_list(self, model->setup, NULL);
  lower_body(self, model->main, (const uint32_t[MAX_PARAMETERS]){0}, ir_variable(ir));
  ir_jump(ir, self->exit);
  self->loop_depth = 1;
  for (uint32_t i = 0; i < self->routine_count; i++) {
    const Routine *routine = &self->routines[i];
    ir_place(ir, routine->entry);
    lower_body(self, routine->function, routine->arrays, routine->result);
    ir_jump(ir, routine->exit);
  }
  for (uint32_t i = self->routine_count; i-- > 0;)
    lower_return(self, i);
  ir_place(ir, self->exit);
}

static void choose_shared_functions(Compilation *compilation, FunctionNeeds *needs) {
  const Model *model = compilation->task->model;
  for (size_t function = 0; function < model->functions.count; function++) {
    uint32_t calls = 0;
    for (size_t i = 1; i < model->statements.count; i++)
      calls += model->statements.items[i].kind == STATEMENT_CALL &&
               model->statements.items[i].function == function;
    needs[function].routine = calls > 1 && choose(compilation, CHOICE_SHARE, 2);
  }
}

Ir lower_model(Compilation *compilation) {
  const Model *model = compilation->task->model;
  const Target *target = compilation->target;
  Ir ir = {0};
  const Lowering fresh = {
      .exprs = {compilation, model, &ir,
                alloc_zeroed(model->variables.count + 1, sizeof(VariableHome))},
      .break_labels = alloc_zeroed(model->statements.count + 1, sizeof(uint32_t)),
      .continue_labels = alloc_zeroed(model->statements.count + 1, sizeof(uint32_t)),
      .needs = alloc_zeroed(model->functions.count + 1, sizeof(FunctionNeeds)),
      .has_calls = target_can(target, OP_CALL) && target_can(target, OP_RETURN) &&
                   !compilation->stack_in_memory};
  choose_shared_functions(compilation, fresh.needs);
  const Choices choices = compilation->choices;
  for (bool again = true; again;) {
    Lowering self = fresh;
    compilation->choices = choices;
    ir_replace(&ir, ir_new(WIDE_BITS));
    lower_all(&self);
    again = self.found_need;
    free(self.returns.items);
  }
  if (ir.count > MAX_IR)
    give_up(compilation, TOO_LONG);
  ir.keeps_loops = true;
  free(fresh.exprs.homes);
  free(fresh.break_labels);
  free(fresh.continue_labels);
  free(fresh.needs);
  return ir;
}
