// vm/core/interpreter.c on columns: what each kind of instruction does to the running lanes.
#include "vm/lanes/lanes_group.h"

// Recent steps must fit a signed 16-bit lane.
enum { STEPS_BETWEEN_CHECKS = 4096 };

// dst[v] = value, in the running lanes.
#define ASSIGN(group, dst, v, value)                                                               \
  do {                                                                                             \
    const Vec *running = (group)->mask;                                                            \
    if ((group)->whole)                                                                            \
      FOR_COLUMN(v) {                                                                              \
        (dst)[v] = (value);                                                                        \
      }                                                                                            \
    else                                                                                           \
      EACH_BIT(v, (group)->vecs) {                                                                 \
        (dst)[v] = vec_select(running[v], (value), (dst)[v]);                                      \
      }                                                                                            \
  } while (0)

static void assign(LaneGroup *group, Vec *dst, const Vec *source) {
  ASSIGN(group, dst, v, source[v]);
}

static Vec *column_at(LaneGroup *group, ColumnArray *columns, uint32_t index) {
  Column *column = columns->at[index];
  return vecs_of(column ? column : lanes_make_column(group->lanes, group->start, columns, index));
}

// Moves each running lane between `values` and the column that `index` gives for that lane.
VEC_INLINE void transfer(LaneGroup *group, ColumnArray *columns, const Vec *index, Vec *values,
                         bool to_columns) {
  EACH_BIT(v, group->vecs) {
    const Vec indices = index[v];
    for (Vec left = group->mask[v]; vec_any(left);) {
      const Lane chosen = indices[__builtin_ctz(vec_bits(left))];
      const Vec same = left & vec_equal(indices, vec_splat(chosen));
      Vec *column = column_at(group, columns, chosen);
      if (to_columns)
        column[v] = vec_select(same, values[v], column[v]);
      else
        values[v] = vec_select(same, column[v], values[v]);
      left ^= same;
    }
  }
}

static void gather(LaneGroup *group, ColumnArray *columns, const Vec *index, Vec *values) {
  transfer(group, columns, index, values, false);
}

static void scatter(LaneGroup *group, ColumnArray *columns, const Vec *index, Vec *values) {
  transfer(group, columns, index, values, true);
}

static Vec *named(LaneGroup *group, Operand operand, Column *constant) {
  const bool is_register = operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT);
  return vecs_of(is_register ? &group->lanes->registers[operand.value] : constant);
}

static void check_addresses(LaneGroup *group, const Vec *address) {
  const Word first = group->lanes->program->memory_first;
  const Word end = group->machine->memory_end;
  Column outside;
  EACH_BIT(v, group->vecs) {
    vecs_of(&outside)[v] =
        first >= end ? ~vec_splat(0)
                     : vec_below(vec_splat(end - 1 - first), address[v] - vec_splat(first));
  }
  end_lanes(group, vecs_in(&outside), group->machine->on_bad_address);
}

static Vec *fetch(LaneGroup *group, Operand operand, Column *constant, Column *scratch) {
  Vec *value = named(group, operand, constant);
  if (!operand_in_memory(operand))
    return value;
  check_addresses(group, value);
  gather(group, &group->lanes->memory, value, vecs_of(scratch));
  return vecs_of(scratch);
}

// Where a result is put first. If that is not its register, `deliver` takes it on to memory.
static Vec *destination(LaneGroup *group, Operand dst) {
  Lanes *lanes = group->lanes;
  return vecs_of(dst.kind == OPERAND_REGISTER ? &lanes->registers[dst.value] : &lanes->scratch[2]);
}

static void deliver(LaneGroup *group, Operand dst, LaneInsn *ready) {
  if (!operand_in_memory(dst))
    return;
  const Vec *address = named(group, dst, &ready->dst);
  check_addresses(group, address);
  scatter(group, &group->lanes->memory, address, destination(group, dst));
}

