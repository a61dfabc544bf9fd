// The default pool of constants. The cost of a search grows with a high power of its size, so a
// constant gets in only for a reason, and the likeliest come first.
#include "base/alloc.h"
#include "base/numbers.h"
#include "search/space/goal.h"

#include <stdlib.h>

enum {
  EARLY_LITERALS = 3, // go ahead of the standard constants
  MOST_LITERALS = 24,
  MOST_NEIGHBOURS = 6,
  SAMPLED_CASES = 128,
  MOST_PAIRS = 128,
  MOST_SUGGESTED = 3,
  LEAST_SHARE = 3, // a suggested constant explains at least one pair in this many
};

typedef struct {
  const Machine *machine;
  Words words;
  size_t room; // for more
} PoolBuilder;

static void add(PoolBuilder *pool, int64_t value) {
  const size_t before = pool->words.count;
  if (pool->room)
    words_add_new(&pool->words, word_cut(value, pool->machine->bits));
  pool->room -= pool->words.count - before;
}

static void add_literals(PoolBuilder *pool, const Spec *spec, size_t most) {
  pool->room = most;
  for (size_t i = 0; i < spec->literals.count; i++)
    if (spec->literals.items[i]) // registers start as zero, so 0 is the least useful immediate
      add(pool, spec->literals.items[i]);
  pool->room = SIZE_MAX;
}

static bool has_prim(const Machine *machine, Prim prim) {
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (machine->ops[row].kind == OP_COMPUTE && machine->ops[row].prim == prim)
      return true;
  return false;
}

static bool is_power_of_two(int64_t value) {
  return value > 0 && (value & (value - 1)) == 0;
}

// The constant that does the same work under a related operation.
static void add_stand_in(PoolBuilder *pool, ExprKind kind, int64_t value, bool on_right) {
  const Machine *machine = pool->machine;
  const int64_t side = on_right ? 1 : -1;
  if (value < -(int64_t)UINT32_MAX || value > UINT32_MAX)
    return;
  if (kind == EXPR_LT || kind == EXPR_GE)
    add(pool, value - side);
  else if (kind == EXPR_LE || kind == EXPR_GT)
    add(pool, value + side);
  else if ((kind == EXPR_MUL || kind == EXPR_DIV) && is_power_of_two(value))
    add(pool, __builtin_ctzll((uint64_t)value));
  else if (kind == EXPR_REM && is_power_of_two(value))
    add(pool, value - 1);
  else if (kind == EXPR_NEGATE || (kind == EXPR_SUB && !has_prim(machine, PRIM_SUB)))
    add(pool, -value);
  else if (kind == EXPR_COMPLEMENT)
    add(pool, ~value);
  else if ((kind == EXPR_SHL || kind == EXPR_SHR) && on_right && value > 0 &&
           value < machine->bits && !has_prim(machine, PRIM_SHL))
    add(pool, INT64_C(1) << value);
}

static void add_formula_neighbours(PoolBuilder *pool, const Formula *formula) {
  for (const Expr *node = formula->items; node < formula->items + formula->count; node++)
    for (uint32_t i = 0; i < node->operand_count; i++)
      if (formula->items[node->operands[i]].kind == EXPR_NUMBER)
        add_stand_in(pool, node->kind, formula->items[node->operands[i]].value, i == 1);
}

static void add_model_neighbours(PoolBuilder *pool, const FlatCode *code) {
  for (const FlatOp *op = code->items; op < code->items + code->count; op++) {
    const uint32_t cells[] = {op->a, op->b};
    for (uint32_t i = 0; op->expr && op->kind != FLAT_LOAD && i < COUNT_OF(cells); i++)
      if (cells[i] && cells[i] < code->literal_count && !flat_is_assumption(code, op))
        add_stand_in(pool, op->operation, code->cells[cells[i]].start, i == 1);
  }
}

