// Tries each filling of a slot when a run first comes to it, and takes what passes through the
// remaining tests (lane_state.h).
#include "base/alloc.h"
#include "base/invariant.h"
#include "base/random.h"
#include "search/flow/lane_state.h"

#include <stdlib.h>

enum { CONTROL_ROUNDS = 6, POLL_INTERVAL = 64 };

static const LaneBlock *operand_block(Filler *filler, SlotAction *step, uint32_t side,
                                      Operand operand) {
  if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT))
    return &filler->registers[operand.value];
  step->immediates[side] = block_splat(operand.value);
  return &step->immediates[side];
}

static void put_filling(Filler *filler, uint64_t slot, const Filling *filling) {
  const Insn *insn = &filling->insn;
  const Op *op = &filler->setup->machine->ops[insn->op];
  SlotAction *step = &filler->steps[slot];
  filler->chosen[slot] = filling;
  step->action = (uint8_t)(op->kind == OP_COMPUTE ? op->prim : ACTION_KIND + op->kind);
  step->prim = (uint8_t)op->prim;
  step->carry = (uint8_t)(step->flags & FLAG_C ? op->carry + 1 : 0);
  step->a = operand_block(filler, step, 0,
                          op->kind == OP_CALL ? operand_immediate((Word)slot + 1) : insn->a);
  step->b = operand_block(filler, step, 1, op->kind == OP_STORE ? insn->dst : insn->b);
  step->condition = op->condition;
  if (bit_count(filler->plan->flags_read[slot]) == 1) {
    step->action = ACTION_BRANCH_ON_ONE_FLAG;
    step->flag = (uint8_t)__builtin_ctz(filler->plan->flags_read[slot]);
    step->invert = op->condition & 1 ? UINT32_MAX : 0;
  }
}

static void set_action(Filler *filler, uint64_t slot, uint8_t action) {
  filler->steps[slot].action = action;
  filler->steps[slot].carry = 0;
}

static NeededUses served(const Filler *filler, uint64_t slot, uint32_t reads) {
  NeededUses duties = 0;
  EACH_BIT(number, reads)
    duties |= filler->plan->serves[slot][number];
  return duties;
}

static NeededUses may_be_served(const Filler *filler, uint32_t slots) {
  NeededUses duties = 0;
  EACH_BIT(slot, slots)
    duties |= filler->plan->may_serve[slot];
  return duties;
}

// The registers that hold the duties' values.
static uint32_t registers_of(const Filler *filler, NeededUses duties) {
  uint32_t registers = 0;
  EACH_BIT(slot, (uint32_t)(duties | duties >> 32))
    registers |= bit(filler->plan->limits[slot].dst);
  return registers;
}

// The lanes that meet duties which no open slot can.
static uint32_t lanes_meeting(const Filler *filler, NeededUses duties, uint32_t alive) {
  if (!duties)
    return alive;
  if (filler->lane_slot == NO_SLOT || (duties & ~filler->plan->may_serve[filler->lane_slot]))
    return 0;
  EACH_BIT(number, registers_of(filler, duties))
    alive &= filler->batch->reading[number];
  return alive;
}

static const Filling *lane_filling(const Filler *filler, uint64_t lane) {
  return &filler->lists[filler->lane_slot]->fillings.items[filler->batch->first + lane];
}

static void offer(Filler *filler, uint32_t alive) {
  const Shape *shape = filler->shape;
  Code code;
  code.count = shape->count;
  EACH_BIT(lane, alive) {
    for (uint32_t slot = 0; slot < shape->count; slot++) {
      code.at[slot] =
          (slot == filler->lane_slot ? lane_filling(filler, lane) : filler->chosen[slot])->insn;
      if (op_has_target(&filler->setup->machine->ops[code.at[slot].op]))
        code.at[slot].target = shape->target[slot];
    }
    worker_offer(filler->worker, &code);
    filler->stopped = worker_should_stop(filler->worker);
    if (filler->stopped)
      return;
  }
}

