// Between the files that read a table: see table.h.
#ifndef PROBLEM_SPEC_TABLE_HEADER_H
#define PROBLEM_SPEC_TABLE_HEADER_H

#include "problem/spec/spec.h"
#include "problem/spec/table_grid.h"

typedef enum { COLUMN_INPUT, COLUMN_OUTPUT, COLUMN_IGNORED } ColumnRole;

typedef struct {
  const char *name;
  ColumnRole role;
  bool is_numbered; // as input1 is
  uint32_t index;   // in the grid's lines
  uint64_t rank;    // its place in the reading order
} TableColumn;

// Which lines of a grid are examples, and what their columns mean.
typedef struct {
  Grid *grid;
  Text *warnings;
  size_t first, end; // the lines with examples: at least one
  bool has_header;
  size_t header;        // its line
  TableColumn *columns; // in reading order; none without a header
  size_t width;
} TableShape;

// Fills all but the first two fields. Without a header, it takes padding off the grid's lines.
bool table_find_shape(TableShape *shape, const Spec *spec, Error *error);
// Tables that were joined end to end have their header more than once.
bool table_repeats_header(const TableShape *shape, size_t line);

#endif
