// Finds a table's header among its titles, and gives each column a role.
#include "problem/spec/table_header.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NAMED_COLUMNS = 2 * MAX_ARRAY, MAX_WARNING_BYTES = 2048 };

typedef struct {
  size_t numbers, texts; // cells of each kind
  size_t width;          // up to the last cell that is not empty
  bool names_output;
  bool has_spoilt_number; // a text with a digit in it
} LineSummary;

static LineSummary summarise(const Grid *grid, size_t line) {
  LineSummary summary = {0};
  for (size_t i = 0; i < grid->lines.items[line].count; i++) {
    const GridCell *cell = grid_cell(grid, line, i);
    const bool is_text = cell->kind == CELL_TEXT;
    summary.numbers += cell->kind == CELL_NUMBERS;
    summary.texts += is_text;
    summary.width = cell->kind == CELL_EMPTY ? summary.width : i + 1;
    summary.names_output |= is_text && cell_names_output(grid_text(grid, cell));
    summary.has_spoilt_number |= is_text && strpbrk(grid_text(grid, cell), "0123456789");
  }
  return summary;
}

static void warn(const TableShape *shape, const GridCell *cell, const char *what) {
  if (shape->warnings->length >= MAX_WARNING_BYTES)
    return;
  Error place;
  error_at(&place, shape->grid->source, cell->offset, "warning: %s", what);
  error_describe(&place, shape->warnings);
}

// A title may hold a number, and an example may hold a note or a mistake.
static bool looks_like_example(const Grid *grid, size_t line) {
  const LineSummary summary = summarise(grid, line);
  if (grid->split == SPLIT_BLANK)
    return summary.numbers > 1 && summary.numbers > summary.texts;
  return summary.numbers > 1 ||
         (summary.numbers && !summary.texts && grid->lines.items[line].count > 1 &&
          (grid->split == SPLIT_ARROW || summary.width > 1));
}

// Words with blanks between them are a header, not a title, if the lines below have as many.
static bool fits_lines_below(const Grid *grid, size_t line, bool every_line) {
  const size_t width = summarise(grid, line).width;
  size_t fitting = 0;
  for (size_t below = line + 1; below < grid->lines.count; below++)
    fitting += summarise(grid, below).width == width;
  const size_t count = grid->lines.count - line - 1;
  return width > 1 && (every_line ? fitting == count : 4 * fitting > 3 * count);
}

static void find_header(TableShape *shape) {
  const Grid *grid = shape->grid;
  shape->has_header = grid->split == SPLIT_JSON;
  shape->first = shape->has_header;
  if (shape->has_header)
    return;
  // The header is the last line above the examples that names an output.
  size_t line = 0;
  for (; line < grid->lines.count && !looks_like_example(grid, line); line++) {
    const LineSummary summary = summarise(grid, line);
    if (summary.numbers && shape->has_header)
      break;
    if (summary.names_output && !summary.numbers && summary.width > 1) {
      shape->has_header = true;
      shape->header = line;
    }
  }
  if (shape->has_header && grid->split == SPLIT_BLANK)
    shape->has_header = fits_lines_below(grid, shape->header, false);
  shape->first = line;
  if (shape->has_header) {
    // Lines of units may follow it.
    for (line = shape->header + 1; line < shape->first; line++)
      warn(shape, grid_cell(grid, line, 0), "this row has no number, and is skipped");
    return;
  }
  // Lines of the examples' own form are examples too, so that a mistake in them is reported.
  for (; shape->first; shape->first--) {
    const LineSummary above = summarise(grid, shape->first - 1);
    const bool has_form = grid->split == SPLIT_ARROW ? grid->lines.items[shape->first - 1].count > 1
                                                     : above.width > 1 && above.has_spoilt_number;
    if (!above.numbers || (above.texts && !has_form))
      break;
  }
  if (!shape->first || shape->first == grid->lines.count)
    return;
  shape->header = shape->first - 1;
  const LineSummary above = summarise(grid, shape->header);
  if (grid->split == SPLIT_BLANK)
    shape->has_header = !above.numbers && fits_lines_below(grid, shape->header, true);
  else
    shape->has_header =
        !above.numbers && above.width > 1 && above.width >= summarise(grid, shape->first).width;
}

bool table_repeats_header(const TableShape *shape, size_t line) {
  const Grid *grid = shape->grid;
  bool same = shape->has_header && grid->split != SPLIT_JSON &&
              grid->lines.items[line].count >= shape->width;
  for (size_t i = 0; same && i < shape->width; i++)
    same = !strcmp(grid_text(grid, grid_cell(grid, line, i)),
                   grid_text(grid, grid_cell(grid, shape->header, i)));
  return same;
}

static void drop_totals(TableShape *shape) {
  const Grid *grid = shape->grid;
  for (size_t i = 0; shape->end > shape->first + 1 && i < grid->lines.items[shape->end - 1].count;
       i++) {
    const GridCell *cell = grid_cell(grid, shape->end - 1, i);
    if (strncasecmp(grid_text(grid, cell), "total", strlen("total")) == 0) {
      warn(shape, cell, "this row of totals is skipped");
      shape->end--;
      return;
    }
  }
}