// A reference's literals come without their use. Most are bounds, which move by one when a loop is
// turned round.
static void add_neighbours(PoolBuilder *pool, const Spec *spec) {
  pool->room = spec_states_answers(spec) ? MOST_NEIGHBOURS : 2;
  if (spec->model)
    add_model_neighbours(pool, &spec->model->code);
  for (uint32_t i = 0; spec->has_formulas && i < spec->output_count; i++)
    if (spec->outputs[i].value.count)
      add_formula_neighbours(pool, &spec->outputs[i].value);
  for (size_t i = 0; !spec_states_answers(spec) && i < spec->literals.count; i++) {
    const int64_t value = word_signed(spec->literals.items[i], pool->machine->bits);
    if (value > 2 || value < -2) {
      add(pool, value - 1);
      add(pool, value + 1);
    }
  }
  pool->room = SIZE_MAX;
}

// Answers that fill 0..255, say, are often masked with 255 or counted down from it.
static void add_output_bound(PoolBuilder *pool, const Cases *cases) {
  Word most = 0;
  for (size_t i = 0; i < cases->count; i++)
    for (size_t k = 0; k < cases->items[i].expected.count; k++)
      if (cases->items[i].expected.items[k] > most)
        most = cases->items[i].expected.items[k];
  const Word bound = most ? UINT32_MAX >> __builtin_clz(most) : 0;
  if (bound > 1 && bound - most <= bound / 16)
    add(pool, bound);
}

typedef enum { CLUE_ANSWER, CLUE_OFFSET, CLUE_COUNT } Clue;

static Word clue_in(const Case *test, Clue clue, uint32_t bits) {
  const Word answer = test->expected.count ? test->expected.items[0] : 0;
  const Word input = test->input.count ? test->input.items[test->input.count - 1] : 0;
  return clue == CLUE_ANSWER ? answer : (answer - input) & word_mask(bits);
}

// Tests alone have no literals. An answer or an offset that recurs stands in for one, and so does
// the input of a lone exception.
static void add_clues(PoolBuilder *pool, const Cases *tests) {
  const uint32_t bits = pool->machine->bits;
  const size_t count = tests->count < SAMPLED_CASES ? tests->count : SAMPLED_CASES;
  pool->room = EARLY_LITERALS;
  for (Clue clue = CLUE_ANSWER; clue < CLUE_COUNT; clue++)
    for (size_t i = 0; i < count; i++) {
      const Word value = clue_in(&tests->items[i], clue, bits);
      const Case *other = NULL;
      size_t alike = 0;
      for (size_t k = 0; k < count; k++)
        if (clue_in(&tests->items[k], clue, bits) == value)
          alike++;
        else
          other = &tests->items[k];
      if (value && (alike >= 2 || count == 1) && alike * 4 >= count)
        add(pool, value);
      if (alike >= 3 && alike == count - 1 && other && other->input.count == 1)
        add(pool, other->input.items[0]);
    }
  pool->room = SIZE_MAX;
}

// An input and an output that may belong together, as signed numbers.
typedef struct {
  int64_t in, out;
} ValuePair;

// Outputs are lined up with inputs from the end, which passes over a count at the front.
static size_t collect_pairs(const Cases *tests, uint32_t bits, ValuePair pairs[MOST_PAIRS]) {
  size_t count = 0;
  for (const Case *test = tests->items; test < tests->items + tests->count; test++)
    for (size_t back = 1; back <= test->input.count && back <= test->expected.count; back++) {
      const ValuePair pair = {word_signed(test->input.items[test->input.count - back], bits),
                              word_signed(test->expected.items[test->expected.count - back], bits)};
      bool is_new = count < MOST_PAIRS;
      for (size_t i = 0; i < count && is_new; i++)
        is_new = pairs[i].in != pair.in;
      if (is_new)
        pairs[count++] = pair;
    }
  return count;
}

// The guess `out = (in prim constant) + offset`.
typedef struct {
  Prim prim;
  int64_t constant, offset;
} PairRelation;

