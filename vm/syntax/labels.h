// Labels for a two-pass assembler: the first pass defines them and the second looks them up.
#ifndef VM_SYNTAX_LABELS_H
#define VM_SYNTAX_LABELS_H

#include "vm/syntax/scanner.h"

typedef struct {
  Span name; // where it is defined
  int64_t value;
  uint32_t section; // for machines with several address spaces
} Label;

// Starts as {0}.
typedef struct {
  Label *slots;
  size_t count, capacity;
  bool complete; // set for the second pass
} Labels;

// Fails on a second definition. Does nothing once the labels are complete.
bool labels_define(Labels *labels, const Scanner *scanner, Label label);
// The label spelt exactly so, or else the only one that differs in letter case alone, or NULL.
const Label *labels_find(const Labels *labels, Span name);
// Gives 0 until the labels are complete; then fails on an undefined one.
bool labels_value(const Labels *labels, const Scanner *scanner, Span name, int64_t *value);
void labels_free(Labels *labels);

// A literal (number or character) or a label, within lowest..highest. `what` names it in errors.
bool scan_value(Scanner *scanner, const Labels *labels, const char *what, int64_t lowest,
                int64_t highest, int64_t *value);

#endif