// The telling tests come first, then all of them, then the counterexamples.
static bool find_round(const Filler *filler, uint32_t number, Round *round) {
  const FlowSetup *setup = filler->setup;
  round->number = number;
  round->control_only = number < filler->control_rounds;
  const uint32_t index = round->control_only ? number : number - filler->control_rounds;
  if (index < setup->trial_count) {
    round->trial = setup->trials[index];
    return true;
  }
  const Cases *tests = &setup->goal->tests;
  const size_t rest = index - setup->trial_count;
  if (rest < tests->count)
    round->trial =
        (FlowTrial){&tests->items[rest], 0, setup_step_limit(setup, &tests->items[rest])};
  else
    round->trial = (FlowTrial){worker_counterexample(filler->worker, rest - tests->count), 0,
                               setup->machine->step_limit};
  return round->trial.test != NULL;
}

// Runs the rounds from `number` on. It leaves the registers changed.
static void run_rounds(Filler *filler, uint32_t number, uint32_t alive) {
  Round round;
  for (; alive && find_round(filler, number, &round); number++) {
    const Start *start = &round.trial.test->start;
    RunPoint path = {.top = NO_NODE, .stores = NO_NODE, .nodes = filler->first_node};
    for (uint32_t i = 0; i < 3; i++)
      path.flags[i] = start->flags & bit(i) ? UINT32_MAX : 0;
    EACH_BIT(index, filler->plan->registers)
      filler->registers[index] = block_splat(start->registers[index]);
    alive = KERNEL(flow_follow)(filler, &round, &path, alive);
  }
  if (!alive)
    return;
  // RULE_FLOW_DEAD. If the tests are all there is, a slot that none of them reaches is of no use.
  if (!filler->open)
    offer(filler, alive);
  else if (!filler->setup->goal->tests_are_all || !filler->shape->tidy)
    KERNEL(flow_choose)(filler, &round, NULL, alive);
}

// Runs other rounds while the run at `at` waits.
static void run_aside(Filler *filler, const RunPoint *at, uint32_t number, uint32_t alive) {
  LaneBlock saved[MAX_REGISTERS];
  const int32_t first_node = filler->first_node;
  if (at)
    filler->first_node = at->nodes;
  blocks_copy(saved, filler->registers, filler->plan->registers);
  run_rounds(filler, number, alive);
  blocks_copy(filler->registers, saved, filler->plan->registers);
  filler->first_node = first_node;
}

VEC_INLINE void resume(Filler *filler, const Round *round, const RunPoint *at,
                       const LaneBlock *saved, uint32_t alive) {
  filler->candidates += bit_count(alive);
  if (!at) {
    run_aside(filler, at, round->number, alive);
    return;
  }
  const uint32_t passed = KERNEL(flow_follow)(filler, round, at, alive);
  blocks_copy(filler->registers, saved, filler->steps[at->slot].clobbers);
  if (passed)
    run_aside(filler, at, round->number + 1, passed);
}

static void choose_singly(Filler *filler, const Round *round, const RunPoint *at, uint32_t slot,
                          uint32_t alive) {
  const Fillings *fillings = &filler->lists[slot]->fillings;
  const NeededUses unmet = filler->unmet;
  const NeededUses only_here = unmet & ~may_be_served(filler, filler->open);
  const bool writes = at && filler->shape->kind[slot] == OP_WRITE;
  const Words *output = at ? &round->trial.test->output : NULL;
  if (writes && at->writes == output->count)
    return;
  LaneBlock saved[MAX_REGISTERS];
  blocks_copy(saved, filler->registers, filler->steps[slot].clobbers);
  for (size_t i = 0; i < fillings->count && !filler->stopped; i++) {
    const Filling *filling = &fillings->items[i];
    uint32_t lanes = alive;
    if (writes && filling->insn.a.kind == OPERAND_REGISTER)
      lanes &= block_equal(filler->registers[filling->insn.a.value],
                           block_splat(output->items[at->writes]));
    if (!lanes)
      continue;
    const NeededUses met = served(filler, slot, filling->reads);
    lanes = lanes_meeting(filler, only_here & ~met, lanes);
    if (!lanes)
      continue;
    filler->unmet = unmet & ~met;
    put_filling(filler, slot, filling);
    resume(filler, round, at, saved, lanes);
  }
  filler->unmet = unmet;
}

