// Runs the guesses in order, and has those that decide where the data lives.
#include "base/alloc.h"
#include "search/compile/guesses/guesses.h"

#include <stdlib.h>

enum {
  MAX_UNROLLED_ROUNDS = 32,
  MAX_UNROLLED = 700, // instructions before the clean-up, which removes most of them
  MAX_STACK_SITES = 6,
  MAX_CHAINED_ELEMENTS = 32,
  MAX_WATCHED_VARIABLES = 256,
  MAX_MERGES = 6,
};

// Puts `rounds` copies before the loop, and one more in which the clean-up finds it ending.
static void unroll(Ir *ir, IrLoop loop, uint64_t rounds) {
  Ir unrolled = ir_copy_empty(ir);
  ir_add_range(&unrolled, ir, 0, loop.head);
  for (uint64_t i = 0; i < rounds; i++) {
    const uint32_t next = ir_label(&unrolled);
    const size_t first = unrolled.count;
    ir_add_clone(&unrolled, ir, loop.head + 1, loop.end + 1);
    for (IrInsn *insn = &unrolled.items[first]; insn < unrolled.items + unrolled.count; insn++)
      if (ir_jumps(insn) && insn->label == ir->items[loop.head].label)
        insn->label = next;
    ir_place(&unrolled, next);
  }
  ir_add_range(&unrolled, ir, loop.head, ir->count);
  ir_replace(ir, unrolled);
}

static bool wants_unrolling(Compilation *compilation, const Ir *ir, IrLoop loop) {
  bool reads = false;
  bool writes = false;
  for (size_t i = loop.head; i < loop.end; i++) {
    reads |= ir->items[i].kind == IR_INPUT;
    writes |= ir->items[i].kind == IR_OUTPUT;
  }
  return !compilation->target->form_count || choose(compilation, CHOICE_UNROLL, 2) ||
         (reads && !writes && choose(compilation, CHOICE_UNROLL_INPUT, 2));
}

// Inner loops have later heads, so they come first, and unrolling one moves no head still to come.
static void unroll_loops(Compilation *compilation, Ir *ir) {
  SiteProfile *profile = ir_profile(compilation, ir);
  uint64_t *rounds = alloc_zeroed(ir->count + 1, sizeof *rounds);
  bool changed = false;
  IrLoop loop;
  for (size_t head = 0; profile && head < ir->count; head++)
    if (ir_loop_at(ir, head, &loop) && ir->items[loop.end].kind == IR_JUMP) {
      const uint64_t entries = profile[head].runs - profile[loop.end].runs;
      rounds[head] =
          entries && profile[head].runs % entries == 0 ? profile[head].runs / entries : 0;
    }
  for (size_t head = ir->count; head-- > 0;)
    if (rounds[head] && rounds[head] <= MAX_UNROLLED_ROUNDS + 1 && ir_loop_at(ir, head, &loop) &&
        ir->count + rounds[head] * (loop.end - head) <= MAX_UNROLLED &&
        wants_unrolling(compilation, ir, loop)) {
      unroll(ir, loop, rounds[head]);
      changed = true;
    }
  if (changed)
    ir_simplify(compilation, ir);
  free(rounds);
  free(profile);
}

// A conversion that never changed its value hides counters from the other passes.
static void drop_idle_conversions(Compilation *compilation, Ir *ir) {
  SiteProfile *profile = NULL;
  for (size_t i = 0; i < ir->count && !compilation->failure; i++) {
    IrInsn *insn = &ir->items[i];
    if (insn->kind != IR_WRAP || !(profile = profile ? profile : ir_profile(compilation, ir)))
      continue;
    int64_t low = 0;
    int64_t high = 0;
    ir_apply(insn, profile[i].a.low, insn->b.number, &low);
    ir_apply(insn, profile[i].a.high, insn->b.number, &high);
    if (profile[i].runs && low == profile[i].a.low && high == profile[i].a.high)
      *insn = (IrInsn){IR_MOVE, insn->dst, .a = insn->a};
  }
  if (profile)
    ir_simplify(compilation, ir);
  free(profile);
}