// In a table without a header, empty cells at a line's end are padding or an empty output.
static bool drop_padding(TableShape *shape, Error *error) {
  Grid *grid = shape->grid;
  GridLine *lines = grid->lines.items;
  size_t shared = SIZE_MAX; // the padding that every line has
  size_t most = 0;
  bool is_rectangle = true;
  for (size_t line = shape->first; line < shape->end; line++) {
    const size_t empty = lines[line].count - summarise(grid, line).width;
    shared = empty < shared ? empty : shared;
    most = empty > most ? empty : most;
    is_rectangle &= lines[line].count == lines[shape->first].count;
  }
  for (size_t line = shape->first; line < shape->end && grid->split != SPLIT_ARROW; line++) {
    const size_t width = summarise(grid, line).width;
    const size_t count = lines[line].count - shared;
    const size_t borders = grid->split == SPLIT_BAR && grid_cell(grid, line, 0)->kind == CELL_EMPTY;
    const bool has_two_sides = count == 2 + borders && (is_rectangle || width == 1);
    if (width < count && is_rectangle && most == shared + 1 && !has_two_sides)
      return error_at(error, grid->source, grid_cell(grid, line, width - 1)->offset,
                      "this row may have no output, or this may be its output; give the table a "
                      "header such as a,b,output");
    lines[line].count = (uint32_t)(has_two_sides ? count : width);
  }
  return true;
}

// The number of "input1", "Input 2" or "out_3"; -1 for any other name.
static int64_t column_number(const char *name) {
  static const char *const stems[] = {"input", "in", "output", "out", "expected"};
  for (size_t i = 0; i < COUNT_OF(stems); i++) {
    if (strncasecmp(name, stems[i], strlen(stems[i])) != 0)
      continue;
    const char *number = name + strlen(stems[i]);
    number += strspn(number, " _-");
    if (*number && !number[strspn(number, "0123456789")] && strlen(number) < 9)
      return strtol(number, NULL, 10);
  }
  return -1;
}

