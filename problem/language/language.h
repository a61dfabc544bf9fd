// The language that tasks are stated in. A *model* is a program in a subset of C that reads with
// `input`, narrows its domain with `assume` and answers with `output`. A *formula* is one
// expression of the same language, with one type, which has 64 bits and wraps.
//
// Text goes through these steps:
//
//   tokens.c, preprocess.c   words, with macros expanded
//   parse_*.c, values.c      a syntax tree with types, in which only statements have effects
//   (tree.h) flatten.c, liveness.c    flat code: three-address operations on numbered cells
//   (flat.h) evaluate.c               a run of flat code, which stops at each read and write
//
// operators.h alone says what an operator means and when it is undefined, which is called a *flaw*.
// Constant folding, formulas and runs all ask it. intervals.c says the same of ranges of numbers.
#ifndef PROBLEM_LANGUAGE_LANGUAGE_H
#define PROBLEM_LANGUAGE_LANGUAGE_H

#include "problem/language/flat.h"
#include "vm/syntax/scanner.h"

// Adds whole lines to `warnings`, which may be NULL. `model` needs model_free after a failure too.
bool model_parse(const Source *source, Model *model, Text *warnings, Error *error);

// A formula's text, and what it needs of the spec that it stands in.
typedef struct {
  const char *text;
  const Source *source;
  const ModelVariable *inputs;
  uint32_t input_count;
  uint32_t word_bits;
  const void *context;
  size_t (*place)(const void *context, size_t index);    // in the source, of a byte of the text
  int32_t (*find_input)(const void *context, Span name); // negative if there is none
} FormulaText;

bool formula_parse(const FormulaText *text, Formula *formula, Text *warnings, Error *error);

#endif
