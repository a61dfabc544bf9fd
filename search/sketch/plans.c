// Gives each open line of an outline its kind, and drops the plans whose control has a line to
// spare.
//
// A hole may be left out. So a plan with a hole that could be removed has a shorter one beside it,
// and may be dropped. That fails where an address can become data, or data an address, since a
// removal then changes what the program does.
#include "base/bits.h"
#include "search/sketch/search.h"

// Rows of one kind are run alike, and so can share a choice.
static bool are_of_a_kind(const Op *left, const Op *right, uint32_t flags) {
  return left->kind == right->kind && !left->dst == !right->dst &&
         left->a_is_dst == right->a_is_dst && left->condition == right->condition &&
         left->extra_length == right->extra_length && !((left->flags ^ right->flags) & flags);
}

static uint64_t rows_like(const Machine *machine, uint64_t rows, uint32_t row, uint32_t flags) {
  uint64_t like = 0;
  EACH_BIT(other, rows)
    like |= (uint64_t)are_of_a_kind(&machine->ops[row], &machine->ops[other], flags) << other;
  return like;
}

static uint32_t kinds_in(const SketchRunner *runner) {
  const Code *code = &runner->plan.code;
  uint32_t kinds = 0;
  for (const Insn *insn = code->at; insn < code->at + code->count; insn++)
    kinds |= 1U << runner->search->machine->ops[insn->op].kind |
             (uint32_t)(operand_in_memory(insn->a) || operand_in_memory(insn->b)) << OP_LOAD;
  return kinds;
}

// Marks the lines from which a run can end well.
static void find_ways_out(const SketchRunner *runner, bool *can_end) {
  const Code *code = &runner->plan.code;
  const Machine *machine = runner->search->machine;
  for (uint32_t i = 0; i < code->count; i++)
    can_end[i] = op_is_among(&machine->ops[code->at[i].op], 1U << OP_HALT | 1U << OP_RETURN);
  can_end[code->count] = runner->search->goal->contract.fragment || !machine->on_off_end;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = code->count; i-- > 0;) {
      const Op *op = &machine->ops[code->at[i].op];
      const bool ends = (op_falls_through(op) && can_end[i + 1]) ||
                        (op_has_target(op) && can_end[code->at[i].target]);
      changed |= ends && !can_end[i];
      can_end[i] |= ends;
    }
  }
}

// RULE_SKETCH_DEAD. A right program never runs such a hole, or does nothing by it.
static bool is_useless(const SketchRunner *runner, uint32_t line, uint32_t kinds,
                       const bool *can_end) {
  const SketchPlan *plan = &runner->plan;
  const Machine *machine = runner->search->machine;
  const Insn *insn = &plan->code.at[line];
  const Op *op = &machine->ops[insn->op];
  const bool pushes = kinds & (1U << OP_PUSH | 1U << OP_CALL);
  const bool pops = kinds & (1U << OP_POP | 1U << OP_RETURN);
  if (!plan->liveness.reachable[line] || !can_end[line])
    return true;
  switch (op->kind) {
  case OP_COMPUTE: return !op->dst && !(live_flags(op->flags) & plan->liveness.after[line]);
  case OP_STORE: return !(kinds & 1U << OP_LOAD) && !runner->search->goal->contract.fragment;
  case OP_PUSH: return !pops;
  case OP_POP: return !pushes;
  case OP_RETURN: return !pushes && machine->on_empty_return;
  case OP_JUMP:
  case OP_BRANCH:
  case OP_BRANCH_IF:
    return insn->target == line || insn->target == line + 1 || !can_end[insn->target];
  case OP_HALT: return line + 1 == plan->count && can_end[line + 1] && !machine->jump_length;
  case OP_NOP: return true;
  default: return false;
  }
}

// RULE_SKETCH_JUMPS. A jump to a jump might as well go where that one does, and a call that nothing
// returns from is a jump.
static bool has_simpler_jump(const SketchRunner *runner, uint32_t line, uint32_t kinds) {
  const SketchPlan *plan = &runner->plan;
  const Machine *machine = runner->search->machine;
  const Insn *insn = &plan->code.at[line];
  const Op *op = &machine->ops[insn->op];
  if (!op_has_target(op) || (plan->lines[line].open & OPEN_ALL) != OPEN_ALL)
    return false;
  bool can_jump = false;
  EACH_BIT(row, runner->search->role_rows[ROLE_JUMPS])
    can_jump |= machine->ops[row].kind == OP_JUMP;
  return (insn->target < plan->count &&
          machine->ops[plan->code.at[insn->target].op].kind == OP_JUMP) ||
         (op->kind == OP_CALL && can_jump && !(kinds & (1U << OP_POP | 1U << OP_RETURN)));
}

