// A move builds new subtrees as pieces and notes where each goes. Then all are spliced in at once.
#include "search/examples/guess_draft.h"

#include "base/alloc.h"
#include "base/invariant.h"

// Each with its weight.
#define GUESS_MOVES(X)                                                                             \
  X(replace_value, 12)                                                                             \
  X(wrap_value, 18)                                                                                \
  X(widen_condition, 4)                                                                            \
  X(unwrap_value, 2)                                                                               \
  X(change_node, 7)                                                                                \
  X(add_variable, 16)                                                                              \
  X(add_reduction, 12)                                                                             \
  X(add_statement, 18)                                                                             \
  X(replace_statement, 3)                                                                          \
  X(drop_statement, 2)                                                                             \
  X(wrap_statements, 9)                                                                            \
  X(unwrap_statement, 1)                                                                           \
  X(shift_statement, 3)                                                                            \
  X(copy_statement, 2)                                                                             \
  X(replace_heading, 4)

// A place between statements.
typedef struct {
  uint32_t parent, at, depth;
} GuessGap;

static uint32_t end_of(const GuessDraft *draft, uint32_t at) {
  return at + draft->guess.at[at].size;
}

// The pieces since the last splice go there.
static void splice(GuessDraft *draft, uint32_t parent, uint32_t at, uint32_t removed) {
  const GuessSplice *last = draft->splice_count ? &draft->splices[draft->splice_count - 1] : NULL;
  const uint32_t first = last ? last->first + last->count : 0;
  draft->splices[draft->splice_count++] =
      (GuessSplice){parent, at, removed, first, draft->piece_count - first};
}

static bool replace(GuessDraft *draft, uint32_t at) {
  splice(draft, draft->survey->parents[at], at, draft->guess.at[at].size);
  return true;
}

// From the back, so that the places of the others stay as they are.
static bool goes_first(const GuessSplice *left, const GuessSplice *right) {
  return left->at != right->at             ? left->at > right->at
         : left->removed != right->removed ? left->removed > right->removed
                                           : left->parent < right->parent;
}

static bool lies_within(const GuessSplice *inner, const GuessSplice *outer) {
  const uint32_t end = outer->at + outer->removed;
  return (inner->at > outer->at && inner->at < end) ||
         (inner->parent >= outer->at && inner->parent < end);
}

static bool apply_splices(GuessDraft *draft) {
  GuessNode *nodes = draft->guess.at;
  for (uint32_t i = 1; i < draft->splice_count; i++) // only the first of a move removes anything
    if (lies_within(&draft->splices[i], &draft->splices[0]))
      return false;
  for (; draft->splice_count; draft->splice_count--) {
    GuessSplice *next = draft->splices;
    for (uint32_t i = 1; i < draft->splice_count; i++)
      next = goes_first(&draft->splices[i], next) ? &draft->splices[i] : next;
    const GuessSplice change = *next;
    *next = draft->splices[draft->splice_count - 1];
    if (nodes[0].size + change.count - change.removed >= MAX_GUESS ||
        draft->piece_count > MAX_PIECES)
      return false;
    memmove(&nodes[change.at + change.count], &nodes[change.at + change.removed],
            (nodes[0].size - change.at - change.removed) * sizeof *nodes);
    memcpy(&nodes[change.at], &draft->pieces[change.first], change.count * sizeof *nodes);
    for (uint32_t k = change.parent;; k = draft->survey->parents[k]) {
      nodes[k].size = (uint8_t)(nodes[k].size + change.count - change.removed);
      if (!k)
        break;
    }
    draft->focus = change.at;
    draft->focus_end = change.at + change.count;
  }
  return true;
}

// Changes that only work together mostly lie close together, so a later move leans toward what the
// one before wrote.
static uint32_t draw_among(GuessDraft *draft, const uint8_t *places, uint32_t count) {
  uint32_t at = places[guess_below(draft, count)];
  for (uint32_t tries = 0;
       tries < 3 && draft->focus && (at < draft->focus || at > draft->focus_end); tries++)
    at = places[guess_below(draft, count)];
  return at;
}

