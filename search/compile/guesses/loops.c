// Gives loops the shapes that are short on a machine: counting down to 0, with the test at the end.
#include "base/alloc.h"
#include "search/compile/guesses/guesses.h"

#include <stdlib.h>

bool find_counted(const Ir *ir, size_t head, CountedLoop *counted) {
  IrLoop *loop = &counted->loop;
  if (!ir_loop_at(ir, head, loop) || ir->items[loop->end].kind != IR_JUMP)
    return false;
  counted->test = head + 1;
  while (ir_computes(&ir->items[counted->test]))
    counted->test++;
  const IrInsn *test = &ir->items[counted->test];
  if (test->kind != IR_BRANCH || !ir_leaves_loop(ir, *loop, counted->test))
    return false;
  const bool mirrored = !ir_count_writes(ir, counted->test, loop->end, test->a.variable, NULL);
  counted->index = mirrored ? test->b.variable : test->a.variable;
  counted->bound = mirrored ? test->a : test->b;
  if (ir_count_writes(ir, head, loop->end, counted->index, &counted->step) != 1 ||
      ir_count_writes(ir, counted->test, loop->end, counted->bound.variable, NULL))
    return false;
  const IrInsn *step = &ir->items[counted->step];
  counted->descends = ir_is(step->b, -1);
  counted->extra = !(test->taken & IS_EQUAL);
  const uint32_t leaves =
      mirrored != counted->descends ? outcomes_mirrored(test->taken) : test->taken;
  return step->kind == IR_ADD && step->a.variable == counted->index && !(leaves & IS_LESS) &&
         (counted->descends || ir_is(step->b, 1));
}

typedef enum {
  COUNT_AT_END,   // the counter runs from the number of rounds down to 1
  COUNT_AT_START, // it is lowered before the test, and so starts 1 higher
  COUNT_TO_MINUS, // it is lowered before the test, and runs down to 0
  COUNT_WAYS
} CountWay;

// The loop gets a counter of its own. With `replaces`, the body reads it in place of the index.
static Ir count_down(const Ir *ir, const CountedLoop *counted, CountWay way, bool replaces) {
  const IrLoop loop = counted->loop;
  Ir trial = ir_copy_empty(ir);
  ir_add_range(&trial, ir, 0, loop.head);
  // What computes the bound runs once more, before the loop.
  ir_add_range(&trial, ir, loop.head + 1, counted->test);
  const IrValue index = ir_of(counted->index);
  const IrValue gap = counted->descends ? ir_compute(&trial, IR_SUB, index, counted->bound)
                                        : ir_compute(&trial, IR_SUB, counted->bound, index);
  const uint32_t counter = ir_copy_of(
      &trial, ir_compute(&trial, IR_ADD, gap, ir_number(counted->extra + (way == COUNT_AT_START))));
  const IrInsn lower = {IR_ADD, counter, ir_of(counter), .b = ir_number(-1)};
  ir_add_range(&trial, ir, loop.head, counted->test);
  if (way != COUNT_AT_END)
    ir_add(&trial, lower);
  ir_branch(&trial, ir_of(counter), way == COUNT_TO_MINUS ? IS_LESS : IS_LESS | IS_EQUAL,
            ir_number(0), ir->items[counted->test].label);
  for (size_t i = counted->test + 1; i < loop.end; i++) {
    IrInsn insn = ir->items[i];
    if (replaces && i != counted->step) {
      insn.a = insn.a.variable == counted->index ? ir_of(counter) : insn.a;
      insn.b = insn.b.variable == counted->index ? ir_of(counter) : insn.b;
    }
    ir_add(&trial, insn);
  }
  if (way == COUNT_AT_END)
    ir_add(&trial, lower);
  ir_add_range(&trial, ir, loop.end, ir->count);
  return trial;
}

static bool reads_index(const Ir *ir, const CountedLoop *counted) {
  for (size_t i = counted->loop.head; i < ir->count; i++)
    if (i != counted->test && i != counted->step &&
        (ir->items[i].a.variable == counted->index || ir->items[i].b.variable == counted->index))
      return true;
  return false;
}

// Loops that share an array must all turn round at once, so the tests run only at the end.
static void reverse_loops(Compilation *compilation, Ir *ir) {
  Ir trial = ir_copy(ir);
  CountedLoop counted;
  bool changed = false;
  for (size_t head = trial.count; head-- > 0;) {
    if (!find_counted(&trial, head, &counted) || !reads_index(&trial, &counted))
      continue;
    const uint32_t way = choose(compilation, CHOICE_REVERSE, 3);
    if (way)
      ir_replace(&trial,
                 count_down(&trial, &counted, way == 1 ? COUNT_AT_END : COUNT_TO_MINUS, true));
    changed |= way != 0;
  }
  if (!changed)
    ir_free(&trial);
  else if (ir_adopt(compilation, ir, trial))
    ir_simplify(compilation, ir);
}

