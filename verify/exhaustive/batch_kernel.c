// The vector work around the lanes: making inputs, evaluating formulas and comparing results.
#include "verify/exhaustive/batch.h"
#include "vm/lanes/lanes_vector.h"

static void fill_run(Column *column, uint32_t first, uint32_t end, Vec value, Vec step) {
  for (uint32_t lane = first; lane < end; lane += VEC_LANES, value += step)
    vec_store((Lane *)(void *)column + lane, value);
}

// Past the last input it starts over, which only repeats some.
static void carry_on(const DomainPart *slots, size_t fastest, int64_t *digits) {
  digits[fastest] = slots->items[fastest].min;
  for (size_t i = slots->count; i-- > 0;) {
    if (i == fastest)
      continue;
    if (digits[i]++ < slots->items[i].max)
      return;
    digits[i] = slots->items[i].min;
  }
}

static void count(const DomainPart *slots, size_t fastest, int64_t *digits, bool fresh,
                  Column *columns) {
  static const Lane ramp[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
  for (uint32_t lane = 0; lane < LANE_COUNT;) {
    const int64_t left = slots->items[fastest].max - digits[fastest] + 1;
    const uint32_t end = left < LANE_COUNT - lane ? lane + (uint32_t)left : LANE_COUNT;
    fill_run(&columns[fastest], lane, end, vec_load(ramp) + (Lane)digits[fastest],
             vec_splat(VEC_LANES));
    for (size_t i = 0; i < slots->count; i++)
      if (i != fastest && (fresh || slots->items[i].min != slots->items[i].max))
        fill_run(&columns[i], lane, end, vec_splat((Word)digits[i]), vec_splat(0));
    digits[fastest] += end - lane;
    if (digits[fastest] > slots->items[fastest].max)
      carry_on(slots, fastest, digits);
    lane = end;
  }
}

VEC_INLINE Vec extended(Vec a, uint32_t width) {
  return (Vec)((SignedVec)(a << (LANE_BITS - width)) >> (LANE_BITS - width));
}

VEC_INLINE Vec shifted(Vec a, Vec by, bool left) {
  return vec_shift(a, by & (LANE_BITS - 1), left) & vec_below(by, vec_splat(LANE_BITS));
}

// A zero divisor gives anything: `broken` covers it.
VEC_INLINE Vec apply(TermKind kind, uint32_t from, Vec a, Vec b, Vec c) {
  const Vec x = extended(a, from);
  const Vec y = extended(b, from);
  switch (kind) {
  case TERM_NOT: return ~a;
  case TERM_SIGN_EXTEND: return x;
  case TERM_ADD: return a + b;
  case TERM_MUL: return a * b;
  case TERM_AND: return a & b;
  case TERM_OR: return a | b;
  case TERM_XOR: return a ^ b;
  case TERM_EQ: return vec_equal(a, b);
  case TERM_SUB: return a - b;
  case TERM_SHL: return shifted(a, b, true);
  case TERM_LSHR: return shifted(a, b, false);
  case TERM_ASHR: return shifted(x ^ vec_negative(x), b, false) ^ vec_negative(x);
  case TERM_UDIV: return vec_quotient(a, b, false);
  case TERM_UREM: return vec_prim(PRIM_REM_UNSIGNED, a, b);
  case TERM_SDIV: return vec_quotient(x, y, true);
  case TERM_SREM: return vec_prim(PRIM_REM, x, y);
  case TERM_ULT: return vec_below(a, b);
  case TERM_SLT: return vec_less(x, y);
  case TERM_ITE: return vec_select(-a, b, c);
  default: return a;
  }
}

// clang-format off
#define EVALUATED(X) \
  X(NOT) X(ZERO_EXTEND) X(SIGN_EXTEND) X(TRUNCATE) X(ADD) X(MUL) X(AND) X(OR) X(XOR) X(EQ) X(SUB) \
  X(SHL) X(LSHR) X(ASHR) X(UDIV) X(UREM) X(SDIV) X(SREM) X(ULT) X(SLT) X(ITE)
// clang-format on

static void evaluate(const TermStep *steps, size_t step_count) {
  for (const TermStep *step = steps; step < steps + step_count; step++) {
    const Vec *a = vecs_in(step->operands[0]);
    const Vec *b = vecs_in(step->operands[1]);
    const Vec *c = vecs_in(step->operands[2]);
    const Vec cut = vec_splat(word_mask(step->node.width));
    const uint32_t from = step->from;
    Vec *result = vecs_of(step->result);
    switch (step->node.kind) {
#define X(name)                                                                                    \
  case TERM_##name: FOR_COLUMN(v) { result[v] = apply(TERM_##name, from, a[v], b[v], c[v]) & cut;  \
    }                                                                                              \
    break;
      EVALUATED(X)
#undef X
    default: break;
    }
  }
}