// Loops' bounds are seldom what is wrong.
static uint32_t draw_value(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  for (uint32_t tries = 0;; tries++) {
    const uint32_t at = draw_among(draft, survey->values, survey->value_count);
    const uint32_t above = draft->guess.at[survey->parents[at]].kind;
    if (tries == 2 || (above != GUESS_FOR && above != GUESS_ELEMENT))
      return at;
  }
}

static uint32_t draw_statement(GuessDraft *draft) {
  return draw_among(draft, draft->survey->statements, draft->survey->statement_count);
}

static GuessGap gap_before(const GuessDraft *draft, uint32_t at) {
  return (GuessGap){draft->survey->parents[at], at, draft->survey->depths[at]};
}

// More often inside a loop than outside, and seldom at the very end, where only a write matters.
static GuessGap draw_gap(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  for (uint32_t tries = 0;; tries++) {
    GuessGap gap = gap_before(draft, draw_statement(draft));
    if (guess_below(draft, survey->statement_count + survey->owner_count) < survey->owner_count) {
      const uint32_t owner = draw_among(draft, survey->owners, survey->owner_count);
      gap = (GuessGap){owner, end_of(draft, owner),
                       survey->depths[owner] + guess_is_loop(draft->guess.at[owner].kind)};
    }
    if (gap.depth || tries > (gap.at == end_of(draft, 0)))
      return gap;
  }
}

static bool move_replace_value(GuessDraft *draft) {
  const uint32_t at = draw_value(draft);
  put_value(draft, draft->survey->depths[at]);
  return replace(draft, at);
}

static bool is_commutative(GuessKind kind) {
  return !(kind == GUESS_SUB || kind == GUESS_DIV || kind == GUESS_REM || kind == GUESS_SHL ||
           kind == GUESS_SHR || kind == GUESS_LT || kind == GUESS_LE);
}

static bool move_wrap_value(GuessDraft *draft) {
  const uint32_t at = draw_value(draft);
  const uint32_t depth = draft->survey->depths[at];
  const uint32_t choice = guess_below(draft, 100);
  const GuessKind kind = choice < 1    ? GUESS_ABS
                         : choice < 14 ? GUESS_CHOOSE
                                       : guess_draw_operator(draft);
  const bool is_first = kind == GUESS_CHOOSE || is_commutative(kind) || guess_chance(draft, 70);
  const uint32_t node = put_node(draft, kind, 0);
  if (kind == GUESS_CHOOSE)
    put_condition(draft, depth);
  if (!is_first)
    put_value(draft, depth);
  put_copy(draft, at, end_of(draft, at), depth);
  if (is_first && kind != GUESS_ABS && guess_chance(draft, 4))
    put_copy(draft, at, end_of(draft, at), depth);
  else if (is_first && kind != GUESS_ABS)
    put_second_operand(draft, kind, depth);
  put_end(draft, node);
  return replace(draft, at);
}

// Gives a comparison a second one, which must hold too or will do instead.
static bool move_widen_condition(GuessDraft *draft) {
  const uint32_t at = draw_among(draft, draft->survey->owners, draft->survey->owner_count) + 1;
  const uint32_t kind = draft->guess.at[at].kind;
  if (at == 1 || draft->guess.at[at - 1].kind == GUESS_FOR)
    return move_wrap_value(draft);
  const bool is_truth = kind >= GUESS_LT && kind <= GUESS_NE;
  const uint32_t node = put_node(draft,
                                 guess_chance(draft, 50) ? GUESS_OR
                                 : is_truth              ? GUESS_AND
                                                         : GUESS_MUL,
                                 0);
  put_copy(draft, at, end_of(draft, at), draft->survey->depths[at]);
  put_condition(draft, draft->survey->depths[at]);
  put_end(draft, node);
  return replace(draft, at);
}