static void apply(LaneGroup *group, Prim prim, Vec *dst, const Vec *a, const Vec *b) {
  const Vec word = vec_splat(word_mask(group->machine->bits));
  switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: ASSIGN(group, dst, v, vec_prim(PRIM_##name, a[v], b[v]) & word); break;
    PRIMS(X)
#undef X
  case PRIM_COUNT: break;
  }
}

static void check_operands(LaneGroup *group, Prim prim, const Vec *a, const Vec *b) {
  Column faulty;
  if (prim_divides(prim)) {
    FOR_COLUMN(v) {
      vecs_of(&faulty)[v] = vec_equal(b[v], vec_splat(0));
    }
    end_lanes(group, vecs_in(&faulty), group->machine->on_zero_divisor);
  }
  if (prim == PRIM_DIV || prim == PRIM_ABS) {
    FOR_COLUMN(v) {
      vecs_of(&faulty)[v] = vec_prim_faults(prim, a[v], b[v]);
    }
    end_lanes(group, vecs_in(&faulty), FAULT_OVERFLOW);
  }
}

static void compute(LaneGroup *group, const Op *op, Operand dst, LaneInsn *ready, const Vec *a,
                    const Vec *b) {
  Vec *zero = vecs_of(&group->lanes->flags[0]);
  Vec *carry = vecs_of(&group->lanes->flags[1]);
  Vec *negative = vecs_of(&group->lanes->flags[2]);
  Vec *result = destination(group, dst);
  if (prim_can_fault(op->prim))
    check_operands(group, op->prim, a, b);
  if (ready->flags & FLAG_C && op->carry == CARRY_BORROW)
    ASSIGN(group, carry, v, vec_carry(CARRY_BORROW, a[v], b[v]));
  else if (ready->flags & FLAG_C)
    ASSIGN(group, carry, v, vec_carry(op->carry, a[v], b[v]));
  apply(group, op->prim, result, a, b);
  deliver(group, dst, ready);
  const uint32_t spare_bits = LANE_BITS - group->machine->bits;
  if (ready->flags & FLAG_Z)
    ASSIGN(group, zero, v, vec_equal(result[v], vec_splat(0)));
  if (ready->flags & FLAG_N)
    ASSIGN(group, negative, v, vec_negative(result[v] << spare_bits));
}

// Ends the lanes whose counter stands at `bound`, and says whether the rest share one count.
static bool check_counter(LaneGroup *group, Counter *counter, uint32_t bound, Fault fault) {
  if (counter->uniform && group->whole && counter->all != bound)
    return true;
  if (counter->uniform)
    vecs_fill(&counter->each, vec_splat(counter->all));
  counter->uniform = false;
  Column at_bound;
  EACH_BIT(v, group->vecs) {
    vecs_of(&at_bound)[v] = vec_equal(vecs_in(&counter->each)[v], vec_splat(bound));
  }
  end_lanes(group, vecs_in(&at_bound), fault);
  group->lanes->work += 8;
  return false;
}

static void advance(LaneGroup *group, Counter *counter, int32_t by) {
  EACH_BIT(v, group->vecs) {
    vecs_of(&counter->each)[v] += group->mask[v] & vec_splat((Word)by);
  }
}

static void append(LaneGroup *group, ColumnArray *columns, Counter *counter, uint32_t room,
                   Fault when_full, Vec *values) {
  if (check_counter(group, counter, room < LANE_ROWS ? room : LANE_ROWS,
                    room <= LANE_ROWS ? when_full : FAULT_OUTSIDE_CORE)) {
    assign(group, column_at(group, columns, counter->all++), values);
    return;
  }
  scatter(group, columns, vecs_in(&counter->each), values);
  advance(group, counter, 1);
}

static void take_last(LaneGroup *group, ColumnArray *columns, Counter *counter, Fault when_empty,
                      Vec *values) {
  if (check_counter(group, counter, 0, when_empty)) {
    assign(group, values, column_at(group, columns, --counter->all));
    return;
  }
  advance(group, counter, -1);
  gather(group, columns, vecs_in(&counter->each), values);
}

static bool guards_return_addresses(const LaneGroup *group) {
  return group->start->common.fragment && group->lanes->from_call.at;
}

static void push(LaneGroup *group, Vec *values, bool from_call) {
  Lanes *lanes = group->lanes;
  const Machine *machine = group->machine;
  append(group, &lanes->stack, &lanes->depth, machine->stack_depth, machine->on_full_stack, values);
  if (!guards_return_addresses(group))
    return;
  Column mark;
  vecs_fill(&mark, from_call ? ~vec_splat(0) : vec_splat(0));
  append(group, &lanes->from_call, &lanes->from_call_depth, machine->stack_depth,
         machine->on_full_stack, vecs_of(&mark));
}

static void pop(LaneGroup *group, Vec *values, bool to_return, Fault when_empty) {
  Lanes *lanes = group->lanes;
  if (guards_return_addresses(group)) {
    Column misused;
    vecs_copy(&misused, NULL);
    take_last(group, &lanes->from_call, &lanes->from_call_depth, when_empty, vecs_of(&misused));
    EACH_BIT(v, to_return ? group->vecs : 0) {
      vecs_of(&misused)[v] = ~vecs_in(&misused)[v];
    }
    end_lanes(group, vecs_in(&misused), FAULT_POSITION_DEPENDENT);
  }
  take_last(group, &lanes->stack, &lanes->depth, when_empty, values);
}

static void read_input(LaneGroup *group, Vec *values) {
  Counter *reads = &group->lanes->reads;
  ColumnArray stream = {.at = group->start->stream};
  if (check_counter(group, reads, group->start->stream_count, FAULT_NO_INPUT)) {
    assign(group, values, vecs_in(stream.at[reads->all++]));
    return;
  }
  gather(group, &stream, vecs_in(&reads->each), values);
  advance(group, reads, 1);
}

static void jump(LaneGroup *group, uint32_t target) {
  if (target < group->next || group->waiting_count == 0)
    group->next = target;
  else
    divert(group, group->mask, vec_splat(0), target);
}

// Jumps where `condition` differs from `stay`. The side with the earlier instruction runs on.
static void branch(LaneGroup *group, const Vec *condition, Vec stay, uint32_t target) {
  if (target >= group->next) {
    divert(group, condition, stay, target);
    return;
  }
  divert(group, condition, ~stay, group->next);
  group->next = target;
}

static void branch_on_flags(LaneGroup *group, uint32_t table, uint32_t target) {
  static const uint32_t single[FLAG_COUNT] = {WHEN_Z, WHEN_C, WHEN_N};
  const Column *flags = group->lanes->flags;
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    if (table == single[i] || table == (single[i] ^ 0xff)) {
      branch(group, vecs_in(&flags[i]), table & 1 ? ~vec_splat(0) : vec_splat(0), target);
      return;
    }
  Vec *taken = vecs_of(&group->lanes->scratch[0]);
  EACH_BIT(v, group->vecs) {
    taken[v] = vec_splat(0);
    EACH_BIT(state, table) {
      Vec matches = ~vec_splat(0);
      for (uint32_t i = 0; i < FLAG_COUNT; i++)
        matches &= state >> i & 1 ? vecs_in(&flags[i])[v] : ~vecs_in(&flags[i])[v];
      taken[v] |= matches;
    }
  }
  branch(group, taken, vec_splat(0), target);
}

static void branch_on_value(LaneGroup *group, Prim prim, const Vec *a, const Vec *b,
                            uint32_t target) {
  Vec *is_zero = vecs_of(&group->lanes->scratch[2]);
  apply(group, prim, is_zero, a, b);
  EACH_BIT(v, group->vecs) {
    is_zero[v] = vec_equal(is_zero[v], vec_splat(0));
  }
  branch(group, is_zero, ~vec_splat(0), target);
}

static void return_from_call(LaneGroup *group) {
  Vec *address = vecs_of(&group->lanes->scratch[0]);
  Vec *same = vecs_of(&group->lanes->scratch[1]);
  pop(group, address, true, group->machine->on_empty_return);
  while (group->vecs) {
    const int32_t first = __builtin_ctzll(group->vecs);
    const Lane chosen = address[first][__builtin_ctz(vec_bits(group->mask[first]))];
    EACH_BIT(v, group->vecs) {
      same[v] = vec_equal(address[v], vec_splat(chosen));
    }
    uint32_t index = 0;
    const Fault fault = program_return_index(group->lanes->program, chosen, &index);
    if (fault)
      end_lanes(group, same, fault);
    else
      divert(group, same, vec_splat(0), index);
  }
}

static void execute(LaneGroup *group, const Insn *insn, LaneInsn *ready) {
  Lanes *lanes = group->lanes;
  const Op *op = &group->machine->ops[insn->op];
  const uint32_t end = lanes->program->code.count;
  const uint32_t target = insn->target < end ? insn->target : end;
  Vec *a = fetch(group, insn->a, &ready->a, &lanes->scratch[0]);
  const Vec *b = fetch(group, insn->b, &ready->b, &lanes->scratch[1]);
  switch (op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: compute(group, op, insn->dst, ready, a, b); break;
  case OP_READ:
    read_input(group, destination(group, insn->dst));
    deliver(group, insn->dst, ready);
    break;
  case OP_WRITE: append(group, &lanes->output, &lanes->writes, UINT32_MAX, FAULT_NONE, a); break;
  case OP_PUSH: push(group, a, false); break;
  case OP_POP:
    pop(group, destination(group, insn->dst), false, FAULT_STACK_UNDERFLOW);
    deliver(group, insn->dst, ready);
    break;
  case OP_JUMP: jump(group, target); break;
  case OP_BRANCH: branch_on_flags(group, op->condition, target); break;
  case OP_BRANCH_IF: branch_on_value(group, op->prim, a, b, target); break;
  case OP_CALL:
    push(group, vecs_of(&ready->a), true);
    jump(group, target);
    break;
  case OP_RETURN: return_from_call(group); break;
  case OP_HALT: end_lanes(group, group->mask, FAULT_NONE); break;
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
}

static void begin(LaneGroup *group) {
  Lanes *lanes = group->lanes;
  const LaneStart *start = group->start;
  EACH_BIT(i, lanes->at_entry) {
    if (i < MAX_REGISTERS)
      vecs_copy(&lanes->registers[i], start->registers[i]);
    else
      vecs_copy(&lanes->flags[i - MAX_REGISTERS], start->flags[i - MAX_REGISTERS]);
  }
  if (start->active) {
    FOR_COLUMN(v) {
      group->mask[v] = vecs_in(start->active)[v];
      group->vecs |= (uint64_t)vec_any(group->mask[v]) << v;
    }
  } else {
    vecs_fill(&lanes->mask, ~vec_splat(0));
    group->vecs = ALL_VECS;
  }
  lanes->reads.uniform = lanes->writes.uniform = lanes->depth.uniform = true;
  lanes->reads.all = lanes->writes.all = lanes->depth.all = lanes->shared_steps = 0;
  lanes->from_call_depth.uniform = true;
  lanes->from_call_depth.all = 0;
  lanes->any_fault = lanes->any_halted = lanes->has_recent_steps = lanes->has_older_steps = false;
  lanes->work += 3;
  if (lanes->memory.made.count)
    lanes_reset_memory(lanes, start);
}

LanesKernel KERNEL(lanes_kernel);

void KERNEL(lanes_kernel)(Lanes *lanes, const LaneStart *start) {
  const Code *code = &lanes->program->code;
  const Machine *machine = lanes->program->machine;
  const uint32_t limit = start->step_limit ? start->step_limit : machine->step_limit;
  const uint32_t interval = limit < STEPS_BETWEEN_CHECKS ? limit : STEPS_BETWEEN_CHECKS;
  LaneGroup group = {.lanes = lanes,
                     .start = start,
                     .machine = machine,
                     .mask = vecs_of(&lanes->mask),
                     .whole = true};
  uint32_t until_check = interval;
  begin(&group);
  while (group.vecs || group.waiting_count) {
    if (!group.vecs)
      group.next = first_waiting(&group);
    LaneInsn *ready = &lanes->insns[group.next];
    if (ready->waiting_vecs)
      join_waiting(&group);
    if (group.next == code->count) {
      // Lanes only get here last, when no others are waiting.
      if (machine->on_off_end && !start->common.fragment)
        end_lanes(&group, group.mask, machine->on_off_end);
      break;
    }
    if (until_check == 0) {
      enforce_step_limit(&group, limit);
      until_check = interval;
      continue;
    }
    until_check--;
    group.uncounted++;
    lanes->work += group.whole ? ready->cost : 2 * ready->cost;
    execute(&group, &code->at[group.next++], ready);
  }
  count_steps(&group);
  if (lanes->has_older_steps)
    enforce_step_limit(&group, limit);
  lanes->most_steps = find_most_steps(lanes);
}