// A relation counts if it explains a good share of the pairs, and more of them than went into it.
// Pairs whose output is 0 or their input are explained too easily to count.
static void add_if_borne_out(PoolBuilder *pool, PairRelation relation, uint32_t used,
                             const ValuePair *pairs, size_t count) {
  const uint32_t bits = pool->machine->bits;
  const Word constant = word_cut(relation.constant, bits);
  size_t explained = 0;
  for (size_t i = 0; i < count; i++) {
    const Word in = word_cut(pairs[i].in, bits);
    explained += pairs[i].out && pairs[i].out != pairs[i].in &&
                 !prim_faults(relation.prim, in, constant, bits) &&
                 word_cut(prim_apply(relation.prim, in, constant, bits) + relation.offset, bits) ==
                     word_cut(pairs[i].out, bits);
  }
  if (constant && explained > used && explained * LEAST_SHARE >= count) {
    add(pool, relation.constant);
    if (relation.offset)
      add(pool, relation.offset);
  }
}

// Each pair of pairs suggests a ratio, an offset, a line, a divisor, a modulus and a pattern of
// bits.
static void add_relations(PoolBuilder *pool, const Cases *tests) {
  ValuePair pairs[MOST_PAIRS];
  const size_t count = collect_pairs(tests, pool->machine->bits, pairs);
  int64_t mask = 0;
  pool->room = MOST_SUGGESTED;
  for (size_t i = 0; i < count; i++) {
    const ValuePair p = pairs[i];
    const ValuePair q = pairs[(i + 1) % count];
    const int64_t slope = p.in == q.in ? 0 : (p.out - q.out) / (p.in - q.in);
    add_if_borne_out(pool, (PairRelation){PRIM_MUL, p.in ? p.out / p.in : 0, 0}, 1, pairs, count);
    add_if_borne_out(pool, (PairRelation){PRIM_ADD, p.out - p.in, 0}, 1, pairs, count);
    add_if_borne_out(pool, (PairRelation){PRIM_MUL, slope, p.out - slope * p.in}, 2, pairs, count);
    add_if_borne_out(pool, (PairRelation){PRIM_XOR, p.out ^ p.in, 0}, 2, pairs, count);
    add_if_borne_out(pool, (PairRelation){PRIM_DIV, p.out ? p.in / p.out : 0, 0}, 2, pairs, count);
    add_if_borne_out(pool, (PairRelation){PRIM_REM, common_divisor(p.in - p.out, q.in - q.out), 0},
                     2, pairs, count);
    mask |= p.out;
  }
  add_if_borne_out(pool, (PairRelation){PRIM_AND, mask, 0}, 2, pairs, count);
  pool->room = SIZE_MAX;
}

static Words default_pool(const Spec *spec) {
  const uint32_t bits = spec->contract.machine->bits;
  const int64_t sign = INT64_C(1) << (bits - 1);
  PoolBuilder pool = {spec->contract.machine, {0}, SIZE_MAX};
  add(&pool, 1);
  add_literals(&pool, spec, EARLY_LITERALS);
  if (!spec_has_oracle(spec)) {
    add_clues(&pool, &spec->tests);
    add_relations(&pool, &spec->tests);
  }
  add(&pool, -1);
  add(&pool, bits - 1);
  add(&pool, 2);
  add(&pool, 0);
  add_literals(&pool, spec, MOST_LITERALS - EARLY_LITERALS);
  // The seed is fixed, so that the space does not depend on the search's. A broken spec is reported
  // when the search's own tests are made.
  Cases cases FREED_BY(cases_free) = {0};
  Error error;
  if (spec_test_vectors(spec, 0, SAMPLED_CASES, &cases, &error))
    add_output_bound(&pool, &cases);
  add_neighbours(&pool, spec);
  add(&pool, bits / 2);
  add(&pool, -sign);
  add(&pool, sign - 1);
  return pool.words;
}

void space_from_spec(const Spec *spec, Space *space) {
  const SearchLimits *limits = &spec->search;
  *space = (Space){
      .ops = limits->ops,
      .registers = limits->registers,
      .constants = limits->has_constants
                       ? words_copy(limits->constants.items, limits->constants.count)
                       : default_pool(spec),
      .any_constants = limits->any_constants,
      .try_constants = !limits->has_constants,
      .steps = limits->steps,
      .straight_line = limits->straight_line,
  };
}
