// Turns a model's tree into flat code.
#include "base/alloc.h"
#include "problem/language/flat_builder.h"

#include <stdlib.h>

static bool has_fixed_place(const Model *model, const ModelVariable *variable) {
  return variable->is_array && !variable->is_parameter && variable->length &&
         (variable->is_static || !model->functions.items[variable->function].is_recursive);
}

static void add_variable(FlatBuilder *self, uint32_t index) {
  const ModelVariable *variable = &self->model->variables.items[index];
  const bool is_fixed = has_fixed_place(self->model, variable);
  self->cell_of[index] =
      builder_add_cell(self, (FlatCell){0, index, (uint8_t)variable->type, is_fixed});
  if (variable->is_array || self->may_be_unset[index])
    builder_add_cell(self, (FlatCell){is_fixed ? variable->length : 0, .is_constant = is_fixed});
  if (is_fixed)
    LIST_PUSH(&self->fixed_arrays, index);
}

// The cell to compute a target's new value in.
static uint32_t cell_for(FlatBuilder *self, uint32_t target) {
  const Expr *expr = &self->model->exprs.items[target];
  return expr->kind == EXPR_VARIABLE ? self->cell_of[expr->value] : builder_temporary(self);
}

static void assign(FlatBuilder *self, uint32_t target, uint32_t value) {
  const Expr *expr = &self->model->exprs.items[target];
  const uint32_t cell = self->cell_of[expr->value];
  if (expr->kind == EXPR_ELEMENT) {
    const uint32_t element = builder_compute(self, expr->operands[0], 0);
    builder_emit(self,
                 (FlatOp){FLAT_STORE, .type = (uint8_t)expr->type, .dst = value, .a = cell,
                          .b = cell + 1, .c = element},
                 expr->offset);
    return;
  }
  builder_move(self, cell, value, expr->offset);
  if (self->may_be_unset[expr->value])
    builder_move(self, cell + 1, builder_constant_cell(self, 1), expr->offset);
}

static void declare(FlatBuilder *self, const Statement *statement) {
  const ModelVariable *variable = &self->model->variables.items[statement->variable];
  const uint32_t cell = self->cell_of[statement->variable];
  if (!variable->is_array) {
    builder_move(self, cell, 0, statement->offset);
    builder_move(self, cell + 1, builder_constant_cell(self, statement->zeroed), statement->offset);
    return;
  }
  if (!has_fixed_place(self->model, variable)) {
    builder_compute_into(self, statement->value, cell + 1);
    builder_emit(self, (FlatOp){FLAT_ALLOCATE, .dst = cell, .b = cell + 1}, statement->offset);
    LIST_PUSH(&self->open_arrays, cell);
  }
  builder_emit(self, (FlatOp){FLAT_CLEAR, .zeroed = statement->zeroed, .a = cell, .b = cell + 1},
               statement->offset);
}

static void release_arrays(FlatBuilder *self, size_t kept, size_t offset) {
  if (self->open_arrays.count > kept)
    builder_emit(self, (FlatOp){FLAT_RELEASE, .a = self->open_arrays.items[kept]}, offset);
}

static void read_input(FlatBuilder *self, const Statement *statement) {
  FlatOp op = {FLAT_INPUT, .dst = cell_for(self, statement->target),
               .target = (uint32_t)self->code.reads.count};
  op.a = builder_compute(self, statement->value, 0);
  op.b = builder_compute(self, statement->high, 0);
  const FlatRead read = {builder_emit(self, op, statement->offset),
                         (uint32_t)self->model->exprs.items[statement->target].value,
                         self->loops || self->function != self->model->main};
  LIST_PUSH(&self->code.reads, read);
  assign(self, statement->target, op.dst);
}

// Leaves an argument in one new temporary, or an array in two.
static void compute_argument(FlatBuilder *self, uint32_t index) {
  const Expr *expr = &self->model->exprs.items[index];
  const uint32_t cell = builder_temporary(self);
  if (expr->kind != EXPR_ARRAY) {
    builder_compute_into(self, index, cell);
    return;
  }
  const uint32_t array = self->cell_of[expr->value];
  const uint32_t length = builder_temporary(self);
  if (!expr->operand_count) {
    builder_move(self, cell, array, expr->offset);
    builder_move(self, length, array + 1, expr->offset);
    return;
  }
  builder_compute_into(self, expr->operands[1], length);
  FlatOp op = {FLAT_COMPUTE, EXPR_WITHIN, TYPE_I64, .dst = cell, .b = array + 1};
  op.a = builder_compute(self, expr->operands[0], cell);
  builder_emit(self, op, expr->offset);
  builder_emit(self, (FlatOp){FLAT_COMPUTE, EXPR_ADD, TYPE_I64, .dst = cell, .a = cell, .b = array},
               expr->offset);
}

