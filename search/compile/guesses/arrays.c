// Guesses about what a loop does with an array: that it only looks for a value, only puts the
// elements in order, or only writes them out. Each of these has other ways to be done.
#include "search/compile/guesses/guesses.h"

#include <stdlib.h>

enum { MOST_TABLE_CELLS = 256 };

// The values that were stored in the array.
static NumberRange stored_range(const Ir *ir, const SiteProfile *profile, uint32_t array) {
  NumberRange range = {INT64_MAX, INT64_MIN};
  for (size_t i = 0; i < ir->count; i++)
    if (ir->items[i].kind == IR_STORE && ir->items[i].array == array && profile[i].runs)
      range = range_union(range, profile[i].b);
  return range;
}

// An array with a cell for each value of a range.
typedef struct {
  uint32_t array;
  IrValue bias; // added to a value to give its index
} ValueTable;

static bool fits_a_table(NumberRange values) {
  const int64_t span = saturated_difference(values.high, values.low);
  return span >= 0 && span < MOST_TABLE_CELLS;
}

static ValueTable table_for(Ir *ir, NumberRange values) {
  const bool is_direct = values.low >= 0 && values.high < MOST_TABLE_CELLS;
  return (ValueTable){ir_array(ir, (IrArray){0}),
                      ir_number(is_direct ? 0 : saturated_difference(0, values.low))};
}

static IrValue look_up(Ir *ir, ValueTable table, IrValue value) {
  return ir_value(
      ir, (IrInsn){IR_LOAD, .a = ir_compute(ir, IR_ADD, value, table.bias), .array = table.array});
}

static void mark(Ir *ir, ValueTable table, IrValue value, bool counts) {
  const IrValue count =
      counts ? ir_compute(ir, IR_ADD, look_up(ir, table, value), ir_number(1)) : ir_number(1);
  ir_add(ir, (IrInsn){IR_STORE, .a = ir_compute(ir, IR_ADD, value, table.bias), .b = count,
                      .array = table.array});
}

// A counted loop that compares each element with one value.
typedef struct {
  CountedLoop counted;
  size_t load, comparison;
  IrValue sought;
} SearchLoop;

static bool find_search(const Ir *ir, size_t head, SearchLoop *search) {
  const CountedLoop *counted = &search->counted;
  if (!find_counted(ir, head, &search->counted))
    return false;
  search->load = 0;
  size_t at = counted->test + 1;
  for (; ir_is_pure(&ir->items[at]); at++)
    if (ir->items[at].kind == IR_LOAD && ir->items[at].a.variable == counted->index)
      search->load = at;
  const IrInsn *branch = &ir->items[search->comparison = at];
  const uint32_t element = ir->items[search->load].dst;
  search->sought = branch->a.variable == element ? branch->b : branch->a;
  return search->load && branch->kind == IR_BRANCH &&
         branch->taken == outcomes_mirrored(branch->taken) && search->sought.variable &&
         (branch->a.variable == element || branch->b.variable == element);
}

typedef struct {
  bool counts;       // the table holds how often a value came, and not just whether
  bool marks_sought; // it gets the values that were sought, and not those that were stored
} LookupWay;

// The body runs once: if the table has the value, or else with its count for each 1 that it adds.
static void add_lookup(Ir *trial, const Ir *ir, const SearchLoop *search, ValueTable table,
                       LookupWay way) {
  const CountedLoop *counted = &search->counted;
  const uint32_t exit = ir->items[counted->test].label;
  ir_add_range(trial, ir, counted->test + 1, search->comparison);
  const IrValue found = look_up(trial, table, search->sought);
  if (way.marks_sought)
    mark(trial, table, search->sought, way.counts);
  if (!way.counts)
    ir_branch(trial, found, IS_EQUAL, ir_number(0), exit);
  ir_move(trial, ir->items[search->load].dst, search->sought);
  for (size_t i = search->comparison; i < counted->loop.end; i++) {
    IrInsn insn = ir->items[i];
    if (way.counts && i != counted->step && insn.kind == IR_ADD && ir_is(insn.b, 1))
      insn.b = found;
    ir_add(trial, insn);
  }
  ir_place(trial, ir->items[counted->loop.head].label);
  ir_jump(trial, exit);
}

