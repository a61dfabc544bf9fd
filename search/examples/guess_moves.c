// Splicing, the choice of places, and the moves that change values.
#include "search/examples/guess_moves.h"

#include <stdlib.h>

void guess_splice(GuessDraft *draft, uint32_t parent, uint32_t at, uint32_t removed) {
  const GuessSplice *last = draft->splice_count ? &draft->splices[draft->splice_count - 1] : NULL;
  const uint32_t first = last ? last->first + last->count : 0;
  draft->splices[draft->splice_count++] =
      (GuessSplice){parent, at, removed, first, draft->piece_count - first};
}

bool guess_replace(GuessDraft *draft, uint32_t at) {
  guess_splice(draft, draft->survey->parents[at], at, draft->guess.at[at].size);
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
uint32_t guess_draw_among(GuessDraft *draft, const uint8_t *places, uint32_t count) {
  uint32_t at = places[guess_below(draft, count)];
  for (uint32_t tries = 0;
       tries < 3 && draft->focus && (at < draft->focus || at > draft->focus_end); tries++)
    at = places[guess_below(draft, count)];
  return at;
}

// Loops' bounds are seldom what is wrong.
uint32_t guess_draw_value(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  for (uint32_t tries = 0;; tries++) {
    const uint32_t at = guess_draw_among(draft, survey->values, survey->value_count);
    const uint32_t above = draft->guess.at[survey->parents[at]].kind;
    if (tries == 2 || (above != GUESS_FOR && above != GUESS_ELEMENT))
      return at;
  }
}

uint32_t guess_draw_statement(GuessDraft *draft) {
  return guess_draw_among(draft, draft->survey->statements, draft->survey->statement_count);
}

// More often inside a loop than outside, and seldom at the very end, where only a write matters.
GuessGap guess_draw_gap(GuessDraft *draft) {
  const GuessSurvey *survey = draft->survey;
  for (uint32_t tries = 0;; tries++) {
    GuessGap gap = gap_before(draft, guess_draw_statement(draft));
    if (guess_below(draft, survey->statement_count + survey->owner_count) < survey->owner_count) {
      const uint32_t owner = guess_draw_among(draft, survey->owners, survey->owner_count);
      gap = (GuessGap){owner, end_of(draft, owner),
                       survey->depths[owner] + guess_is_loop(draft->guess.at[owner].kind)};
    }
    if (gap.depth || tries > (gap.at == end_of(draft, 0)))
      return gap;
  }
}

bool guess_replace_value(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
  put_value(draft, draft->survey->depths[at]);
  return guess_replace(draft, at);
}

static bool is_commutative(GuessKind kind) {
  return !(kind == GUESS_SUB || kind == GUESS_DIV || kind == GUESS_REM || kind == GUESS_SHL ||
           kind == GUESS_SHR || kind == GUESS_LT || kind == GUESS_LE);
}

bool guess_wrap_value(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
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
  return guess_replace(draft, at);
}

// Sums of products are common, and neither factor is of use alone.
bool guess_add_product(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
  const uint32_t depth = draft->survey->depths[at];
  const bool replaces = guess_chance(draft, 25);
  const uint32_t sum =
      replaces ? 0 : put_node(draft, guess_chance(draft, 75) ? GUESS_ADD : GUESS_SUB, 0);
  if (!replaces)
    put_copy(draft, at, end_of(draft, at), depth);
  const uint32_t product = put_node(draft, GUESS_MUL, 0);
  put_varying_leaf(draft, depth);
  put_leaf(draft, depth);
  put_end(draft, product);
  if (!replaces)
    put_end(draft, sum);
  return guess_replace(draft, at);
}

// Gives a comparison a second one, which must hold too or will do instead.
bool guess_widen_condition(GuessDraft *draft) {
  const uint32_t at =
      guess_draw_among(draft, draft->survey->owners, draft->survey->owner_count) + 1;
  const uint32_t kind = draft->guess.at[at].kind;
  if (at == 1 || draft->guess.at[at - 1].kind == GUESS_FOR)
    return guess_wrap_value(draft);
  const bool is_truth = kind >= GUESS_LT && kind <= GUESS_NE;
  const uint32_t node = put_node(draft,
                                 guess_chance(draft, 50) ? GUESS_OR
                                 : is_truth              ? GUESS_AND
                                                         : GUESS_MUL,
                                 0);
  put_copy(draft, at, end_of(draft, at), draft->survey->depths[at]);
  put_condition(draft, draft->survey->depths[at]);
  put_end(draft, node);
  return guess_replace(draft, at);
}

bool guess_unwrap_value(GuessDraft *draft) {
  const uint32_t at = guess_draw_value(draft);
  const uint32_t parent = draft->survey->parents[at];
  const uint32_t above = draft->survey->parents[parent];
  if (guess_is_statement(draft->guess.at[parent].kind) ||
      draft->guess.at[above].kind == GUESS_SWAP ||
      (draft->guess.at[above].kind == GUESS_ASSIGN && parent == above + 1))
    return false;
  put_copy(draft, at, end_of(draft, at), draft->survey->depths[at]);
  return guess_replace(draft, parent);
}

// Changes an operator, the order of its operands, a constant by a little, or a loop's range.
bool guess_change_node(GuessDraft *draft) {
  const uint32_t at = 1 + guess_below(draft, draft->guess.at[0].size - 1U);
  GuessNode *node = &draft->guess.at[at];
  const uint32_t depth = draft->survey->depths[at];
  if (node->kind == GUESS_CONSTANT) {
    const int32_t step = 1 + (int32_t)guess_below(draft, 1 + ((32 + (uint32_t)abs(node->value)) >>
                                                              guess_below(draft, 8)));
    node->value = (int16_t)(node->value + (guess_chance(draft, 50) ? step : -step));
  } else if (node->kind == GUESS_FOR) {
    node->value = (int16_t)guess_below(draft, (FOR_DOWNWARD | FOR_INCLUSIVE) + 1);
  } else if (node->kind == GUESS_ASSIGN) {
    put_target(draft, depth);
    return guess_replace(draft, at + 1);
  } else if (node->kind < GUESS_OPERATOR_COUNT) {
    const uint32_t second = end_of(draft, at + 1);
    const bool compares = node->kind >= GUESS_LT && guess_chance(draft, 80);
    node->kind =
        (uint8_t)(compares ? GUESS_LT + guess_below(draft, 4) : guess_draw_operator(draft));
    if (guess_chance(draft, 35)) {
      put_copy(draft, second, end_of(draft, at), depth);
      put_copy(draft, at + 1, second, depth);
      guess_splice(draft, at, at + 1, node->size - 1U);
    }
  } else if (node->kind == GUESS_VARIABLE && draft->guess.at[at - 1].kind != GUESS_ASSIGN &&
             draft->guess.at[draft->survey->parents[at]].kind != GUESS_SWAP) {
    put_leaf(draft, depth);
    return guess_replace(draft, at);
  } else {
    return guess_replace_value(draft);
  }
  return true;
}

static bool make_move(GuessDraft *draft) {
#define X(name, weight) +(weight) // NOLINT(bugprone-macro-parentheses)
  const uint32_t choice = guess_below(draft, 0 GUESS_MOVES(X));
#undef X
#define X(name, weight) guess_##name,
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