static bool move_unwrap_value(GuessDraft *draft) {
  const uint32_t at = draw_value(draft);
  const uint32_t parent = draft->survey->parents[at];
  const uint32_t above = draft->survey->parents[parent];
  if (guess_is_statement(draft->guess.at[parent].kind) ||
      draft->guess.at[above].kind == GUESS_SWAP ||
      (draft->guess.at[above].kind == GUESS_ASSIGN && parent == above + 1))
    return false;
  put_copy(draft, at, end_of(draft, at), draft->survey->depths[at]);
  return replace(draft, parent);
}

// Changes an operator, the order of its operands, a constant by a little, or a loop's range.
static bool move_change_node(GuessDraft *draft) {
  const uint32_t at = 1 + guess_below(draft, draft->guess.at[0].size - 1U);
  GuessNode *node = &draft->guess.at[at];
  const uint32_t depth = draft->survey->depths[at];
  if (node->kind == GUESS_CONSTANT) {
    const int32_t step = 1 + (int32_t)guess_below(draft, 1U << guess_below(draft, 6));
    node->value = (int16_t)(node->value + (guess_chance(draft, 50) ? step : -step));
  } else if (node->kind == GUESS_FOR) {
    node->value ^= (int16_t)(1 + guess_below(draft, FOR_DOWNWARD | FOR_INCLUSIVE));
  } else if (node->kind == GUESS_ASSIGN) {
    put_target(draft, depth);
    return replace(draft, at + 1);
  } else if (node->kind < GUESS_OPERATOR_COUNT) {
    const uint32_t second = end_of(draft, at + 1);
    const bool compares = node->kind >= GUESS_LT && guess_chance(draft, 80);
    node->kind =
        (uint8_t)(compares ? GUESS_LT + guess_below(draft, 4) : guess_draw_operator(draft));
    if (guess_chance(draft, 35)) {
      put_copy(draft, second, end_of(draft, at), depth);
      put_copy(draft, at + 1, second, depth);
      splice(draft, at, at + 1, node->size - 1U);
    }
  } else if (node->kind == GUESS_VARIABLE && draft->guess.at[at - 1].kind != GUESS_ASSIGN &&
             draft->guess.at[draft->survey->parents[at]].kind != GUESS_SWAP) {
    put_leaf(draft, depth);
    return replace(draft, at);
  } else {
    return move_replace_value(draft);
  }
  return true;
}

// The value for a target that has just been put: mostly the target itself, changed by something.
static void put_update(GuessDraft *draft, uint32_t target, uint32_t depth, uint32_t percent) {
  const uint32_t end = draft->piece_count;
  if (!guess_chance(draft, percent)) {
    put_value(draft, depth);
    return;
  }
  const bool resets = depth && guess_chance(draft, 8); // as the length of a run does
  const uint32_t choose = resets ? put_node(draft, GUESS_CHOOSE, 0) : 0;
  if (resets)
    put_condition(draft, depth);
  const GuessKind kind =
      guess_chance(draft, resets ? 75 : 25) ? GUESS_ADD : guess_draw_operator(draft);
  const uint32_t node = put_node(draft, kind, 0);
  if (guess_chance(draft, 12)) { // two operations, as in Horner's rule
    const GuessKind first = guess_chance(draft, 50) ? GUESS_MUL : guess_draw_operator(draft);
    const uint32_t inner = put_node(draft, first, 0);
    put_pieces_again(draft, target, end);
    put_second_operand(draft, first, depth);
    put_end(draft, inner);
  } else {
    put_pieces_again(draft, target, end);
  }
  if (kind == GUESS_ADD && guess_chance(draft, resets ? 60 : 15))
    put_node(draft, GUESS_CONSTANT, 1);
  else
    put_second_operand(draft, kind, depth);
  put_end(draft, node);
  if (resets) {
    put_leaf(draft, depth);
    put_end(draft, choose);
  }
}

// The loops and the if, each perhaps, that a new statement stands in.
typedef struct {
  uint32_t count, depth;
  uint32_t nodes[3];
  uint32_t targets[3]; // of a while that tests one, as put_loop says
} GuessWrapping;

