// Between the files that read a table: see table.h.
#ifndef PROBLEM_SPEC_TABLE_GRID_H
#define PROBLEM_SPEC_TABLE_GRID_H

#include "base/alloc.h"
#include "problem/cases/case.h"

typedef enum {
  CELL_EMPTY,
  CELL_NUMBERS, // numbers or an empty list, though some may prove not to be whole or to fit
  CELL_TEXT,
  CELL_ABSENT, // a key that this line of JSON lacks
} CellKind;

typedef struct {
  uint32_t text;   // where its string starts in Grid.strings
  uint32_t offset; // in the source
  CellKind kind;
} GridCell;

// One record, which a quoted cell may spread over several lines of the file.
typedef struct {
  uint32_t first, count; // of the grid's cells
} GridLine;

// How the cells are parted. Where a text has several of these, the first one counts.
typedef enum {
  SPLIT_ARROW,
  SPLIT_BAR,
  SPLIT_TAB,
  SPLIT_SEMICOLON,
  SPLIT_COMMA,
  SPLIT_BLANK,
  SPLIT_JSON, // the first line of the grid holds the keys
} GridSplit;

// Holds no comment and no empty line.
typedef struct {
  const Source *source;
  GridSplit split;
  Text strings;
  LIST_OF(GridCell) cells;
  LIST_OF(GridLine) lines;
} Grid;

// `grid` needs grid_free after a failure too.
bool grid_read(const Source *source, Grid *grid, Error *error);
void grid_free(Grid *grid);

static inline GridCell *grid_cell(const Grid *grid, size_t line, size_t column) {
  return &grid->cells.items[grid->lines.items[line].first + column];
}

static inline const char *grid_text(const Grid *grid, const GridCell *cell) {
  return grid->strings.bytes + cell->text;
}

// For table_json.c.
const char *grid_skip_comments(const char *at); // and blanks
void grid_add_cell(Grid *grid, const char *text, size_t length, size_t offset);
void grid_end_line(Grid *grid, size_t first);
bool grid_is_too_large(const Grid *grid, size_t offset, Error *error); // sets the error if so

// table_json.c
bool grid_starts_json(const char *text);
bool grid_is_json_lines(const Source *source); // and not a spec
bool grid_read_json(Grid *grid, Error *error);

// table_cell.c
CellKind cell_classify(const char *text);
// Whether the text has a number before it has any other word.
bool cell_starts_with_number(const char *text, size_t length);
bool cell_names_output(const char *name);

// What a cell says about whether its column holds lists, or numbers written as in 1,200 or 1 200.
typedef enum { GROUPING_UNKNOWN, GROUPING_LIST, GROUPING_MAYBE_THOUSANDS } Grouping;
Grouping cell_grouping(const char *text, uint32_t bits);

// Appends the cell's values. With `lengths`, a bracketed list is preceded by its length.
bool cell_read(const Grid *grid, const GridCell *cell, uint32_t bits, bool lengths, Words *words,
               Error *error);

#endif
