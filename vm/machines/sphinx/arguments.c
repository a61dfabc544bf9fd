// Command-line arguments: `%argv` names them and `.arg` lays them out as data.
//
// `run` gives the arguments as text. Under a spec they are its inputs, in order, so each must be
// laid out as a const word, which then is that input's word.
#include "base/alloc.h"
#include "vm/machines/sphinx/assembler.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 8 };

static bool are_inputs(const SphinxAssembler *assembler) {
  return assembler->linkage && !assembler->linkage->arguments;
}

uint32_t sphinx_argument_count(const Linkage *linkage) {
  return !linkage ? 0 : linkage->arguments ? linkage->argument_count : linkage->input_count;
}

// One of <name>, [PATTERN] and PATTERN...
static bool read_pattern(Scanner *scanner, uint32_t depth, SphinxParameter *parameter) {
  if (depth < MAX_NESTING && scan_symbol(scanner, "[")) {
    if (!read_pattern(scanner, depth + 1, parameter))
      return false;
    parameter->optional = true;
    if (!scan_symbol(scanner, "]"))
      return scan_expected(scanner, "']'");
  } else if (!scan_symbol(scanner, "<") || !scan_word(scanner, &parameter->name) ||
             !scan_symbol(scanner, ">")) {
    return scan_expected(scanner, "an argument, as in <name>, [<name>] or <name>...");
  }
  parameter->repeats |= scan_symbol(scanner, "...");
  return true;
}

// Plain parameters at the end are served first; the others take what they can from the left.
static bool share_out(SphinxAssembler *assembler, uint32_t given) {
  SphinxParameter *parameters = assembler->parameters.items;
  size_t count = assembler->parameters.count;
  uint32_t next = 0;
  while (count && given && !parameters[count - 1].optional && !parameters[count - 1].repeats) {
    parameters[--count].first = --given;
    parameters[count].count = 1;
  }
  bool fits = true;
  for (size_t i = 0; i < count; i++) {
    parameters[i].first = next;
    parameters[i].count = parameters[i].repeats ? given - next : next < given;
    next += parameters[i].count;
    fits &= parameters[i].count || parameters[i].optional;
  }
  return fits && next == given;
}

bool sphinx_read_argv(SphinxAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  const char *place = scan_here(scanner);
  if (assembler->program->takes_arguments)
    return scan_fail(scanner, place, "the program already has a %%argv");
  assembler->program->takes_arguments = true;
  while (!scan_at_end(scanner)) {
    SphinxParameter parameter = {0};
    if (!read_pattern(scanner, 0, &parameter))
      return false;
    LIST_PUSH(&assembler->parameters, parameter);
  }
  const uint32_t given = sphinx_argument_count(assembler->linkage);
  return share_out(assembler, given) || !assembler->linkage ||
         scan_fail(scanner, place, "these do not fit the %" PRIu32 " %s", given,
                   are_inputs(assembler) ? "inputs of the spec" : "arguments given with --input");
}

static bool emit_number(SphinxAssembler *assembler, const char *place, uint32_t index, bool word) {
  Sphinx *image = assembler->image;
  int64_t value = 0;
  if (are_inputs(assembler)) {
    if (!word || assembler->section != SECTION_CONST || assembler->argument_homes[index] >= 0)
      return scan_fail(&assembler->scanner, place,
                       "a spec's input can be laid out only once, as a word in the const section");
    assembler->argument_homes[index] = (int64_t)image->data[SECTION_CONST].length;
  } else {
    const char *text = assembler->linkage->arguments[index];
    if (!span_number((Span){text, strlen(text)}, &value))
      return scan_fail(&assembler->scanner, place,
                       "this takes whole numbers, but argument %" PRIu32 " is none", index + 1);
  }
  sphinx_emit(assembler, value, word ? image->word_size : 1);
  return true;
}

typedef enum { LAY_WORD, LAY_BYTE, LAY_ASCII, LAY_ASCIIZ, LAY_ASCIIP, LAY_COUNT } ArgumentLayout;

// An array of the strings' addresses comes before them. It has one entry even without a string,
// and plain ascii has one more for the end.
static void emit_strings(SphinxAssembler *assembler, const uint32_t *indices, size_t count,
                         ArgumentLayout layout, bool array) {
  const uint32_t size = assembler->image->word_size;
  Text *data = &assembler->image->data[assembler->section];
  const size_t table = data->length;
  const size_t entries = array ? (count ? count : 1) + (layout == LAY_ASCII) : 0;
  for (size_t i = 0; i < entries; i++)
    sphinx_emit(assembler, 0, size);
  for (size_t i = 0; i < count || i < entries; i++) {
    if (array)
      sphinx_write(data->bytes + table + i * size, size, (int64_t)data->length);
    if (i >= count)
      continue;
    const char *text = assembler->linkage->arguments[indices[i]];
    if (layout == LAY_ASCII && !array && i > 0)
      text_add(data, " ");
    if (layout == LAY_ASCIIP)
      sphinx_emit(assembler, (int64_t)strlen(text), size);
    text_add_bytes(data, text, strlen(text) + (layout == LAY_ASCIIZ));
  }
}

static bool lay_out(SphinxAssembler *assembler, const uint32_t *indices, size_t count) {
  static const char *const layouts[] = {"word", "byte", "ascii", "asciiz", "asciip"};
  Scanner *scanner = &assembler->scanner;
  const char *place = scan_here(scanner);
  const int32_t layout =
      sphinx_read_choice(assembler, layouts, LAY_COUNT, "word, byte, ascii, asciiz or asciip");
  if (layout < 0)
    return false;
  if (layout >= LAY_ASCII && !(count && are_inputs(assembler))) {
    emit_strings(assembler, indices, count, (ArgumentLayout)layout, scan_symbol(scanner, "array"));
    return true;
  }
  for (size_t i = 0; i < count; i++)
    if (!emit_number(assembler, place, indices[i], layout == LAY_WORD))
      return false;
  return true;
}

bool sphinx_read_arg(SphinxAssembler *assembler) {
  Scanner *scanner = &assembler->scanner;
  Span name;
  if (!scan_word(scanner, &name))
    return scan_expected(scanner, "the name of an argument");
  LIST_OF(uint32_t) indices = {0};
  bool known = false;
  for (size_t i = 0; i < assembler->parameters.count; i++) {
    const SphinxParameter *parameter = &assembler->parameters.items[i];
    if (parameter->name.length != name.length ||
        memcmp(parameter->name.text, name.text, name.length) != 0)
      continue;
    known = true;
    for (uint32_t k = 0; k < parameter->count; k++)
      LIST_PUSH(&indices, parameter->first + k);
  }
  const bool read = known ? lay_out(assembler, indices.items, indices.count)
                          : scan_fail(scanner, name.text, "no %%argv above has <%.*s>", SPAN(name));
  free(indices.items);
  return read;
}
