// Runs a partly filled program on one test, a different candidate in each lane (lane_state.h).
#include "search/flow/lane_state.h"

// RULE_FLOW_CYCLES looks for a repeated state only in windows, so that long runs keep their speed.
enum { FIRST_WINDOW = 12, WINDOW_STEPS = 20, WINDOW_SPACING = 3 };

enum { RECENT_STORES = 8 };

typedef struct {
  uint32_t opens, closes; // in steps
  RunPoint path;
  LaneBlock registers[MAX_REGISTERS];
} CycleWindow;

VEC_INLINE Word block_lane(const LaneBlock *block, uint64_t lane) {
  return block->part[lane / VEC_LANES][lane % VEC_LANES];
}

VEC_INLINE LaneBlock block_prim(Prim prim, LaneBlock a, LaneBlock b, uint32_t *faults) {
  LaneBlock result;
  EACH_PART(i)
    result.part[i] = vec_prim(prim, a.part[i], b.part[i]);
  if (prim_can_fault(prim)) {
    EACH_PART(i)
      a.part[i] = vec_prim_faults(prim, a.part[i], b.part[i]);
    *faults = block_bits(a);
  }
  return result;
}

VEC_INLINE LaneBlock block_any_prim(uint32_t prim, LaneBlock a, LaneBlock b, uint32_t *faults) {
  switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: return block_prim(PRIM_##name, a, b, faults);
    PRIMS(X)
#undef X
  default: __builtin_unreachable();
  }
}

VEC_INLINE uint32_t block_carry(Carry carry, LaneBlock a, LaneBlock b) {
  EACH_PART(i)
    a.part[i] = vec_carry(carry, a.part[i], b.part[i]);
  return block_bits(a);
}

VEC_INLINE uint32_t block_any_carry(uint32_t carry, LaneBlock a, LaneBlock b) {
  switch (carry) {
  case CARRY_ADD: return block_carry(CARRY_ADD, a, b);
  case CARRY_BORROW: return block_carry(CARRY_BORROW, a, b);
  case CARRY_MUL_UNSIGNED: return block_carry(CARRY_MUL_UNSIGNED, a, b);
  case CARRY_MUL_SIGNED: return block_carry(CARRY_MUL_SIGNED, a, b);
  case CARRY_SHL: return block_carry(CARRY_SHL, a, b);
  case CARRY_SHR: return block_carry(CARRY_SHR, a, b);
  case CARRY_GREATER: return block_carry(CARRY_GREATER, a, b);
  case CARRY_GREATER_UNSIGNED: return block_carry(CARRY_GREATER_UNSIGNED, a, b);
  default: return 0;
  }
}

VEC_INLINE void put_result(const Filler *filler, const SlotAction *step, RunPoint *path,
                           LaneBlock result) {
  EACH_PART(i)
    step->dst->part[i] = result.part[i] &= filler->word_mask.part[0];
  if (step->flags & FLAG_Z)
    path->flags[0] = block_equal(result, block_splat(0));
  if (step->flags & FLAG_N) {
    EACH_PART(i)
      result.part[i] = vec_negative(result.part[i]);
    path->flags[2] = block_bits(result);
  }
}

// The compute functions return the lanes that fault.
VEC_INLINE uint32_t compute(const Filler *filler, const SlotAction *step, RunPoint *path,
                            Prim prim) {
  uint32_t faults = 0;
  put_result(filler, step, path, block_prim(prim, *step->a, *step->b, &faults));
  return faults;
}

VEC_INLINE LaneBlock gather(const Filler *filler, uint32_t registers, const LaneBlock **blocks) {
  LaneBlock operand = *(*blocks)++;
  EACH_BIT(number, registers) {
    EACH_PART(i)
      operand.part[i] |= filler->registers[number].part[i] & (*blocks)->part[i];
    ++*blocks;
  }
  return operand;
}

VEC_INLINE uint32_t compute_lanes(const Filler *filler, const SlotAction *step, RunPoint *path,
                                  uint32_t alive) {
  const FillingBatch *batch = filler->batch;
  const LaneBlock *blocks = batch->blocks;
  const LaneBlock a = gather(filler, batch->registers[0], &blocks);
  const LaneBlock b = gather(filler, batch->registers[1], &blocks);
  LaneBlock result = block_splat(0);
  uint32_t all_faults = 0;
  uint32_t carries = 0;
  for (uint32_t k = 0; k < batch->op_count; k++) {
    const BatchOp op = batch->ops[k];
    if (!(op.lanes & alive))
      continue;
    uint32_t faults = 0;
    const LaneBlock value = block_any_prim(op.prim, a, b, &faults);
    EACH_PART(i)
      result.part[i] |= value.part[i] & blocks[k].part[i];
    all_faults |= faults & op.lanes;
    if (op.carry)
      carries |= block_any_carry(op.carry, a, b) & op.lanes;
  }
  if (step->flags & FLAG_C)
    path->flags[1] = carries;
  put_result(filler, step, path, result);
  return all_faults;
}

