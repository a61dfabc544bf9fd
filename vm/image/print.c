// Writes instructions as source, whether they come from the core's Code or from a binary.
#include "vm/image/image.h"

#include <inttypes.h>
#include <string.h>

static void print_operand(const Encoding *encoding, Operand operand, Scaling scaling, Text *text) {
  text_add(text, "%s", operand_in_memory(operand) ? "[" : "");
  if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT))
    text_add(text, "%s", encoding->register_names[operand.value]);
  else
    text_add(text, "%" PRId64,
             encoding->prints_signed ? word_signed(operand.value, 32) : operand.value);
  if (scaling.shift)
    text_add(text, "<<%d", scaling.shift);
  if (scaling.offset)
    text_add(text, "%+d", scaling.offset);
  text_add(text, "%s", operand_in_memory(operand) ? "]" : "");
}

void native_print(const Encoding *encoding, const Native *native, const char *target, Text *text) {
  text_add(text, "%s", native->form->mnemonic);
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const Operand operand = native->operands[i];
    const char role = native->form->roles[i];
    text_add(text, "%s", i ? encoding->separator : " ");
    if (role == ROLE_TARGET && target)
      text_add(text, "%s", target);
    else if (operand.kind != OPERAND_IMMEDIATE || !encoding->print_literal ||
             !encoding->print_literal(native->form, role, operand.value, text))
      print_operand(encoding, operand, native->scalings[i], text);
  }
}

static Operand in_role(const Insn *insn, char role) {
  Operand operand = {0};
  if (role == ROLE_DST || role == ROLE_DST_AND_A || role == ROLE_STORE)
    operand = insn->dst;
  else if (role == ROLE_A || role == ROLE_LITERAL || role == ROLE_LOAD)
    operand = insn->a;
  else if (role == ROLE_B)
    operand = insn->b;
  return operand.kind ? operand : operand_immediate(0);
}

static Operand lower(const Machine *machine, Operand operand, char role) {
  const Encoding *encoding = machine->encoding;
  if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT)) {
    const char *name = machine->register_names[operand.value];
    operand.value = (Word)span_among((Span){name, strlen(name)}, encoding->register_names,
                                     encoding->register_count);
  } else if (operand.kind == OPERAND_DIRECT) {
    operand.value *= encoding->word_cells;
  }
  if (role == ROLE_LOAD || role == ROLE_STORE)
    operand.kind = operand.kind == OPERAND_INDIRECT ? OPERAND_REGISTER : OPERAND_IMMEDIATE;
  return operand;
}

static void print_insn(const Listing *listing, const Insn *insn) {
  const Machine *machine = listing->machine;
  const char *mnemonic = machine->ops[insn->op].mnemonic;
  Native native = {.form = encoding_form(machine->encoding, (Span){mnemonic, strlen(mnemonic)})};
  for (uint32_t i = 0; native.form->roles[i]; i++) {
    const char role = native.form->roles[i];
    native.operands[i] = lower(machine, in_role(insn, role), role);
  }
  native_print(machine->encoding, &native, listing->target, listing->text);
}

void image_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text) {
  Listing listing = {.machine = machine, .linkage = linkage, .text = text};
  listing_print(&listing, code, print_insn);
}