// A call's target is the function's number until all of them have their place. Only variables need
// saving, since no temporary outlives its statement.
static void call(FlatBuilder *self, const Statement *statement) {
  const Model *model = self->model;
  const ModelFunction *callee = &model->functions.items[statement->function];
  FlatFunction *flat = &self->functions[statement->function];
  const bool saves = callee->is_recursive && model->functions.items[self->function].is_recursive;
  if (!flat->is_called)
    LIST_PUSH(&self->waiting, statement->function);
  flat->is_called = true;
  uint32_t argument = self->free_cell;
  for (uint32_t i = 0; i < statement->argument_count; i++)
    compute_argument(self, model->arguments.items[statement->first_argument + i]);
  const FlatFunction *caller = &self->functions[self->function];
  FlatOp save = {FLAT_SAVE, .a = caller->first_cell, .target = caller->cell_count};
  if (saves)
    builder_emit(self, save, statement->offset);
  for (uint32_t i = 0; i < callee->parameter_count; i++) {
    const uint32_t parameter = model->arguments.items[callee->first_parameter + i];
    for (uint32_t k = 0; k < 1U + model->variables.items[parameter].is_array; k++)
      builder_move(self, self->cell_of[parameter] + k, argument++, statement->offset);
  }
  builder_emit(self, (FlatOp){FLAT_CALL, .target = statement->function}, statement->offset);
  save.kind = FLAT_RESTORE;
  if (saves)
    builder_emit(self, save, statement->offset);
  if (!statement->target)
    return;
  builder_emit(self, (FlatOp){FLAT_REQUIRE, .flaw = FLAW_NO_RESULT, .a = flat->result + 1},
               statement->offset);
  assign(self, statement->target, flat->result);
}

static void leave_function(FlatBuilder *self, uint32_t value, size_t offset) {
  const uint32_t result = self->functions[self->function].result;
  if (value)
    builder_compute_into(self, value, result);
  if (self->model->functions.items[self->function].type != TYPE_VOID)
    builder_move(self, result + 1, builder_constant_cell(self, value != 0), offset);
  release_arrays(self, 0, offset);
}

static void flatten_list(FlatBuilder *self, uint32_t first);

static void flatten_if(FlatBuilder *self, const Statement *statement) {
  JumpChain otherwise = 0;
  JumpChain past = 0;
  builder_branch(self, statement->value, false, &otherwise);
  flatten_list(self, statement->body);
  if (statement->other)
    builder_jump(self, (FlatOp){.kind = FLAT_JUMP}, &past, statement->offset);
  builder_land(self, &otherwise);
  flatten_list(self, statement->other);
  builder_land(self, &past);
}

static void flatten_enclosure(FlatBuilder *self, const Statement *statement,
                              FlatEnclosure *enclosure) {
  const bool is_loop = statement->kind == STATEMENT_LOOP;
  const uint32_t head = (uint32_t)self->code.count;
  enclosure->open_arrays = self->open_arrays.count;
  self->loops += is_loop;
  if (statement->value)
    builder_branch(self, statement->value, false, &enclosure->breaks);
  flatten_list(self, statement->body);
  builder_land(self, &enclosure->continues);
  flatten_list(self, statement->other);
  if (is_loop)
    builder_emit(self, (FlatOp){FLAT_LOOP, .target = head}, statement->offset);
  self->loops -= is_loop;
  builder_land(self, &enclosure->breaks);
}

static void flatten_statement(FlatBuilder *self, uint32_t index) {
  const Statement *statement = &self->model->statements.items[index];
  FlatEnclosure *enclosure = &self->enclosures[statement->enclosing];
  const size_t offset = statement->offset;
  JumpChain holds = 0;
  switch (statement->kind) {
  case STATEMENT_DECLARE: declare(self, statement); break;
  case STATEMENT_ASSIGN:
    assign(self, statement->target,
           builder_compute(self, statement->value, cell_for(self, statement->target)));
    break;
  case STATEMENT_INPUT: read_input(self, statement); break;
  case STATEMENT_OUTPUT:
    builder_emit(self, (FlatOp){FLAT_OUTPUT, .a = builder_compute(self, statement->value, 0)},
                 offset);
    break;
  case STATEMENT_ASSUME:
    builder_branch(self, statement->value, true, &holds);
    builder_emit(self, (FlatOp){.kind = FLAT_REJECT}, offset);
    builder_land(self, &holds);
    break;
  case STATEMENT_CHECK:
    builder_emit(self,
                 (FlatOp){FLAT_REQUIRE, .flaw = FLAW_ASSERTION,
                          .a = builder_compute(self, statement->value, 0)},
                 offset);
    break;
  case STATEMENT_CALL: call(self, statement); break;
  case STATEMENT_IF: flatten_if(self, statement); break;
  case STATEMENT_LOOP:
  case STATEMENT_BLOCK: flatten_enclosure(self, statement, &self->enclosures[index]); break;
  case STATEMENT_BREAK:
  case STATEMENT_CONTINUE:
    release_arrays(self, enclosure->open_arrays, offset);
    builder_jump(self, (FlatOp){.kind = FLAT_JUMP},
                 statement->kind == STATEMENT_BREAK ? &enclosure->breaks : &enclosure->continues,
                 offset);
    break;
  case STATEMENT_RETURN:
    leave_function(self, statement->value, offset);
    builder_jump(self, (FlatOp){.kind = FLAT_JUMP}, &self->returns, offset);
    break;
  case STATEMENT_EXIT: builder_emit(self, (FlatOp){.kind = FLAT_END}, offset); break;
  }
}

