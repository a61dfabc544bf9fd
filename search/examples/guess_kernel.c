// Runs a flat guess on one vector of examples after another.
#include "search/examples/guess_run.h"

#include "vm/lanes/vector.h"

enum {
  COLUMN_VECS = BATCH_LANES / VEC_LANES,
  SHORT_ARRAY = 5,    // a longer one is worth asking whether all lanes have the same index
  SPARE_OUTPUTS = 12, // a lane stops once it has written this many more than 4 times too much
};

typedef struct {
  Vec *at;
  uint32_t stride, count; // of vectors
  Vec length;
} LaneArray;

typedef struct {
  Vec active;  // the lanes that the present step applies to
  Vec running; // those that have neither failed nor broken out of the present loop
  Vec failed;
  Vec written, position, credit, matches;
  uint32_t turns, steps;
} GuessLanes;

typedef struct {
  const GuessScoring *scoring;
  uint32_t most_turns;
  Vec word_mask;
  Vec *slots;
  LaneArray arrays[GUESS_ARRAYS];
  LaneArray expected;
} GuessContext;

VEC_INLINE Vec vec_is_set(Vec value) {
  return ~vec_equal(value, vec_splat(0));
}

VEC_INLINE void fail(GuessLanes *lanes, Vec where) {
  where &= lanes->active;
  lanes->failed |= where;
  lanes->running &= ~where;
  lanes->active &= ~where;
}

// 0 where the index is out of range.
VEC_INLINE Vec array_load(const LaneArray *array, Vec index, Vec active) {
  Vec value = {0};
  if (array->count > SHORT_ARRAY) {
    const Lane any = index[__builtin_ctz(vec_bits(active) | 1U << (VEC_LANES - 1))];
    if (!vec_any(active & ~vec_equal(index, vec_splat(any))))
      return any < array->count ? array->at[(size_t)any * array->stride] : value;
  }
  for (size_t k = 0; k < array->count; k++, index -= 1)
    value |= array->at[k * array->stride] & vec_equal(index, vec_splat(0));
  return value;
}

VEC_INLINE void array_store(LaneArray *array, Vec index, Vec value, Vec active, bool grows) {
  while (grows && vec_any(active & ~vec_below(index, vec_splat(array->count))))
    array->at[array->count++] = vec_splat(0);
  for (size_t k = 0; k < array->count; k++, index -= 1)
    array->at[k] = vec_select(active & vec_equal(index, vec_splat(0)), value, array->at[k]);
}

VEC_INLINE void write_output(const GuessContext *context, GuessLanes *lanes, Vec value) {
  const GuessScoring *scoring = context->scoring;
  const LaneArray *expected = &context->expected;
  const Vec wanted = lanes->active & vec_below(lanes->position, expected->length);
  const Vec difference =
      (value & context->word_mask) - array_load(expected, lanes->position, wanted);
  Vec match = wanted & vec_equal(difference, vec_splat(0));
  if (scoring->aligns) {
    const Vec after = lanes->position + 1;
    Vec skips = wanted & ~match & vec_below(after, expected->length);
    skips &= vec_equal(value & context->word_mask, array_load(expected, after, skips));
    match |= skips;
    lanes->position -= match + skips;
  } else {
    const Vec distance = vec_prim(PRIM_ABS, difference, difference);
    Vec levels = {0};
    for (uint32_t k = 0; k < NEAR_LEVELS; k++)
      levels -= vec_below(distance, vec_splat(scoring->near[k]));
    lanes->credit += levels * (Lane)scoring->near_credit & wanted & ~match;
    lanes->position -= wanted;
  }
  lanes->matches -= match;
  lanes->written -= lanes->active;
  fail(lanes, vec_below(expected->length * 4 + SPARE_OUTPUTS, lanes->written));
}

