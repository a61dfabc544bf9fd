// Draws the parts that moves are made of. The odds say how often plain programs have each part.
#include "search/examples/guess_draft.h"

#include "base/alloc.h"

static void put_variable(GuessDraft *draft, uint32_t number) {
  put_node(draft, GUESS_VARIABLE, (int32_t)number);
}

// The counters of loops that are copied along move with them. One that would be out of reach
// becomes the innermost.
void put_copy(GuessDraft *draft, uint32_t first, uint32_t end, uint32_t depth) {
  const int32_t old_depth = draft->survey->depths[first];
  for (uint32_t i = first; i < end; i++) {
    GuessNode node = draft->guess.at[i];
    const int32_t level = node.value - FIRST_COUNTER;
    if (node.kind == GUESS_VARIABLE && level >= old_depth)
      node.value = (int16_t)(node.value + (int32_t)depth - old_depth);
    else if (node.kind == GUESS_VARIABLE && level >= (int32_t)depth && depth)
      node.value = (int16_t)(FIRST_COUNTER + depth - 1);
    draft->pieces[draft->piece_count++ % MAX_PIECES] = node;
  }
}

void put_pieces_again(GuessDraft *draft, uint32_t first, uint32_t end) {
  for (uint32_t i = first; i < end; i++)
    draft->pieces[draft->piece_count++ % MAX_PIECES] = draft->pieces[i % MAX_PIECES];
}

// One that the guess has already is the more likely.
GuessKind guess_draw_operator(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  const uint32_t at = guess_below(draft, survey->value_count + 3);
  if (at < survey->value_count && draft->guess.at[survey->values[at]].kind < GUESS_LT)
    return (GuessKind)draft->guess.at[survey->values[at]].kind;
#define X(name, spelling, weight, price) +(weight) // NOLINT(bugprone-macro-parentheses)
  const uint32_t choice = guess_below(draft, 0 GUESS_OPERATORS(X));
#undef X
  uint32_t kind = 0;
  uint32_t sum = 0;
#define X(name, spelling, weight, price) kind += choice >= (sum += (weight));
  GUESS_OPERATORS(X)
#undef X
  return (GuessKind)kind;
}

void put_constant(GuessDraft *draft) {
  static const int16_t common[] = {0, 0, 0, 0, 0, 0, 1, 1, 1,  1,  1,  1,  1,  1, 1, 1,
                                   2, 2, 2, 2, 2, 2, 3, 3, -1, -1, -1, 10, 10, 4, 5, 8};
  const GuessVocabulary *vocabulary = draft->vocabulary;
  const uint32_t choice = guess_below(draft, 100);
  int32_t value = common[guess_below(draft, COUNT_OF(common))];
  if (choice < 6)
    value = (int32_t)guess_below(draft, 22) - 5;
  else if (choice < 10)
    value = (int32_t)guess_below(draft, 128);
  else if (choice < 12)
    value = (int32_t)(UINT32_C(1) << guess_below(draft, 16)) - (int32_t)guess_below(draft, 2);
  else if (choice < 13)
    value = choice + guess_below(draft, 2) > 12 ? 100 : 1000;
  else if (choice < 17 && vocabulary->hint_count)
    value = vocabulary->hints[guess_below(draft, vocabulary->hint_count)];
  else if (choice < 60 && draft->fresh_constant)
    value = draft->fresh_constant;
  else if (choice < 40 && draft->survey->constant_count)
    value = draft->survey->constants[guess_below(draft, draft->survey->constant_count)];
  put_node(draft, GUESS_CONSTANT, value);
}

// After a new loop its own counter comes first, and then the one outside it.
static void put_counter(GuessDraft *draft, uint32_t depth) {
  const bool is_fresh = draft->fresh_loop && draft->fresh_loop <= depth && guess_chance(draft, 80);
  put_variable(draft, FIRST_COUNTER + (is_fresh ? --draft->fresh_loop : guess_below(draft, depth)));
}

static void put_local_or_field(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  const GuessVocabulary *vocabulary = draft->vocabulary;
  const uint32_t choice = guess_below(draft, 2 * survey->local_count + vocabulary->field_count);
  if (choice < 2 * survey->local_count)
    put_variable(draft, survey->locals[choice / 2]);
  else if (vocabulary->field_count)
    put_variable(draft, vocabulary->fields[choice - 2 * survey->local_count]);
  else
    put_constant(draft);
}

static void put_last_index(GuessDraft *draft, uint32_t array) {
  const uint32_t last = put_node(draft, GUESS_SUB, 0);
  put_variable(draft, draft->vocabulary->lengths[array]);
  put_node(draft, GUESS_CONSTANT, 1);
  put_end(draft, last);
}

