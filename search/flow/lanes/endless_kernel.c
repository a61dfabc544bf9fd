#include "search/flow/lanes/endless.h"

#include "base/alloc.h"

#include <stdlib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { MOST_VISITED = 10, KEY_FIELDS = 10 };

// The visited slots, numbered in order, with registers numbered as they are first named. A slot
// that no branch depends on shows only where control goes from it.
typedef struct {
  const FlowTrial *trial;
  struct {
    uint8_t kind, condition, flags, target, falls_through, dst, x, y;
  } slots[MOST_VISITED];
  uint8_t start_registers[MAX_REGISTERS]; // what the numbers stand for, where that matters
} VisitedCode;

typedef struct {
  VisitedCode code;
  uint32_t number; // never given to another
} NumberedCode;

typedef struct {
  uint32_t code;
  Lane fields[KEY_FIELDS];
} EndlessRun;

// Two hash tables, in which a new entry takes the place of an old one. Keys are compared in full.
struct EndlessRuns {
  NumberedCode codes[ENDLESS_CODES];
  uint32_t last_number;
  EndlessRun *runs; // made at first use
  size_t capacity;
};

EndlessRuns *KERNEL(flow_endless_new)(const FlowSetup *setup) {
  EndlessRuns *runs = alloc_zeroed(1, sizeof *runs);
  const size_t share = setup->goal->memory_limit / setup->goal->threads / 4;
  runs->capacity = ENDLESS_RUNS;
  while (runs->capacity > 1 && runs->capacity * sizeof(EndlessRun) > share)
    runs->capacity /= 2;
  return runs;
}

void KERNEL(flow_endless_free)(EndlessRuns *runs) {
  free(runs->runs);
  free(runs);
}

// Takes out of `lanes` those that visited the same slots as its first, and returns the slots.
static uint32_t take_alike(const BatchRunner *runner, LaneSet *lanes, LaneSet *alike) {
  size_t w = 0;
  while (!lanes->word[w])
    w++;
  const uint32_t first = first_bit(lanes->word[w]);
  uint32_t visited = 0;
  *alike = *lanes;
  for (uint32_t slot = 0; slot < runner->plan->shape->count; slot++) {
    const bool here = runner->visited[slot].word[w] >> first & 1;
    visited |= here ? bit(slot) : 0;
    *alike =
        here ? set_both(*alike, runner->visited[slot]) : set_without(*alike, runner->visited[slot]);
  }
  *lanes = set_without(*lanes, *alike);
  return visited;
}

// The depth of the stack decides what a pop gives, so with one all stack instructions count.
static uint32_t steering_slots(const FlowPlan *plan, uint32_t visited) {
  const uint32_t *of = plan->shape->of;
  const uint32_t stack = of[OP_PUSH] | of[OP_POP] | of[OP_CALL] | of[OP_RETURN];
  uint32_t slots = (shape_branches(plan->shape) | of[OP_READ] | of[OP_RETURN]) & visited;
  for (uint32_t before = 0; before != slots;) {
    before = slots;
    EACH_BIT(slot, before)
      slots |= (plan->sources[slot] | (stack & bit(slot) ? stack : 0)) & visited;
  }
  return slots;
}

typedef struct {
  uint8_t numbers[MAX_REGISTERS];
  uint8_t count;
} RegisterNames;

static uint8_t name_register(const FlowSetup *setup, RegisterNames *names, VisitedCode *code,
                             uint32_t number) {
  const Contract *contract = &setup->goal->contract;
  if (!names->numbers[number] && (contract->fragment || (contract->inputs & bit(number))))
    code->start_registers[names->count] = (uint8_t)(number + 1);
  if (!names->numbers[number])
    names->numbers[number] = ++names->count;
  return names->numbers[number];
}

// A slot's number among the visited ones, from 1; 0 if it is not among them.
static uint8_t rank_among(uint32_t visited, uint32_t slot) {
  return (uint8_t)(visited & bit(slot) ? bit_count(visited & (bit(slot + 1) - 1)) : 0);
}

