// One instruction of the core, on one path: vm/core/interpreter.c for a side of a joint state.
#include "verify/induction/joint.h"

#include "verify/terms/semantics.h"
#include "vm/lanes/lanes.h"

enum { NO_DESTINATION = MOST_PLACES };

typedef struct {
  JointRun *run;
  Terms *terms;
  Side side;
  const Program *program;
  const Machine *machine;
  SideControl *control;
  const Insn *insn;
  const Op *op;
  Term a, b;
  uint32_t next;
} CodeMove;

static bool end(CodeMove *move, Fault fault) {
  if (fault)
    return joint_halt(move->run, HALT_FAILED);
  *move->control = (SideControl){.at = move->program->code.count, .ended = true};
  return joint_halt(move->run, HALT_ENDED);
}

// On some machines an event that is a fault elsewhere ends the run in good order.
static bool survives(CodeMove *move, Term event, Fault fault) {
  bool happens = false;
  return joint_decide(move->run, event, &happens) &&
         (!happens || joint_halt(move->run, fault ? HALT_FAILED : HALT_TOO_HARD));
}

static Term word(const CodeMove *move, int64_t value) {
  return term_constant(move->terms, move->machine->bits, value);
}

static bool locate(CodeMove *move, Operand operand, uint32_t *place) {
  JointRun *run = move->run;
  *place = NO_DESTINATION;
  if (operand.kind == OPERAND_REGISTER)
    return joint_place(run, move->side, PLACE_REGISTER, operand.value, place);
  if (!operand_in_memory(operand))
    return true;
  const Word first = move->program->memory_first;
  const Word end = move->machine->memory_end;
  Term address = operand.kind == OPERAND_DIRECT ? word(move, operand.value) : NO_VALUE;
  if (operand.kind == OPERAND_INDIRECT &&
      (!joint_get(run, move->side, PLACE_REGISTER, operand.value, &address) ||
       !joint_use(run, address)))
    return false;
  const TermNode node = term_node(move->terms, address);
  Term outside = first >= end || node.value < first || node.value >= end;
  if (node.kind != TERM_CONSTANT && first < end)
    outside = term_binary(move->terms, TERM_ULT, word(move, end - 1 - first),
                          term_with(move->terms, TERM_SUB, address, first));
  else if (node.kind != TERM_CONSTANT)
    outside = TERM_TRUE;
  int64_t number = 0;
  return survives(move, outside, move->machine->on_bad_address) &&
         joint_pin_address(run, address, &number) &&
         joint_place(run, move->side, PLACE_MEMORY, word_cut(number, move->machine->bits), place);
}

static bool fetch(CodeMove *move, Operand operand, Term *value) {
  uint32_t place = 0;
  if (!locate(move, operand, &place))
    return false;
  *value = place == NO_DESTINATION ? word(move, operand.value) : joint_value(move->run, place);
  return *value != NO_VALUE || joint_halt(move->run, HALT_FAILED);
}

static bool store(CodeMove *move, uint32_t place, Term value) {
  if (place != NO_DESTINATION)
    joint_set(move->run, place, value);
  return true;
}

static bool compute(CodeMove *move, uint32_t destination) {
  JointRun *run = move->run;
  Terms *terms = move->terms;
  const Op *op = move->op;
  const LiveSet live = run->pairing->liveness[move->side].after[move->control->at];
  const uint32_t wanted = op->flags & live >> MAX_REGISTERS;
  const bool is_kept = operand_in_memory(move->insn->dst) || insn_writes(move->insn) & live;
  if ((wanted || prim_facts(op->prim).can_fault) &&
      (!joint_use(run, move->a) || !joint_use(run, move->b)))
    return false;
  if ((prim_divides(op->prim) &&
       !survives(move, term_with(terms, TERM_EQ, move->b, 0), move->machine->on_zero_divisor)) ||
      !survives(move, term_overflows(terms, op->prim, move->a, move->b), FAULT_OVERFLOW))
    return false;
  Term result = term_prim(terms, op->prim, move->a, move->b);
  if (is_kept && op->prim != PRIM_MOVE &&
      (!joint_use_result(run, result) || !joint_simplify(run, &result)))
    return false;
  for (uint32_t i = 0; i < FLAG_COUNT; i++) {
    const uint32_t flag = 1U << i;
    const Term value = !(wanted & flag) ? NO_VALUE
                       : flag == FLAG_C
                           ? term_carry(terms, op->carry, move->a, move->b)
                           : term_with(terms, flag == FLAG_Z ? TERM_EQ : TERM_SLT, result, 0);
    if (op->flags & flag && !joint_put(run, move->side, PLACE_FLAG, i, value))
      return false;
  }
  return store(move, destination, result);
}

static bool push(CodeMove *move, Term value) {
  return survives(move, move->control->depth == move->machine->stack_depth,
                  move->machine->on_full_stack) &&
         joint_put(move->run, move->side, PLACE_STACK, move->control->depth++, value);
}

