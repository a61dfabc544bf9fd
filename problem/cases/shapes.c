// Finds the shapes by running the model on ranges, one read at a time.
//
// The *region* of a branch is the code that its two sides run through before they meet. Where the
// ranges do not decide a branch and its region may read or end the model, the run forks. Any other
// region is skipped, and what it might change is forgotten.
//
// Lists of lists with end marks have too many shapes. The search is then made again, and runs that
// have the same future are joined, which gives a few wide shapes for each length.
#include "base/alloc.h"
#include "base/bits.h"
#include "problem/cases/range_state.h"

#include <stdlib.h>
#include <string.h>

// These are enough for a list of 1,000 values, and keep loading under a tenth of a second.
enum {
  MOST_SHAPES = 4000,
  MOST_APART = 32, // runs at one read, once they may be joined
  MOST_SLOTS = 600000,
  MOST_WORK = 1000000,         // operations, and cells copied in fours
  LONGEST_COMPUTATION = 20000, // operations between two reads, after which regions are skipped
  MOST_TRIED_VALUES = 64,      // of a read that steers through arithmetic, as in rows * columns
};

typedef struct {
  uint32_t first, end; // 0 until found
  bool steers;
} BranchRegion;

typedef LIST_OF(RangeState) RangeStates;

typedef struct {
  const FlatCode *code;
  InputShapes *shapes;
  BranchRegion *regions; // by operation
  bool *visited;         // by operation: the functions that a region calls
  bool *is_tried;        // by read: each of its values gets a run of its own
  bool starts_again, joins, has_joined;
  RangeStates running, reading;
  uint64_t work;
} ShapeFinder;

static bool is_jump(const FlatOp *op) {
  return op->kind == FLAT_JUMP || op->kind == FLAT_BRANCH || op->kind == FLAT_LOOP;
}

// Says whether the code may read or end the model, and lets `state`, if any, forget its effects.
static bool visit(ShapeFinder *finder, uint32_t first, uint32_t end, RangeState *state) {
  bool steers = false;
  for (const FlatOp *op = &finder->code->items[first];
       op < finder->code->items + end && op->kind != FLAT_RETURN; op++) {
    finder->work++;
    steers |= op->kind == FLAT_INPUT || op->kind == FLAT_END;
    if (state)
      range_state_forget(finder->code, state, op);
    if (op->kind == FLAT_CALL && !finder->visited[op->target]) {
      finder->visited[op->target] = true;
      steers |= visit(finder, op->target, (uint32_t)finder->code->count, state);
    }
  }
  return steers;
}

static bool visit_region(ShapeFinder *finder, const BranchRegion *region, RangeState *state) {
  memset(finder->visited, 0, finder->code->count);
  finder->work += finder->code->count / 64;
  return visit(finder, region->first, region->end, state);
}

// Grows the stretch of code from the branch on until no jump leaves it.
static const BranchRegion *region_of(ShapeFinder *finder, uint32_t branch) {
  BranchRegion *region = &finder->regions[branch];
  if (region->end)
    return region;
  *region = (BranchRegion){branch, branch + 1, false};
  for (uint32_t at = branch; at < region->end; finder->work++) {
    const FlatOp *op = &finder->code->items[at++];
    if (is_jump(op) && op->target > region->end)
      region->end = op->target;
    if (is_jump(op) && op->target < region->first)
      at = region->first = op->target;
  }
  // An `assume` ends in a rejection that its branches jump to or over.
  region->end += finder->code->items[region->end].kind == FLAT_REJECT;
  region->steers = visit_region(finder, region, NULL);
  return region;
}

static void add_shape(ShapeFinder *finder, const RangeState *state, bool is_rejected) {
  InputShapes *shapes = finder->shapes;
  const size_t length = state->slots.count;
  // Runs that fork without narrowing a slot are neighbours, so their equal shapes are too.
  for (size_t i = shapes->count; i-- > 0 && shapes->count - i <= 8;) {
    InputShape *known = &shapes->items[i];
    if (known->length == length &&
        (!length || memcmp(&shapes->slots.items[known->first], state->slots.items,
                           length * sizeof(ShapeSlot)) == 0)) {
      known->is_rejected &= is_rejected;
      return;
    }
  }
  LIST_PUSH(shapes, ((InputShape){shapes->slots.count, (uint32_t)length, is_rejected}));
  for (size_t i = 0; i < length; i++)
    LIST_PUSH(&shapes->slots, state->slots.items[i]);
}

static RangeState fork_state(ShapeFinder *finder, const RangeState *state) {
  finder->work += (finder->code->scalar_count + state->elements.count + state->slots.count / 2) / 4;
  return range_state_copy(finder->code, state);
}

static bool side_is_possible(const FlatOp *op, const RangeState *state, bool taken,
                             Interval *ranges) {
  ranges[0] = range_state_value(state, op->a, op->type);
  ranges[1] = range_state_value(state, op->b, op->type);
  return interval_compare(op->operation, taken, &ranges[0], &ranges[1]);
}

