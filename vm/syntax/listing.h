// Lays out printed Code the same way for every machine: labels on their own lines, named in order.
#ifndef VM_SYNTAX_LISTING_H
#define VM_SYNTAX_LISTING_H

#include "vm/core/code.h"

typedef struct {
  const Machine *machine;
  const Linkage *linkage;
  Text *text;
  const char *label_prefix; // may be NULL
  const Insn *anchor;       // if set, gets the label L0
  char target[16];          // the label that the instruction being printed jumps to
} Listing;

#define LISTING_INDENT "    "

// `print_insn` writes one row, without its indentation and line end.
void listing_print(Listing *listing, const Code *code,
                   void (*print_insn)(const Listing *listing, const Insn *insn));

// A register's name, or a number as the machine shows it; in brackets if `bracketed`.
void listing_operand(const Listing *listing, const char *before, Operand operand, bool bracketed);

#endif
