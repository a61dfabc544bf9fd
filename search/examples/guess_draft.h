// Random changes to a guess. As with the improver's moves, none need be right, but each is shaped
// so that it often makes sense: a new variable comes with the statement that sets it and a place
// that reads it.
#ifndef SEARCH_EXAMPLES_GUESS_DRAFT_H
#define SEARCH_EXAMPLES_GUESS_DRAFT_H

#include "base/random.h"
#include "search/examples/guess.h"

enum { MAX_HINTS = 16, SAMPLED_INPUTS = 64, MAX_SPLICES = 4, MAX_PIECES = 512 };

// What a guess for one layout can name.
typedef struct {
  uint32_t field_count, array_count, bound_count, target_count;
  uint8_t lengths[MAX_LAYOUT_ARRAYS]; // the variable with each list's length
  uint8_t fields[MAX_FIELDS];         // the variables worth reading
  uint8_t bounds[MAX_FIELDS];         // those that a loop may well count to
  uint8_t targets[MAX_FIELDS];        // those that may be assigned
  uint32_t hint_count;
  int16_t hints[MAX_HINTS];       // constants that the examples suggest
  int16_t inputs[SAMPLED_INPUTS]; // values of the examples, which lie near any threshold
} GuessVocabulary;

// The places of a guess where a change can be made.
typedef struct {
  uint8_t parents[MAX_GUESS];
  uint8_t depths[MAX_GUESS]; // how many counters a node may name
  uint32_t value_count, statement_count, owner_count, local_count;
  uint8_t values[MAX_GUESS];     // the expressions, but for targets
  uint8_t statements[MAX_GUESS]; // but for the root
  uint8_t owners[MAX_GUESS];     // the nodes with a body
  uint8_t locals[MAX_LOCALS + 1];
  uint32_t constant_count;
  int16_t constants[MAX_GUESS]; // those above 2
  uint32_t variables;           // a bit for each that it names
  bool has_spare;
} GuessSurvey;

// Replaces `removed` nodes at `at`, which are children of `parent`, by some of the draft's pieces.
typedef struct {
  uint32_t parent, at, removed, first, count;
} GuessSplice;

typedef struct {
  const GuessVocabulary *vocabulary;
  Random random;
  const GuessSurvey *survey; // of `guess`
  Guess guess;
  uint32_t focus, focus_end; // the nodes that the last move wrote
  // What the move has just brought in and should make use of: the pieces of a value, if `fresh_end`
  // is not 0, or else the counter of the loop at depth `fresh_loop`, if that is not 0.
  uint32_t fresh, fresh_end, fresh_loop;
  int32_t fresh_constant; // or 0
  uint32_t assigned;      // the new variable, or 0
  uint32_t splice_count, piece_count;
  GuessSplice splices[MAX_SPLICES];
  GuessNode pieces[MAX_PIECES]; // new subtrees, one after another
  GuessSurvey own_survey;
} GuessDraft;

void guess_vocabulary(const InputLayout *layout, const Case *const *examples,
                      uint32_t example_count, uint32_t bits, GuessVocabulary *vocabulary);
void guess_survey(const Guess *guess, GuessSurvey *survey);

// Makes the draft a *frame*: a first guess that writes as many values as the examples suggest.
// `outputs` is their number where every example has the same, and else negative.
void guess_draw_frame(GuessDraft *draft, int32_t outputs);
// Makes the draft a copy of `from` after so many moves. False if one of them did not apply.
bool guess_propose(GuessDraft *draft, const Guess *from, const GuessSurvey *survey, uint32_t moves);
// Drops empty bodies, and the variables and arrays in `dead` (see FlatGuess). A read of one gives
// 0.
void guess_prune(Guess *guess, uint32_t dead);

// The rest is for the moves (guess_moves.h). Functions named put_ add to the pieces.

static inline uint32_t guess_below(GuessDraft *draft, uint32_t bound) {
  return random_below(&draft->random, bound);
}

static inline bool guess_chance(GuessDraft *draft, uint32_t percent) {
  return guess_below(draft, 100) < percent;
}

// A node whose children are put next. Once they are, pass the result to put_end.
static inline uint32_t put_node(GuessDraft *draft, uint32_t kind, int32_t value) {
  draft->pieces[draft->piece_count % MAX_PIECES] = (GuessNode){(uint8_t)kind, 1, (int16_t)value};
  return draft->piece_count++;
}

static inline void put_end(GuessDraft *draft, uint32_t node) {
  draft->pieces[node % MAX_PIECES].size = (uint8_t)(draft->piece_count - node);
}

// The nodes `first` to `end` of the guess, for a place at another depth.
void put_copy(GuessDraft *draft, uint32_t first, uint32_t end, uint32_t depth);
void put_pieces_again(GuessDraft *draft, uint32_t first, uint32_t end);
GuessKind guess_draw_operator(GuessDraft *draft);
void put_constant(GuessDraft *draft);
void put_element(GuessDraft *draft, uint32_t array, uint32_t depth);
void put_varying_leaf(GuessDraft *draft, uint32_t depth);
void put_leaf(GuessDraft *draft, uint32_t depth); // or an element
void put_value(GuessDraft *draft, uint32_t depth);
void put_second_operand(GuessDraft *draft, GuessKind kind, uint32_t depth);
void put_condition(GuessDraft *draft, uint32_t depth);
void put_target(GuessDraft *draft, uint32_t depth);
// A loop's node and its bounds or condition, with the body yet to come. A while may test a target,
// which `target` is then the piece of; else that is 0.
uint32_t put_loop(GuessDraft *draft, uint32_t depth, uint32_t *target);

#endif