static void count_loops_down(Compilation *compilation, Ir *ir) {
  CountedLoop counted;
  bool changed = false;
  for (size_t head = ir->count; head-- > 0;) {
    if (!find_counted(ir, head, &counted))
      continue;
    // A second counter seldom pays beside an index that stays.
    const uint32_t choice = choose(compilation, CHOICE_COUNT_DOWN, 7);
    if (choice > (reads_index(ir, &counted) ? COUNT_WAYS : 0))
      changed |=
          ir_adopt(compilation, ir, count_down(ir, &counted, (choice - 1) % COUNT_WAYS, false));
  }
  if (changed)
    ir_simplify(compilation, ir);
}

typedef enum { ENTER_BY_JUMP, ENTER_AFTER_COPY, ENTER_AT_ONCE } LoopEntry;

// Moves all up to the branch at `test` to the loop's end, where it becomes the jump back.
static Ir rotate(const Ir *ir, IrLoop loop, size_t test, LoopEntry entry) {
  Ir trial = ir_copy_empty(ir);
  IrInsn back = ir->items[test];
  back.taken ^= ANY_OUTCOME;
  back.label = ir_label(&trial);
  ir_add_range(&trial, ir, 0, loop.head);
  if (entry == ENTER_BY_JUMP)
    ir_jump(&trial, ir->items[loop.head].label);
  else if (entry == ENTER_AFTER_COPY)
    ir_add_clone(&trial, ir, loop.head + 1, test);
  ir_place(&trial, back.label);
  ir_add_range(&trial, ir, test + 1, loop.end);
  ir_add_range(&trial, ir, loop.head, test);
  ir_add(&trial, back);
  ir_jump(&trial, ir->items[test].label);
  ir_add_range(&trial, ir, loop.end + 1, ir->count);
  return trial;
}

static void rotate_loop(Compilation *compilation, Ir *ir, IrLoop loop) {
  const uint32_t choice = choose(compilation, CHOICE_ROTATE, 7);
  size_t test = 0;
  for (size_t i = loop.head; i < loop.end && (!test || choice >= 5); i++)
    if (ir->items[i].kind == IR_BRANCH && ir_leaves_loop(ir, loop, i))
      test = i;
  if (!test || !choice)
    return;
  const bool copies = test - loop.head <= 2 || choice == 2;
  if (choice % 3 == 0 ||
      !(ir_adopt(compilation, ir, rotate(ir, loop, test, ENTER_AT_ONCE)) ||
        (copies && ir_adopt(compilation, ir, rotate(ir, loop, test, ENTER_AFTER_COPY)))))
    ir_replace(ir, rotate(ir, loop, test, ENTER_BY_JUMP));
}

void shape_loops(Compilation *compilation, Ir *ir) {
  if (compilation->trusts_profile) {
    reverse_loops(compilation, ir);
    count_loops_down(compilation, ir);
  }
  IrLoop loop;
  for (size_t head = ir->count; head-- > 0 && compilation->trusts_profile;)
    if (ir_loop_at(ir, head, &loop) && ir->items[loop.end].kind == IR_JUMP)
      rotate_loop(compilation, ir, loop);
  ir->keeps_loops = false;
  ir_simplify(compilation, ir);
}

static bool stores_input(const Ir *ir, size_t at, int64_t address) {
  const IrInsn *input = &ir->items[at];
  return at + 1 < ir->count && input->kind == IR_INPUT && input[1].kind == IR_STORE &&
         input[1].b.variable == input->dst && ir_is(input[1].a, address);
}

// In the word stage, where arrays lie side by side, unrolled loops that read them become one loop.
void roll_up_input(Compilation *compilation, Ir *ir) {
  Ir rolled = ir_copy_empty(ir);
  for (size_t i = 0; i < ir->count; i++) {
    const int64_t first = i + 1 < ir->count ? ir->items[i + 1].a.number : 0;
    size_t count = 0;
    while (stores_input(ir, i + 2 * count, first + (int64_t)count))
      count++;
    if (count < 3 || choose(compilation, CHOICE_ROLL_UP, 4) == 3) {
      ir_add(&rolled, ir->items[i]);
      continue;
    }
    IrInsn store = ir->items[i + 1];
    const uint32_t again = ir_label(&rolled);
    store.a = ir_of(ir_copy_of(&rolled, store.a));
    ir_place(&rolled, again);
    ir_add(&rolled, ir->items[i]);
    ir_add(&rolled, store);
    ir_add(&rolled, (IrInsn){IR_ADD, store.a.variable, store.a, .b = ir_number(1)});
    ir_add(&rolled, (IrInsn){IR_BRANCH, 0, store.a, ir_number(first + (int64_t)count), again,
                             .taken = IS_UNEQUAL, .orders = 1U << BY_UNSIGNED});
    i += 2 * count - 1;
  }
  ir_replace(ir, rolled);
}
