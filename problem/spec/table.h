// Tables of examples, as people keep them: CSV, TSV, plain text, Markdown and JSON Lines.
//
// A table is read in steps. table_grid.c splits the text into a *grid* of cells, whatever
// the format. table_cell.c reads the numbers in one cell. table_header.c finds the header and gives
// each column a *role*: input, output or ignored. table.c then makes an example of each line.
//
// The format is told from the text, never from the file's name. Where a text can be read in two
// ways that give different examples, reading fails and names both. The *layout* is a sentence that
// tells the user which reading was taken.
#ifndef PROBLEM_SPEC_TABLE_H
#define PROBLEM_SPEC_TABLE_H

#include "problem/spec/spec.h"

// Starts as {0}. The caller owns its parts, after a failure too.
typedef struct {
  Cases examples;    // with only `input` and `expected`
  uint32_t *offsets; // of each example in the source
  Text layout;       // the columns' roles and the first example
  Text warnings;     // whole lines, about what was skipped or guessed
} ExampleTable;

// Whether a file that stands for a spec is a table, and not JSON with a spec's keys or a model.
bool table_is_table(const Source *source);

// `spec` gives the machine. If it names its inputs, columns of those names are read in its order.
bool table_read(const Source *source, const Spec *spec, ExampleTable *table, Error *error);

#endif