static Ir with_lookup(const Ir *ir, const SearchLoop *search, NumberRange values, LookupWay way) {
  Ir trial = ir_copy_empty(ir);
  const ValueTable table = table_for(&trial, values);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    if (i == search->counted.loop.head) {
      add_lookup(&trial, ir, search, table, way);
      i = search->counted.loop.end;
      continue;
    }
    ir_add(&trial, *insn);
    if (!way.marks_sought && insn->kind == IR_STORE && insn->array == ir->items[search->load].array)
      mark(&trial, table, insn->b, way.counts);
  }
  return trial;
}

// Where the values are few, a search for one becomes a look into a table that they index.
void search_by_table(Compilation *compilation, Ir *ir) {
  SearchLoop search;
  for (size_t head = 0; head < ir->count && !compilation->failure; head++) {
    if (!find_search(ir, head, &search) || !choose(compilation, CHOICE_TABLE, 2))
      continue;
    SiteProfile *profile = ir_profile(compilation, ir);
    if (!profile)
      return;
    const NumberRange values =
        range_union(profile[search.comparison].a, profile[search.comparison].b);
    free(profile);
    for (uint32_t way = 0; way < 4 && fits_a_table(values); way++)
      if (ir_adopt(compilation, ir,
                   with_lookup(ir, &search, values, (LookupWay){way / 2, way % 2}))) {
        ir_simplify(compilation, ir);
        break;
      }
  }
}

typedef struct {
  uint32_t array;
  IrValue count;
  NumberRange values;
  bool descends;
} Ordering;

static IrValue load(Ir *ir, uint32_t array, IrValue index) {
  return ir_value(ir, (IrInsn){IR_LOAD, .a = index, .array = array});
}

static void store(Ir *ir, uint32_t array, IrValue index, IrValue value) {
  ir_add(ir, (IrInsn){IR_STORE, .a = index, .b = value, .array = array});
}

// Each element in turn is carried past the earlier ones, and exchanged with any that belongs later.
static void order_by_inserting(Ir *ir, const Ordering *order) {
  const OpenLoop each = ir_open_loop(ir, ir_number(0), order->count, 1);
  const IrValue carried = load(ir, order->array, each.index);
  const OpenLoop earlier = ir_open_loop(ir, ir_number(0), each.index, 1);
  const IrValue other = load(ir, order->array, earlier.index);
  const uint32_t stays = ir_label(ir);
  ir_branch(ir, other, order->descends ? IS_GREATER : IS_LESS, carried, stays);
  store(ir, order->array, earlier.index, carried);
  ir_move(ir, carried.variable, other);
  ir_place(ir, stays);
  ir_close_loop(ir, earlier);
  store(ir, order->array, each.index, carried);
  ir_close_loop(ir, each);
}

// The elements are counted by value, and then given back in order, to `sorted`.
static void order_by_counting(Ir *ir, const Ordering *order, uint32_t sorted) {
  const ValueTable table = table_for(ir, order->values);
  const int64_t low = table.bias.number ? order->values.low : 0;
  const OpenLoop each = ir_open_loop(ir, ir_number(0), order->count, 1);
  mark(ir, table, load(ir, order->array, each.index), true);
  ir_close_loop(ir, each);
  const uint32_t next = ir_copy_of(ir, ir_number(0));
  const OpenLoop value = order->descends
                             ? ir_open_loop(ir, ir_number(order->values.high), ir_number(low - 1), -1)
                             : ir_open_loop(ir, ir_number(low), ir_number(order->values.high + 1), 1);
  const OpenLoop copies = ir_open_loop(ir, look_up(ir, table, value.index), ir_number(0), -1);
  store(ir, sorted, ir_of(next), value.index);
  ir_add(ir, (IrInsn){IR_ADD, next, ir_of(next), .b = ir_number(1)});
  ir_close_loop(ir, copies);
  ir_close_loop(ir, value);
}

