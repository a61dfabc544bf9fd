// Makes examples of a grid's lines, by the roles of its columns.
#include "problem/spec/table.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "problem/cases/domain.h"
#include "problem/spec/table_header.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LISTED_COLUMNS = 8 };

// Without a header, a line's last cell is its output.
static const TableColumn *column_of(const TableShape *shape, size_t line, size_t place) {
  static const TableColumn unnamed[] = {{.role = COLUMN_INPUT}, {.role = COLUMN_OUTPUT}};
  return shape->has_header ? &shape->columns[place]
                           : &unnamed[place + 1 == shape->grid->lines.items[line].count];
}

static bool check_width(const TableShape *shape, size_t line, Error *error) {
  const Grid *grid = shape->grid;
  const size_t count = grid->lines.items[line].count;
  const size_t offset = grid_cell(grid, line, 0)->offset;
  if (grid->split == SPLIT_ARROW && count != 2)
    return error_at(error, grid->source, offset, "this line has %s arrow; the others have one",
                    count < 2 ? "no" : "more than one");
  if (!shape->has_header)
    return count > 1 || error_at(error, grid->source, offset,
                                 "an example needs an input and an output, as in 3 1 2 -> 6");
  for (size_t i = shape->width; i < count; i++)
    if (grid_cell(grid, line, i)->kind != CELL_EMPTY)
      return error_at(error, grid->source, grid_cell(grid, line, i)->offset,
                      "this row has more cells than the header's %zu; put a list in quotes or "
                      "brackets, and write a number without thousands separators",
                      shape->width);
  for (size_t i = 0; i < shape->width; i++) {
    const TableColumn *column = &shape->columns[i];
    if (column->role != COLUMN_IGNORED &&
        (column->index >= count || grid_cell(grid, line, column->index)->kind == CELL_ABSENT))
      return error_at(error, grid->source, offset, "this row has no '%.60s'", column->name);
  }
  return true;
}

static bool name_row(size_t number, Error *error) {
  const size_t length = strlen(error->message);
  (void)snprintf(error->message + length, sizeof error->message - length, " (example %zu)", number);
  return false;
}

static bool read_example(const TableShape *shape, size_t line, uint32_t bits, Case *example,
                         Error *error) {
  const Grid *grid = shape->grid;
  if (!check_width(shape, line, error))
    return false;
  const size_t count = shape->has_header ? shape->width : grid->lines.items[line].count;
  for (size_t i = 0; i < count; i++) {
    const TableColumn *column = column_of(shape, line, i);
    if (column->role == COLUMN_IGNORED)
      continue;
    const bool is_input = column->role == COLUMN_INPUT;
    const GridCell *cell = grid_cell(grid, line, shape->has_header ? column->index : i);
    Words *words = is_input ? &example->input : &example->expected;
    if (!cell_read(grid, cell, bits, is_input && column->is_numbered, words, error))
      return name_row(line - shape->first + 1, error);
    if (words->count > MAX_VALUES)
      return error_at(error, grid->source, cell->offset, "an example may have at most %d values",
                      MAX_VALUES);
  }
  return true;
}

// 1,200 is two values in a column that plainly holds lists. Anywhere else it may well be one.
static bool check_grouping(const TableShape *shape, uint32_t bits, Error *error) {
  const Grid *grid = shape->grid;
  for (size_t i = 0; i < (shape->has_header ? shape->width : 2); i++) {
    const GridCell *doubtful = NULL;
    bool has_lists = shape->has_header && shape->columns[i].role == COLUMN_IGNORED;
    for (size_t line = shape->first; line < shape->end && !has_lists; line++) {
      // Without a header, all the inputs count as one column.
      const size_t last = grid->lines.items[line].count - 1;
      const size_t from = shape->has_header ? shape->columns[i].index : i * last;
      const size_t to = shape->has_header || i ? from + 1 : last;
      for (size_t k = from; k < to && k <= last; k++) {
        const GridCell *cell = grid_cell(grid, line, k);
        Grouping grouping = cell_grouping(grid_text(grid, cell), bits);
        // Beside an arrow or a bar, blanks are the usual way to part values.
        if (grid->split <= SPLIT_BAR && grouping && strchr(grid_text(grid, cell), ' '))
          grouping = GROUPING_LIST;
        has_lists |= grouping == GROUPING_LIST;
        doubtful = !doubtful && grouping == GROUPING_MAYBE_THOUSANDS ? cell : doubtful;
      }
    }
    if (doubtful && !has_lists)
      return error_at(error, grid->source, doubtful->offset,
                      "'%.60s' may be one number or several; write one number without thousands "
                      "separators, or part several by a comma and a space",
                      grid_text(grid, doubtful));
  }
  return true;
}