void put_element(GuessDraft *draft, uint32_t array, uint32_t depth) {
  const uint32_t element = put_node(draft, GUESS_ELEMENT, (int32_t)array);
  const uint32_t choice = guess_below(draft, depth ? 100 : 14);
  const bool is_list = array != SPARE_ARRAY;
  if (!is_list && draft->vocabulary->array_count && guess_chance(draft, 50)) {
    put_element(draft, guess_below(draft, draft->vocabulary->array_count), depth);
  } else if (choice < 6) {
    put_node(draft, GUESS_CONSTANT, choice < 5 ? 0 : (int32_t)guess_below(draft, 4));
  } else if (choice < 9 && is_list) {
    put_last_index(draft, array);
  } else if (choice < 14) {
    put_local_or_field(draft);
  } else if (choice < 19 && is_list) { // from the other end
    const uint32_t mirrored = put_node(draft, GUESS_SUB, 0);
    put_last_index(draft, array);
    put_counter(draft, depth);
    put_end(draft, mirrored);
  } else if (choice < 29) {
    const uint32_t neighbour = put_node(draft, choice < 26 ? GUESS_SUB : GUESS_ADD, 0);
    put_counter(draft, depth);
    put_node(draft, GUESS_CONSTANT, 1);
    put_end(draft, neighbour);
  } else {
    put_counter(draft, depth);
  }
  put_end(draft, element);
}

static uint32_t draw_array(GuessDraft *draft) {
  const uint32_t lists = draft->vocabulary->array_count;
  const uint32_t array = guess_below(draft, lists + draft->survey->has_spare);
  return array < lists ? array : SPARE_ARRAY;
}

void put_varying_leaf(GuessDraft *draft, uint32_t depth) {
  const bool has_arrays = draft->vocabulary->array_count || draft->survey->has_spare;
  if (draft->fresh_end && guess_chance(draft, 60)) {
    const bool is_digit = draft->fresh_constant && guess_chance(draft, 40);
    const uint32_t digit = is_digit ? put_node(draft, GUESS_REM, 0) : 0;
    put_pieces_again(draft, draft->fresh, draft->fresh_end);
    if (is_digit) {
      put_node(draft, GUESS_CONSTANT, draft->fresh_constant);
      put_end(draft, digit);
    }
    return;
  }
  const uint32_t boost = draft->fresh_loop ? 2 : 1;
  const uint32_t elements = !has_arrays ? 0 : depth ? 40 * boost : 20;
  const uint32_t counters = !depth ? 0 : has_arrays ? 12 : 26 * boost;
  const uint32_t others =
      12 + 6 * draft->vocabulary->target_count + 12 * draft->survey->local_count;
  const uint32_t choice = guess_below(draft, elements + counters + others);
  if (choice < elements)
    put_element(draft, draw_array(draft), depth);
  else if (choice < elements + counters)
    put_counter(draft, depth);
  else
    put_local_or_field(draft);
}

void put_leaf(GuessDraft *draft, uint32_t depth) {
  if (guess_chance(draft, 28))
    put_constant(draft);
  else
    put_varying_leaf(draft, depth);
}

// A subtree that the guess has already is more likely than one drawn afresh.
static bool put_known_value(GuessDraft *draft, uint32_t depth) {
  const GuessSurvey *survey = draft->survey;
  if (!survey->value_count)
    return false;
  const uint32_t at = survey->values[guess_below(draft, survey->value_count)];
  if (draft->guess.at[at].size < 3)
    return false;
  put_copy(draft, at, at + draft->guess.at[at].size, depth);
  return true;
}

// Two neighbours in a list, in either order.
static void put_neighbours(GuessDraft *draft, uint32_t depth) {
  const int32_t array = (int32_t)guess_below(draft, draft->vocabulary->array_count);
  const uint32_t choice = guess_below(draft, 6);
  for (uint32_t side = 0; side < 2; side++) {
    const uint32_t element = put_node(draft, GUESS_ELEMENT, array);
    const uint32_t beside =
        side == choice % 2 ? put_node(draft, choice < 4 ? GUESS_SUB : GUESS_ADD, 0) : 0;
    put_variable(draft, FIRST_COUNTER + depth - 1);
    if (beside) {
      put_node(draft, GUESS_CONSTANT, 1);
      put_end(draft, beside);
    }
    put_end(draft, element);
  }
}