static uint32_t lanes_below(const LaneBlock *block, Word first, Word end) {
  LaneBlock masks;
  EACH_PART(i)
    masks.part[i] = ~vec_below(vec_splat(end - first - 1), block->part[i] - (Lane)first);
  return block_bits(masks);
}

static uint32_t in_memory(const Filler *filler, const LaneBlock *address) {
  return lanes_below(address, filler->setup->machine->memory_first,
                     filler->setup->machine->memory_end);
}

static LaneBlock load(const Filler *filler, const Start *start, int32_t stores,
                      const LaneBlock *address, uint32_t alive) {
  LaneBlock value = block_splat(0);
  LaneBlock found = block_splat(0);
  for (; stores != NO_NODE && (alive & ~block_bits(found)); stores = filler->nodes[stores].below) {
    const Node *node = &filler->nodes[stores];
    EACH_PART(i) {
      const Vec here = vec_equal(node->address.part[i], address->part[i]) & ~found.part[i];
      value.part[i] |= node->value.part[i] & here;
      found.part[i] |= here;
    }
  }
  if (start->memory_seed || start->cell_count)
    EACH_BIT(lane, ~block_bits(found))
      value.part[lane / VEC_LANES][lane % VEC_LANES] =
          (Lane)start_cell(&filler->blank, start, block_lane(address, lane));
  return value;
}

// Where a recent store has the same address, it is changed in place, so that loops do not make the
// list long. Nodes from `own` on are shared with nothing.
static int32_t store(Filler *filler, const SlotAction *step, int32_t stores, int32_t own,
                     int32_t fresh, uint32_t alive) {
  int32_t index = stores;
  for (uint32_t looked = 0; index != NO_NODE && looked < RECENT_STORES; looked++) {
    Node *node = &filler->nodes[index];
    const uint32_t same = alive & block_equal(node->address, *step->b);
    if (same == alive && !(alive & ~block_equal(node->value, *step->a)))
      return stores;
    if (same == alive && index >= own) {
      node->value = *step->a;
      return stores;
    }
    index = same ? NO_NODE : node->below;
  }
  filler->nodes[fresh] = (Node){*step->a, *step->b, stores};
  return fresh;
}

VEC_INLINE bool push(Filler *filler, RunPoint *path, LaneBlock value) {
  filler->nodes[path->nodes].value = value;
  filler->nodes[path->nodes].below = path->top;
  path->top = path->nodes++;
  return ++path->depth <= filler->setup->machine->stack_depth;
}

VEC_INLINE const LaneBlock *pop(const Filler *filler, RunPoint *path, int32_t own) {
  const Node *node = &filler->nodes[path->top];
  path->nodes -= path->top >= own && path->top + 1 == path->nodes;
  path->top = node->below;
  path->depth--;
  return &node->value;
}

static uint32_t meets_condition(uint32_t condition, uint32_t z, uint32_t c, uint32_t n) {
  uint32_t lanes = 0;
  EACH_BIT(flags, condition)
    lanes |= (flags & FLAG_Z ? z : ~z) & (flags & FLAG_C ? c : ~c) & (flags & FLAG_N ? n : ~n);
  return lanes;
}

static uint32_t meets_comparison(const SlotAction *step) {
  LaneBlock result;
  for (uint32_t i = 0; i < BLOCK_PARTS; i++)
    result.part[i] = vec_prim((Prim)step->prim, step->a->part[i], step->b->part[i]);
  return ~block_equal(result, block_splat(0));
}

// RULE_FLOW_TRAFFIC. Whether any path from `slot` reads and writes as often as is still needed.
VEC_INLINE bool has_traffic(const Filler *filler, const Round *round, const RunPoint *path,
                            uint32_t slot) {
  const CountRange reads = filler->shape->reads[slot];
  const CountRange writes = filler->shape->writes[slot];
  const size_t wanted = round->trial.test->output.count - path->writes;
  return writes.least <= wanted && writes.most >= wanted &&
         path->reads + reads.least <= round->trial.test->start.stream_count &&
         path->reads + reads.most >= round->trial.must_read;
}

