#include "cli/report/space.h"

#include "cli/report/print.h"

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

static uint32_t register_count(const Spec *spec, const Space *space) {
  const Contract *contract = &spec->contract;
  const uint32_t writable = (UINT32_C(1) << contract->machine->writable_registers) - 1;
  return (uint32_t)__builtin_popcount(space_registers(contract, space) & writable);
}

json_t *space_json(const Spec *spec, const Space *space, Bounds bounds) {
  const Machine *machine = spec->contract.machine;
  return json_pack(
      "{ss ss? so si so sb ss? sI sb ss? s{si si si}}", "isa", machine->name, "rules",
      machine->rules, "ops", mnemonics(machine, space), "registers", register_count(spec, space),
      "constants", cli_json_words(machine, &space->constants), "any_constants",
      space->any_constants, "addresses", uses_memory(machine, space) ? addresses : NULL, "steps",
      (json_int_t)space->steps, "straight_line", space->straight_line, "limits",
      machine->search_limits, "exhausted_below", "pool", bounds.pool, "all_constants",
      bounds.any_constants, "all_constants_straight_line", bounds.straight_constants);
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
static void describe_registers(const Spec *spec, const Space *space, Text *text) {
  const Contract *contract = &spec->contract;
  const uint32_t count = register_count(spec, space);
  const uint32_t given = contract->inputs | (contract->results & ~(uint32_t)contract->preserved);
  const bool counted = count < contract->machine->writable_registers &&
                       given & ((UINT32_C(1) << contract->machine->writable_registers) - 1);
  text_add(text, "%s   registers: %u%s; steps a run: %u\n", contract->machine->comment, count,
           counted ? ", with those of the inputs and outputs" : "", space->steps);
}

const char *space_optimal_words(Bounds bounds) {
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

void space_describe(const Spec *spec, const Space *space, Bounds bounds, Text *text) {
  const Machine *machine = spec->contract.machine;
  if (bounds.pool == 0)
    return;
  text_add(text, "%s No program has %u instruction%s or fewer in this space:\n", machine->comment,
           bounds.pool - 1, bounds.pool == 2 ? "" : "s");
  describe_instructions(machine, space, text);
  describe_registers(spec, space, text);
  describe_constants(machine, space, bounds, text);
}
