// Reads the outputs, and settles where each value lives: on the stream or in a register.
#include "base/alloc.h"
#include "problem/spec/reading.h"

// An input or output whose "at" is absent, until it gets the machine's default.
enum { AT_UNSET = -2 };

bool machine_has_kind(const Machine *machine, OpKind kind) {
  for (uint32_t i = 0; i < machine->op_count; i++)
    if (machine->ops[i].kind == kind)
      return true;
  return false;
}

static bool read_register(const SpecReader *reader, const JsonNode *node, const Machine *machine,
                          uint16_t *taken, int32_t *number) {
  const Span name = node_span(reader, node);
  const uint32_t count = machine->writable_registers;
  *number = span_among(name, machine->register_names, count);
  if (*number < 0)
    return READ_FAIL(reader, node, "there is no register '%.*s': they are %s to %s", SPAN(name),
                     machine->register_names[0], machine->register_names[count - 1]);
  if (*taken >> *number & 1)
    return READ_FAIL(reader, node, "%s already holds another value",
                     machine->register_names[*number]);
  *taken |= (uint16_t)(1U << *number);
  return true;
}

static bool read_place(const SpecReader *reader, const JsonNode *node, OpKind traffic,
                       Contract *contract, int32_t *at) {
  const Machine *machine = contract->machine;
  *at = node ? AT_STREAM : AT_UNSET;
  if (!node)
    return true;
  if (span_is(node_span(reader, node), "stream"))
    return machine_has_kind(machine, traffic) ||
           READ_FAIL(reader, node, "%s has no %s stream", machine->name,
                     traffic == OP_READ ? "input" : "output");
  contract->fragment = true;
  return read_register(reader, node, machine,
                       traffic == OP_READ ? &contract->inputs : &contract->results, at);
}

static bool take_register(uint32_t first, uint32_t end, uint16_t *taken, int32_t *at) {
  for (uint32_t number = first; number < end; number++)
    if (!(*taken >> number & 1)) {
      *taken |= (uint16_t)(1U << number);
      *at = (int32_t)number;
      return true;
    }
  return false;
}

static bool take_input_register(const SpecReader *reader, const JsonNode *blamed,
                                Contract *contract, int32_t *at) {
  const Machine *machine = contract->machine;
  return take_register(machine->first_input_register, machine->register_count, &contract->inputs,
                       at) ||
         READ_FAIL(reader, blamed, "%s has registers for only %u inputs", machine->name,
                   machine->register_count - machine->first_input_register);
}

static bool place_inputs(const SpecReader *reader, const JsonNode *list,
                         const JsonNode *const *places, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    Input *input = &spec->inputs[i];
    if (!read_place(reader, places[i], OP_READ, &spec->contract, &input->at))
      return false;
    if (input->is_array && input->at >= 0)
      return READ_FAIL(reader, places[i], "an array does not fit in a register");
  }
  for (uint32_t i = 0; i < spec->input_count; i++) {
    Input *input = &spec->inputs[i];
    const JsonNode *node = list->kind == NODE_LIST ? &list->items[i] : list;
    if (input->at != AT_UNSET)
      continue;
    input->at = AT_STREAM;
    if (input->is_array && !machine_has_kind(machine, OP_READ))
      return READ_FAIL(reader, node, "%s has no input stream for an array: list its values singly",
                       machine->name);
    if (machine->inputs_in_registers && !input->is_array &&
        !take_input_register(reader, node, &spec->contract, &input->at))
      return false;
  }
  return true;
}

// Without "inputs", the first test says how many registers start with one.
static bool place_unnamed_inputs(const SpecReader *reader, const JsonNode *tests, Spec *spec) {
  if (spec->input_count || spec->model || !spec->tests.count ||
      !spec->contract.machine->inputs_in_registers)
    return true;
  int32_t at = 0;
  for (size_t i = 0; i < spec->tests.items[0].input.count; i++)
    if (!take_input_register(reader, tests, &spec->contract, &at))
      return false;
  return true;
}

static bool read_output(const SpecReader *reader, const JsonNode *node, Spec *spec,
                        Output *output) {
  const JsonNode *value = NULL, *at = NULL;
  const JsonField fields[] = {{"value", &value}, {"at", &at}};
  if (node->kind != NODE_OBJECT)
    value = node;
  else if (!read_fields(reader, node, "an output", fields, COUNT_OF(fields)))
    return false;
  if (value && spec->model)
    return READ_FAIL(reader, node, "the model gives the answers, so an output has only an \"at\"");
  if (output == spec->outputs)
    spec->has_formulas = value != NULL;
  if (spec->has_formulas != (value != NULL))
    return READ_FAIL(reader, node, "either every output has a \"value\" or none has");
  return (!value || read_formula(reader, value, spec, &output->value)) &&
         read_place(reader, at, OP_WRITE, &spec->contract, &output->at);
}

