// Guesses about one counted loop inside another, and about the addresses that they compute.
#include "search/compile/guesses/guesses.h"

enum { MAX_STEPPED = 6 }; // values that become counters, in one variant

typedef struct {
  CountedLoop outer, inner;
  size_t start; // the instruction that gives the inner index its first value
} LoopNest;

// The rising loop at `head`, with the nearest loop around it, if that rises too.
static bool find_nest(const Ir *ir, size_t head, LoopNest *nest) {
  IrLoop around;
  if (!find_counted(ir, head, &nest->inner) || nest->inner.descends)
    return false;
  size_t outer = head;
  while (outer-- > 0 && !(ir_loop_at(ir, outer, &around) && around.end > nest->inner.loop.end)) {
  }
  return outer != SIZE_MAX && find_counted(ir, outer, &nest->outer) && !nest->outer.descends &&
         ir_count_writes(ir, outer, head, nest->inner.index, &nest->start) == 1 &&
         !ir_count_writes(ir, outer, around.end, nest->inner.bound.variable, NULL);
}

static void set_test(Ir *ir, const CountedLoop *counted, uint8_t leaves, IrValue bound) {
  IrInsn *test = &ir->items[counted->test];
  *test = (IrInsn){IR_BRANCH, 0, ir_of(counted->index), bound, test->label, .taken = leaves};
}

static uint8_t leaving_outcomes(const CountedLoop *rising) {
  return rising->extra ? IS_GREATER : IS_GREATER | IS_EQUAL;
}

static void exchange(IrValue *value, uint32_t one, uint32_t other) {
  value->variable = value->variable == one     ? other
                    : value->variable == other ? one
                                               : value->variable;
}

// The inner index runs from `gap` below the outer one down to 0.
static Ir looking_backward(const Ir *ir, const LoopNest *nest, int64_t gap, bool exchanges) {
  const CountedLoop *inner = &nest->inner;
  Ir trial = ir_copy(ir);
  trial.items[nest->start] =
      (IrInsn){IR_ADD, inner->index, ir_of(nest->outer.index), .b = ir_number(-gap)};
  trial.items[inner->step].b.number = -1;
  set_test(&trial, inner, IS_LESS, ir_number(0));
  set_test(&trial, &nest->outer, leaving_outcomes(inner), inner->bound);
  for (size_t i = inner->test + 1; exchanges && i < inner->loop.end; i++)
    if (i != inner->step) {
      exchange(&trial.items[i].a, inner->index, nest->outer.index);
      exchange(&trial.items[i].b, inner->index, nest->outer.index);
    }
  return trial;
}

// A nest that pairs each element with the later ones, or with all, may do with the earlier ones,
// and can then be fused with the loop that reads them.
void look_backward(Compilation *compilation, Ir *ir) {
  LoopNest nest;
  for (size_t head = 0; head < ir->count; head++) {
    if (!find_nest(ir, head, &nest))
      continue;
    const IrInsn *start = &ir->items[nest.start];
    const bool is_triangle = (start->kind == IR_MOVE || start->kind == IR_ADD) &&
                             !start->b.variable && start->a.variable == nest.outer.index;
    const bool is_square =
        start->kind == IR_MOVE && ir_is(start->a, 0) && ir_same(nest.inner.bound, nest.outer.bound);
    const int64_t gap = is_square ? 1 : start->b.number;
    if ((is_triangle || is_square) && choose_mostly(compilation, CHOICE_LOOK_BACK) &&
        !ir_adopt(compilation, ir, looking_backward(ir, &nest, gap, is_triangle)))
      ir_adopt(compilation, ir, looking_backward(ir, &nest, is_square ? 0 : gap, false));
  }
}

// Rows become as long as the inner loop runs, in place of their declared length.
static void pack_rows(Compilation *compilation, Ir *ir, const LoopNest *nest) {
  size_t at = nest->outer.test;
  while (at < nest->inner.loop.end &&
         (ir->items[at].kind != IR_MUL || ir->items[at].a.variable != nest->outer.index))
    at++;
  if (at == nest->inner.loop.end || ir->items[at].b.variable || !nest->inner.bound.variable)
    return;
  Ir trial = ir_copy(ir);
  for (IrInsn *insn = trial.items; insn < trial.items + trial.count; insn++)
    if (insn->kind == IR_MUL && ir_same(insn->b, ir->items[at].b))
      insn->b = nest->inner.bound;
  ir_adopt(compilation, ir, trial);
}

