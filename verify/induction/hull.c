#include "verify/induction/hull.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

static const int64_t PRIME = INT32_MAX;
// A fraction is unlikely to look like a whole number this small.
enum { LARGEST_FACTOR = 1 << 17 };

static uint32_t residue(int64_t value) {
  return (uint32_t)((value % PRIME + PRIME) % PRIME);
}

static int64_t nearest_zero(uint32_t value) {
  return value > PRIME / 2 ? value - PRIME : value;
}

static uint32_t times(uint32_t a, uint32_t b) {
  return (uint32_t)((uint64_t)a * b % INT32_MAX);
}

static uint32_t inverse(uint32_t value) {
  if (value == 1 || value == PRIME - 1)
    return value;
  uint32_t result = 1;
  for (int64_t power = PRIME - 2; power; power /= 2, value = times(value, value))
    result = power % 2 ? times(result, value) : result;
  return result;
}

static uint32_t *row_at(const AffineHull *hull, uint32_t row) {
  return &hull->rows[(size_t)row * hull->columns];
}

static void subtract_row(const AffineHull *hull, uint32_t *from, const uint32_t *row,
                         uint32_t factor) {
  for (uint32_t i = 0; factor && i < hull->columns; i++)
    if (row[i])
      from[i] = (uint32_t)((from[i] + (uint64_t)(PRIME - factor) * row[i]) % INT32_MAX);
}

static void make_pivot(AffineHull *hull, uint32_t row, uint32_t column) {
  uint32_t *own = row_at(hull, row);
  const uint32_t scale = inverse(own[column]);
  for (uint32_t i = 0; scale != 1 && i < hull->columns; i++)
    own[i] = times(own[i], scale);
  for (uint32_t other = 0; other < hull->row_count; other++)
    if (other != row)
      subtract_row(hull, row_at(hull, other), own, row_at(hull, other)[column]);
  hull->pivots[row] = (uint16_t)column;
}

void hull_widen(AffineHull *hull, uint32_t columns, const int64_t *first) {
  if (columns <= hull->columns)
    return;
  uint32_t *rows = alloc_zeroed((size_t)hull->row_count * columns, sizeof *rows);
  for (uint32_t row = 0; row < hull->row_count; row++)
    memcpy(&rows[(size_t)row * columns], row_at(hull, row), hull->columns * sizeof *rows);
  free(hull->rows);
  hull->rows = rows;
  hull->origin = alloc_resize(hull->origin, columns, sizeof *hull->origin);
  for (; hull->columns < columns; hull->columns++)
    hull->origin[hull->columns] = first[hull->columns];
}

static bool is_multiple(int64_t value, uint32_t width) {
  return width < 31 && value % (INT64_C(1) << width) == 0;
}

// Takes the known directions out of a new one. Returns the first column that is left, or NO_PLACE.
static uint32_t reduce(const AffineHull *hull, const HullColumns *columns, uint32_t *direction) {
  for (uint32_t row = 0; row < hull->row_count; row++)
    subtract_row(hull, direction, row_at(hull, row), direction[hull->pivots[row]]);
  uint32_t first = NO_PLACE;
  for (uint32_t i = 0; i < hull->columns; i++) {
    // A word wraps, so a multiple of its size is no difference.
    if (direction[i] &&
        (!columns->widths[i] || is_multiple(nearest_zero(direction[i]), columns->widths[i])))
      direction[i] = 0;
    if (direction[i] && (first == NO_PLACE || columns->ranks[i] < columns->ranks[first]))
      first = i;
  }
  return first;
}

static void add_direction(AffineHull *hull, const HullColumns *columns, uint32_t *direction) {
  const uint32_t first = reduce(hull, columns, direction);
  if (first == NO_PLACE)
    return;
  const int64_t lead = nearest_zero(direction[first]);
  for (uint32_t i = 0; i < hull->columns; i++)
    for (int64_t sign = -1; direction[i] && i != first && sign <= 1; sign += 2)
      if (is_multiple(nearest_zero(direction[i]) - sign * lead, columns->widths[i]) &&
          llabs(nearest_zero(direction[i])) != llabs(lead))
        direction[i] = residue(sign * lead);
  hull->rows =
      alloc_resize(hull->rows, (size_t)++hull->row_count * hull->columns, sizeof *hull->rows);
  hull->pivots = alloc_resize(hull->pivots, hull->row_count, sizeof *hull->pivots);
  memcpy(row_at(hull, hull->row_count - 1), direction, hull->columns * sizeof *direction);
  make_pivot(hull, hull->row_count - 1, first);
}