static GuessWrapping put_wrapping(GuessDraft *draft, uint32_t depth, bool loops, bool tests) {
  GuessWrapping wrapping = {.depth = depth};
  for (; loops && wrapping.depth < MAX_LOOP_DEPTH; wrapping.count++) {
    wrapping.nodes[wrapping.count] =
        put_loop(draft, wrapping.depth++, &wrapping.targets[wrapping.count]);
    loops =
        !depth && !wrapping.count && guess_chance(draft, draft->vocabulary->array_count ? 20 : 6);
  }
  if (tests) {
    wrapping.nodes[wrapping.count++] = put_node(draft, GUESS_IF, 0);
    put_condition(draft, wrapping.depth);
  }
  return wrapping;
}

// Ends the body of a while by changing what it tests. Mostly that shrinks, as a number does when it
// is taken apart into digits.
static void put_progress(GuessDraft *draft, uint32_t target, uint32_t depth) {
  const uint32_t end = target + draft->pieces[target % MAX_PIECES].size;
  const uint32_t choice = guess_below(draft, 100);
  const uint32_t statement = put_node(draft, choice < 12 ? GUESS_SWAP : GUESS_ASSIGN, 0);
  put_pieces_again(draft, target, end);
  draft->fresh_end = 0;
  if (choice < 12 && draft->assigned) {
    put_node(draft, GUESS_VARIABLE, (int32_t)draft->assigned);
  } else if (choice < 12) {
    put_target(draft, depth);
  } else if (choice < 70) {
    const uint32_t node = put_node(draft, choice < 58 ? GUESS_DIV : GUESS_SUB, 0);
    put_pieces_again(draft, target, end);
    if (choice < 58 && draft->fresh_constant)
      put_node(draft, GUESS_CONSTANT, draft->fresh_constant);
    else
      put_leaf(draft, depth);
    put_end(draft, node);
  } else {
    put_update(draft, statement + 1, depth, 70);
  }
  put_end(draft, statement);
}

static void end_wrapping(GuessDraft *draft, const GuessWrapping *wrapping) {
  for (uint32_t i = wrapping->count, depth = wrapping->depth; i--;) {
    if (wrapping->targets[i])
      put_progress(draft, wrapping->targets[i], depth);
    depth -= guess_is_loop(draft->pieces[wrapping->nodes[i] % MAX_PIECES].kind);
    put_end(draft, wrapping->nodes[i]);
  }
  draft->fresh_end = draft->fresh_loop = 0;
}

static void put_plain_statement(GuessDraft *draft, uint32_t depth, bool may_break) {
  const uint32_t choice = guess_below(draft, 100);
  const GuessKind kind = choice < 20                         ? GUESS_WRITE
                         : choice < 28                       ? GUESS_SWAP
                         : choice < 36 && depth && may_break ? GUESS_BREAK
                                                             : GUESS_ASSIGN;
  const uint32_t node = put_node(draft, kind, 0);
  if (kind == GUESS_WRITE)
    put_value(draft, depth);
  else if (kind != GUESS_BREAK)
    put_target(draft, depth);
  if (kind == GUESS_SWAP)
    put_target(draft, depth);
  if (kind == GUESS_ASSIGN)
    put_update(draft, node + 1, depth, 55);
  put_end(draft, node);
}

static void put_statement(GuessDraft *draft, GuessGap gap) {
  const bool tests = guess_chance(draft, 35);
  const GuessWrapping wrapping = put_wrapping(draft, gap.depth, guess_chance(draft, 15), tests);
  put_plain_statement(draft, wrapping.depth, tests || draft->guess.at[gap.parent].kind == GUESS_IF);
  if (wrapping.count && guess_chance(draft, 12))
    put_plain_statement(draft, wrapping.depth, tests);
  end_wrapping(draft, &wrapping);
}