// The inner loop alone, through all rows: it goes on as if the first row were that long.
static Ir collapsed(const Ir *ir, const LoopNest *nest) {
  const CountedLoop *outer = &nest->outer;
  const CountedLoop *inner = &nest->inner;
  Ir trial = ir_copy_empty(ir);
  ir_add_range(&trial, ir, 0, outer->loop.head);
  ir_add_range(&trial, ir, outer->loop.head + 1, outer->test);
  const IrValue rounds = ir_compute(&trial, IR_MUL, outer->bound, inner->bound);
  ir_add_range(&trial, ir, outer->test + 1, outer->loop.end);
  CountedLoop moved = *inner;
  moved.test = trial.count - (outer->loop.end - inner->test);
  set_test(&trial, &moved, leaving_outcomes(inner), rounds);
  ir_jump(&trial, ir->items[outer->test].label);
  ir_add_range(&trial, ir, outer->loop.end + 1, ir->count);
  return trial;
}

// A nest that goes through a table by rows becomes one loop.
void flatten_tables(Compilation *compilation, Ir *ir) {
  LoopNest nest;
  for (size_t head = 0; head < ir->count; head++) {
    if (!find_nest(ir, head, &nest) || !ir_is(ir->items[nest.start].a, 0) ||
        !choose_mostly(compilation, CHOICE_FLATTEN))
      continue;
    pack_rows(compilation, ir, &nest);
    if (ir_adopt(compilation, ir, collapsed(ir, &nest))) {
      ir_simplify(compilation, ir);
      head = nest.outer.loop.head;
    }
  }
}

static bool is_invariant(const Ir *ir, IrLoop loop, IrValue value) {
  return !ir_count_writes(ir, loop.head, loop.end, value.variable, NULL);
}

// Whether all that the loop does to the value is to add a fixed amount, at `step`.
static bool is_counter(const Ir *ir, IrLoop loop, IrValue value, size_t *step) {
  return ir_count_writes(ir, loop.head, loop.end, value.variable, step) == 1 &&
         ir->items[*step].kind == IR_ADD && ir_same(ir->items[*step].a, value) &&
         is_invariant(ir, loop, ir->items[*step].b);
}

// Instruction `at` computes its result once, before the loop. That then moves with its counter.
static Ir stepped(const Ir *ir, IrLoop loop, size_t at, size_t step) {
  const IrInsn *insn = &ir->items[at];
  const bool counter_is_first = insn->a.variable == ir->items[step].dst;
  Ir trial = ir_copy_empty(ir);
  ir_add_range(&trial, ir, 0, loop.head);
  const IrValue value = ir_of(ir_copy_of(&trial, ir_compute(&trial, insn->kind, insn->a, insn->b)));
  IrValue amount = ir->items[step].b;
  if (insn->kind == IR_MUL)
    amount = ir_compute(&trial, IR_MUL, amount, counter_is_first ? insn->b : insn->a);
  else if (insn->kind == IR_SUB && !counter_is_first)
    amount = ir_compute(&trial, IR_SUB, ir_number(0), amount);
  for (size_t i = loop.head; i < ir->count; i++) {
    ir_add(&trial, i == at ? (IrInsn){IR_MOVE, insn->dst, .a = value} : ir->items[i]);
    if (i == step)
      ir_add(&trial, (IrInsn){IR_ADD, value.variable, value, .b = amount});
  }
  return trial;
}

static bool step_one_value(Compilation *compilation, Ir *ir, IrLoop loop) {
  size_t step = 0;
  for (size_t i = loop.head; i < loop.end; i++) {
    const IrInsn *insn = &ir->items[i];
    if ((insn->kind == IR_ADD || insn->kind == IR_SUB || insn->kind == IR_MUL) &&
        ((is_invariant(ir, loop, insn->b) && is_counter(ir, loop, insn->a, &step)) ||
         (is_invariant(ir, loop, insn->a) && is_counter(ir, loop, insn->b, &step))) &&
        step != i && choose(compilation, CHOICE_STEP, 2))
      return ir_adopt(compilation, ir, stepped(ir, loop, i, step));
  }
  return false;
}

// What a loop computes from its index, such as an address, gets a counter of its own. The index is
// then often left to count the rounds alone.
void step_addresses(Compilation *compilation, Ir *ir) {
  IrLoop loop;
  uint32_t count = 0;
  for (size_t head = ir->count; head-- > 0 && count < MAX_STEPPED;)
    if (ir_loop_at(ir, head, &loop) && step_one_value(compilation, ir, loop)) {
      ir_simplify(compilation, ir);
      head = ir->count;
      count++;
    }
}