static uint32_t fork_to(Filler *filler, const Round *round, RunPoint path, uint32_t slot,
                        uint32_t lanes) {
  LaneBlock saved[MAX_REGISTERS];
  const uint32_t clobbers = filler->steps[slot].clobbers;
  path.slot = slot;
  blocks_copy(saved, filler->registers, clobbers);
  const uint32_t passed = KERNEL(flow_follow)(filler, round, &path, lanes);
  blocks_copy(filler->registers, saved, clobbers);
  return passed;
}

// Sends the lanes both ways. Those that go back, or else straight on, stay in this run.
VEC_INLINE uint32_t branch(Filler *filler, const Round *round, const SlotAction *step,
                           RunPoint *path, uint32_t *alive, uint32_t jumps) {
  uint32_t leaving = *alive & jumps;
  uint32_t staying = *alive & ~jumps;
  uint32_t away = step->target;
  if (staying && step->narrows[0] && !has_traffic(filler, round, path, path->slot))
    staying = 0;
  if (leaving && step->narrows[1] && !has_traffic(filler, round, path, away))
    leaving = 0;
  if (leaving && (!staying || away < path->slot)) {
    const uint32_t others = staying;
    staying = leaving;
    leaving = others;
    away = path->slot;
    path->slot = step->target;
  }
  *alive = staying;
  return leaving ? fork_to(filler, round, *path, away, leaving) : 0;
}

// Forks for each address but the last, which this run goes on to.
VEC_INLINE uint32_t return_to(Filler *filler, const Round *round, RunPoint *path, uint32_t *alive,
                              LaneBlock address) {
  const Machine *machine = filler->setup->machine;
  const uint32_t count = filler->shape->count;
  uint32_t outside = *alive & ~lanes_below(&address, 0, count + 1);
  uint32_t passed = 0;
  *alive &= ~outside;
  if (machine_stray_return(machine, true))
    outside &= lanes_below(&address, 0, bit(machine->bits - 1));
  if (outside && filler->setup->off_end_halts && !machine_stray_return(machine, false))
    passed = fork_to(filler, round, *path, count, outside);
  while (*alive) {
    path->slot = block_lane(&address, (uint64_t)__builtin_ctz(*alive));
    const uint32_t lanes = *alive & block_equal(address, block_splat(path->slot));
    if (has_traffic(filler, round, path, path->slot)) {
      if (lanes == *alive)
        break;
      passed |= fork_to(filler, round, *path, path->slot, lanes);
    }
    *alive &= ~lanes;
  }
  return passed;
}

// RULE_FLOW_CYCLES. A lane that is back in a state it has been in will never halt.
VEC_INLINE uint32_t repeating(const Filler *filler, CycleWindow *window, const RunPoint *path,
                              int32_t *own) {
  const uint32_t written = filler->plan->written_registers;
  const RunPoint *then = &window->path;
  if (path->steps >= window->closes) {
    if (window->closes > window->opens) {
      window->opens = window->closes = window->closes * WINDOW_SPACING;
      return 0;
    }
    window->closes = path->steps + WINDOW_STEPS;
    window->path = *path;
    blocks_copy(window->registers, filler->registers, written);
    *own = path->nodes;
    return 0;
  }
  if (path->slot != then->slot || path->reads != then->reads || path->top != then->top ||
      path->stores != then->stores)
    return 0;
  LaneBlock changes = block_splat(0);
  EACH_BIT(number, written)
    EACH_PART(i)
      changes.part[i] |= filler->registers[number].part[i] ^ window->registers[number].part[i];
  return block_equal(changes, block_splat(0)) &
         ~((path->flags[0] ^ then->flags[0]) | (path->flags[1] ^ then->flags[1]) |
           (path->flags[2] ^ then->flags[2]));
}

VEC_INLINE uint32_t end_right(const Filler *filler, const Round *round, const RunPoint *path,
                              uint32_t alive) {
  const Case *test = round->trial.test;
  const Contract *contract = &filler->setup->goal->contract;
  if (path->writes != test->output.count || path->reads < round->trial.must_read ||
      (contract->fragment && path->depth))
    return 0;
  EACH_BIT(number, round->control_only ? 0 : contract->results & filler->setup->pinned)
    alive &= block_equal(filler->registers[number], block_splat(test->registers[number]));
  return alive;
}