static void put_difference(GuessDraft *draft, uint32_t depth, bool is_distance) {
  const uint32_t distance = is_distance ? put_node(draft, GUESS_ABS, 0) : 0;
  const uint32_t difference = put_node(draft, GUESS_SUB, 0);
  if (depth && draft->vocabulary->array_count && guess_chance(draft, 50)) {
    put_neighbours(draft, depth);
  } else {
    put_varying_leaf(draft, depth);
    put_leaf(draft, depth);
  }
  put_end(draft, difference);
  if (is_distance)
    put_end(draft, distance);
}

static void put_operation(GuessDraft *draft, uint32_t depth) {
  const uint32_t choice = guess_below(draft, 100);
  if (choice >= 93) {
    put_difference(draft, depth, choice % 2);
    return;
  }
  const GuessKind kind = choice < 4   ? GUESS_ABS
                         : choice < 7 ? GUESS_CHOOSE
                                      : guess_draw_operator(draft);
  const uint32_t node = put_node(draft, kind, 0);
  if (kind == GUESS_CHOOSE) {
    put_condition(draft, depth);
    put_value(draft, depth);
  } else if (guess_chance(draft, kind == GUESS_ABS ? 50 : 18)) {
    put_operation(draft, depth);
  } else if (kind == GUESS_SUB) {
    put_leaf(draft, depth);
  } else if (choice % 2 || !put_known_value(draft, depth)) {
    put_varying_leaf(draft, depth);
  }
  if (kind != GUESS_ABS)
    put_second_operand(draft, kind, depth);
  put_end(draft, node);
}

void put_value(GuessDraft *draft, uint32_t depth) {
  const uint32_t choice = guess_below(draft, 100);
  if (choice < 25 && draft->piece_count < MAX_GUESS)
    put_operation(draft, depth);
  else if (choice >= 37 || !put_known_value(draft, depth))
    put_leaf(draft, depth);
}

// Divisors, masks and shift counts are mostly constants, and never 0.
void put_second_operand(GuessDraft *draft, GuessKind kind, uint32_t depth) {
  const bool likes_constants = kind == GUESS_DIV || kind == GUESS_REM || kind == GUESS_AND ||
                               kind == GUESS_SHL || kind == GUESS_SHR;
  if (likes_constants && guess_chance(draft, 45))
    put_constant(draft);
  else if (guess_chance(draft, 45))
    put_leaf(draft, depth);
  else
    put_value(draft, depth);
  GuessNode *last = &draft->pieces[(draft->piece_count - 1) % MAX_PIECES];
  const bool is_alone = draft->pieces[(draft->piece_count - 2) % MAX_PIECES].kind != GUESS_ELEMENT;
  if (last->kind == GUESS_CONSTANT && is_alone && (likes_constants || kind == GUESS_MUL) &&
      last->value >= 0 &&
      last->value < (kind == GUESS_DIV || kind == GUESS_REM || kind == GUESS_MUL ? 2 : 1))
    last->value = (int16_t)(last->value ? 2 : 10);
}

void put_condition(GuessDraft *draft, uint32_t depth) {
  static const uint8_t comparisons[] = {GUESS_LT, GUESS_LT, GUESS_LT, GUESS_LT, GUESS_LE,
                                        GUESS_EQ, GUESS_EQ, GUESS_EQ, GUESS_NE, GUESS_NE};
  const uint32_t kind = comparisons[guess_below(draft, COUNT_OF(comparisons))];
  const uint32_t node = put_node(draft, kind, 0);
  const uint32_t choice = guess_below(draft, 100);
  const uint32_t divides = draft->vocabulary->array_count ? 20 : 40;
  const bool is_order = kind == GUESS_LT || kind == GUESS_LE;
  const bool is_turned = is_order && guess_chance(draft, 50);
  if (choice >= 72 && choice < 80 && !is_order && depth && draft->vocabulary->array_count) {
    put_counter(draft, depth); // whether it is the first turn or the last
    if (choice % 2)
      put_node(draft, GUESS_CONSTANT, 0);
    else
      put_last_index(draft, guess_below(draft, draft->vocabulary->array_count));
  } else if (choice < divides && !is_order) { // whether one value divides another
    const uint32_t remainder = put_node(draft, GUESS_REM, 0);
    const uint32_t fresh_loop = draft->fresh_loop; // a new counter is more often the divisor
    draft->fresh_loop -= fresh_loop && choice % 4;
    put_varying_leaf(draft, depth);
    if (fresh_loop && choice % 4)
      put_variable(draft, FIRST_COUNTER + fresh_loop - 1);
    else
      put_second_operand(draft, GUESS_REM, depth);
    put_end(draft, remainder);
    put_node(draft, GUESS_CONSTANT, 0);
  } else if (choice >= 62 && choice < 72 && depth && draft->vocabulary->array_count) {
    put_neighbours(draft, depth);
  } else {
    for (uint32_t side = 0; side < 2; side++)
      if (side != is_turned && choice >= 80)
        put_node(draft, GUESS_CONSTANT, 0);
      else if (side != is_turned && is_order && choice < 8)
        put_node(draft, GUESS_CONSTANT,
                 draft->vocabulary->inputs[guess_below(draft, SAMPLED_INPUTS)]);
      else if (side != is_turned)
        put_leaf(draft, depth);
      else if (draft->piece_count < MAX_GUESS && guess_chance(draft, 18))
        put_operation(draft, depth);
      else if (!guess_chance(draft, 15) || !put_known_value(draft, depth))
        put_varying_leaf(draft, depth);
  }
  put_end(draft, node);
}

