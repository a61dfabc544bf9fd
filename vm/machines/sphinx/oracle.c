// Decides a `j` by a depth-first search for a way that never halts: one on which a state repeats.
//
// When the search succeeds, every state on its path can go on for ever, and keeps the choice that
// it was trying. So meeting any recorded state that is not dead is a success too.
#include "base/alloc.h"
#include "vm/machines/sphinx/execute.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

typedef enum { CHOICE_SKIP, CHOICE_JUMP, CHOICE_DEAD } Choice;

// A record is a Choice in one byte, the counter and the state.
enum { PC_BYTES = 4, HEADER_BYTES = 1 + PC_BYTES, INDEX_BYTES = 6 * sizeof(uint32_t) };

static size_t state_size(const Timeline *timeline) {
  return timeline->image->data[SECTION_STATE].length;
}

static char *record_at(const JumpOracle *oracle, const Timeline *timeline, size_t number) {
  return oracle->records + (number - 1) * (HEADER_BYTES + state_size(timeline));
}

static uint32_t *slot_of(const JumpOracle *oracle, const Timeline *timeline, int64_t pc,
                         const char *state) {
  const size_t size = state_size(timeline);
  for (size_t i = XXH3_64bits_withSeed(state, size, (uint64_t)pc);; i++) {
    uint32_t *slot = &oracle->slots[i & (oracle->slot_count - 1)];
    if (!*slot)
      return slot;
    const char *record = record_at(oracle, timeline, *slot);
    if (sphinx_read(record + 1, PC_BYTES) == pc && memcmp(record + HEADER_BYTES, state, size) == 0)
      return slot;
  }
}

static char *find(const JumpOracle *oracle, const Timeline *timeline) {
  const uint32_t number =
      oracle->count ? *slot_of(oracle, timeline, timeline->pc, timeline->data[SECTION_STATE]) : 0;
  return number ? record_at(oracle, timeline, number) : NULL;
}

static void index_record(JumpOracle *oracle, const Timeline *timeline, size_t number) {
  const char *record = record_at(oracle, timeline, number);
  *slot_of(oracle, timeline, sphinx_read(record + 1, PC_BYTES), record + HEADER_BYTES) =
      (uint32_t)number;
}

static bool add_record(JumpOracle *oracle, Timeline *way) {
  const size_t size = HEADER_BYTES + state_size(way);
  if ((oracle->count + 1) * (size + INDEX_BYTES) > SPHINX_MEMORY_LIMIT) {
    way->fault = FAULT_UNDECIDED;
    return false;
  }
  if (oracle->count * 2 >= oracle->slot_count) {
    free(oracle->slots);
    oracle->slot_count = oracle->slot_count ? oracle->slot_count * 2 : 64;
    oracle->slots = alloc_zeroed(oracle->slot_count, sizeof *oracle->slots);
    for (size_t number = 1; number <= oracle->count; number++)
      index_record(oracle, way, number);
  }
  oracle->records = alloc_grow(oracle->records, oracle->count, &oracle->capacity, size);
  char *record = record_at(oracle, way, ++oracle->count);
  record[0] = CHOICE_SKIP;
  sphinx_write(record + 1, PC_BYTES, way->pc);
  memcpy(record + HEADER_BYTES, way->data[SECTION_STATE], state_size(way));
  index_record(oracle, way, oracle->count);
  LIST_PUSH(&oracle->path, (uint32_t)oracle->count);
  return true;
}

// Skips every new `j`. True if the way can go on for ever.
static bool follow(JumpOracle *oracle, Timeline *way) {
  for (const SphinxInsn *insn = timeline_insn(way); insn; insn = timeline_insn(way)) {
    if (insn->survives)
      return true;
    if (insn->operation == SPHINX_j) {
      const char *record = find(oracle, way);
      if (record || !add_record(oracle, way))
        return record && record[0] != CHOICE_DEAD;
    }
    if (!timeline_step(way))
      return false;
  }
  return false;
}

// Goes back to the last `j` that was skipped, and takes it. False if there is none.
static bool backtrack(JumpOracle *oracle, Timeline *way) {
  for (; oracle->path.count; oracle->path.count--) {
    char *record = record_at(oracle, way, oracle->path.items[oracle->path.count - 1]);
    if (record[0] == CHOICE_SKIP) {
      record[0] = CHOICE_JUMP;
      memcpy(way->data[SECTION_STATE], record + HEADER_BYTES, state_size(way));
      way->pc = sphinx_read(record + 1, PC_BYTES);
      way->pc = timeline_value(way, timeline_insn(way)->arguments[0]);
      return true;
    }
    record[0] = CHOICE_DEAD;
  }
  return false;
}

bool oracle_jumps(JumpOracle *oracle, Timeline *timeline) {
  const char *record = find(oracle, timeline);
  if (record)
    return record[0] != CHOICE_SKIP;
  if (!oracle->state)
    oracle->state = alloc_zeroed(state_size(timeline) + 1, 1);
  Timeline way = *timeline;
  way.data[SECTION_STATE] = memcpy(oracle->state, way.data[SECTION_STATE], state_size(&way));
  way.fault_line = timeline_insn(timeline)->line;
  way.pc++;
  oracle->path.count = 0;
  while (!follow(oracle, &way)) {
    timeline->fault = way.fault;
    timeline->fault_line = way.fault_line;
    if (way.fault || !backtrack(oracle, &way))
      return true;
  }
  return false;
}

void oracle_free(JumpOracle *oracle) {
  free(oracle->records);
  free(oracle->slots);
  free(oracle->path.items);
  free(oracle->state);
}
