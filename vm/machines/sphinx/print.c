// Prints Code as a whole Sphinx program, with a word for each register that it names.
#include "vm/machines/sphinx/sphinx.h"
#include "vm/syntax/listing.h"

#include <ctype.h>
#include <inttypes.h>

static const char *input_name(const Linkage *linkage, uint32_t input) {
  const bool named = linkage && linkage->input_names && input < linkage->input_count &&
                     linkage->input_names[input];
  return named ? linkage->input_names[input]
               : sphinx.register_names[SPHINX_STATE_REGISTERS + input];
}

// The printer's own labels are a letter and digits. They step aside when an input looks like one.
static const char *prefix(const Linkage *linkage, char letter) {
  for (uint32_t i = 0; i < SPHINX_REGISTERS - SPHINX_STATE_REGISTERS; i++) {
    const char *name = input_name(linkage, i);
    if (name[0] == letter && isdigit((uint8_t)name[1]))
      return "_";
  }
  return "";
}

static void print_name(const Listing *listing, Operand operand) {
  const char letter = operand.kind == OPERAND_REGISTER ? 'r' : 'm';
  if (letter == 'r' && operand.value >= SPHINX_STATE_REGISTERS)
    text_add(listing->text, "%s",
             input_name(listing->linkage, operand.value - SPHINX_STATE_REGISTERS));
  else
    text_add(listing->text, "%s%c%" PRIu32, prefix(listing->linkage, letter), letter,
             operand.value);
}

static void print_operand(const Listing *listing, const char *before, Operand operand) {
  if (operand.kind == OPERAND_IMMEDIATE) {
    listing_operand(listing, before, operand, false);
    return;
  }
  const bool is_input = operand.kind == OPERAND_REGISTER && operand.value >= SPHINX_STATE_REGISTERS;
  text_add(listing->text, "%s%s", before, is_input ? "{" : "[");
  print_name(listing, operand);
  text_add(listing->text, "%s", is_input ? "}" : "]");
}

static void print_insn(const Listing *listing, const Insn *insn) {
  const Op *op = &sphinx.ops[insn->op];
  if (op_has_target(op))
    text_add(listing->text, "j %s\n" LISTING_INDENT, listing->target);
  text_add(listing->text, "%s", op->kind == OP_JUMP ? "halt" : op->mnemonic);
  if (op->kind == OP_HALT || op->kind == OP_NOP)
    text_add(listing->text, " %s", op->kind == OP_HALT ? "done" : "progress");
  const Operand operands[] = {insn->dst, insn->a, insn->b};
  const char *before = " ";
  for (uint32_t i = 0; i < 3; i++)
    if (operands[i].kind) {
      print_operand(listing, before, operands[i]);
      before = ", ";
    }
}

// One more than the highest value of `kind` from `first` up to `end` that the code names.
static Word named_end(const Code *code, uint8_t kind, Word first, Word end) {
  Word highest = first;
  for (uint32_t i = 0; i < code->count; i++) {
    const Operand operands[] = {code->at[i].dst, code->at[i].a, code->at[i].b};
    for (uint32_t k = 0; k < 3; k++)
      if (operands[k].kind == kind && operands[k].value >= highest && operands[k].value < end)
        highest = operands[k].value + 1;
  }
  return highest;
}

static void declare(const Listing *listing, uint8_t kind, Word first, Word end) {
  for (Word i = first; i < end; i++) {
    print_name(listing, (Operand){kind, i});
    text_add(listing->text, ": .word 0\n");
  }
}

static void print_data(const Listing *listing, const Code *code) {
  const Word first_input = SPHINX_STATE_REGISTERS;
  const Word given_end = first_input + (listing->linkage ? listing->linkage->input_count : 0);
  Word input_end = named_end(code, OPERAND_REGISTER, first_input, SPHINX_REGISTERS);
  if (input_end < given_end)
    input_end = given_end < SPHINX_REGISTERS ? given_end : SPHINX_REGISTERS;
  if (input_end > first_input)
    text_add(listing->text, "%%section const\n");
  declare(listing, OPERAND_REGISTER, first_input, input_end);

  const Word register_end = named_end(code, OPERAND_REGISTER, 0, first_input);
  const Word cell_end = named_end(code, OPERAND_DIRECT, 0, sphinx.memory_end);
  if (register_end || cell_end)
    text_add(listing->text, "%%section state\n");
  declare(listing, OPERAND_REGISTER, 0, register_end);
  declare(listing, OPERAND_DIRECT, 0, cell_end);
}

// A program that always halts takes every jump, so one with jumps must be able to go on for ever.
// It ends with a `j` back to its first `flag done`, or else with one and a `j` to itself. A
// fragment leaves that to its host.
void sphinx_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text) {
  const char *before = prefix(linkage, 'L');
  Listing listing = {.machine = machine, .linkage = linkage, .text = text, .label_prefix = before};
  const bool jumps = code_jumps(machine, code) && !(linkage && linkage->fragment);
  for (uint32_t i = code->count; jumps && i-- > 0;)
    if (machine->ops[code->at[i].op].kind == OP_HALT)
      listing.anchor = &code->at[i];
  print_data(&listing, code);
  text_add(text, "%%section code\n");
  listing_print(&listing, code, print_insn);
  if (jumps && !listing.anchor)
    text_add(text, LISTING_INDENT "flag done\n%sL0:\n", before);
  if (jumps)
    text_add(text, LISTING_INDENT "j %sL0\n", before);
}