static uint32_t offset_from_origin(const AffineHull *hull, const LinearForm *forms,
                                   uint32_t column) {
  return residue(forms[column].constant % PRIME - hull->origin[column] % PRIME);
}

// Most states bring nothing new, which one point of them at random shows.
static bool is_inside(const AffineHull *hull, const HullColumns *columns, const LinearForm *forms) {
  uint32_t point[MOST_PLACES];
  for (uint32_t i = 0; i < hull->columns; i++) {
    uint64_t sum = columns->widths[i] ? offset_from_origin(hull, forms, i) : 0;
    for (uint32_t k = 0; columns->widths[i] && k < forms[i].count; k++)
      sum += times(residue(forms[i].factors[k]),
                   (uint32_t)(random_next(&(Random){forms[i].atoms[k]}) >> 34));
    point[i] = (uint32_t)(sum % INT32_MAX);
  }
  return reduce(hull, columns, point) == NO_PLACE;
}

void hull_add(AffineHull *hull, const HullColumns *columns, const LinearForm *forms) {
  if (hull->row_count && is_inside(hull, columns, forms))
    return;
  uint32_t direction[MOST_PLACES];
  uint8_t done[MOST_PLACES] = {0}; // of each form's addends, which are in the order of their atoms
  for (uint32_t atom = 0; atom != UINT32_MAX;) {
    uint32_t next = UINT32_MAX;
    for (uint32_t i = 0; i < hull->columns; i++) {
      const uint32_t count = columns->widths[i] ? forms[i].count : 0;
      direction[i] = done[i] < count && forms[i].atoms[done[i]] == atom
                         ? residue(forms[i].factors[done[i]++])
                         : 0;
      if (done[i] < count && forms[i].atoms[done[i]] < next)
        next = forms[i].atoms[done[i]];
    }
    add_direction(hull, columns, direction);
    atom = next;
  }
  for (uint32_t i = 0; i < hull->columns; i++)
    direction[i] = columns->widths[i] ? offset_from_origin(hull, forms, i) : 0;
  add_direction(hull, columns, direction);
}

static int compare_ranks(const void *left, const void *right, void *ranks) {
  const uint64_t a = ((const uint64_t *)ranks)[*(const uint16_t *)left];
  const uint64_t b = ((const uint64_t *)ranks)[*(const uint16_t *)right];
  return (a > b) - (a < b);
}

uint32_t hull_order(const HullColumns *columns, uint16_t *order) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < columns->count; i++)
    if (columns->widths[i])
      order[count++] = (uint16_t)i;
  qsort_r(order, count, sizeof *order, compare_ranks, (void *)columns->ranks);
  return count;
}

typedef struct {
  AffineHull *hull;
  const HullColumns *columns;
  Cut *cut;
  uint8_t extras[UINT8_MAX + 1]; // the variables that are no pivots
  uint32_t extra_count;
  uint32_t solved;                  // rows, whose pivots are variables
  uint8_t variables[UINT8_MAX + 1]; // of those rows
} HullSolver;

typedef struct {
  uint32_t count; // more than MOST_ADDENDS if there is no such sum
  CutAddend addends[MOST_ADDENDS + 1];
} HullSum;

// Writes a column by the pivots, and by `multiple` x one more variable.
static HullSum express(const HullSolver *solver, uint32_t column, uint32_t extra,
                       int32_t multiple) {
  HullSum sum = {.count = multiple != 0, .addends = {{multiple, extra}}};
  for (uint32_t row = 0; row < solver->solved && sum.count <= MOST_ADDENDS; row++) {
    const uint32_t *entries = row_at(solver->hull, row);
    const int64_t other = multiple ? entries[solver->cut->variables.items[extra].place] : 0;
    const int64_t factor =
        entries[column] || other ? nearest_zero(residue(entries[column] - multiple * other)) : 0;
    if (llabs(factor) > LARGEST_FACTOR)
      sum.count = MOST_ADDENDS + 1;
    else if (factor)
      sum.addends[sum.count++] = (CutAddend){(int32_t)factor, solver->variables[row]};
  }
  return sum;
}