// The fillings that leave the other open slots no more duties than they have operands for.
static const FillingList *find_list(Filler *filler, uint32_t slot) {
  const FlowPlan *plan = filler->plan;
  const uint32_t *of = filler->shape->of;
  const NeededUses only_here = filler->unmet & ~may_be_served(filler, filler->open);
  if (only_here & ~plan->may_serve[slot])
    return NULL;
  SlotLimits limits = plan->limits[slot];
  limits.must_read |= (uint16_t)registers_of(filler, only_here);
  const uint32_t wanted = registers_of(filler, filler->unmet);
  const uint32_t operands =
      bit_count(filler->open & ~of[OP_BRANCH]) +
      bit_count(filler->open & (of[OP_COMPUTE] | of[OP_STORE] | of[OP_BRANCH_IF]));
  if (bit_count(wanted) > operands) {
    const bool own_unmet = !limits.flags && ((filler->unmet | filler->unmet >> 32) & bit(slot));
    limits.read_some = (uint16_t)(wanted & ~(own_unmet ? bit(limits.dst) : 0));
    limits.some_count = (uint8_t)(bit_count(wanted) - operands);
  }
  const FillingList *last = filler->lists[slot];
  return last && !memcmp(&last->limits, &limits, sizeof limits)
             ? last
             : filling_cache_find(filler->cache, &limits);
}

static void choose_in_lanes(Filler *filler, const Round *round, const RunPoint *at, uint32_t slot) {
  const FillingList *list = find_list(filler, slot);
  if (!list)
    return;
  LaneBlock saved[MAX_REGISTERS];
  blocks_copy(saved, filler->registers, filler->steps[slot].clobbers);
  filler->lists[slot] = list;
  filler->lane_slot = slot;
  set_action(filler, slot, ACTION_LANES);
  for (uint32_t i = 0; i < list->batch_count && !filler->stopped; i++) {
    filler->batch = &list->batches[i];
    resume(filler, round, at, saved, filler->batch->lanes);
  }
  filler->lane_slot = NO_SLOT;
}

// Counterexamples come in no fixed order, so they must not decide whose share a candidate is.
static bool is_in_share(const Filler *filler, const Round *round) {
  return filler->fixed_count != filler->share.depth ||
         round->number >= filler->control_rounds + filler->setup->trial_count ||
         (filler->ticket >> 8) % filler->share.count == filler->share.index;
}

// The lanes are needed for a later slot, so each of them starts the round again on its own.
static void fix_each_lane(Filler *filler, const Round *round, const RunPoint *at, uint32_t alive) {
  const uint32_t slot = filler->lane_slot;
  const FillingBatch *batch = filler->batch;
  const Filling *fillings = lane_filling(filler, 0);
  const NeededUses unmet = filler->unmet;
  const uint64_t ticket = filler->ticket;
  filler->lane_slot = NO_SLOT;
  filler->fixed_count++;
  EACH_BIT(lane, alive) {
    Random mixer = {ticket + batch->first + lane};
    filler->ticket = random_next(&mixer);
    if (filler->stopped || !is_in_share(filler, round))
      continue;
    filler->unmet = unmet & ~served(filler, slot, fillings[lane].reads);
    put_filling(filler, slot, &fillings[lane]);
    filler->candidates++;
    run_aside(filler, at, round->number, 1);
  }
  filler->fixed_count--;
  filler->ticket = ticket;
  filler->unmet = unmet;
  filler->batch = batch;
  filler->lane_slot = slot;
  set_action(filler, slot, ACTION_LANES);
}

void KERNEL(flow_choose)(Filler *filler, const Round *round, const RunPoint *at, uint32_t alive) {
  const uint32_t slot = at ? at->slot : (uint32_t)__builtin_ctz(filler->open);
  const bool computes = filler->shape->kind[slot] == OP_COMPUTE;
  if (++filler->polls % POLL_INTERVAL == 0 && worker_should_stop(filler->worker))
    filler->stopped = true;
  // A run that goes on after a choice is counted there. A write is judged on the spot.
  if (filler->shape->kind[slot] != OP_WRITE)
    filler->candidates -= bit_count(alive);
  if (computes && filler->lane_slot != NO_SLOT) {
    fix_each_lane(filler, round, at, alive);
    return;
  }
  filler->open &= ~bit(slot);
  if (computes)
    choose_in_lanes(filler, round, at, slot);
  else
    choose_singly(filler, round, at, slot, alive);
  filler->open |= bit(slot);
  set_action(filler, slot, ACTION_OPEN);
}

