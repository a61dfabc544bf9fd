// New statements, and the moves that change statements, ifs and loops.
#include "search/examples/guess_moves.h"

// The target, which ends at piece `end`, changed by something.
static void put_change(GuessDraft *draft, uint32_t target, uint32_t end, uint32_t depth,
                       bool counts) {
  const GuessKind kind =
      guess_chance(draft, counts ? 75 : 25) ? GUESS_ADD : guess_draw_operator(draft);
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
  if (kind == GUESS_ADD && guess_chance(draft, counts ? 60 : 15))
    put_node(draft, GUESS_CONSTANT, counts && guess_chance(draft, 20) ? -1 : 1);
  else
    put_second_operand(draft, kind, depth);
  put_end(draft, node);
}

// The value for a target that has just been put: a change, or else a fresh start as with the length
// of a run, or another change.
void put_either(GuessDraft *draft, uint32_t target, uint32_t depth) {
  const uint32_t end = draft->piece_count;
  const uint32_t choose = put_node(draft, GUESS_CHOOSE, 0);
  const uint32_t choice = guess_below(draft, 100);
  put_condition(draft, depth);
  put_change(draft, target, end, depth, true);
  if (choice < 25)
    put_change(draft, target, end, depth, true);
  else if (choice < 70)
    put_node(draft, GUESS_CONSTANT, (int32_t)(choice % 2));
  else
    put_leaf(draft, depth);
  put_end(draft, choose);
}

// Likewise, but mostly a plain change.
void put_update(GuessDraft *draft, uint32_t target, uint32_t depth, uint32_t percent) {
  if (!guess_chance(draft, percent))
    put_value(draft, depth);
  else if (depth && guess_chance(draft, 8))
    put_either(draft, target, depth);
  else
    put_change(draft, target, draft->piece_count, depth, false);
}

GuessWrapping put_wrapping(GuessDraft *draft, uint32_t depth, bool loops, bool tests) {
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

void end_wrapping(GuessDraft *draft, const GuessWrapping *wrapping) {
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

bool guess_add_statement(GuessDraft *draft) {
  const GuessGap gap = guess_draw_gap(draft);
  put_statement(draft, gap);
  guess_splice(draft, gap.parent, gap.at, 0);
  return true;
}

bool guess_replace_statement(GuessDraft *draft) {
  const uint32_t at = guess_draw_statement(draft);
  put_statement(draft, gap_before(draft, at));
  return guess_replace(draft, at);
}

bool guess_drop_statement(GuessDraft *draft) {
  return guess_replace(draft, guess_draw_statement(draft));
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
bool guess_wrap_statements(GuessDraft *draft) {
  const uint32_t at = guess_draw_statement(draft);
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
  guess_splice(draft, gap.parent, at, end - at);
  return true;
}

bool guess_unwrap_statement(GuessDraft *draft) {
  const uint32_t at = guess_draw_among(draft, draft->survey->owners, draft->survey->owner_count);
  const uint32_t body = (uint32_t)(guess_body(&draft->guess.at[at]) - draft->guess.at);
  if (!at || body == end_of(draft, at))
    return false;
  put_copy(draft, body, end_of(draft, at), draft->survey->depths[at]);
  return guess_replace(draft, at);
}

bool guess_shift_statement(GuessDraft *draft) {
  const uint32_t at = guess_draw_statement(draft);
  const GuessGap gap = guess_draw_gap(draft);
  guess_replace(draft, at);
  put_copy(draft, at, end_of(draft, at), gap.depth);
  guess_splice(draft, gap.parent, gap.at, 0);
  return true;
}

bool guess_copy_statement(GuessDraft *draft) {
  const uint32_t at = guess_draw_statement(draft);
  const GuessGap gap = guess_draw_gap(draft);
  put_copy(draft, at, end_of(draft, at), gap.depth);
  guess_splice(draft, gap.parent, gap.at, 0);
  return true;
}

// Gives a body another condition or range. An if may become a while, or the reverse.
bool guess_replace_heading(GuessDraft *draft) {
  const uint32_t at = guess_draw_among(draft, draft->survey->owners, draft->survey->owner_count);
  const GuessNode *owner = &draft->guess.at[at];
  const uint32_t body = (uint32_t)(guess_body(owner) - draft->guess.at);
  const uint32_t depth = draft->survey->depths[at];
  const bool loops = guess_is_loop(owner->kind);
  if (!at || body == end_of(draft, at))
    return guess_wrap_statements(draft);
  if (owner->kind != GUESS_FOR && guess_chance(draft, 20)) {
    const uint32_t node = put_node(draft, loops ? GUESS_IF : GUESS_WHILE, 0);
    put_copy(draft, at + 1, end_of(draft, at), loops ? depth : depth + 1);
    if (!loops && guess_chance(draft, 75))
      put_plain_statement(draft, depth + 1, false);
    put_end(draft, node);
    return guess_replace(draft, at);
  }
  const GuessWrapping wrapping = put_wrapping(draft, depth, loops, !loops);
  put_copy(draft, body, end_of(draft, at), wrapping.depth);
  end_wrapping(draft, &wrapping);
  return guess_replace(draft, at);
}