static bool move_add_statement(GuessDraft *draft) {
  const GuessGap gap = draw_gap(draft);
  put_statement(draft, gap);
  splice(draft, gap.parent, gap.at, 0);
  return true;
}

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
    splice(draft, parent, statement, end - statement);
  } else if (choice < 8) {
    const uint32_t write = put_node(draft, GUESS_WRITE, 0);
    put_new_place(draft, number, depth);
    put_end(draft, write);
    splice(draft, draft->survey->parents[statement], end_of(draft, statement), 0);
  } else if (choice < 68) {
    put_new_place(draft, number, depth);
    replace(draft, at);
  } else {
    const uint32_t node = put_node(draft, guess_draw_operator(draft), 0);
    put_copy(draft, at, end_of(draft, at), depth);
    put_new_place(draft, number, depth);
    put_end(draft, node);
    replace(draft, at);
  }
}

// Past the last local, the number stands for the spare array.
static uint32_t unused_local(const GuessDraft *draft) {
  return FIRST_LOCAL +
         (uint32_t)__builtin_ctz(~draft->survey->variables >> FIRST_LOCAL | 1U << MAX_LOCALS);
}

// Puts the statement that keeps a new variable up to date, and returns whether 0 is a poor start
// for it. Often it gathers the value at `at`, which the variable is to replace.
static bool put_upkeep(GuessDraft *draft, uint32_t number, uint32_t at, uint32_t depth,
                       bool loops) {
  const bool tests = guess_chance(draft, 40);
  const GuessWrapping wrapping = put_wrapping(draft, depth, loops, tests);
  const uint32_t assignment = put_node(draft, GUESS_ASSIGN, 0);
  const uint32_t choice = guess_below(draft, 100);
  put_new_place(draft, number, wrapping.depth);
  const uint32_t value = draft->piece_count;
  if (choice < (tests ? 30U : 4U) || (choice >= 88 && !tests)) {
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
static bool move_add_variable(GuessDraft *draft) {
  const uint32_t at = draw_value(draft);
  const GuessGap gap = draw_gap(draft);
  const uint32_t number = guess_chance(draft, 6) ? FIRST_COUNTER : unused_local(draft);
  use_variable(draft, number, at, 14);
  const bool needs_start =
      put_upkeep(draft, number, at, gap.depth, guess_chance(draft, gap.depth ? 8 : 70));
  splice(draft, gap.parent, gap.at, 0);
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
    splice(draft, start.parent, start.at, 0);
  return true;
}

// A variable that a new loop works out, just before the statement that reads it: a sum, a count,
// the least of something.
static bool move_add_reduction(GuessDraft *draft) {
  const uint32_t at = draw_value(draft);
  const uint32_t number = unused_local(draft);
  const GuessGap gap = gap_before(draft, statement_of(draft, at));
  if (number == FIRST_COUNTER)
    return false;
  use_variable(draft, number, at, gap.depth ? 45 : 0);
  const bool needs_start = put_upkeep(draft, number, at, gap.depth, true);
  splice(draft, gap.parent, gap.at, 0);
  const uint32_t first = draft->piece_count;
  const bool is_zero = !guess_chance(draft, needs_start ? 95 : 20);
  if (gap.depth || !is_zero) {
    put_first_value(draft, number, gap.depth, is_zero);
    prepend_to_splice(draft, first);
  }
  return true;
}

static bool move_replace_statement(GuessDraft *draft) {
  const uint32_t at = draw_statement(draft);
  put_statement(draft, gap_before(draft, at));
  return replace(draft, at);
}

static bool move_drop_statement(GuessDraft *draft) {
  return replace(draft, draw_statement(draft));
}

// The pieces from `first` on do for one constant what the new loop should do for each value of its
// counter. Mostly the loop then starts at that constant.
static void generalize(GuessDraft *draft, uint32_t loop, uint32_t first, uint32_t depth) {
  GuessNode *pieces = draft->pieces;
  int16_t constant = 0;
  uint32_t count = 0;
  for (uint32_t i = first; i < draft->piece_count && i < MAX_PIECES; i++)
    if (pieces[i].kind == GUESS_CONSTANT && !guess_below(draft, ++count))
      constant = pieces[i].value;
  for (uint32_t i = first; i < draft->piece_count && i < MAX_PIECES; i++)
    if (pieces[i].kind == GUESS_CONSTANT && pieces[i].value == constant)
      pieces[i] = (GuessNode){GUESS_VARIABLE, 1, (int16_t)(FIRST_COUNTER + depth)};
  if (count && pieces[loop].kind == GUESS_FOR && pieces[loop + 1].kind == GUESS_CONSTANT &&
      guess_chance(draft, 70))
    pieces[loop + 1].value = constant;
}

// Puts a statement, and perhaps some after it, in a new if or loop. A loop may get one more.
static bool move_wrap_statements(GuessDraft *draft) {
  const uint32_t at = draw_statement(draft);
  const GuessGap gap = gap_before(draft, at);
  const bool loops = guess_chance(draft, 35);
  uint32_t end = end_of(draft, at);
  while (end < end_of(draft, gap.parent) && guess_chance(draft, 45))
    end = end_of(draft, end);
  const GuessWrapping wrapping =
      put_wrapping(draft, gap.depth, loops, !loops || guess_chance(draft, 30));
  const uint32_t copy = draft->piece_count;
  put_copy(draft, at, end, wrapping.depth);
  if (wrapping.depth > gap.depth && guess_chance(draft, 50))
    generalize(draft, wrapping.nodes[0], copy, gap.depth);
  if (guess_chance(draft, loops ? 45 : 15))
    put_plain_statement(draft, wrapping.depth, !loops);
  end_wrapping(draft, &wrapping);
  splice(draft, gap.parent, at, end - at);
  return true;
}

static bool move_unwrap_statement(GuessDraft *draft) {
  const uint32_t at = draw_among(draft, draft->survey->owners, draft->survey->owner_count);
  const uint32_t body = (uint32_t)(guess_body(&draft->guess.at[at]) - draft->guess.at);
  if (!at || body == end_of(draft, at))
    return false;
  put_copy(draft, body, end_of(draft, at), draft->survey->depths[at]);
  return replace(draft, at);
}

static bool move_shift_statement(GuessDraft *draft) {
  const uint32_t at = draw_statement(draft);
  const GuessGap gap = draw_gap(draft);
  replace(draft, at);
  put_copy(draft, at, end_of(draft, at), gap.depth);
  splice(draft, gap.parent, gap.at, 0);
  return true;
}

static bool move_copy_statement(GuessDraft *draft) {
  const uint32_t at = draw_statement(draft);
  const GuessGap gap = draw_gap(draft);
  put_copy(draft, at, end_of(draft, at), gap.depth);
  splice(draft, gap.parent, gap.at, 0);
  return true;
}

// Gives a body another condition or range. An if may become a while, or the reverse.
static bool move_replace_heading(GuessDraft *draft) {
  const uint32_t at = draw_among(draft, draft->survey->owners, draft->survey->owner_count);
  const GuessNode *owner = &draft->guess.at[at];
  const uint32_t body = (uint32_t)(guess_body(owner) - draft->guess.at);
  const uint32_t depth = draft->survey->depths[at];
  const bool loops = guess_is_loop(owner->kind);
  if (!at || body == end_of(draft, at))
    return move_wrap_statements(draft);
  if (owner->kind != GUESS_FOR && guess_chance(draft, 20)) {
    const uint32_t node = put_node(draft, loops ? GUESS_IF : GUESS_WHILE, 0);
    put_copy(draft, at + 1, end_of(draft, at), loops ? depth : depth + 1);
    if (!loops && guess_chance(draft, 75))
      put_plain_statement(draft, depth + 1, false);
    put_end(draft, node);
    return replace(draft, at);
  }
  const GuessWrapping wrapping = put_wrapping(draft, depth, loops, !loops);
  put_copy(draft, body, end_of(draft, at), wrapping.depth);
  end_wrapping(draft, &wrapping);
  return replace(draft, at);
}

static bool make_move(GuessDraft *draft) {
#define X(name, weight) +(weight) // NOLINT(bugprone-macro-parentheses)
  const uint32_t choice = guess_below(draft, 0 GUESS_MOVES(X));
#undef X
#define X(name, weight) move_##name,
  static bool (*const moves[])(GuessDraft *) = {GUESS_MOVES(X)};
#undef X
  uint32_t index = 0;
  uint32_t sum = 0;
#define X(name, weight) index += choice >= (sum += (weight));
  GUESS_MOVES(X)
#undef X
  draft->splice_count = draft->piece_count = draft->assigned = 0;
  draft->fresh_end = draft->fresh_loop = 0;
  draft->fresh_constant = 0;
  return draft->survey->value_count && moves[index](draft) && apply_splices(draft);
}

bool guess_propose(GuessDraft *draft, const Guess *from, const GuessSurvey *survey,
                   uint32_t moves) {
  guess_copy(&draft->guess, from);
  draft->survey = survey;
  draft->focus = 0;
  while (make_move(draft)) {
    if (!--moves)
      return true;
    guess_survey(&draft->guess, &draft->own_survey);
    draft->survey = &draft->own_survey;
  }
  return false;
}

void guess_draw_frame(GuessDraft *draft, int32_t outputs) {
  enum { MOST_PLAIN_WRITES = 6 };
  const bool loops =
      outputs < 0 || outputs > MOST_PLAIN_WRITES || (outputs > 2 && guess_chance(draft, 15));
  draft->own_survey = (GuessSurvey){0};
  draft->survey = &draft->own_survey;
  do {
    draft->piece_count = draft->assigned = 0;
    const uint32_t root = put_node(draft, GUESS_ROOT, 0);
    const GuessWrapping wrapping = put_wrapping(draft, 0, loops, false);
    for (int32_t left = !loops ? outputs : 1 + guess_chance(draft, 15); left > 0; left--) {
      const uint32_t write = put_node(draft, GUESS_WRITE, 0);
      put_leaf(draft, wrapping.depth);
      put_end(draft, write);
    }
    end_wrapping(draft, &wrapping);
    put_end(draft, root);
  } while (draft->piece_count >= MAX_GUESS);
  memcpy(draft->guess.at, draft->pieces, draft->piece_count * sizeof draft->pieces[0]);
}

static bool is_dead(const GuessNode *node, uint32_t dead) {
  return node->kind == GUESS_VARIABLE
             ? dead >> node->value & 1
             : node->kind == GUESS_ELEMENT && dead >> (GUESS_VARIABLES + node->value) & 1;
}

// Copies the subtree down to `to`, without its dead parts, and returns where it ends.
static GuessNode *prune(const GuessNode *from, GuessNode *to, uint32_t dead) {
  const GuessNode node = *from;
  const GuessNode *end = from + node.size;
  const GuessNode *body = guess_has_body(node.kind) ? guess_body(from) : end;
  if ((node.kind == GUESS_ASSIGN || node.kind == GUESS_SWAP) &&
      (is_dead(from + 1, dead) || (node.kind == GUESS_SWAP && is_dead(guess_next(from + 1), dead))))
    return to;
  if (is_dead(from, dead)) {
    *to = (GuessNode){GUESS_CONSTANT, 1, 0};
    return to + 1;
  }
  GuessNode *next = to + 1;
  bool has_body = false;
  for (const GuessNode *child = from + 1, *after; child < end; child = after) {
    const GuessNode *before = next;
    after = guess_next(child);
    next = prune(child, next, dead);
    has_body |= child >= body && next != before;
  }
  *to = (GuessNode){node.kind, (uint8_t)(next - to), node.value};
  return guess_has_body(node.kind) && !has_body ? to : next;
}

void guess_prune(Guess *guess, uint32_t dead) {
  prune(guess->at, guess->at, dead);
}
