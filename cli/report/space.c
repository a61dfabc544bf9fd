#include "cli/report/space.h"

#include "cli/report/print.h"
#include "search/space/sketch.h"

#include <inttypes.h>
#include <string.h>

static json_t *mnemonics(const Machine *machine, const Space *space) {
  json_t *list = json_array();
  for (uint32_t row = 0; row < machine->op_count; row++) {
    bool is_new = space_allows(machine, space, row);
    for (size_t i = 0; is_new && i < json_array_size(list); i++)
      is_new = strcmp(json_string_value(json_array_get(list, i)), machine->ops[row].mnemonic) != 0;
    if (is_new)
      json_array_append_new(list, json_string(machine->ops[row].mnemonic));
  }
  return list;
}

static bool uses_memory(const Machine *machine, const Space *space) {
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (space_allows(machine, space, row) &&
        (machine->ops[row].kind == OP_LOAD || machine->ops[row].kind == OP_STORE))
      return true;
  return false;
}

static const char addresses[] = "the pool's constants and the lowest cells";

static uint32_t register_count(const Goal *goal) {
  const Contract *contract = &goal->contract;
  const uint32_t writable = (UINT32_C(1) << contract->machine->writable_registers) - 1;
  return (uint32_t)__builtin_popcount(
      (goal->sketch ? sketch_named_registers(goal) : space_registers(contract, &goal->space)) &
      writable);
}

static json_t *sketch_json(const Sketch *sketch) {
  uint32_t holes = 0;
  uint32_t open = 0;
  for (uint32_t i = 0; i < sketch->count; i++) {
    holes += sketch->at[i].optional;
    open += sketch->at[i].optional ? 0 : sketch->at[i].open != 0;
  }
  return json_pack("{si si si}", "written", sketch->count - holes, "holes", holes, "partly_open",
                   open);
}

json_t *space_json(const Goal *goal, Bounds bounds) {
  const Machine *machine = goal->contract.machine;
  const Space *space = &goal->space;
  return json_pack("{ss ss? so si so sb ss? sI sb ss? s{si si si} so?}", "isa", machine->name,
                   "rules", machine->rules, "ops", mnemonics(machine, space), "registers",
                   register_count(goal), "constants", cli_json_words(machine, &space->constants),
                   "any_constants", space->any_constants, "addresses",
                   uses_memory(machine, space) ? addresses : NULL, "steps",
                   (json_int_t)space->steps, "straight_line", space->straight_line, "limits",
                   machine->search_limits, "exhausted_below", "pool", bounds.pool, "all_constants",
                   bounds.any_constants, "all_constants_straight_line", bounds.straight_constants,
                   "sketch", goal->sketch ? sketch_json(goal->sketch) : NULL);
}

static void describe_sketch(const Goal *goal, Text *text) {
  json_t *counts = sketch_json(goal->sketch);
  const json_int_t holes = json_integer_value(json_object_get(counts, "holes"));
  const json_int_t open = json_integer_value(json_object_get(counts, "partly_open"));
  text_add(text, "%s   sketch: only its fillings, with %lld hole%s and %lld partly open line%s\n",
           goal->contract.machine->comment, holes, holes == 1 ? "" : "s", open,
           open == 1 ? "" : "s");
  json_decref(counts);
}

static void describe_instructions(const Machine *machine, const Space *space, Text *text) {
  json_t *listed = mnemonics(machine, space);
  json_t *every = mnemonics(machine, &(Space){.ops = UINT64_MAX});
  text_add(text, "%s   instructions:", machine->comment);
  if (json_equal(listed, every))
    text_add(text, " all");
  else
    for (size_t i = 0; i < json_array_size(listed); i++)
      text_add(text, " %s", json_string_value(json_array_get(listed, i)));
  text_add(text, " of %s", machine->name);
  if (machine->rules)
    text_add(text, " (%s rules)", machine->rules);
  text_add(text, "%s\n", space->straight_line ? ", straight-line" : "");
  if (machine->search_limits)
    text_add(text, "%s   limits: %s\n", machine->comment, machine->search_limits);
  json_decref(listed);
  json_decref(every);
}

// An input's register counts even in a program that ignores the input.
static void describe_registers(const Goal *goal, Text *text) {
  const Contract *contract = &goal->contract;
  const uint32_t count = register_count(goal);
  const uint32_t given = contract->inputs | (contract->results & ~(uint32_t)contract->preserved);
  const bool counted =
      count < contract->machine->writable_registers &&
      (goal->sketch || given & ((UINT32_C(1) << contract->machine->writable_registers) - 1));
  text_add(text, "%s   registers: %u%s; steps a run: %u\n", contract->machine->comment, count,
           !counted       ? ""
           : goal->sketch ? ", with those of the sketch, the inputs and the outputs"
                          : ", with those of the inputs and outputs",
           goal->space.steps);
}

const char *space_optimal_words(const Goal *goal, Bounds bounds) {
  if (goal->sketch)
    return bounds.any_constants >= bounds.pool ? "optimal for the sketch"
                                               : "optimal for the sketch and the pool of constants";
  return bounds.any_constants >= bounds.pool ? "optimal" : "optimal for the pool of constants";
}

static void describe_constants(const Machine *machine, const Space *space, Bounds bounds,
                               Text *text) {
  text_add(text, "%s   constants: ", machine->comment);
  if (bounds.any_constants >= bounds.pool) {
    text_add(text, "all\n");
    return;
  }
  for (size_t i = 0; i < space->constants.count; i++)
    text_add(text, "%s%" PRId64, i ? ", " : "", machine_value(machine, space->constants.items[i]));
  text_add(text, "%s", space->constants.count ? "" : "none");
  if (bounds.any_constants > 1)
    text_add(text, "; all up to length %u", bounds.any_constants - 1);
  if (bounds.straight_constants > bounds.any_constants && bounds.straight_constants > 1)
    text_add(text, "; all in straight-line code up to length %u", bounds.straight_constants - 1);
  text_add(text, "\n");
  if (uses_memory(machine, space))
    text_add(text, "%s   direct addresses: %s\n", machine->comment, addresses);
}

void space_describe(const Goal *goal, Bounds bounds, Text *text) {
  const Machine *machine = goal->contract.machine;
  const Space *space = &goal->space;
  if (bounds.pool == 0)
    return;
  text_add(text, "%s No program has %u instruction%s or fewer in this space:\n", machine->comment,
           bounds.pool - 1, bounds.pool == 2 ? "" : "s");
  if (goal->sketch) {
    describe_sketch(goal, text);
    // Lengths that are too short for the sketch are ruled out for every constant, which says
    // little.
    bounds.any_constants *= bounds.any_constants >= bounds.pool;
    bounds.straight_constants = 0;
  }
  describe_instructions(machine, space, text);
  describe_registers(goal, text);
  describe_constants(machine, space, bounds, text);
}