static void try_kinds(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  const SketchSearch *search = runner->search;
  runner->work += OUTLINE_WORK;
  sketch_poll(runner);
  if (code_length(search->machine, &plan->code) != search->stage.length)
    return;
  code_liveness(search->machine, &plan->code, 0, LIVENESS_SOUND, &plan->liveness);
  const uint32_t kinds = kinds_in(runner);
  const bool sees_addresses =
      (kinds >> OP_CALL & kinds >> OP_POP & 1) || (kinds >> OP_PUSH & kinds >> OP_RETURN & 1);
  bool can_end[MAX_CODE + 1];
  find_ways_out(runner, can_end);
  if (!can_end[0])
    return;
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t line = plan->open[i];
    // Kinds that differ only in dead flags are one, and its first row stands for it.
    const uint32_t row = plan->code.at[line].op;
    plan->rows[line] = rows_like(search->machine, plan->lines[line].rows, row,
                                 plan->liveness.after[line] >> MAX_REGISTERS);
    if ((uint32_t)__builtin_ctzll(plan->rows[line]) != row)
      return;
    if (plan->lines[line].optional && !sees_addresses &&
        ((goal_uses(search->goal, RULE_SKETCH_DEAD) && is_useless(runner, line, kinds, can_end)) ||
         (sketch_prunes(search, RULE_SKETCH_JUMPS) && has_simpler_jump(runner, line, kinds))))
      return;
  }
  sketch_try_destinations(runner, sees_addresses);
}

static void choose_kinds(SketchRunner *runner, uint32_t index);

// An open address stands as a direct one until it is chosen.
static void choose_places(SketchRunner *runner, uint32_t index, uint32_t row) {
  SketchPlan *plan = &runner->plan;
  const SketchLine *line = &plan->lines[plan->open[index]];
  const Op *op = &runner->search->machine->ops[row];
  const Operand address = {OPERAND_DIRECT, 0};
  Insn insn = line->insn;
  insn.op = (uint8_t)row;
  insn.b = line->open & OPEN_B ? (Operand){0} : insn.b;
  if (line->open & OPEN_DST)
    insn.dst = op->kind == OP_STORE ? address : op->dst ? operand_register(0) : (Operand){0};
  const bool opens_target =
      (line->open & (OPEN_TARGET | TARGET_IS_SET)) == OPEN_TARGET && op_has_target(op);
  const bool may_load = line->open & OPEN_A && op_is_among(op, 1U << OP_LOAD | 1U << OP_STORE) &&
                        op->a & (OPERAND_DIRECT | OPERAND_INDIRECT);
  for (uint32_t loads = line->open & OPEN_A && op->kind == OP_LOAD; loads <= may_load; loads++)
    for (uint32_t target = 0; target <= (opens_target ? plan->count : 0); target++) {
      insn.a = op->a_is_dst             ? insn.dst
               : !(line->open & OPEN_A) ? line->insn.a
               : loads                  ? address
                                        : (Operand){0};
      insn.target = opens_target ? (uint16_t)target : op_has_target(op) ? line->insn.target : 0;
      plan->code.at[plan->open[index]] = insn;
      choose_kinds(runner, index + 1);
    }
}

static void choose_kinds(SketchRunner *runner, uint32_t index) {
  const SketchPlan *plan = &runner->plan;
  if (index == plan->open_count) {
    try_kinds(runner);
    return;
  }
  for (uint64_t rows = plan->lines[plan->open[index]].rows; rows && !runner->stopped;) {
    const uint32_t row = (uint32_t)__builtin_ctzll(rows);
    rows &= ~rows_like(runner->search->machine, rows, row, ALL_FLAGS);
    choose_places(runner, index, row);
  }
}

// Where the tier limits the unusual operations, each hole that computes is of one sort or the
// other.
static void choose_sorts(SketchRunner *runner, uint32_t index, uint32_t unusual_left) {
  SketchPlan *plan = &runner->plan;
  if (index == plan->open_count) {
    choose_kinds(runner, 0);
    return;
  }
  SketchLine *line = &plan->lines[plan->open[index]];
  const uint64_t rows = line->rows;
  const uint64_t usual = rows & runner->search->usual_rows;
  if (!usual || usual == rows || !sketch_is_hole(line) ||
      unusual_left >= plan->open_count - index) {
    choose_sorts(runner, index + 1, unusual_left);
    return;
  }
  line->rows = usual;
  choose_sorts(runner, index + 1, unusual_left);
  line->rows = rows & ~usual;
  if (unusual_left)
    choose_sorts(runner, index + 1, unusual_left - 1);
  line->rows = rows;
}

void sketch_try_outline(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  plan->code.count = plan->count;
  for (uint32_t i = 0; i < plan->count; i++) {
    plan->code.at[i] = plan->lines[i].insn;
    plan->rows[i] = plan->lines[i].rows;
    plan->is_dead[i] = false;
  }
  choose_sorts(runner, 0, sketch_tiers[runner->search->stage.tier].most_unusual);
}