static void drop_one_way_branches(Compilation *compilation, Ir *ir) {
  SiteProfile *profile = ir_profile(compilation, ir);
  bool changed = false;
  for (size_t i = 0; profile && i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    if (insn->kind == IR_BRANCH && profile[i].runs && profile[i].jumps % profile[i].runs == 0 &&
        choose_mostly(compilation, CHOICE_DROP_BRANCHES)) {
      *insn = (IrInsn){profile[i].jumps ? IR_JUMP : IR_DELETED, .label = insn->label};
      changed = true;
    }
  }
  if (changed)
    ir_simplify(compilation, ir);
  free(profile);
}

// A loop that sets a flag often has nothing more to do. Once it is left there, the clean-up can
// jump to where the flag is tested, and the flag goes.
static void break_at_flags(Compilation *compilation, Ir *ir) {
  bool changed = false;
  for (size_t i = ir->count; i-- > 1;) {
    const IrInsn *insn = &ir->items[i - 1];
    if (insn->kind != IR_MOVE || insn->a.variable || ir->items[i].kind != IR_LABEL)
      continue;
    IrLoop loop;
    size_t head = i;
    while (head-- > 0 && !(ir_loop_at(ir, head, &loop) && loop.end > i)) {
    }
    if (head == SIZE_MAX || loop.end + 1 == ir->count || ir->items[loop.end + 1].kind != IR_LABEL ||
        !choose_mostly(compilation, CHOICE_BREAK))
      continue;
    Ir trial = ir_copy(ir);
    ir_insert(&trial, i, (IrInsn){IR_JUMP, .label = ir->items[loop.end + 1].label});
    changed |= ir_adopt(compilation, ir, trial);
  }
  if (changed)
    ir_simplify(compilation, ir);
}

// Keeps the last few values that were stored in the array in variables too.
static void remember_stores(Ir *ir, uint32_t array) {
  const uint32_t last = ir->variable_count;
  ir->variable_count += 1 + MAX_LAG;
  for (size_t i = ir->count; i-- > 0;) {
    if (ir->items[i].kind != IR_STORE || ir->items[i].array != array)
      continue;
    const IrValue value = ir->items[i].b;
    size_t source = i;
    while (source && ir_computes(&ir->items[source - 1]) &&
           ir->items[source - 1].dst != value.variable)
      source--;
    source -= source && value.variable && ir->items[source - 1].dst == value.variable;
    // The old values move aside before the new one is made, so that the new one needs no move.
    ir_insert(ir, i, (IrInsn){IR_MOVE, last, .a = value});
    for (uint32_t older = last + 1; older <= last + MAX_LAG; older++)
      ir_insert(ir, source, (IrInsn){IR_MOVE, older, .a = ir_of(older - 1)});
  }
}

// A load becomes a move from a variable that always held the same value.
static void forward_loads(Compilation *compilation, Ir *ir) {
  Ir trial = ir_copy(ir);
  bool loads = false;
  for (uint32_t array = 0; array < ir->arrays.count; array++)
    remember_stores(&trial, array);
  for (size_t i = 0; i < ir->count; i++)
    loads |= ir->items[i].kind == IR_LOAD;
  if (!loads || trial.variable_count > MAX_WATCHED_VARIABLES) {
    ir_free(&trial);
    return;
  }
  const BitSets equal = ir_find_equalities(compilation, &trial);
  for (size_t i = 0; i < trial.count; i++) {
    IrInsn *insn = &trial.items[i];
    uint64_t *set = bit_set(&equal, i * EQUALITY_KINDS + EQUAL_TO_RESULT);
    set_remove(set, insn->dst);
    const size_t source = set_next(set, equal.words, 0);
    if (source != SIZE_MAX && choose_mostly(compilation, CHOICE_FORWARD))
      *insn = (IrInsn){IR_MOVE, insn->dst, .a = ir_of((uint32_t)source)};
  }
  free(equal.bits);
  if (ir_adopt(compilation, ir, trial))
    ir_simplify(compilation, ir);
}

