// Compiles a plan to actions. An instruction becomes its loads, its operation or choice, and what
// it does with the result.
#include "base/bits.h"
#include "search/sketch/search.h"

typedef struct {
  SketchRunner *runner;
  SketchPlan *plan;
  uint32_t line;
  bool has_empty_choice;
} ActionCompiler;

static void emit(ActionCompiler *compiler, SketchAction action) {
  SketchPlan *plan = compiler->plan;
  action.steps = plan->action_count == plan->first_action[compiler->line];
  plan->actions[plan->action_count++] = action;
}

static uint16_t constant(ActionCompiler *compiler, Word word) {
  const uint32_t index = CELL_COUNT + compiler->plan->constant_count++;
  compiler->runner->values[index] =
      (LazyValue){.word = word,
                  .known = KNOWN_VALUE | ALL_FLAGS,
                  .flags = flags_of_word(word, compiler->runner->search->machine->bits)};
  return (uint16_t)index;
}

// The operand itself, or the address of one in memory.
static uint16_t plain_operand(ActionCompiler *compiler, Operand operand) {
  return operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT) ? (uint16_t)operand.value
                                                              : constant(compiler, operand.value);
}

static uint8_t rank_of(SketchChoice *choice, FillingKey *key, uint32_t cell) {
  for (uint8_t rank = 0; rank < key->rank_count; rank++)
    if (choice->cells[rank] == cell)
      return rank;
  choice->cells[key->rank_count] = (uint8_t)cell;
  return key->rank_count++;
}

// The results of open lines come first, the latest first. Registers that are still zero are all
// alike, so one stands for them.
static void rank_registers(const ActionCompiler *compiler, SketchChoice *choice, FillingKey *key) {
  const SketchPlan *plan = compiler->plan;
  const SketchSearch *search = compiler->runner->search;
  const uint32_t *reaching = plan->reaching[compiler->line];
  uint32_t before = 0;
  while (plan->open[before] != compiler->line)
    before++;
  for (uint32_t back = 1; back <= plan->open_count; back++) {
    const uint32_t index = (before + plan->open_count - back) % plan->open_count;
    const Operand dst = plan->code.at[plan->open[index]].dst;
    if (dst.kind == OPERAND_REGISTER && reaching[dst.value] >> index & 1)
      rank_of(choice, key, dst.value);
  }
  EACH_BIT(number, search->named)
    if (reaching[number] || !goal_uses(search->goal, RULE_SKETCH_REGISTERS)) {
      rank_of(choice, key, (uint32_t)number);
    } else if (!key->has_zero) {
      key->has_zero = true;
      choice->zero_register = (uint8_t)number;
    }
}

static void emit_choice(ActionCompiler *compiler, SketchChoice *choice, FillingKey key,
                        SketchAction action) {
  SketchPlan *plan = compiler->plan;
  SketchRunner *runner = compiler->runner;
  const SketchTier tier = runner->search->stage.tier;
  key.rows = plan->rows[compiler->line];
  key.tier =
      (uint8_t)(tier == SKETCH_WIDE && sketch_is_hole(&plan->lines[compiler->line]) ? SKETCH_PATIENT
                                                                                    : tier);
  key.guesses_constants = key.kind == CHOOSES_OPERATION && runner->search->guesses_constants;
  if (key.guesses_constants && runner->search->guesses_far) {
    const uint32_t pages = (uint32_t)FIRST_FAR_PAGES << 2 * runner->search->stage.effort;
    key.far_pages = pages < MOST_FAR_PAGES ? pages : MOST_FAR_PAGES;
  }
  rank_registers(compiler, choice, &key);
  choice->line = compiler->line;
  choice->table = filling_table(&runner->tables, runner->search->goal, &key);
  compiler->has_empty_choice |= !choice->table->all.count;
  action.kind = DO_CHOICE;
  action.choice = (uint8_t)plan->choice_count;
  INVARIANT(plan->choice_count < MAX_CHOICES);
  plan->choices[plan->choice_count++] = *choice;
  emit(compiler, action);
}

static uint16_t address_of(ActionCompiler *compiler, Operand operand, bool is_open,
                           FillingKind kind) {
  if (!is_open)
    return plain_operand(compiler, operand);
  emit_choice(compiler, &(SketchChoice){0},
              (FillingKey){.kind = (uint8_t)kind, .value_is_live = true},
              (SketchAction){.dst = CELL_ADDRESS});
  return CELL_ADDRESS;
}

// Whether anything may read what the line writes to a register.
static bool value_is_live(const ActionCompiler *compiler, const Insn *insn, const Op *op) {
  return op->kind != OP_COMPUTE || operand_in_memory(insn->dst) ||
         !compiler->plan->is_dead[compiler->line];
}