static void describe_role(const TableShape *shape, ColumnRole role, const char *label, Text *text) {
  size_t listed = 0;
  for (size_t i = 0; i < shape->width; i++) {
    const TableColumn *column = &shape->columns[i];
    if (column->role != role || !*column->name || listed++ > MAX_LISTED_COLUMNS)
      continue;
    text_add(text, "%s", listed == 1 ? label : ", ");
    text_add_safe(text, listed > MAX_LISTED_COLUMNS ? "..." : column->name);
    if (role == COLUMN_INPUT && column->is_numbered && listed <= MAX_LISTED_COLUMNS &&
        strchr(grid_text(shape->grid, grid_cell(shape->grid, shape->first, column->index)), '['))
      text_add(text, " (a list, its length first)");
  }
}

// Says nothing of how the file was saved, so that all its forms give the same result.
static void describe(const TableShape *shape, const Machine *machine, ExampleTable *table) {
  Text *text = &table->layout;
  text_add(text, "%zu example%s", table->examples.count, table->examples.count == 1 ? "" : "s");
  describe_role(shape, COLUMN_INPUT, "; input: ", text);
  describe_role(shape, COLUMN_OUTPUT, "; output: ", text);
  if (!shape->has_header)
    text_add(text, shape->grid->split == SPLIT_ARROW ? "; the output follows the arrow"
                                                     : "; the last column is the output");
  for (size_t i = 0; i < text->length; i++)
    text->bytes[i] = (char)tolower((uint8_t)text->bytes[i]);
  text_add(text, "; the first: ");
  describe_words(machine, &table->examples.items[0].input, text);
  text_add(text, " -> ");
  describe_words(machine, &table->examples.items[0].expected, text);
}

static bool read_examples(const TableShape *shape, const Machine *machine, ExampleTable *table,
                          Error *error) {
  const Grid *grid = shape->grid;
  table->offsets = alloc_zeroed(shape->end - shape->first, sizeof *table->offsets);
  bool has_output = false;
  for (size_t line = shape->first; line < shape->end; line++) {
    const uint32_t offset = grid_cell(grid, line, 0)->offset;
    if (table_repeats_header(shape, line))
      continue;
    table->offsets[table->examples.count] = offset;
    LIST_PUSH(&table->examples, (Case){0});
    Case *example = &table->examples.items[table->examples.count - 1];
    if (!read_example(shape, line, machine->bits, example, error))
      return false;
    has_output |= example->expected.count != 0;
  }
  return has_output || error_at(error, grid->source, grid_cell(grid, shape->first, 0)->offset,
                                "no example has an output");
}

bool table_read(const Source *source, const Spec *spec, ExampleTable *table, Error *error) {
  const Machine *machine = spec->contract.machine;
  Grid grid;
  TableShape shape = {.grid = &grid, .warnings = &table->warnings};
  const bool done = grid_read(source, &grid, error) && table_find_shape(&shape, spec, error) &&
                    check_grouping(&shape, machine->bits, error) &&
                    read_examples(&shape, machine, table, error);
  if (done)
    describe(&shape, machine, table);
  free(shape.columns);
  grid_free(&grid);
  return done;
}