// Replaces every read of the variable, but those of its own updates, by one of another variable:
// if possible, one that is updated too.
static bool replace_reads(Ir *trial, const BitSets *equal, uint32_t variable) {
  for (size_t i = 0; i < trial->count * 2; i++) {
    IrInsn *insn = &trial->items[i / 2];
    IrValue *operand = i % 2 ? &insn->b : &insn->a;
    if (operand->variable != variable || insn->dst == variable)
      continue;
    bool is_updated = false;
    EACH_MEMBER(other, bit_set(equal, i / 2 * EQUALITY_KINDS + i % 2), equal->words) {
      if (is_updated || other == variable)
        continue;
      is_updated = ir_count_writes(trial, 0, trial->count, (uint32_t)other, NULL) > 1;
      if (is_updated || operand->variable == variable)
        *operand = ir_of((uint32_t)other);
    }
    if (operand->variable == variable)
      return false;
  }
  return true;
}

static bool merge_one_variable(Compilation *compilation, Ir *ir) {
  const BitSets equal = ir_find_equalities(compilation, ir);
  bool merged = false;
  for (uint32_t variable = ir->variable_count; !merged && variable-- > FIRST_VARIABLE;) {
    if (ir_count_writes(ir, 0, ir->count, variable, NULL) < 2)
      continue;
    Ir trial = ir_copy(ir);
    const bool replaced =
        replace_reads(&trial, &equal, variable) && choose_mostly(compilation, CHOICE_MERGE);
    if (replaced)
      ir_simplify(compilation, &trial);
    if (replaced && trial.count < ir->count)
      merged = ir_adopt(compilation, ir, trial);
    else
      ir_free(&trial);
  }
  free(equal.bits);
  return merged;
}

// A store pushes and a load pops. At the sites in `keeps_depth`, a store first pops the top, and
// a load pushes its value back.
static Ir on_stack(const Ir *ir, uint32_t array, uint32_t keeps_depth) {
  Ir trial = ir_copy_empty(ir);
  for (const IrInsn *insn = ir->items; insn < ir->items + ir->count; insn++) {
    if (!ir_uses_array(insn, array)) {
      ir_add(&trial, *insn);
      continue;
    }
    if (insn->dst || keeps_depth & 1)
      ir_add(&trial, (IrInsn){IR_POP, insn->dst ? insn->dst : ir_variable(&trial), .array = array});
    if (!insn->dst || keeps_depth & 1)
      ir_add(&trial,
             (IrInsn){IR_PUSH, .a = insn->dst ? ir_of(insn->dst) : insn->b, .array = array});
    keeps_depth >>= 1;
  }
  return trial;
}

static void move_to_stack(Compilation *compilation, Ir *ir, uint32_t array) {
  uint32_t sites = 0;
  for (size_t i = 0; i < ir->count; i++)
    sites += ir_uses_array(&ir->items[i], array) &&
             (ir->items[i].kind == IR_LOAD || ir->items[i].kind == IR_STORE);
  if (!sites || !choose(compilation, CHOICE_STACK, 2))
    return;
  for (uint32_t ways = 0; ways < 1U << (sites < MAX_STACK_SITES ? sites : MAX_STACK_SITES); ways++)
    if (ir_adopt(compilation, ir, on_stack(ir, array, ways))) {
      ir_simplify(compilation, ir);
      return;
    }
}