VEC_INLINE Vec operate(GuessLanes *lanes, GuessKind kind, Vec a, Vec b, bool is_unsigned) {
  const Vec bias = vec_splat((Word)is_unsigned << (LANE_BITS - 1));
  switch (kind) {
  case GUESS_ADD: return a + b;
  case GUESS_SUB: return a - b;
  case GUESS_MUL: return a * b;
  case GUESS_DIV:
  case GUESS_REM: {
    const Vec quotient = is_unsigned ? vec_quotient(a, b, false) : vec_quotient(a, b, true);
    fail(lanes, vec_equal(b, vec_splat(0)));
    return kind == GUESS_DIV ? quotient : a - quotient * b;
  }
  case GUESS_MIN: return vec_select(vec_less(a ^ bias, b ^ bias), a, b);
  case GUESS_MAX: return vec_select(vec_less(a ^ bias, b ^ bias), b, a);
  case GUESS_AND: return a & b;
  case GUESS_OR: return a | b;
  case GUESS_XOR: return a ^ b;
  case GUESS_SHL:
  case GUESS_SHR:
    fail(lanes, ~vec_below(b, vec_splat(LANE_BITS)));
    return vec_shift(a, b & (LANE_BITS - 1), kind == GUESS_SHL);
  case GUESS_LT: return -vec_less(a ^ bias, b ^ bias);
  case GUESS_LE: return vec_less(b ^ bias, a ^ bias) + 1;
  case GUESS_EQ: return -vec_equal(a, b);
  case GUESS_NE: return vec_equal(a, b) + 1;
  case GUESS_ABS: return is_unsigned ? a : vec_prim(PRIM_ABS, a, a);
  default: return a;
  }
}

// Whether the loop goes round again for any lane.
VEC_INLINE bool turn_again(const GuessContext *context, GuessLanes *lanes, Vec condition) {
  lanes->active &= condition;
  if (!vec_any(lanes->active))
    return false;
  if (++lanes->turns <= context->most_turns)
    return true;
  fail(lanes, lanes->active);
  return false;
}

#define OPERATE(name, spelling, weight, price)                                                     \
  case GUESS_##name: result = operate(&lanes, GUESS_##name, a, slots[step->b], is_unsigned); break;

VEC_INLINE void run_steps(const FlatGuess *flat, GuessContext *context, GuessLanes *state) {
  GuessLanes lanes = *state;
  Vec *const slots = context->slots;
  const bool is_unsigned = flat->is_unsigned;
  for (const GuessStep *next = flat->steps;; lanes.steps++) {
    const GuessStep *step = next++;
    const Vec a = slots[step->a];
    Vec *const dst = &slots[step->dst];
    Vec result = a;
    bool jumps = false;
    switch (step->kind) {
      GUESS_OPERATORS(OPERATE)
      OPERATE(ABS, , , )
    case GUESS_CHOOSE: result = vec_select(vec_is_set(a), slots[step->b], slots[step->c]); break;
    case STEP_COPY: break;
    case STEP_LOAD: {
      const LaneArray *array = &context->arrays[step->c];
      const Lane margin = !context->scoring->is_strict;
      fail(&lanes, ~vec_below(a + margin, array->length + (Lane)(2 * margin)));
      result = array_load(array, a, lanes.active);
      break;
    }
    case STEP_STORE:
      fail(&lanes, ~vec_below(a, context->arrays[step->c].length));
      array_store(&context->arrays[step->c], a, slots[step->b], lanes.active,
                  step->c == SPARE_ARRAY);
      continue;
    case STEP_WRITE: write_output(context, &lanes, a); continue;
    case STEP_IF:
      *dst = lanes.active;
      lanes.active &= vec_is_set(a);
      if (!vec_any(lanes.active))
        next = &flat->steps[step->c];
      continue;
    case STEP_END_IF: lanes.active = a & lanes.running; continue;
    case STEP_BREAK:
      lanes.running &= ~lanes.active;
      lanes.active = vec_splat(0);
      continue;
    case STEP_LOOP:
      slots[step->b] = lanes.active;
      *dst = a + (Lane)step->adjust;
      next = &flat->steps[step->c];
      continue;
    case STEP_COUNT: *dst += 1; continue;
    case STEP_UP:
      jumps = turn_again(context, &lanes, vec_less(*dst += 1, a + (Lane)step->adjust));
      goto loop;
    case STEP_DOWN: jumps = turn_again(context, &lanes, ~vec_less(*dst -= 1, a)); goto loop;
    case STEP_WHILE:
      jumps = turn_again(context, &lanes, vec_is_set(a));
    loop:
      if (jumps) {
        next = &flat->steps[step->c];
        continue;
      }
      lanes.active = slots[step->b] & ~lanes.failed;
      lanes.running |= lanes.active;
      continue;
    case STEP_END: *state = lanes; return;
    default: __builtin_unreachable();
    }
    *dst = vec_select(lanes.active, result, *dst);
  }
}