// Leaves the line's result in cell `dst`. With CELL_RESULT, it may instead return where that is.
static uint16_t emit_result(ActionCompiler *compiler, uint8_t dst) {
  const SketchPlan *plan = compiler->plan;
  const Insn *insn = &plan->code.at[compiler->line];
  const Op *op = &compiler->runner->search->machine->ops[insn->op];
  const uint64_t rows = plan->rows[compiler->line];
  const uint8_t flags =
      (uint8_t)(op->flags & plan->liveness.after[compiler->line] >> MAX_REGISTERS);
  const uint32_t open = plan->lines[compiler->line].open;
  const Operand sources[] = {insn->a, insn->b};
  const bool is_open[] = {open & OPEN_A && !op->a_is_dst, open & OPEN_B};
  const bool copies = op->prim == PRIM_MOVE && !(flags & FLAG_C) && !(rows & (rows - 1));
  SketchChoice choice = {0};
  FillingKey key = {.live_flags = flags, .value_is_live = value_is_live(compiler, insn, op)};
  uint16_t operands[2] = {0};
  for (uint32_t side = 0; side < 2; side++) {
    if (operand_in_memory(sources[side])) {
      const uint16_t address =
          address_of(compiler, sources[side], is_open[side], CHOOSES_SOURCE_ADDRESS);
      operands[side] = copies ? dst : (uint16_t)(CELL_A + side);
      emit(compiler, (SketchAction){DO_LOAD, .flags = copies ? flags : 0,
                                    .dst = (uint8_t)operands[side], .a = address});
      if (copies)
        return dst;
    } else if (is_open[side]) {
      continue;
    } else {
      operands[side] = plain_operand(compiler, sources[side]);
    }
    key.state[side] = operands[side] < CELL_COUNT ? FIELD_IS_RANK : FIELD_IS_CONSTANT;
    key.fixed[side] =
        operands[side] < CELL_COUNT ? rank_of(&choice, &key, operands[side]) : sources[side].value;
  }
  const SketchAction action = {copies ? DO_COPY : DO_COMPUTE,
                               (uint8_t)op->prim,
                               (uint8_t)op->carry,
                               flags,
                               dst,
                               .a = operands[0],
                               .b = operands[1]};
  if (is_open[0] || is_open[1] || rows & (rows - 1))
    emit_choice(compiler, &choice, key, action);
  else if (copies && !flags && dst == CELL_RESULT && op->kind != OP_COMPUTE)
    return operands[0];
  else
    emit(compiler, action);
  return dst;
}

static void emit_line(ActionCompiler *compiler) {
  const SketchPlan *plan = compiler->plan;
  const Insn *insn = &plan->code.at[compiler->line];
  const Op *op = &compiler->runner->search->machine->ops[insn->op];
  const uint8_t dst = insn->dst.kind == OPERAND_REGISTER ? (uint8_t)insn->dst.value : CELL_RESULT;
  SketchAction action = {.dst = dst, .target = insn->target};
  uint16_t result = dst;
  switch (op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: result = emit_result(compiler, dst); break;
  case OP_READ: action.kind = DO_READ; break;
  case OP_POP: action.kind = DO_POP; break;
  case OP_WRITE: action.kind = DO_WRITE; break;
  case OP_PUSH: action.kind = DO_PUSH; break;
  case OP_BRANCH_IF: action.kind = DO_BRANCH_IF; break;
  case OP_JUMP: action.kind = DO_JUMP; break;
  case OP_BRANCH:
    action = (SketchAction){DO_BRANCH, .flags = op_flags_read(op), .condition = op->condition,
                            .target = insn->target};
    break;
  case OP_CALL:
    action.kind = DO_CALL;
    action.a = constant(compiler, compiler->line + 1);
    break;
  case OP_RETURN: action.kind = DO_RETURN; break;
  case OP_HALT: action.kind = DO_HALT; break;
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
  if (op_is_among(op, 1U << OP_WRITE | 1U << OP_PUSH | 1U << OP_BRANCH_IF))
    action.a = emit_result(compiler, CELL_RESULT);
  if (!op_is_among(op, 1U << OP_COMPUTE | 1U << OP_LOAD | 1U << OP_STORE))
    emit(compiler, action);
  if (operand_in_memory(insn->dst)) {
    const bool is_open = plan->lines[compiler->line].open & OPEN_DST;
    const uint16_t address = address_of(compiler, insn->dst, is_open, CHOOSES_DST_ADDRESS);
    emit(compiler, (SketchAction){DO_STORE, .a = address, .b = result});
  }
}

bool sketch_compile(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  ActionCompiler compiler = {runner, plan, 0, false};
  plan->action_count = plan->choice_count = plan->constant_count = 0;
  for (;; compiler.line++) {
    plan->first_action[compiler.line] = (uint16_t)plan->action_count;
    if (compiler.line == plan->count)
      break;
    emit_line(&compiler);
  }
  emit(&compiler, (SketchAction){.kind = DO_END});
  for (SketchAction *action = plan->actions; action < plan->actions + plan->action_count; action++)
    action->target = plan->first_action[action->target];
  return !compiler.has_empty_choice;
}