static void describe(const BatchRunner *runner, uint32_t visited, uint32_t steering,
                     uint32_t flags_read, VisitedCode *code) {
  const FlowPlan *plan = runner->plan;
  RegisterNames names = {{0}, 0};
  memset(code, 0, sizeof *code);
  code->trial = runner->trial;
  EACH_BIT(slot, visited) {
    const SlotStep *step = &runner->steps[slot];
    const uint32_t index = rank_among(visited, (uint32_t)slot) - 1U;
    const bool jumps =
        step->kind == OP_JUMP || step->kind == OP_CALL || (shape_branches(plan->shape) & bit(slot));
    code->slots[index].kind = (steering & bit(slot)) || jumps ? step->kind : (uint8_t)OP_NOP;
    code->slots[index].target = jumps ? rank_among(visited, step->target) : 0;
    code->slots[index].falls_through = rank_among(visited, (uint32_t)slot + 1);
    // Returns take addresses as they are.
    if (plan->shape->of[OP_CALL] | plan->shape->of[OP_RETURN])
      code->slots[index].falls_through = (uint8_t)(MAX_SLOTS + slot);
    if (!(steering & bit(slot)))
      continue;
    const uint32_t reads = plan->reads[slot];
    code->slots[index].condition = step->condition;
    code->slots[index].flags = (uint8_t)(step->flags & flags_read);
    if (step->x)
      code->slots[index].x = name_register(runner->setup, &names, code, first_bit(reads));
    if (step->y)
      code->slots[index].y =
          name_register(runner->setup, &names, code, first_bit(reads & (reads - 1)));
    if (plan->values & bit(slot))
      code->slots[index].dst = name_register(runner->setup, &names, code, plan->dst[slot]);
  }
}

// Where a lane's key comes from.
typedef struct {
  uint32_t code, count;
  const Lane *fields[KEY_FIELDS];
  uint32_t strides[KEY_FIELDS]; // 0 where all lanes agree
  Lane masks[KEY_FIELDS];
  Lane shared[KEY_FIELDS];
} KeySource;

// False if the runs that visit these slots cannot be remembered, or none of them is.
static bool find_source(EndlessRuns *runs, const BatchRunner *runner, uint32_t visited, bool adds,
                        KeySource *source) {
  const FlowPlan *plan = runner->plan;
  const uint32_t steering = steering_slots(plan, visited);
  uint32_t flags_read = 0;
  EACH_BIT(slot, steering)
    flags_read |= plan->flags->read[slot];
  source->count = 0;
  EACH_BIT(slot, steering & shape_readers(plan->shape)) {
    const SlotLanes *lanes = runner->batch->slots[slot];
    if (!lanes || source->count + fields_of(plan->lists[slot]) > KEY_FIELDS)
      return false;
    for (uint32_t field = 0; field < fields_of(plan->lists[slot]); field++) {
      const uint32_t index = source->count++;
      source->shared[index] = (Lane)lanes->first[field];
      source->fields[index] =
          lanes->one_filling ? &source->shared[index] : lanes->fields[field].values.lane;
      source->strides[index] = !lanes->one_filling;
      source->masks[index] =
          (Lane)(field == FIELD_CODE && !(flags_read & FLAG_C) ? ~CODE_CARRY : ~0);
    }
  }
  if (bit_count(visited) > MOST_VISITED || runs->last_number == UINT32_MAX)
    return false;
  VisitedCode code;
  describe(runner, visited, steering, flags_read, &code);
  NumberedCode *place = &runs->codes[XXH3_64bits(&code, sizeof code) % ENDLESS_CODES];
  const bool is_known = !memcmp(&place->code, &code, sizeof code);
  if (!is_known && adds)
    *place = (NumberedCode){code, ++runs->last_number};
  source->code = place->number;
  return is_known || adds;
}

static EndlessRun *place_of(const EndlessRuns *runs, const KeySource *source, size_t lane,
                            EndlessRun *key) {
  uint64_t hash = source->code;
  *key = (EndlessRun){source->code, {0}};
  for (uint32_t i = 0; i < source->count; i++) {
    key->fields[i] = source->fields[i][lane * source->strides[i]] & source->masks[i];
    hash = hash * XXH_PRIME64_1 + key->fields[i];
  }
  return &runs->runs[(hash * XXH_PRIME64_2) >> 32 & (runs->capacity - 1)];
}

void KERNEL(flow_endless_note)(EndlessRuns *runs, const BatchRunner *runner) {
  LaneSet alike;
  KeySource source;
  EndlessRun key;
  for (LaneSet rest = runner->endless; set_any(rest);) {
    if (!find_source(runs, runner, take_alike(runner, &rest, &alike), true, &source))
      continue;
    if (!runs->runs)
      runs->runs = alloc_zeroed(runs->capacity, sizeof *runs->runs);
    for (size_t w = 0; w < BATCH_WORDS; w++)
      EACH_BIT(lane, alike.word[w]) {
        EndlessRun *place = place_of(runs, &source, w * WORD_LANES + lane, &key);
        *place = key;
      }
  }
}

void KERNEL(flow_endless_drop)(EndlessRuns *runs, const BatchRunner *runner, LaneSet *lanes) {
  LaneSet alike;
  KeySource source;
  EndlessRun key;
  for (LaneSet rest = runner->slow; runs->runs && set_any(rest);)
    if (find_source(runs, runner, take_alike(runner, &rest, &alike), false, &source))
      for (size_t w = 0; w < BATCH_WORDS; w++)
        EACH_BIT(lane, alike.word[w])
          if (!memcmp(place_of(runs, &source, w * WORD_LANES + lane, &key), &key, sizeof key))
            lanes->word[w] &= ~(UINT64_C(1) << lane);
}
