// Guesses about what a loop does with an array: that it only looks for a value, only adds up a
// stretch, only puts the elements in order, or only writes them out. Each of these has other ways
// to be done.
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
  return ir_load(ir, table.array, ir_compute(ir, IR_ADD, value, table.bias));
}

static void mark(Ir *ir, ValueTable table, IrValue value, bool counts) {
  const IrValue count =
      counts ? ir_compute(ir, IR_ADD, look_up(ir, table, value), ir_number(1)) : ir_number(1);
  ir_store(ir, table.array, ir_compute(ir, IR_ADD, value, table.bias), count);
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

// Element `last` is carried past those before it, and exchanged with any that `displaces` it.
static IrValue carry_past(Ir *ir, uint32_t array, IrValue last, uint32_t displaces, bool rises) {
  const IrValue carried = ir_load(ir, array, last);
  const OpenLoop others =
      rises ? ir_open_loop(ir, ir_number(0), last, 1) : ir_open_loop(ir, last, ir_number(-1), -1);
  const IrValue other = ir_load(ir, array, others.index);
  const uint32_t stays = ir_label(ir);
  ir_branch(ir, other, outcomes_mirrored(displaces), carried, stays);
  ir_store(ir, array, others.index, carried);
  ir_move(ir, carried.variable, other);
  ir_place(ir, stays);
  ir_close_loop(ir, others);
  return carried;
}

static void append(Ir *ir, uint32_t array, uint32_t count, IrValue value) {
  ir_store(ir, array, ir_of(count), value);
  ir_add(ir, (IrInsn){IR_ADD, count, ir_of(count), .b = ir_number(1)});
}

// This takes in an element at a time, so it can be fused with the loop that reads them.
static void order_by_inserting(Ir *ir, const Ordering *order) {
  const OpenLoop each = ir_open_loop(ir, ir_number(0), order->count, 1);
  ir_store(ir, order->array, each.index,
           carry_past(ir, order->array, each.index, order->descends ? IS_LESS : IS_GREATER, true));
  ir_close_loop(ir, each);
}

// This gives out an element at a time, so it can be fused with the loop that uses them.
static void order_by_selecting(Ir *ir, const Ordering *order, uint32_t sorted) {
  const uint32_t next = ir_copy_of(ir, ir_number(0));
  const OpenLoop each = ir_open_loop(ir, order->count, ir_number(0), -1);
  append(ir, sorted, next,
         carry_past(ir, order->array, ir_compute(ir, IR_ADD, each.index, ir_number(-1)),
                    order->descends ? IS_GREATER : IS_LESS, false));
  ir_close_loop(ir, each);
}

// This does both, by a table that counts each value.
static void order_by_counting(Ir *ir, const Ordering *order, uint32_t sorted) {
  const ValueTable table = table_for(ir, order->values);
  const int64_t low = table.bias.number ? order->values.low : 0;
  const OpenLoop each = ir_open_loop(ir, ir_number(0), order->count, 1);
  mark(ir, table, ir_load(ir, order->array, each.index), true);
  ir_close_loop(ir, each);
  const uint32_t next = ir_copy_of(ir, ir_number(0));
  const OpenLoop value =
      order->descends ? ir_open_loop(ir, ir_number(order->values.high), ir_number(low - 1), -1)
                      : ir_open_loop(ir, ir_number(low), ir_number(order->values.high + 1), 1);
  const OpenLoop copies = ir_open_loop(ir, look_up(ir, table, value.index), ir_number(0), -1);
  append(ir, sorted, next, value.index);
  ir_close_loop(ir, copies);
  ir_close_loop(ir, value);
}

typedef enum { SORT_AS_IS, SORT_SELECTING, SORT_INSERTING, SORT_COUNTING, SORT_WAYS } SortWay;

static Ir reordered(const Ir *ir, IrLoop loop, const Ordering *order, SortWay way) {
  Ir trial = ir_copy_empty(ir);
  const uint32_t sorted =
      way == SORT_INSERTING ? order->array : ir_array(&trial, ir->arrays.items[order->array]);
  ir_add_range(&trial, ir, 0, loop.head + (loop.end > loop.head));
  if (way == SORT_COUNTING)
    order_by_counting(&trial, order, sorted);
  else if (way == SORT_SELECTING)
    order_by_selecting(&trial, order, sorted);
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

// The array that may be sorted from `head` on: by a nest of loops, or by the first call of all, for
// which `loop` is that one instruction. Else 0.
static uint32_t sorted_array(const Ir *ir, size_t head, IrLoop *loop) {
  if (ir_loop_at(ir, head, loop))
    return permuted_array(ir, *loop);
  uint32_t array = 0;
  for (size_t i = 0; i < head && ir->items[head].kind == IR_CALL; i++) {
    if (ir->items[i].kind == IR_CALL)
      return 0;
    array = ir->items[i].kind == IR_STORE ? ir->items[i].array : array;
  }
  return array;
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

// What only moves elements about may be a sort. Other sorts may fuse better with
// the loops around it.
void sort_otherwise(Compilation *compilation, Ir *ir) {
  IrLoop loop;
  for (size_t head = 0; head < ir->count; head++) {
    Ordering order = {sorted_array(ir, head, &loop), .descends = false};
    const SortWay way = order.array ? choose(compilation, CHOICE_SORT, SORT_WAYS) : SORT_AS_IS;
    SiteProfile *profile = way ? ir_profile(compilation, ir) : NULL;
    if (!profile)
      continue;
    order.count = element_count(ir, order.array, head);
    order.values = stored_range(ir, profile, order.array);
    free(profile);
    if (way == SORT_COUNTING && !fits_a_table(order.values))
      continue;
    compilation->has_added_loops |= way == SORT_COUNTING;
    for (uint32_t descends = 0; descends < 2; descends++) {
      order.descends = descends;
      if (ir_adopt(compilation, ir, reordered(ir, loop, &order, way))) {
        ir_simplify(compilation, ir);
        return;
      }
    }
  }
}

// The loop does nothing but add up a stretch of one array.
static bool is_summing(const Ir *ir, const CountedLoop *counted) {
  const IrInsn *element = &ir->items[counted->test + 1];
  const IrInsn *sum = element + 1;
  return !counted->descends && counted->loop.end == counted->test + 4 && element->kind == IR_LOAD &&
         element->a.variable == counted->index && sum->kind == IR_ADD &&
         sum->a.variable == sum->dst && sum->b.variable == element->dst;
}

static Ir with_running_totals(const Ir *ir, const CountedLoop *counted) {
  Ir trial = ir_copy_empty(ir);
  const uint32_t array = ir->items[counted->test + 1].array;
  const uint32_t sum = ir->items[counted->test + 2].dst;
  const uint32_t totals = ir_array(&trial, (IrArray){0}); // of the elements before each index
  const uint32_t total = ir_copy_of(&trial, ir_number(0));
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    if (i == counted->test) {
      const IrValue end = ir_compute(&trial, IR_ADD, counted->bound, ir_number(counted->extra));
      const IrValue upper = ir_load(&trial, totals, end);
      const IrValue part =
          ir_compute(&trial, IR_SUB, upper, ir_load(&trial, totals, ir_of(counted->index)));
      ir_add(&trial, (IrInsn){IR_ADD, sum, ir_of(sum), .b = part});
      ir_jump(&trial, insn->label);
      continue;
    }
    ir_add(&trial, *insn);
    if (insn->kind == IR_STORE && insn->array == array) {
      ir_add(&trial, (IrInsn){IR_ADD, total, ir_of(total), .b = insn->b});
      ir_store(&trial, totals, ir_compute(&trial, IR_ADD, insn->a, ir_number(1)), ir_of(total));
    }
  }
  return trial;
}

// The sum of a stretch is the difference of two running totals, which take the array's place.
void sum_by_totals(Compilation *compilation, Ir *ir) {
  CountedLoop counted;
  for (size_t head = ir->count; head-- > 0;)
    if (head < ir->count && find_counted(ir, head, &counted) && is_summing(ir, &counted) &&
        choose(compilation, CHOICE_TOTALS, 2) &&
        ir_adopt(compilation, ir, with_running_totals(ir, &counted)))
      ir_simplify(compilation, ir);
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