static bool read_outputs(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  JsonItems items;
  if (!read_items(reader, node, "outputs", MAX_INPUTS, &items))
    return false;
  size_t count = items.count;
  // Registers do not show which of them are results: the model or the first test does, or else
  // there is one.
  const bool is_guessed = count == 0 && spec->contract.machine->outputs_in_registers;
  if (is_guessed)
    count = spec->tests.count ? spec->tests.items[0].expected.count : 1;
  if (is_guessed && spec->model && !count_model_outputs(reader, spec, &count))
    return false;
  const bool to_stream =
      is_guessed && spec->model && !count && machine_has_kind(spec->contract.machine, OP_WRITE);
  count += to_stream;
  spec->outputs = alloc_zeroed(count, sizeof *spec->outputs);
  spec->output_count = (uint32_t)count;
  for (size_t i = 0; i < count; i++) {
    spec->outputs[i].at = to_stream ? AT_STREAM : AT_UNSET;
    if (i < items.count && !read_output(reader, &items.items[i], spec, &spec->outputs[i]))
      return false;
  }
  return true;
}

static bool place_outputs(const SpecReader *reader, const JsonNode *blamed, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  for (uint32_t i = 0; i < spec->output_count; i++) {
    int32_t *at = &spec->outputs[i].at;
    if (*at == AT_UNSET && !machine->outputs_in_registers)
      *at = AT_STREAM;
    if (*at == AT_UNSET &&
        !take_register(0, machine->writable_registers, &spec->contract.results, at))
      return READ_FAIL(reader, blamed, "%s has too few registers for %u outputs", machine->name,
                       spec->output_count);
    if (spec->model && i && *at != AT_STREAM && spec->outputs[i - 1].at == AT_STREAM)
      return READ_FAIL(reader, blamed,
                       "a model's outputs in registers must come before those on the stream");
  }
  return true;
}

// Naming a register makes a fragment, unless the spec says otherwise.
static bool read_fragment(const SpecReader *reader, const JsonNode *node, Contract *contract) {
  const Machine *machine = contract->machine;
  if (node && !read_boolean(reader, node, "fragment", &contract->fragment))
    return false;
  // Such a machine keeps its registers in memory, where only a fragment gives them fixed names.
  const bool unnamed = machine->first_input_register >= machine->writable_registers;
  const uint32_t writable = (1U << machine->writable_registers) - 1;
  return !node || contract->fragment || !unnamed ||
         !((contract->inputs | contract->results) & writable) ||
         READ_FAIL(reader, node, "a whole %s program has no registers to hold values",
                   machine->name);
}

static bool read_preserve(const SpecReader *reader, const JsonNode *node, Contract *contract) {
  JsonItems items;
  if (!read_items(reader, node, "preserve", MAX_REGISTERS, &items))
    return false;
  if (items.count && !contract->fragment)
    return READ_FAIL(reader, node,
                     "preserve is for fragments: give an input or output a register with \"at\"");
  for (size_t i = 0; i < items.count; i++) {
    uint16_t outputs = contract->results & (uint16_t)~contract->preserved;
    int32_t number = 0;
    if (!read_register(reader, &items.items[i], contract->machine, &outputs, &number))
      return false;
    contract->preserved |= (uint16_t)(1U << number);
    contract->results |= contract->preserved;
  }
  return true;
}

static void link_inputs(Spec *spec) {
  spec->contract.machine = machine_as(spec->contract.machine, spec->contract.fragment);
  const uint32_t first = spec->contract.machine->first_input_register;
  const char **names = alloc_zeroed(MAX_REGISTERS, sizeof *names);
  spec->linkage = (Linkage){.input_names = names, .fragment = spec->contract.fragment};
  while (spec->contract.inputs >> (first + spec->linkage.input_count))
    spec->linkage.input_count++;
  for (uint32_t i = 0; i < spec->input_count; i++)
    if (spec->inputs[i].at >= (int32_t)first)
      names[(uint32_t)spec->inputs[i].at - first] = spec->inputs[i].name;
}

bool read_places(const SpecReader *reader, const SpecSections *sections,
                 const JsonNode *const *input_places, Spec *spec) {
  if (!place_inputs(reader, sections->inputs ? sections->inputs : sections->root, input_places,
                    spec) ||
      !place_unnamed_inputs(reader, sections->tests, spec) ||
      !read_outputs(reader, sections->outputs, spec) ||
      !read_fragment(reader, sections->fragment, &spec->contract) ||
      !read_preserve(reader, sections->preserve, &spec->contract) ||
      !place_outputs(reader, sections->outputs ? sections->outputs : sections->root, spec))
    return false;
  link_inputs(spec);
  return true;
}
