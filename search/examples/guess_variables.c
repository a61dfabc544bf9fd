// The moves that bring in a variable, with all that it needs to matter.
#include "search/examples/guess_moves.h"

static void put_new_place(GuessDraft *draft, uint32_t number, uint32_t depth) {
  if (number < FIRST_COUNTER)
    put_node(draft, GUESS_VARIABLE, (int32_t)number);
  else
    put_element(draft, SPARE_ARRAY, depth);
}

static uint32_t statement_of(const GuessDraft *draft, uint32_t at) {
  while (!guess_is_statement(draft->guess.at[at].kind))
    at = draft->survey->parents[at];
  return at;
}

// Has some place read a new variable: in a value, in a condition round its statement, or in a
// write.
static void use_variable(GuessDraft *draft, uint32_t number, uint32_t at, uint32_t test_percent) {
  const uint32_t choice = guess_below(draft, 100);
  const uint32_t statement = statement_of(draft, at);
  const bool tests =
      guess_chance(draft, test_percent) && !guess_has_body(draft->guess.at[statement].kind);
  const uint32_t depth = draft->survey->depths[tests || choice < 8 ? statement : at];
  if (tests) {
    const uint32_t parent = draft->survey->parents[statement];
    const uint32_t end = choice % 4 ? end_of(draft, statement) : end_of(draft, parent);
    const uint32_t test = put_node(draft, GUESS_IF, 0);
    const uint32_t comparison =
        put_node(draft, choice < 50 ? GUESS_EQ : GUESS_LT + guess_below(draft, 4), 0);
    put_new_place(draft, number, depth);
    if (choice < 40)
      put_node(draft, GUESS_CONSTANT, 0);
    else
      put_leaf(draft, depth);
    put_end(draft, comparison);
    put_copy(draft, statement, end, depth);
    put_end(draft, test);
    guess_splice(draft, parent, statement, end - statement);
  } else if (choice < 8) {
    const uint32_t write = put_node(draft, GUESS_WRITE, 0);
    put_new_place(draft, number, depth);
    put_end(draft, write);
    guess_splice(draft, draft->survey->parents[statement], end_of(draft, statement), 0);
  } else if (choice < 68) {
    put_new_place(draft, number, depth);
    guess_replace(draft, at);
  } else {
    const uint32_t node = put_node(draft, guess_draw_operator(draft), 0);
    put_copy(draft, at, end_of(draft, at), depth);
    put_new_place(draft, number, depth);
    put_end(draft, node);
    guess_replace(draft, at);
  }
}

// Past the last local, the number stands for the spare array.
static uint32_t unused_local(const GuessDraft *draft) {
  return FIRST_LOCAL +
         (uint32_t)__builtin_ctz(~draft->survey->variables >> FIRST_LOCAL | 1U << MAX_LOCALS);
}

// Sometimes what matters is not a variable's last value but its greatest, which a second one keeps.
// Returns that one, or 0.
static uint32_t draw_record(GuessDraft *draft, uint32_t number) {
  const bool is_unused =
      number + 1 < FIRST_COUNTER && !(draft->survey->variables >> (number + 1) & 1);
  return is_unused && guess_chance(draft, 10) ? number + 1 : 0;
}

static void put_record(GuessDraft *draft, uint32_t record, uint32_t number) {
  const uint32_t assignment = put_node(draft, GUESS_ASSIGN, 0);
  put_node(draft, GUESS_VARIABLE, (int32_t)record);
  const uint32_t fold = put_node(draft, GUESS_MAX, 0);
  put_node(draft, GUESS_VARIABLE, (int32_t)record);
  put_node(draft, GUESS_VARIABLE, (int32_t)number);
  put_end(draft, fold);
  put_end(draft, assignment);
}

// Puts the statement that keeps a new variable up to date, and returns whether 0 is a poor start
// for it. Often it gathers the value at `at`, which the variable is to replace.
static bool put_upkeep(GuessDraft *draft, uint32_t number, uint32_t record, uint32_t at,
                       uint32_t depth, bool loops) {
  const bool tests = !record && guess_chance(draft, 40);
  const GuessWrapping wrapping = put_wrapping(draft, depth, loops, tests);
  const uint32_t assignment = put_node(draft, GUESS_ASSIGN, 0);
  const uint32_t choice = guess_below(draft, 100);
  put_new_place(draft, number, wrapping.depth);
  const uint32_t value = draft->piece_count;
  if (choice >= (record ? 30U : 78U) && choice < 82 && !tests) {
    put_either(draft, assignment + 1, wrapping.depth);
  } else if (choice < (tests ? 30U : 4U) || (choice >= 88 && !tests)) {
    static const uint8_t folds[] = {GUESS_MAX, GUESS_MIN, GUESS_ADD, GUESS_MAX};
    const uint32_t node = put_node(draft, choice < 88 ? GUESS_ADD : folds[choice % 4], 0);
    put_pieces_again(draft, assignment + 1, value);
    if (choice < 88)
      put_node(draft, GUESS_CONSTANT, 1);
    else
      put_copy(draft, at, end_of(draft, at), wrapping.depth);
    put_end(draft, node);
  } else {
    put_update(draft, assignment + 1, wrapping.depth, tests ? 35 : 80);
  }
  put_end(draft, assignment);
  if (record)
    put_record(draft, record, number);
  if (tests && loops && guess_chance(draft, 10))
    put_node(draft, GUESS_BREAK, 0);
  draft->assigned = number < FIRST_COUNTER ? number : 0;
  end_wrapping(draft, &wrapping);
  const uint32_t kind = draft->pieces[value % MAX_PIECES].kind;
  return kind == GUESS_MUL || kind == GUESS_MIN || kind == GUESS_DIV || kind == GUESS_AND;
}