// Where no address can be computed, an index picks among variables by a chain of comparisons.
static void index_by_branches(Compilation *compilation, Ir *ir) {
  SiteProfile *profile = ir_profile(compilation, ir);
  Ir chained = ir_copy_empty(ir);
  for (size_t i = 0; profile && i < ir->count; i++) {
    IrInsn insn = ir->items[i];
    const IrValue index = insn.a;
    const NumberRange seen = profile[i].a;
    if ((insn.kind != IR_LOAD && insn.kind != IR_STORE) || !index.variable ||
        seen.high - seen.low >= MAX_CHAINED_ELEMENTS) {
      ir_add(&chained, insn);
      continue;
    }
    const IrValue kept = ir_of(ir_copy_of(&chained, index));
    for (int64_t element = seen.low; element <= seen.high; element++) {
      const uint32_t skip = ir_label(&chained);
      if (insn.kind == IR_STORE || element > seen.low)
        ir_branch(&chained, kept, IS_UNEQUAL, ir_number(element), skip);
      insn.a = ir_number(element);
      ir_add(&chained, insn);
      ir_place(&chained, skip);
    }
  }
  free(profile);
  ir_replace(ir, chained);
  if (ir->count > MAX_IR)
    give_up(compilation, TOO_LONG);
  else
    ir_simplify(compilation, ir);
}

// Has the branch at `at` compare `(x + raise) * divisor` with the dividend, in place of x with the
// quotient.
static Ir scaled_comparison(const Ir *ir, size_t at, const IrInsn *division) {
  IrInsn branch = ir->items[at];
  if (branch.a.variable == division->dst)
    branch = (IrInsn){
        IR_BRANCH, 0, branch.b, branch.a, branch.label, .taken = outcomes_mirrored(branch.taken)};
  // x < q is x + 1 <= q, and x >= q is x + 1 > q.
  const bool raises = branch.taken == IS_LESS || branch.taken == (IS_GREATER | IS_EQUAL);
  Ir trial = ir_copy_empty(ir);
  ir_add_range(&trial, ir, 0, at);
  const IrValue x = ir_compute(&trial, IR_ADD, branch.a, ir_number(raises));
  ir_branch(&trial, ir_compute(&trial, IR_MUL, x, division->b),
            branch.taken ^ (raises ? IS_EQUAL : 0U), division->a, branch.label);
  ir_add_range(&trial, ir, at + 1, ir->count);
  return trial;
}

// A quotient that is only compared need not be computed.
static void compare_without_dividing(Compilation *compilation, Ir *ir) {
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn division = ir->items[i];
    size_t reader = 0;
    uint32_t readers = 0;
    for (size_t k = 0; division.kind == IR_DIV && k < ir->count; k++)
      if (ir->items[k].a.variable == division.dst || ir->items[k].b.variable == division.dst) {
        reader = k;
        readers++;
      }
    if (readers == 1 && ir->items[reader].kind == IR_BRANCH &&
        choose_mostly(compilation, CHOICE_SCALE) &&
        ir_adopt(compilation, ir, scaled_comparison(ir, reader, &division)))
      ir_simplify(compilation, ir);
  }
}

static void guess(Compilation *compilation, Ir *ir) {
  compare_without_dividing(compilation, ir);
  sort_otherwise(compilation, ir);
  sum_by_totals(compilation, ir);
  look_backward(compilation, ir);
  search_by_table(compilation, ir);
  write_at_once(compilation, ir);
  fuse_loops(compilation, ir);
  flatten_tables(compilation, ir);
  read_lazily(compilation, ir);
  break_at_flags(compilation, ir);
  drop_one_way_branches(compilation, ir);
  const bool has_stack = target_can(compilation->target, OP_PUSH) && !compilation->stack_in_memory;
  for (uint32_t array = 0; has_stack && array < ir->arrays.count; array++)
    move_to_stack(compilation, ir, array);
  forward_loads(compilation, ir);
  step_addresses(compilation, ir);
  for (uint32_t i = 0; i < MAX_MERGES && ir->variable_count <= MAX_WATCHED_VARIABLES; i++)
    if (!merge_one_variable(compilation, ir))
      break;
}

void restructure(Compilation *compilation, Ir *ir) {
  if (compilation->trusts_profile)
    drop_idle_conversions(compilation, ir);
  unroll_loops(compilation, ir);
  if (compilation->trusts_profile)
    guess(compilation, ir);
  if (compilation->target->has_pointers)
    shrink_large_arrays(compilation, ir);
  if (!compilation->target->has_pointers || compilation->task->contract->fragment)
    index_by_branches(compilation, ir);
}
