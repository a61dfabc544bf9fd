// The lanes that run together: how they part, wait, meet, end and count their steps.
// Only for vm/lanes/lanes_kernel.c.
#ifndef VM_LANES_LANES_GROUP_H
#define VM_LANES_LANES_GROUP_H

#include "vm/lanes/lanes_vector.h"

enum { WAITING_WORDS = MAX_CODE / 64 + 1 };

typedef struct {
  Lanes *lanes;
  const LaneStart *start;
  const Machine *machine;
  uint32_t next;
  Vec *mask;
  uint64_t vecs; // the vectors of `mask` with a running lane; the rest of it is stale
  // No lane is waiting or has ended, so that a write needs no mask and a count no column.
  bool whole;
  bool any_ended;
  uint32_t uncounted; // steps since the mask last changed
  uint32_t waiting_count;
  uint64_t waiting[WAITING_WORDS]; // the instructions where lanes wait
} LaneGroup;

static void count_steps(LaneGroup *group) {
  Lanes *lanes = group->lanes;
  if (group->whole) {
    lanes->shared_steps += group->uncounted;
  } else if (group->uncounted) {
    if (!lanes->has_recent_steps)
      vecs_copy(&lanes->recent_steps, NULL);
    lanes->has_recent_steps = true;
    const Vec steps = vec_splat(group->uncounted);
    const Vec *mask = group->mask;
    EACH_BIT(v, group->vecs) {
      vecs_of(&lanes->recent_steps)[v] += mask[v] & steps;
    }
  }
  group->uncounted = 0;
}

// Lanes where `condition` differs from `stay` leave the group, to go on from `index` later.
static void divert(LaneGroup *group, const Vec *condition, Vec stay, uint32_t index) {
  LaneInsn *place = &group->lanes->insns[index];
  Vec *waiting = vecs_of(&place->waiting);
  Vec *mask = group->mask;
  const uint64_t before = place->waiting_vecs;
  uint64_t left = 0;
  uint64_t stayed = 0;
  count_steps(group);
  EACH_BIT(v, group->vecs) {
    const Vec leaving = mask[v] & (condition[v] ^ stay);
    const Vec staying = mask[v] ^ leaving;
    waiting[v] = before >> v & 1 ? waiting[v] | leaving : leaving;
    mask[v] = staying;
    left |= (uint64_t)vec_any(leaving) << v;
    stayed |= (uint64_t)vec_any(staying) << v;
  }
  group->vecs = stayed;
  if (!left)
    return;
  place->waiting_vecs |= left;
  group->waiting_count += !before;
  group->waiting[index / 64] |= UINT64_C(1) << index % 64;
  group->whole = false;
}

static void join_waiting(LaneGroup *group) {
  LaneInsn *place = &group->lanes->insns[group->next];
  const Vec *waiting = vecs_in(&place->waiting);
  Vec *mask = group->mask;
  const uint64_t running = group->vecs;
  count_steps(group);
  EACH_BIT(v, place->waiting_vecs) {
    mask[v] = running >> v & 1 ? mask[v] | waiting[v] : waiting[v];
  }
  group->vecs |= place->waiting_vecs;
  place->waiting_vecs = 0;
  group->waiting[group->next / 64] &= ~(UINT64_C(1) << group->next % 64);
  group->whole = --group->waiting_count == 0 && !group->any_ended;
}

static uint32_t first_waiting(const LaneGroup *group) {
  uint32_t word = 0;
  while (!group->waiting[word])
    word++;
  return word * 64 + (uint32_t)__builtin_ctzll(group->waiting[word]);
}

static Vec *open_mark(Column *column, bool *is_open) {
  if (!*is_open)
    vecs_copy(column, NULL);
  *is_open = true;
  return vecs_of(column);
}

// Ends the running lanes that are in `which`. Without a fault, they halt.
static void end_lanes(LaneGroup *group, const Vec *which, Fault fault) {
  Lanes *lanes = group->lanes;
  Vec any = vec_splat(0);
  EACH_BIT(v, group->vecs) {
    any |= which[v] & group->mask[v];
  }
  if (!vec_any(any))
    return;
  count_steps(group);
  group->whole = false;
  group->any_ended = true;
  Vec *marks = fault ? open_mark(&lanes->fault, &lanes->any_fault)
                     : open_mark(&lanes->halted, &lanes->any_halted);
  const Vec cause = fault ? vec_splat(fault) : ~vec_splat(0);
  EACH_BIT(v, group->vecs) {
    const Vec ending = which[v] & group->mask[v];
    marks[v] = vec_select(ending, cause, marks[v]);
    group->mask[v] ^= ending;
    if (!vec_any(group->mask[v]))
      group->vecs &= ~(UINT64_C(1) << v);
  }
}

// Lanes may overrun the limit until this is next called; whatever they did meanwhile is overruled.
static void enforce_step_limit(LaneGroup *group, uint32_t limit) {
  Lanes *lanes = group->lanes;
  const Column *active = group->start->active;
  Column *over = &lanes->scratch[0];
  count_steps(group);
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    const uint32_t steps = lanes_steps(lanes, lane);
    const bool is_over = steps > limit && (!active || column_get(active, LANE_BITS, lane));
    lanes->older_steps[lane] = steps - lanes->shared_steps;
    column_set(over, LANE_BITS, lane, is_over ? UINT32_MAX : 0);
    if (is_over) {
      open_mark(&lanes->fault, &lanes->any_fault);
      column_set(&lanes->fault, LANE_BITS, lane, FAULT_STEP_LIMIT);
    }
  }
  lanes->has_older_steps = true;
  lanes->has_recent_steps = false;
  end_lanes(group, vecs_in(over), FAULT_STEP_LIMIT);
}

static uint32_t find_most_steps(const Lanes *lanes) {
  uint32_t most = 0;
  if (lanes->has_older_steps) {
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
      most = lanes_steps(lanes, lane) > most ? lanes_steps(lanes, lane) : most;
    return most;
  }
  if (lanes->has_recent_steps) {
    Vec top = vec_splat(0);
    FOR_COLUMN(v) {
      const Vec steps = vecs_in(&lanes->recent_steps)[v];
      top = vec_select(vec_less(top, steps), steps, top);
    }
    for (uint32_t i = 0; i < VEC_LANES; i++)
      most = top[i] > most ? top[i] : most;
  }
  return lanes->shared_steps + most;
}

#endif