// An array that the guess changes is copied first.
VEC_INLINE void begin_pass(const FlatGuess *flat, const ExampleBatch *batch, const BatchPass *pass,
                           Vec *columns, GuessContext *context) {
  Vec *copies = context->slots + GUESS_SLOTS + SPARE_LENGTH;
  for (size_t i = 0; i < batch->field_count; i++)
    context->slots[i] = columns[(pass->fields + i) * COLUMN_VECS];
  for (uint32_t i = 0; i < MAX_LOCALS; i++)
    context->slots[FIRST_LOCAL + i] = vec_splat(0);
  for (uint32_t i = 0; i < batch->array_count; i++) {
    LaneArray *array = &context->arrays[i];
    *array = (LaneArray){columns + (size_t)pass->values[i] * COLUMN_VECS, COLUMN_VECS,
                         pass->longest[i], columns[(size_t)pass->lengths[i] * COLUMN_VECS]};
    if (!(flat->arrays_stored >> i & 1))
      continue;
    for (size_t k = 0; k < array->count; k++)
      copies[k] = array->at[k * COLUMN_VECS];
    array->at = copies;
    array->stride = 1;
    copies += array->count;
  }
}

VEC_INLINE uint32_t vec_total(Vec values) {
  const Vec32 words =
      LANE_BITS == 16 ? ((Vec32)values & 0xffff) + ((Vec32)values >> 16) : (Vec32)values;
  uint32_t total = 0;
  for (uint32_t i = 0; i < VEC_BYTES / 4; i++)
    total += words[i];
  return total;
}

// The share of the credit is 2 * credit / (MATCH_CREDIT * (written + expected)).
VEC_INLINE Vec errors_of(const GuessLanes *lanes, Vec expected, Vec *wrong) {
  enum { SCALE = 2 * OUTPUT_ERROR / MATCH_CREDIT, MOST_CREDIT = INT16_MAX / SCALE };
  const Vec miscounted = lanes->failed | ~vec_equal(lanes->written, expected);
  Vec credit = lanes->credit + lanes->matches * MATCH_CREDIT;
  credit = vec_select(vec_less(credit, vec_splat(MOST_CREDIT)), credit, vec_splat(MOST_CREDIT));
  const Vec share = vec_quotient(credit * SCALE, lanes->written + expected, true);
  *wrong = miscounted | ~vec_equal(lanes->matches, expected);
  return *wrong & (OUTPUT_ERROR + EXAMPLE_ERROR - share + (miscounted & COUNT_ERROR));
}

GuessKernel KERNEL(guess_run);

GuessOutcome KERNEL(guess_run)(const FlatGuess *flat, const ExampleBatch *batch,
                               const GuessScoring *scoring, uint32_t most_turns, void *workspace) {
  GuessOutcome outcome = {0};
  GuessContext context;
  context.scoring = scoring;
  context.most_turns = most_turns;
  context.word_mask = vec_splat(word_mask(batch->word_bits));
  context.slots = workspace;
  for (uint32_t i = 0; i < flat->constant_count; i++)
    context.slots[GUESS_SLOTS - 1 - i] = vec_splat((Word)flat->constants[i]);
  for (uint32_t first = 0; first < batch->count; first += VEC_LANES) {
    Vec *columns = (Vec *)batch->columns + first / VEC_LANES;
    GuessLanes lanes = {0};
    context.expected =
        (LaneArray){columns + (size_t)batch->outputs * COLUMN_VECS, COLUMN_VECS,
                    batch->most_outputs, columns[(size_t)batch->output_counts * COLUMN_VECS]};
    context.arrays[SPARE_ARRAY] =
        (LaneArray){context.slots + GUESS_SLOTS, 1, 0, vec_splat(SPARE_LENGTH)};
    for (const BatchPass *pass = batch->passes; pass < batch->passes + batch->pass_count; pass++) {
      begin_pass(flat, batch, pass, columns, &context);
      lanes.active = lanes.running =
          columns[(size_t)(pass->fields - 1) * COLUMN_VECS] & ~lanes.failed;
      run_steps(flat, &context, &lanes);
    }
    Vec wrong;
    const Vec errors = errors_of(&lanes, context.expected.length, &wrong);
    outcome.error += vec_total(errors * columns[(size_t)batch->weights * COLUMN_VECS]);
    outcome.wrong |= vec_bits(wrong) << first;
    outcome.failed |= vec_bits(lanes.failed) << first;
    outcome.turns = lanes.turns > outcome.turns ? lanes.turns : outcome.turns;
    outcome.steps = lanes.steps > outcome.steps ? lanes.steps : outcome.steps;
  }
  return outcome;
}