static bool names_a_label(const char *name) {
  static const char *const names[] = {"", "#", "id", "no", "no.", "row", "test", "case", "example"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (strcasecmp(name, names[i]) == 0)
      return true;
  return strncasecmp(name, "unnamed", strlen("unnamed")) == 0;
}

// A column of remarks, or one that numbers the rows, is no input.
static bool is_aside(const TableShape *shape, const TableColumn *column) {
  const Grid *grid = shape->grid;
  size_t numbers = 0;
  size_t texts = 0;
  size_t counting[2] = {0}; // rows that hold their own number, from 0 and from 1
  for (size_t line = shape->first; line < shape->end; line++) {
    if (column->index >= grid->lines.items[line].count)
      continue;
    const GridCell *cell = grid_cell(grid, line, column->index);
    numbers += cell->kind == CELL_NUMBERS;
    texts += cell->kind == CELL_TEXT;
    char *end = NULL;
    const size_t ahead = strtoul(grid_text(grid, cell), &end, 10) - (line - shape->first);
    if (cell->kind == CELL_NUMBERS && !*end && ahead < 2)
      counting[ahead]++;
  }
  const size_t rows = shape->end - shape->first;
  const bool counts = rows > 1 && (counting[0] == rows || counting[1] == rows);
  const bool is_input = column->is_numbered || !strncasecmp(column->name, "input", strlen("input"));
  if (numbers ? !counts || !names_a_label(column->name) : is_input)
    return false;
  if (numbers || texts)
    warn(shape, grid_cell(grid, shape->header, column->index),
         numbers ? "a column that numbers the rows is not read as an input"
                 : "a column without any number is not read as an input");
  return true;
}

static int compare_columns(const void *left, const void *right) {
  const TableColumn *a = left;
  const TableColumn *b = right;
  return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                            : (a->index > b->index) - (a->index < b->index);
}

// Columns are read from left to right, unless the spec or their numbers give all of a side an
// order.
static void order_columns(TableShape *shape, const Spec *spec) {
  bool all_ranked[] = {true, true, true};
  for (size_t i = 0; i < shape->width; i++) {
    TableColumn *column = &shape->columns[i];
    int64_t rank = column_number(column->name);
    for (uint32_t k = 0; column->role == COLUMN_INPUT && k < spec->input_count; k++)
      if (spec->inputs[k].name && strcasecmp(spec->inputs[k].name, column->name) == 0)
        rank = k;
    all_ranked[column->role] &= rank >= 0;
    column->rank = (uint64_t)rank;
  }
  size_t inputs_after_output = 0;
  bool after_output = false;
  for (size_t i = 0; i < shape->width; i++) {
    TableColumn *column = &shape->columns[i];
    after_output |= column->role == COLUMN_OUTPUT;
    inputs_after_output += after_output && column->role == COLUMN_INPUT;
    column->rank = all_ranked[column->role] ? column->rank : 0;
  }
  if (inputs_after_output > 1 && !all_ranked[COLUMN_INPUT])
    warn(shape, grid_cell(shape->grid, shape->header, 0),
         "the inputs are read from left to right; name them input1, input2 for another order");
  qsort(shape->columns, shape->width, sizeof *shape->columns, compare_columns);
}

static bool assign_roles(TableShape *shape, Error *error) {
  const Grid *grid = shape->grid;
  const size_t header_offset = grid_cell(grid, shape->header, 0)->offset;
  // Unnamed columns continue the one before them, as under a merged cell.
  shape->width = grid->lines.items[shape->header].count;
  if (shape->width > MAX_NAMED_COLUMNS)
    return error_at(error, grid->source, header_offset, "a header may have at most %d columns",
                    MAX_NAMED_COLUMNS);
  shape->columns = alloc_zeroed(shape->width, sizeof *shape->columns);
  TableColumn *last_input = NULL;
  bool has_output = false;
  for (uint32_t i = 0; i < shape->width; i++) {
    TableColumn *column = &shape->columns[i];
    const char *name = grid_text(grid, grid_cell(grid, shape->header, i));
    const bool is_output = grid->split == SPLIT_ARROW
                               ? i == 1
                               : cell_names_output(name) || (!*name && i && has_output &&
                                                             column[-1].role == COLUMN_OUTPUT);
    *column = (TableColumn){name, is_output ? COLUMN_OUTPUT : COLUMN_INPUT,
                            column_number(name) >= 0, i, 0};
    if ((!is_output || !*name) && grid->split != SPLIT_ARROW && is_aside(shape, column))
      column->role = COLUMN_IGNORED;
    has_output |= is_output;
    last_input = column->role == COLUMN_INPUT ? column : last_input;
  }
  if (has_output)
    return true;
  // What was ignored after the last input may be the output, in words.
  const bool is_last = last_input && last_input->index + 1 >= summarise(grid, shape->header).width;
  if (!is_last || last_input == shape->columns || last_input->is_numbered ||
      !strcasecmp(last_input->name, "input"))
    return error_at(error, grid->source, header_offset,
                    "no column is an output: its name must start with 'out' or 'expected'");
  last_input->role = COLUMN_OUTPUT;
  warn(shape, grid_cell(grid, shape->header, last_input->index),
       "no column's name starts with 'out' or 'expected', so the last is read as the output");
  return true;
}

// An empty cell holds no value. Where it is the only one in its column, it may be an oversight.
static void warn_of_gaps(const TableShape *shape) {
  enum { COLUMNS_CHECKED = 32, FEWEST_FILLED = 2 };
  const Grid *grid = shape->grid;
  for (size_t i = 0; i < COLUMNS_CHECKED && grid->split != SPLIT_ARROW; i++) {
    const GridCell *gap = NULL;
    size_t single = 0;
    for (size_t line = shape->first; line < shape->end; line++) {
      const GridCell *cell = i < grid->lines.items[line].count ? grid_cell(grid, line, i) : NULL;
      if (cell && cell->kind == CELL_EMPTY)
        gap = cell;
      else if (cell && cell->kind == CELL_NUMBERS)
        single += !strchr(grid_text(grid, cell), '[');
    }
    if (gap && single >= FEWEST_FILLED && single + 1 == shape->end - shape->first)
      warn(shape, gap, "this is the only empty cell in its column; it is read as no value");
  }
}

bool table_find_shape(TableShape *shape, const Spec *spec, Error *error) {
  const Grid *grid = shape->grid;
  find_header(shape);
  shape->end = grid->lines.count;
  if (shape->first >= shape->end && shape->end)
    return error_at(error, grid->source, grid_cell(grid, shape->end - 1, 0)->offset,
                    "found no examples: each needs whole numbers, as in 3 1 2 -> 6");
  if (shape->first >= shape->end)
    return error_in(error, grid->source->name, "this table is empty");
  drop_totals(shape);
  if (shape->end - shape->first > MAX_TESTS)
    return error_at(error, grid->source, grid_cell(grid, shape->first + MAX_TESTS, 0)->offset,
                    "a table may have at most %d examples", MAX_TESTS);
  warn_of_gaps(shape);
  const GridCell *above = shape->first ? grid_cell(grid, shape->first - 1, 0) : NULL;
  if (!shape->has_header && above && summarise(grid, shape->first - 1).width == 1 &&
      !strncasecmp(grid_text(grid, above), "input", strlen("input")) &&
      !strchr(grid_text(grid, above), ' '))
    return error_at(error, grid->source, above->offset, "this header names no output column");
  if (!shape->has_header)
    return drop_padding(shape, error);
  if (!assign_roles(shape, error))
    return false;
  order_columns(shape, spec);
  return true;
}
