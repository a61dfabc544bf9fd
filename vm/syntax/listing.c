#include "vm/syntax/listing.h"

#include <inttypes.h>
#include <stdio.h>

void listing_print(Listing *listing, const Code *code,
                   void (*print_insn)(const Listing *listing, const Insn *insn)) {
  uint32_t labels[MAX_CODE + 1] = {0};
  uint32_t label_count = 0;
  const char *prefix = listing->label_prefix ? listing->label_prefix : "";
  for (uint32_t i = 0; i < code->count; i++)
    if (op_has_target(&listing->machine->ops[code->at[i].op]))
      labels[insn_target(code, &code->at[i])] = 1;
  for (uint32_t i = 0; i <= code->count; i++)
    if (labels[i])
      labels[i] = ++label_count;

  for (uint32_t i = 0; i <= code->count; i++) {
    if (labels[i])
      text_add(listing->text, "%sL%" PRIu32 ":\n", prefix, labels[i]);
    if (i == code->count)
      break;
    if (&code->at[i] == listing->anchor)
      text_add(listing->text, "%sL0:\n", prefix);
    (void)snprintf(listing->target, sizeof listing->target, "%sL%" PRIu32, prefix,
                   labels[insn_target(code, &code->at[i])]);
    text_add(listing->text, LISTING_INDENT);
    print_insn(listing, &code->at[i]);
    text_add(listing->text, "\n");
  }
}

void listing_operand(const Listing *listing, const char *before, Operand operand, bool bracketed) {
  text_add(listing->text, "%s%s", before, bracketed ? "[" : "");
  if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT))
    text_add(listing->text, "%s", listing->machine->register_names[operand.value]);
  else
    text_add(listing->text, "%" PRId64, machine_value(listing->machine, operand.value));
  text_add(listing->text, "%s", bracketed ? "]" : "");
}