void put_target(GuessDraft *draft, uint32_t depth) {
  const GuessVocabulary *vocabulary = draft->vocabulary;
  const GuessSurvey *survey = draft->survey;
  const uint32_t locals = 4 * survey->local_count;
  const uint32_t fields = vocabulary->target_count * (vocabulary->array_count ? 1 : 3);
  const uint32_t arrays = vocabulary->array_count + 3U * survey->has_spare;
  const uint32_t choice = guess_below(draft, locals + fields + arrays);
  if (choice < locals)
    put_variable(draft, survey->locals[choice / 4]);
  else if (choice < locals + fields)
    put_variable(draft, vocabulary->targets[(choice - locals) % vocabulary->target_count]);
  else if (choice < locals + fields + vocabulary->array_count)
    put_element(draft, choice - locals - fields, depth);
  else
    put_element(draft, SPARE_ARRAY, depth);
}

static void put_loop_length(GuessDraft *draft, uint32_t depth) {
  const GuessVocabulary *vocabulary = draft->vocabulary;
  if (vocabulary->bound_count && guess_chance(draft, 80))
    put_variable(draft, vocabulary->bounds[guess_below(draft, vocabulary->bound_count)]);
  else
    put_value(draft, depth);
}

static uint32_t put_while(GuessDraft *draft, uint32_t depth, uint32_t *target) {
  const GuessVocabulary *vocabulary = draft->vocabulary;
  const uint32_t loop = put_node(draft, GUESS_WHILE, 0);
  const uint32_t choice = guess_below(draft, 100);
  if (choice >= 55 ||
      !(vocabulary->target_count + vocabulary->array_count + draft->survey->local_count)) {
    draft->fresh_loop = depth + 1;
    put_condition(draft, depth + 1);
    return loop;
  }
  const uint32_t comparison =
      choice < 15 ? put_node(draft, choice < 9 ? GUESS_LT : GUESS_NE, 0) : 0;
  if (comparison)
    put_leaf(draft, depth);
  *target = draft->piece_count;
  put_target(draft, depth);
  draft->fresh = *target;
  draft->fresh_end = draft->piece_count;
  draft->fresh_constant = choice % 3 == 0 ? 10 : choice % 3 == 1 ? 2 : 0;
  if (comparison)
    put_end(draft, comparison);
  return loop;
}

uint32_t put_loop(GuessDraft *draft, uint32_t depth, uint32_t *target) {
  const bool has_lists = draft->vocabulary->array_count;
  *target = draft->fresh_end = draft->fresh_loop = 0;
  if (guess_chance(draft, has_lists ? 18 : 50))
    return put_while(draft, depth, target);
  const bool is_inclusive = guess_chance(draft, has_lists ? 6 : 45);
  const uint32_t loop =
      put_node(draft, GUESS_FOR,
               (guess_chance(draft, 15) ? FOR_DOWNWARD : 0) | (is_inclusive ? FOR_INCLUSIVE : 0));
  const uint32_t choice = guess_below(draft, 100);
  if (depth && choice < 25) { // from the outer counter on
    const uint32_t next = choice < 15 ? put_node(draft, GUESS_ADD, 0) : 0;
    put_counter(draft, depth);
    if (choice < 15) {
      put_node(draft, GUESS_CONSTANT, 1);
      put_end(draft, next);
    }
  } else if (choice >= 96) {
    put_leaf(draft, depth);
  } else {
    const uint32_t above = guess_chance(draft, has_lists && !is_inclusive ? 10 : 60);
    put_node(draft, GUESS_CONSTANT, (int32_t)(above + (above && guess_chance(draft, 40))));
  }
  if (depth && choice >= 25 && choice < 60)
    put_counter(draft, depth);
  else
    put_loop_length(draft, depth);
  draft->fresh_loop = depth + 1;
  return loop;
}