// Says whether a slot became narrower. Two cells that follow one slot are left as they are.
static bool follow(const FlatCode *code, RangeState *state, bool taken) {
  const FlatOp *op = &code->items[state->at];
  const uint32_t origin = state->cells[op->a].origin;
  Interval ranges[2];
  side_is_possible(op, state, taken, ranges);
  state->at = taken ? op->target : state->at + 1;
  if (op->a == op->b || (origin && origin == state->cells[op->b].origin))
    return false;
  const bool narrowed = range_state_narrow(code, state, op->a, ranges[0]);
  return range_state_narrow(code, state, op->b, ranges[1]) || narrowed;
}

static void note_steering(ShapeFinder *finder, const RangeState *state, const RangeValue *value) {
  if (value->origin) {
    finder->shapes->classes[state->slots.items[value->origin - 1].read].steers = true;
    return;
  }
  EACH_BIT(position, value->inputs) {
    const ShapeSlot *slot = &state->slots.items[position];
    if (slot->min < slot->max && slot->max - slot->min < MOST_TRIED_VALUES &&
        !finder->code->reads.items[slot->read].repeats)
      finder->starts_again = finder->is_tried[slot->read] = true;
  }
}

static void decide_branch(ShapeFinder *finder, RangeState *state, bool in_haste) {
  const FlatCode *code = finder->code;
  const FlatOp *op = &code->items[state->at];
  Interval ranges[2];
  const bool may_jump = side_is_possible(op, state, true, ranges);
  const bool is_open = may_jump && side_is_possible(op, state, false, ranges);
  const bool rejects_if_taken = code->items[op->target].kind == FLAT_REJECT;
  if (is_open && flat_is_assumption(code, op)) {
    // The rejected inputs need a shape only if the run that goes on no longer covers them.
    RangeState rejected = fork_state(finder, state);
    follow(code, &rejected, rejects_if_taken);
    if (follow(code, state, !rejects_if_taken))
      add_shape(finder, &rejected, true);
    range_state_free(&rejected);
    return;
  }
  const BranchRegion *region = is_open || in_haste ? region_of(finder, state->at) : NULL;
  if (region && !region->steers) {
    visit_region(finder, region, state);
    state->at = region->end;
    return;
  }
  if (is_open) {
    note_steering(finder, state, &state->cells[op->a]);
    note_steering(finder, state, &state->cells[op->b]);
    RangeState other = fork_state(finder, state);
    follow(code, &other, false);
    LIST_PUSH(&finder->running, other);
  }
  follow(code, state, may_jump);
}

static bool gives_up(const ShapeFinder *finder) {
  return finder->work > MOST_WORK || finder->starts_again || finder->shapes->count > MOST_SHAPES ||
         finder->shapes->slots.count > MOST_SLOTS;
}

// Takes over the state, and runs it to its next read or to where it can read no more.
static void run_to_read(ShapeFinder *finder, RangeState state) {
  const FlatCode *code = finder->code;
  for (uint64_t steps = 0; !gives_up(finder); steps++, finder->work++) {
    const FlatKind kind = code->items[state.at].kind;
    if (kind == FLAT_INPUT) {
      LIST_PUSH(&finder->reading, state);
      return;
    }
    const bool reads_on = flat_may_read(code, state.at);
    if (reads_on && kind == FLAT_BRANCH) {
      decide_branch(finder, &state, steps > LONGEST_COMPUTATION);
    } else if (!reads_on || !range_state_step(code, &state)) {
      add_shape(finder, &state, reads_on || kind == FLAT_REJECT);
      break;
    }
  }
  range_state_free(&state);
}

static void read_value(ShapeFinder *finder, RangeState state) {
  const FlatOp *op = &finder->code->items[state.at];
  if (!range_state_read(finder->code, &state)) {
    add_shape(finder, &state, true);
    range_state_free(&state);
    return;
  }
  const Interval range = state.cells[op->dst].range;
  if (finder->is_tried[op->target] && range.high - range.low < MOST_TRIED_VALUES) {
    finder->shapes->classes[op->target].steers = true;
    for (Exact value = range.high; value > range.low; value--) {
      RangeState other = fork_state(finder, &state);
      range_state_narrow(finder->code, &other, op->dst, (Interval){value, value});
      LIST_PUSH(&finder->running, other);
    }
    range_state_narrow(finder->code, &state, op->dst, (Interval){range.low, range.low});
  }
  LIST_PUSH(&finder->running, state);
}

static void join_runs(ShapeFinder *finder) {
  RangeState *states = finder->reading.items;
  size_t kept = 0;
  for (size_t i = 0; i < finder->reading.count; i++) {
    size_t into = 0;
    while (into < kept && !gives_up(finder) &&
           !range_state_join(finder->code, &states[into], &states[i])) {
      into++;
      finder->work += 1 + finder->code->scalar_count / 64;
    }
    if (into < kept)
      range_state_free(&states[i]);
    else
      states[kept++] = states[i];
  }
  finder->reading.count = kept;
  finder->has_joined = true;
}

