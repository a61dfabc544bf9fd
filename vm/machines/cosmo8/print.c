// Prints only forms that the challenge's simulator takes: ports, decimal, labels on their own line.
#include "vm/machines/cosmo8/cosmo8.h"
#include "vm/syntax/listing.h"

static void print_insn(const Listing *listing, const Insn *insn) {
  const Op *op = &listing->machine->ops[insn->op];
  const Operand operands[] = {insn->dst, insn->a, insn->b};
  const char *before = op->kind == OP_WRITE ? " 0, " : " ";
  text_add(listing->text, "%s", op->mnemonic);
  for (uint32_t i = 0; i < 3; i++)
    if (operands[i].kind) {
      listing_operand(listing, before, operands[i], operands[i].kind == OPERAND_INDIRECT);
      before = ", ";
    }
  if (op->kind == OP_READ)
    text_add(listing->text, ", 0");
  if (op_has_target(op))
    text_add(listing->text, " %s", listing->target);
}

void cosmo8_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text) {
  Listing listing = {.machine = machine, .linkage = linkage, .text = text};
  listing_print(&listing, code, print_insn);
}