static Ir reordered(const Ir *ir, IrLoop loop, const Ordering *order, bool counts) {
  Ir trial = ir_copy_empty(ir);
  const uint32_t sorted =
      counts ? ir_array(&trial, ir->arrays.items[order->array]) : order->array;
  ir_add_range(&trial, ir, 0, loop.head + 1);
  if (counts)
    order_by_counting(&trial, order, sorted);
  else
    order_by_inserting(&trial, order);
  for (size_t i = loop.end + 1; i < ir->count; i++) {
    IrInsn insn = ir->items[i];
    insn.array = ir_uses_array(&insn, order->array) ? sorted : insn.array;
    ir_add(&trial, insn);
  }
  return trial;
}

// The array that a nest of loops loads from and stores to, if it does nothing else; else 0.
static uint32_t permuted_array(const Ir *ir, IrLoop loop) {
  uint32_t array = 0;
  bool stores = false;
  bool nests = false;
  for (size_t i = loop.head + 1; i < loop.end; i++) {
    const IrInsn *insn = &ir->items[i];
    IrLoop inner;
    array = array || insn->kind != IR_LOAD ? array : insn->array;
    stores |= insn->kind == IR_STORE;
    nests |= ir_loop_at(ir, i, &inner);
    if (!ir_computes(insn) && !ir_jumps(insn) && insn->kind != IR_LABEL &&
        !ir_uses_array(insn, array))
      return 0;
  }
  return stores && nests ? array : 0;
}

// The bound of the loop that filled the array before `end`, or else the index that it stored at.
static IrValue element_count(const Ir *ir, uint32_t array, size_t end) {
  IrValue index = ir_number(0);
  for (size_t i = 0; i < end; i++)
    if (ir->items[i].kind == IR_STORE && ir->items[i].array == array)
      index = ir->items[i].a;
  CountedLoop counted;
  for (size_t head = 0; head < end; head++)
    if (find_counted(ir, head, &counted) && counted.index == index.variable)
      return counted.bound;
  return index;
}

// A nest of loops that only moves elements about may be a sort. It gives way to one that takes in
// an element at a time, since that can be fused with the loop that reads them.
void sort_otherwise(Compilation *compilation, Ir *ir) {
  IrLoop loop;
  for (size_t head = 0; head < ir->count; head++) {
    Ordering order = {ir_loop_at(ir, head, &loop) ? permuted_array(ir, loop) : 0, .descends = false};
    const uint32_t choice = order.array ? choose(compilation, CHOICE_SORT, 3) : 0;
    SiteProfile *profile = choice ? ir_profile(compilation, ir) : NULL;
    if (!profile)
      continue;
    order.count = element_count(ir, order.array, head);
    order.values = stored_range(ir, profile, order.array);
    free(profile);
    const bool counts = choice == 2 && fits_a_table(order.values);
    compilation->has_added_loops |= counts;
    for (uint32_t descends = 0; descends < 2; descends++) {
      order.descends = descends;
      if (ir_adopt(compilation, ir, reordered(ir, loop, &order, counts))) {
        ir_simplify(compilation, ir);
        return;
      }
    }
  }
}

// The values of an array that is only written out are written as they are stored.
void write_at_once(Compilation *compilation, Ir *ir) {
  for (size_t at = 0; at + 1 < ir->count; at++) {
    const IrInsn *load = &ir->items[at];
    if (load->kind != IR_LOAD || load[1].kind != IR_OUTPUT || load[1].a.variable != load->dst ||
        !choose_mostly(compilation, CHOICE_FUSE))
      continue;
    Ir trial = ir_copy(ir);
    trial.items[at + 1].kind = IR_DELETED;
    for (IrInsn *insn = trial.items; insn < trial.items + trial.count; insn++)
      if (insn->kind == IR_STORE && insn->array == load->array)
        *insn = (IrInsn){IR_OUTPUT, .a = insn->b};
    if (ir_adopt(compilation, ir, trial))
      ir_simplify(compilation, ir);
  }
}