// One long function, so that the path stays in processor registers.
// NOLINTNEXTLINE(readability-function-cognitive-complexity,readability-function-size)
uint32_t KERNEL(flow_follow)(Filler *filler, const Round *round, const RunPoint *from,
                             uint32_t alive) {
  const Case *test = round->trial.test;
  RunPoint path = *from;
  int32_t own = path.nodes;
  uint32_t passed = 0;
  CycleWindow window;
  window.opens = window.closes = filler->finds_cycles ? path.steps + FIRST_WINDOW : UINT32_MAX;
  while (alive) {
    const uint32_t slot = path.slot++;
    const SlotAction *step = &filler->steps[slot];
    path.steps++;
    if (step->carry)
      path.flags[1] = block_any_carry(step->carry - 1U, *step->a, *step->b);
    switch (step->action) {
#define X(name)                                                                                    \
  case PRIM_##name: alive &= ~compute(filler, step, &path, PRIM_##name); continue;
      PRIMS(X)
#undef X
    case ACTION_LANES: alive &= ~compute_lanes(filler, step, &path, alive); continue;
    case ACTION_OPEN:
      if (round->control_only && (filler->plan->data & bit(slot)))
        continue;
      if (!round->control_only || filler->shape->kind[slot] != OP_WRITE) {
        RunPoint at = path;
        at.slot--;
        at.steps--;
        KERNEL(flow_choose)(filler, round, &at, alive);
        return passed;
      }
      __attribute__((fallthrough));
    case ACTION_KIND + OP_WRITE:
      if (path.writes == test->output.count)
        return passed;
      if (!round->control_only)
        alive &= block_equal(*step->a, block_splat(test->output.items[path.writes]));
      path.writes++;
      continue;
    case ACTION_KIND + OP_READ:
      if (path.reads == test->start.stream_count)
        return passed;
      *step->dst = block_splat(test->start.stream[path.reads++]);
      continue;
    case ACTION_KIND + OP_LOAD:
      alive &= in_memory(filler, step->a);
      put_result(filler, step, &path, load(filler, &test->start, path.stores, step->a, alive));
      continue;
    case ACTION_KIND + OP_STORE:
      // Without room the lanes cannot be judged here, so they pass on to the plain interpreter.
      if (path.nodes == MAX_NODES)
        return passed | alive;
      alive &= in_memory(filler, step->b);
      path.stores = store(filler, step, path.stores, own, path.nodes, alive);
      path.nodes += path.stores == path.nodes;
      continue;
    case ACTION_KIND + OP_POP:
      if (!path.depth)
        return passed;
      *step->dst = *pop(filler, &path, own);
      continue;
    case ACTION_KIND + OP_PUSH:
    case ACTION_KIND + OP_CALL:
      if (path.nodes == MAX_NODES)
        return passed | alive;
      if (!push(filler, &path, *step->a))
        return passed;
      path.slot = step->target;
      break;
    case ACTION_KIND + OP_JUMP: path.slot = step->target; break;
    case ACTION_BRANCH_ON_ONE_FLAG: {
      const uint32_t flag = step->flag == 0   ? path.flags[0]
                            : step->flag == 1 ? path.flags[1]
                                              : path.flags[2];
      passed |= branch(filler, round, step, &path, &alive, flag ^ step->invert);
      break;
    }
    case ACTION_KIND + OP_BRANCH:
    case ACTION_KIND + OP_BRANCH_IF:
      passed |= branch(
          filler, round, step, &path, &alive,
          step->action == ACTION_KIND + OP_BRANCH_IF
              ? meets_comparison(step)
              : meets_condition(step->condition, path.flags[0], path.flags[1], path.flags[2]));
      break;
    case ACTION_KIND + OP_RETURN:
      if (path.depth) {
        passed |= return_to(filler, round, &path, &alive, *pop(filler, &path, own));
        break;
      }
      if (filler->setup->machine->on_empty_return)
        return passed;
      __attribute__((fallthrough));
    case ACTION_KIND + OP_HALT: return passed | end_right(filler, round, &path, alive);
    case ACTION_KIND + OP_NOP: continue;
    case ACTION_END: return passed;
    default: __builtin_unreachable();
    }
    if (path.slot > slot)
      continue;
    if (path.steps > round->trial.steps)
      return passed;
    if (path.steps >= window.opens)
      alive &= ~repeating(filler, &window, &path, &own);
  }
  return passed;
}
