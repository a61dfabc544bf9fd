#include "vm/syntax/hints.h"

#include "base/alloc.h"
#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SYNONYMS = 10 };

// The names that assembly languages give to one instruction.
static const char *const synonyms[][MOST_SYNONYMS] = {
    {"halt", "hlt", "stop", "end", "exit", "quit"},
    {"nop", "noop"},
    {"mov", "set", "move", "copy", "ldi", "li"},
    {"jmp", "j", "jump", "goto", "bra", "br", "b", "jp"},
    {"jz", "jmpz", "jmpe", "je", "jf", "jeq", "jez", "beq", "beqz", "bz"},
    {"jnz", "jmpnz", "jmpne", "jne", "jt", "bne", "bnez", "bnz"},
    {"jn", "jmpl", "jl", "js", "jlt", "jlz", "jneg", "blt", "bmi"},
    {"jmpg", "jg", "jgt", "bgt"},
    {"jc", "jb", "bcs"},
    {"read", "in", "input", "inp", "inbox", "get"},
    {"write", "out", "yield", "output", "print", "outbox", "put"},
    {"load", "rmem", "lws", "ld", "lw", "ldr", "lda"},
    {"store", "wmem", "sws", "st", "sw", "str", "sta"},
    {"mul", "mult", "imul"},
    {"mod", "rem"},
    {"shl", "asl", "lsl", "sll", "sal"},
    {"shr", "asr", "lsr", "srl", "sar"},
    {"call", "jsr", "jal", "bl"},
    {"ret", "return", "rts"},
    {"xor", "eor"},
    {"cmp", "compare", "test"},
    {"add", "inc", "addi"},
    {"sub", "dec", "neg", "subi"},
};

static const char *find_synonym(Span word, const char *const *mnemonics, uint32_t count) {
  for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
    uint32_t size = 0;
    while (size < MOST_SYNONYMS && synonyms[i][size])
      size++;
    for (uint32_t k = 0; k < size && span_among(word, synonyms[i], size) >= 0; k++) {
      const int32_t own =
          span_among((Span){synonyms[i][k], strlen(synonyms[i][k])}, mnemonics, count);
      if (own >= 0)
        return mnemonics[own];
    }
  }
  return NULL;
}

bool hint_unknown_mnemonic(const Scanner *scanner, Span word, const char *title,
                           const char *const *mnemonics, uint32_t count) {
  char typed[64];
  (void)snprintf(typed, sizeof typed, "%.*s", SPAN(word));
  Suggestion suggestion = {.typed = typed, .best = find_synonym(word, mnemonics, count)};
  // No spelling beats a synonym, whose distance stays 0.
  for (uint32_t i = 0; i < count; i++)
    suggest_offer(&suggestion, mnemonics[i]);
  Scanner ahead = *scanner;
  const bool may_be_label = !suggestion.best && scan_at_end(&ahead);
  return scan_fail(scanner, word.text, "%s has no instruction '%s'%s", title, typed,
                   may_be_label ? "; a label ends with a colon" : suggest_sentence(&suggestion));
}

bool hint_three_operands(const Scanner *scanner, Span mnemonic) {
  static const char between[] = ", \t";
  const char *at = mnemonic.text + mnemonic.length;
  Span operands[2];
  for (size_t i = 0; i < COUNT_OF(operands); i++) {
    at += strspn(at, between);
    operands[i] = (Span){at, strcspn(at, ", \t\n;#/")};
    at += operands[i].length;
  }
  Scanner rest = *scanner;
  rest.at = at + strspn(at, between);
  Error *error = scanner->error;
  const size_t used = strlen(error->message);
  if (operands[0].length && operands[1].length && scanner->at >= at && scan_at_end(&rest))
    (void)snprintf(error->message + used, sizeof error->message - used,
                   "; did you mean '%.*s %.*s, %.*s, %.*s'?", SPAN(mnemonic), SPAN(operands[0]),
                   SPAN(operands[0]), SPAN(operands[1]));
  return false;
}