static bool narrows(const Shape *shape, uint32_t from, uint32_t to) {
  return memcmp(&shape->reads[from], &shape->reads[to], sizeof(CountRange)) != 0 ||
         memcmp(&shape->writes[from], &shape->writes[to], sizeof(CountRange)) != 0;
}

// Fills the slot at once if there is no choice. False if nothing fits.
static bool prepare_slot(Filler *filler, uint32_t slot) {
  const FlowPlan *plan = filler->plan;
  const Shape *shape = plan->shape;
  const SlotLimits *limits = &plan->limits[slot];
  SlotAction *step = &filler->steps[slot];
  step->dst = plan->values & bit(slot) ? &filler->registers[limits->dst] : &filler->discard;
  step->flags = limits->flags;
  step->target = (uint8_t)(limits->kind == OP_PUSH ? slot + 1 : shape->target[slot]);
  step->narrows[0] = narrows(shape, slot, slot + 1);
  step->narrows[1] = narrows(shape, slot, step->target);
  step->clobbers = 0;
  EACH_BIT(later, (shape->later[slot] | bit(slot)) & plan->values)
    step->clobbers |= bit(plan->limits[later].dst);
  set_action(filler, slot, ACTION_OPEN);
  const FillingList *list =
      limits->kind == OP_COMPUTE ? NULL : filling_cache_find(filler->cache, limits);
  filler->lists[slot] = list;
  if (list && list->fillings.count == 1) {
    put_filling(filler, slot, list->fillings.items);
    filler->unmet &= ~served(filler, slot, list->fillings.items->reads);
  } else {
    filler->open |= bit(slot);
  }
  return !list || list->fillings.count;
}

static bool fill(void *opaque, const FlowPlan *plan, Share share, Worker *worker) {
  Filler *filler = opaque;
  const FlowSetup *setup = filler->setup;
  const uint32_t count = plan->shape->count;
  filling_cache_trim(filler->cache);
  filler->plan = plan;
  filler->shape = plan->shape;
  filler->worker = worker;
  filler->share = share;
  filler->open = 0;
  filler->unmet = plan->duties;
  filler->candidates = 1;
  filler->stopped = false;
  filler->control_rounds = !plan->data                           ? 0
                           : setup->trial_count < CONTROL_ROUNDS ? setup->trial_count
                                                                 : CONTROL_ROUNDS;
  for (uint32_t slot = 0; slot < count; slot++)
    if (!prepare_slot(filler, slot))
      return true;
  if (filler->unmet & ~may_be_served(filler, filler->open))
    return true;
  set_action(filler, count, setup->off_end_halts ? ACTION_KIND + OP_HALT : ACTION_END);
  filler->steps[count].clobbers = 0;
  const uint32_t open = filler->open;
  run_rounds(filler, 0, 1);
  INVARIANT(filler->open == open && filler->lane_slot == NO_SLOT && !filler->fixed_count);
  worker_count(worker, filler->candidates);
  return !filler->stopped;
}

static void *create(const FlowSetup *setup) {
  Filler *filler = alloc_aligned(1, sizeof *filler);
  filler->setup = setup;
  filler->cache = filling_cache_new(setup);
  if (setup->rows[OP_STORE] | setup->rows[OP_PUSH] | setup->rows[OP_CALL])
    filler->nodes = alloc_aligned(MAX_NODES, sizeof *filler->nodes);
  filler->word_mask = block_splat(word_mask(setup->machine->bits));
  filler->lane_slot = NO_SLOT;
  filler->finds_cycles = goal_uses(setup->goal, RULE_FLOW_CYCLES);
  filler->blank.machine = setup->machine;
  return filler;
}

static void destroy(void *opaque) {
  Filler *filler = opaque;
  filling_cache_free(filler->cache);
  free(filler->nodes);
  free(filler);
}

const FillKernel KERNEL(flow_fill) = {create, fill, destroy};