// Of the column to the variable's, in the first direction in which the variable moves; else 1.
static int32_t ratio(const HullSolver *solver, uint32_t column, uint32_t variable) {
  const uint32_t place = solver->cut->variables.items[variable].place;
  uint32_t row = 0;
  while (row < solver->solved && !row_at(solver->hull, row)[place])
    row++;
  const uint32_t *entries = row < solver->solved ? row_at(solver->hull, row) : NULL;
  const int64_t found = entries ? nearest_zero(times(entries[column], inverse(entries[place]))) : 0;
  return found && llabs(found) <= LARGEST_FACTOR ? (int32_t)found : 1;
}

// A variable that is no pivot is known by the columns that are written with it, so it is preferred.
static HullSum shortest_sum(const HullSolver *solver, uint32_t column) {
  HullSum best = express(solver, column, 0, 0);
  for (uint32_t i = 0; i < 3 * solver->extra_count && best.count > 1; i++) {
    const uint32_t extra = solver->extras[i / 3];
    const HullSum sum = express(solver, column, extra,
                                i % 3 == 0   ? ratio(solver, column, extra)
                                : i % 3 == 1 ? 1
                                             : -1);
    if (sum.count <= best.count &&
        solver->columns->widths[solver->cut->variables.items[extra].place] >=
            solver->columns->widths[column])
      best = sum;
  }
  return best;
}

static void set_value(const HullSolver *solver, uint32_t column, const HullSum *sum) {
  Cut *cut = solver->cut;
  uint64_t constant = (uint64_t)solver->hull->origin[column];
  const uint32_t first = (uint32_t)cut->addends.count;
  for (uint32_t i = 0; i < sum->count; i++) {
    const CutAddend addend = sum->addends[i];
    constant -= (uint64_t)(int64_t)addend.factor *
                (uint64_t)solver->hull->origin[cut->variables.items[addend.variable].place];
    LIST_PUSH(&cut->addends, addend);
  }
  cut->values[column] =
      (CutValue){(int64_t)constant, first, (uint8_t)sum->count, solver->columns->widths[column]};
}

static void swap_rows(const AffineHull *hull, uint32_t a, uint32_t b) {
  for (uint32_t i = 0; a != b && i < hull->columns; i++) {
    const uint32_t entry = row_at(hull, a)[i];
    row_at(hull, a)[i] = row_at(hull, b)[i];
    row_at(hull, b)[i] = entry;
  }
}

bool hull_solve(AffineHull *hull, const HullColumns *columns, uint32_t most_addends, Cut *cut) {
  uint16_t order[MOST_PLACES];
  const uint32_t count = hull_order(columns, order);
  HullSolver solver = {.hull = hull, .columns = columns, .cut = cut};
  cut->value_count = columns->count;
  cut->values = alloc_zeroed(cut->value_count, sizeof *cut->values);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t column = order[i];
    uint32_t row = solver.solved;
    while (row < hull->row_count && !row_at(hull, row)[column])
      row++;
    if (row == hull->row_count && shortest_sum(&solver, column).count <= most_addends)
      continue;
    const uint32_t variable = (uint32_t)cut->variables.count;
    if (variable == UINT8_MAX)
      return false;
    LIST_PUSH(&cut->variables, ((CutVariable){.place = (uint16_t)column}));
    set_value(&solver, column, &(HullSum){1, {{1, variable}}});
    if (row == hull->row_count) {
      solver.extras[solver.extra_count++] = (uint8_t)variable;
      continue;
    }
    swap_rows(hull, row, solver.solved);
    make_pivot(hull, solver.solved, column);
    solver.variables[solver.solved++] = (uint8_t)variable;
  }
  for (uint32_t i = 0; i < count; i++) {
    if (cut->values[order[i]].width)
      continue;
    const HullSum sum = shortest_sum(&solver, order[i]);
    set_value(&solver, order[i], &sum);
  }
  return true;
}

void hull_free(AffineHull *hull) {
  free(hull->origin);
  free(hull->rows);
  free(hull->pivots);
}