static void widen(Column *restrict to, const Column *restrict from) {
#pragma omp simd
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
    to->wide[lane] = from->narrow[lane];
}

static void narrow(Column *restrict to, const Column *restrict from) {
#pragma omp simd
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
    to->narrow[lane] = (uint16_t)from->wide[lane];
}

static void to_mask(Column *mask, const Column *truths) {
  FOR_COLUMN(v) {
    vecs_of(mask)[v] = -vecs_in(truths)[v];
  }
}

static void suspect_differing(const Column *a, const Column *b, Column *suspects) {
  FOR_COLUMN(v) {
    vecs_of(suspects)[v] |= ~vec_equal(vecs_in(a)[v], vecs_in(b)[v]);
  }
}

static void suspect_nonzero(const Column *column, Column *suspects) {
  FOR_COLUMN(v) {
    vecs_of(suspects)[v] |= ~vec_equal(vecs_in(column)[v], vec_splat(0));
  }
}

static const Column *counts_of(const Counter *counter, Column *scratch) {
  if (!counter->uniform)
    return &counter->each;
  vecs_fill(scratch, vec_splat(counter->all));
  return scratch;
}

static void suspect_faults(const Lanes *lanes, bool fragment, Column *suspects) {
  Column scratch;
  if (lanes->any_fault)
    suspect_nonzero(&lanes->fault, suspects);
  if (fragment && lanes->any_halted)
    suspect_nonzero(&lanes->halted, suspects);
  if (fragment && (!lanes->depth.uniform || lanes->depth.all))
    suspect_nonzero(counts_of(&lanes->depth, &scratch), suspects);
}

static void suspect_uneven_output(const Lanes *lanes, const LaneExpectation *expected,
                                  Column *suspects) {
  Column scratch[2];
  const Vec *actual = vecs_in(counts_of(&lanes->writes, &scratch[0]));
  const Vec *wanted = vecs_in(counts_of(expected->writes, &scratch[1]));
  for (size_t v = 0; v < COLUMN_VECS; v++) {
    const Vec agreed = vec_equal(actual[v], wanted[v]);
    Vec wrong = ~agreed;
    // A row exists on both sides as long as some lane wrote it on both.
    for (uint32_t row = 0;; row++) {
      const Vec written = agreed & vec_less(vec_splat(row), actual[v]);
      if (!vec_any(written))
        break;
      wrong |= written &
               ~vec_equal(vecs_in(lanes->output.at[row])[v], vecs_in(expected->output[row])[v]);
    }
    vecs_of(suspects)[v] |= wrong;
  }
}

static void suspect_results(const Lanes *lanes, const LaneExpectation *expected, Column *suspects) {
  const Counter *writes = &lanes->writes;
  if (writes->uniform && expected->writes->uniform && writes->all == expected->writes->all)
    for (uint32_t row = 0; row < writes->all; row++)
      suspect_differing(lanes->output.at[row], expected->output[row], suspects);
  else
    suspect_uneven_output(lanes, expected, suspects);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (expected->registers[i])
      suspect_differing(&lanes->registers[i], expected->registers[i], suspects);
}

static bool any(const Column *mask, const Column *among) {
  const Vec *other = vecs_in(among ? among : mask);
  Vec found = vec_splat(0);
  FOR_COLUMN(v) {
    found |= vecs_in(mask)[v] & other[v];
  }
  return vec_any(found);
}

const BatchKernel KERNEL(batch_kernel) = {count,   evaluate,       widen,           narrow,
                                          to_mask, suspect_faults, suspect_results, any};
