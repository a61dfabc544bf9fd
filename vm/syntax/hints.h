// Help with the mistakes that people make in any assembly language.
#ifndef VM_SYNTAX_HINTS_H
#define VM_SYNTAX_HINTS_H

#include "vm/syntax/scanner.h"

enum { MAX_MNEMONICS = 128 };

// Fails with "TITLE has no instruction 'word'", and names the nearest of the machine's mnemonics.
// The nearest is one that other assembly languages call so, or else one that is spelt alike.
bool hint_unknown_mnemonic(const Scanner *scanner, Span word, const char *title,
                           const char *const *mnemonics, uint32_t count);

// After an error at the end of an instruction that takes three operands and was given two, adds
// the form that repeats the first, as in "SUB R0, R0, 1". Returns false, as a failure does.
bool hint_three_operands(const Scanner *scanner, Span mnemonic);

#endif