static void find_by_length(ShapeFinder *finder) {
  InputShapes *shapes = finder->shapes;
  shapes->count = shapes->slots.count = shapes->open_length = 0;
  finder->starts_again = finder->has_joined = false;
  LIST_PUSH(&finder->running, range_state_start(finder->code));
  while (finder->running.count) {
    while (finder->running.count) {
      const RangeState state = finder->running.items[--finder->running.count];
      run_to_read(finder, state);
    }
    if (finder->joins && (finder->has_joined || finder->reading.count > MOST_APART))
      join_runs(finder);
    shapes->is_complete = !gives_up(finder);
    shapes->open_length += shapes->is_complete;
    while (finder->reading.count) {
      RangeState state = finder->reading.items[--finder->reading.count];
      if (shapes->is_complete)
        read_value(finder, state);
      else
        range_state_free(&state);
    }
  }
  while (shapes->count && shapes->items[shapes->count - 1].length >= shapes->open_length)
    shapes->count--;
}

static void count_class(ReadClasses *classes, const ShapeSlot *slot) {
  uint32_t i = 0;
  while (i < classes->count &&
         (classes->items[i].min != slot->min || classes->items[i].max != slot->max))
    i++;
  if (i == MOST_READ_CLASSES) {
    classes->is_length = true;
    return;
  }
  classes->count += i == classes->count;
  const uint32_t uses = classes->items[i].uses + 1;
  for (; i > 0 && classes->items[i - 1].uses < uses; i--)
    classes->items[i] = classes->items[i - 1];
  classes->items[i].min = slot->min;
  classes->items[i].max = slot->max;
  classes->items[i].uses = uses;
}

static void find_classes(const FlatCode *code, InputShapes *shapes) {
  for (size_t i = 0; i < shapes->count; i++)
    for (size_t k = 0; !shapes->items[i].is_rejected && k < shapes->items[i].length; k++) {
      const ShapeSlot *slot = &shapes->slots.items[shapes->items[i].first + k];
      if (shapes->classes[slot->read].steers)
        count_class(&shapes->classes[slot->read], slot);
    }
  for (size_t i = 0; i < code->reads.count; i++) {
    ReadClasses *classes = &shapes->classes[i];
    bool all_single = !code->reads.items[i].repeats;
    for (uint32_t k = 0; k < classes->count; k++)
      all_single &= classes->items[k].min == classes->items[k].max;
    classes->steers &= classes->count > 1;
    classes->is_length = classes->steers && (classes->is_length || all_single);
  }
}

static void find_levels(InputShapes *shapes) {
  bool has_inputs = false;
  for (size_t i = 0; i < shapes->count; i++) {
    has_inputs |= !shapes->items[i].is_rejected;
    if (has_inputs &&
        (i + 1 == shapes->count || shapes->items[i + 1].length > shapes->items[i].length)) {
      LIST_PUSH(&shapes->level_ends, i + 1);
      has_inputs = false;
    }
  }
  if (!shapes->level_ends.count && shapes->is_complete)
    LIST_PUSH(&shapes->level_ends, 0);
  if (shapes->level_ends.count)
    shapes->level_ends.items[shapes->level_ends.count - 1] = shapes->count;
}

InputShapes shapes_find(const FlatCode *code) {
  InputShapes shapes = {.classes = alloc_zeroed(code->reads.count, sizeof(ReadClasses))};
  ShapeFinder finder = {.code = code,
                        .shapes = &shapes,
                        .regions = alloc_zeroed(code->count, sizeof(BranchRegion)),
                        .visited = alloc_zeroed(code->count, sizeof(bool)),
                        .is_tried = alloc_zeroed(code->reads.count, sizeof(bool))};
  do
    find_by_length(&finder);
  while (finder.starts_again);
  find_classes(code, &shapes);
  if (!shapes.is_complete && shapes.count > shapes.open_length) {
    InputShapes exact = shapes;
    shapes = (InputShapes){.classes = exact.classes};
    finder.joins = true;
    finder.work = 0;
    do
      find_by_length(&finder);
    while (finder.starts_again);
    for (size_t i = 0; i < code->reads.count; i++)
      shapes.classes[i].steers &= shapes.classes[i].count > 1;
    // Where joining does not help either, the search that got further is kept.
    const bool helped = shapes.is_complete || shapes.open_length > exact.open_length;
    InputShapes dropped = helped ? exact : shapes;
    shapes = helped ? shapes : exact;
    dropped.classes = NULL;
    shapes_free(&dropped);
  }
  find_levels(&shapes);
  free(finder.regions);
  free(finder.visited);
  free(finder.is_tried);
  free(finder.running.items);
  free(finder.reading.items);
  return shapes;
}

void shapes_free(InputShapes *shapes) {
  free(shapes->items);
  free(shapes->slots.items);
  free(shapes->level_ends.items);
  free(shapes->classes);
}