static void put_first_value(GuessDraft *draft, uint32_t number, uint32_t depth, bool is_zero) {
  const uint32_t assignment = put_node(draft, GUESS_ASSIGN, 0);
  put_node(draft, GUESS_VARIABLE, (int32_t)number);
  if (is_zero || guess_chance(draft, 40))
    put_node(draft, GUESS_CONSTANT, !is_zero);
  else
    put_leaf(draft, depth);
  put_end(draft, assignment);
}

// Makes the pieces from `first` on come before those of the last splice, as part of it.
static void prepend_to_splice(GuessDraft *draft, uint32_t first) {
  GuessSplice *last = &draft->splices[draft->splice_count - 1];
  put_pieces_again(draft, last->first, first);
  last->first = first;
  last->count = draft->piece_count - first;
}

// A variable that lasts from one turn of a loop to the next.
bool guess_add_variable(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
  const GuessGap gap = guess_draw_gap(draft);
  const uint32_t number = guess_chance(draft, 6) ? FIRST_COUNTER : unused_local(draft);
  const uint32_t record = draw_record(draft, number);
  use_variable(draft, record ? record : number, at, 14);
  const bool needs_start =
      put_upkeep(draft, number, record, at, gap.depth, guess_chance(draft, gap.depth ? 8 : 70));
  guess_splice(draft, gap.parent, gap.at, 0);
  if (number == FIRST_COUNTER || !guess_chance(draft, needs_start ? 90 : 25))
    return true;
  GuessGap start = gap; // before some loop that the gap lies in
  while (start.parent && (start.depth == gap.depth || guess_chance(draft, 40)))
    start = gap_before(draft, start.parent);
  const uint32_t first = draft->piece_count;
  put_first_value(draft, number, start.depth, start.depth && !needs_start);
  if (start.at == gap.at && start.parent == gap.parent)
    prepend_to_splice(draft, first);
  else
    guess_splice(draft, start.parent, start.at, 0);
  return true;
}

// A variable that a new loop works out, just before the statement that reads it: a sum, a count,
// the least of something.
bool guess_add_reduction(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
  const uint32_t number = unused_local(draft);
  const GuessGap gap = gap_before(draft, statement_of(draft, at));
  if (number == FIRST_COUNTER)
    return false;
  const uint32_t record = gap.depth ? 0 : draw_record(draft, number);
  use_variable(draft, record ? record : number, at, gap.depth ? 45 : 0);
  const bool needs_start = put_upkeep(draft, number, record, at, gap.depth, true);
  guess_splice(draft, gap.parent, gap.at, 0);
  const uint32_t first = draft->piece_count;
  const bool is_zero = !guess_chance(draft, needs_start ? 95 : 20);
  if (gap.depth || !is_zero) {
    put_first_value(draft, number, gap.depth, is_zero);
    prepend_to_splice(draft, first);
  }
  return true;
}

static bool may_assign(const GuessVocabulary *vocabulary, uint32_t number) {
  return (number >= FIRST_LOCAL && number < FIRST_COUNTER) ||
         memchr(vocabulary->targets, (int)number, vocabulary->target_count);
}

// After a statement that takes a variable's quotient, keeps the remainder in it, or the reverse.
bool guess_keep_rest(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  const GuessNode *nodes = draft->guess.at;
  uint32_t at = 0;
  uint32_t count = 0;
  for (const uint8_t *value = survey->values; value < survey->values + survey->value_count; value++)
    if ((nodes[*value].kind == GUESS_DIV || nodes[*value].kind == GUESS_REM) &&
        nodes[*value + 1].kind == GUESS_VARIABLE &&
        may_assign(draft->vocabulary, (uint32_t)nodes[*value + 1].value) &&
        !guess_below(draft, ++count))
      at = *value;
  if (!at)
    return guess_wrap_value(draft);
  const uint32_t statement = statement_of(draft, at);
  const uint32_t assignment = put_node(draft, GUESS_ASSIGN, 0);
  put_node(draft, GUESS_VARIABLE, nodes[at + 1].value);
  const uint32_t rest = put_node(draft, nodes[at].kind == GUESS_DIV ? GUESS_REM : GUESS_DIV, 0);
  put_copy(draft, at + 1, end_of(draft, at), survey->depths[at]);
  put_end(draft, rest);
  put_end(draft, assignment);
  const bool is_inside = guess_has_body(nodes[statement].kind);
  guess_splice(draft, is_inside ? statement : survey->parents[statement], end_of(draft, statement),
               0);
  return true;
}