static bool pop(CodeMove *move, uint32_t destination) {
  Term value = 0;
  return survives(move, move->control->depth == 0, FAULT_STACK_UNDERFLOW) &&
         joint_get(move->run, move->side, PLACE_STACK, --move->control->depth, &value) &&
         store(move, destination, value);
}

static bool return_from_call(CodeMove *move) {
  if (move->control->depth == 0)
    return end(move, move->machine->on_empty_return);
  Term address = 0;
  int64_t number = 0;
  if (!joint_get(move->run, move->side, PLACE_STACK, move->control->depth - 1, &address) ||
      !joint_use(move->run, address) || !joint_pin_address(move->run, address, &number))
    return false;
  move->control->depth--;
  return !program_return_index(move->program, word_cut(number, move->machine->bits), &move->next) ||
         joint_halt(move->run, HALT_FAILED);
}

static bool branch_if(CodeMove *move, Term condition) {
  bool taken = false;
  if (!joint_decide(move->run, condition, &taken))
    return false;
  move->next = taken ? move->insn->target : move->next;
  return true;
}

static bool branch_on_flags(CodeMove *move) {
  uint32_t flags = 0;
  for (uint32_t i = 0; i < FLAG_COUNT; i++) {
    Term flag = TERM_FALSE;
    bool is_set = false;
    if (op_flags_read(move->op) >> i & 1 &&
        (!joint_get(move->run, move->side, PLACE_FLAG, i, &flag) ||
         !joint_decide(move->run, flag, &is_set)))
      return false;
    flags |= (uint32_t)is_set << i;
  }
  return branch_if(move, move->op->condition >> flags & 1);
}

static bool call(CodeMove *move) {
  const Word address = move->program->address[move->next];
  move->next = move->insn->target;
  return survives(move, address > word_mask(move->machine->bits), FAULT_OUTSIDE_CORE) &&
         push(move, word(move, address));
}

static bool execute(CodeMove *move) {
  JointRun *run = move->run;
  const Insn *insn = move->insn;
  uint32_t destination = 0;
  if ((insn->a.kind && !fetch(move, insn->a, &move->a)) ||
      (insn->b.kind && !fetch(move, insn->b, &move->b)) || !locate(move, insn->dst, &destination))
    return false;
  switch (move->op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: return compute(move, destination);
  case OP_READ: return joint_read(run, move->side, &move->a) && store(move, destination, move->a);
  case OP_WRITE: return joint_write(run, move->side, move->a);
  case OP_PUSH: return push(move, move->a);
  case OP_POP: return pop(move, destination);
  case OP_JUMP: return branch_if(move, TERM_TRUE);
  case OP_BRANCH: return branch_on_flags(move);
  case OP_BRANCH_IF:
    return joint_use(run, move->a) && joint_use(run, move->b) &&
           branch_if(move, term_nonzero(move->terms,
                                        term_prim(move->terms, move->op->prim, move->a, move->b)));
  case OP_CALL: return call(move);
  case OP_RETURN: return return_from_call(move);
  case OP_HALT: return end(move, FAULT_NONE);
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
  return true;
}

bool code_move(JointRun *run, Side side) {
  const Program *program = run->pairing->code[side];
  SideControl *control = &run->state.control.sides[side];
  CodeMove move = {.run = run,
                   .terms = &run->path.terms,
                   .side = side,
                   .program = program,
                   .machine = program->machine,
                   .control = control,
                   .a = run->zero,
                   .b = run->zero,
                   .next = control->at + 1};
  if (control->at == program->code.count)
    return end(&move, move.machine->on_off_end);
  if (run->state.counts.steps[side] >= move.machine->step_limit)
    return end(&move, FAULT_STEP_LIMIT);
  move.insn = &program->code.at[control->at];
  move.op = &move.machine->ops[move.insn->op];
  if (!execute(&move))
    return false;
  run->state.counts.steps[side]++;
  run->state.rounds[side] += move.next <= control->at;
  control->at = move.next < program->code.count ? move.next : program->code.count;
  return true;
}

void code_find_copying_loops(const Program *program, bool *copies) {
  for (uint32_t end = 0; end < program->code.count; end++) {
    const Insn *jump = &program->code.at[end];
    if (!op_has_target(&program->machine->ops[jump->op]) || jump->target > end)
      continue;
    uint32_t kinds = 0;
    bool is_plain = true;
    for (uint32_t i = jump->target; i < end; i++) {
      const Insn *insn = &program->code.at[i];
      const Op *op = &program->machine->ops[insn->op];
      kinds |= 1U << (operand_in_memory(insn->dst) ? OP_PUSH : op->kind) | 1U << op->kind;
      is_plain &= !(op_has_target(op) && insn->target <= i) && !operand_in_memory(insn->a) &&
                  !operand_in_memory(insn->b);
    }
    is_plain &=
        kinds >> OP_READ & 1 && kinds >> OP_PUSH & 1 && !(kinds & (1U << OP_WRITE | 1U << OP_POP));
    for (uint32_t i = jump->target; is_plain && i <= end; i++)
      copies[i] = true;
  }
}