static void flatten_list(FlatBuilder *self, uint32_t first) {
  const size_t open_arrays = self->open_arrays.count;
  const uint32_t free_cell = self->free_cell;
  for (uint32_t at = first; at; at = self->model->statements.items[at].next) {
    flatten_statement(self, at);
    self->free_cell = free_cell;
  }
  release_arrays(self, open_arrays, self->model->statements.items[first].offset);
  self->open_arrays.count = open_arrays;
}

static void flatten_function(FlatBuilder *self, uint32_t index) {
  const Model *model = self->model;
  const ModelFunction *function = &model->functions.items[index];
  const uint32_t entry = self->functions[index].entry = (uint32_t)self->code.count;
  self->function = index;
  if (index == model->main)
    flatten_list(self, model->setup);
  flatten_list(self, function->body);
  leave_function(self, 0, function->offset);
  builder_land(self, &self->returns);
  builder_emit(self, (FlatOp){index == model->main ? FLAT_END : FLAT_RETURN, .target = entry},
               function->offset);
}

// Each function's variables lie together, so that one operation can save them.
static void add_variables(FlatBuilder *self) {
  const Model *model = self->model;
  for (size_t i = 0; i < model->statements.count; i++)
    if (model->statements.items[i].kind == STATEMENT_DECLARE)
      self->may_be_unset[model->statements.items[i].variable] = true;
  for (uint32_t function = 0; function <= model->functions.count; function++) {
    FlatFunction *flat = &self->functions[function];
    flat->first_cell = self->code.scalar_count;
    for (uint32_t i = 1; i < model->variables.count; i++) {
      const ModelVariable *variable = &model->variables.items[i];
      if (function == (variable->is_static ? model->functions.count : variable->function))
        add_variable(self, i);
    }
    flat->cell_count = self->code.scalar_count - flat->first_cell;
    flat->result = builder_add_cell(self, (FlatCell){0});
    builder_add_cell(self, (FlatCell){0});
  }
  self->free_cell = self->code.scalar_count;
}

static void place_arrays_and_calls(FlatBuilder *self) {
  FlatCode *code = &self->code;
  code->fixed_count = code->scalar_count;
  for (size_t i = 0; i < self->fixed_arrays.count; i++) {
    FlatCell *cells = &code->cells[self->cell_of[self->fixed_arrays.items[i]]];
    cells[0].start = code->fixed_count;
    code->fixed_count += (uint32_t)cells[1].start;
  }
  for (size_t i = 0; i < code->count; i++)
    if (code->items[i].kind == FLAT_CALL)
      code->items[i].target = self->functions[code->items[i].target].entry;
}

FlatCode flat_build(const Model *model, uint32_t word_bits, bool word_is_signed) {
  FlatBuilder self = {
      .model = model,
      .code = {.word_bits = word_bits, .word_is_signed = word_is_signed},
      .cell_of = alloc_zeroed(model->variables.count, sizeof(uint32_t)),
      .may_be_unset = alloc_zeroed(model->variables.count, sizeof(bool)),
      .enclosures = alloc_zeroed(model->statements.count, sizeof(FlatEnclosure)),
      .functions = alloc_zeroed(model->functions.count + 1, sizeof(FlatFunction)),
  };
  builder_add_constants(&self);
  self.code.literal_count = self.code.scalar_count;
  add_variables(&self);
  LIST_PUSH(&self.waiting, model->main);
  for (size_t i = 0; i < self.waiting.count; i++)
    flatten_function(&self, self.waiting.items[i]);
  place_arrays_and_calls(&self);
  flat_find_liveness(&self.code);
  flat_prepare_to_run(&self.code);
  free(self.constants);
  free(self.cell_of);
  free(self.may_be_unset);
  free(self.enclosures);
  free(self.functions);
  free(self.waiting.items);
  free(self.fixed_arrays.items);
  free(self.open_arrays.items);
  return self.code;
}

void flat_free(FlatCode *code) {
  free(code->items);
  free(code->cells);
  free(code->reads.items);
  free(code->live);
  *code = (FlatCode){0};
}
