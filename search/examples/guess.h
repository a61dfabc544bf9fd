// A *guess* is a small structured program that may explain the examples: assignments, ifs and loops
// over variables and arrays, as in a model. The climber searches among guesses and not among
// machine programs, since one change to a guess is one idea, such as "only if it is greater", where
// a machine program needs three changes that are useless apart.
//
// A guess does not read. Its input has been laid out for it (search/space/layout.h): field k is
// variable k, which for a list holds its length, and the lists' values are in the first arrays.
// Other variables, and the spare array, start as 0. Just before and after a list's values stands a
// 0 too. Arithmetic wraps as the lanes do. A run *fails* on any other index out of range, a
// division by zero, a shift count that C does not allow, or too many turns of its loops.
//
// The tree is stored in prefix order, so that a subtree is a run of nodes and changes are splices.
#ifndef SEARCH_EXAMPLES_GUESS_H
#define SEARCH_EXAMPLES_GUESS_H

#include "base/text.h"
#include "search/space/layout.h"

#include <string.h>

enum {
  MAX_GUESS = 96, // nodes
  FIRST_LOCAL = MAX_FIELDS,
  MAX_LOCALS = 5,
  FIRST_COUNTER = FIRST_LOCAL + MAX_LOCALS, // of the outermost loop; the next loop has the next
  MAX_LOOP_DEPTH = 3,
  GUESS_VARIABLES = FIRST_COUNTER + MAX_LOOP_DEPTH,
  SPARE_ARRAY = MAX_LAYOUT_ARRAYS,
  GUESS_ARRAYS,
  SPARE_LENGTH = 128,
};

// Each binary operator with its spelling in C, how often it is drawn, and its price in bits.
#define GUESS_OPERATORS(X)                                                                         \
  X(ADD, "+", 18, 2)                                                                               \
  X(SUB, "-", 14, 2)                                                                               \
  X(MUL, "*", 10, 3)                                                                               \
  X(DIV, "/", 6, 4)                                                                                \
  X(REM, "%", 6, 4)                                                                                \
  X(MIN, "min", 5, 4)                                                                              \
  X(MAX, "max", 5, 4)                                                                              \
  X(AND, "&", 2, 4)                                                                                \
  X(OR, "|", 1, 5)                                                                                 \
  X(XOR, "^", 1, 5)                                                                                \
  X(SHL, "<<", 1, 5)                                                                               \
  X(SHR, ">>", 1, 5)                                                                               \
  X(LT, "<", 3, 2)                                                                                 \
  X(LE, "<=", 1, 2)                                                                                \
  X(EQ, "==", 3, 2)                                                                                \
  X(NE, "!=", 2, 2)

typedef enum {
#define X(name, spelling, weight, price) GUESS_##name,
  GUESS_OPERATORS(X)
#undef X
      GUESS_CONSTANT, // `value`
  GUESS_VARIABLE,     // number `value`
  GUESS_ELEMENT,      // of array `value`, at its child
  GUESS_ABS,
  GUESS_CHOOSE, // first ? second : third
  // Statements. A *target* is a variable or an element. A *body* is any number of statements.
  GUESS_ASSIGN, // a target and a value
  GUESS_SWAP,   // two targets
  GUESS_WRITE,
  GUESS_BREAK,
  GUESS_IF,    // a condition and a body
  GUESS_WHILE, // a condition and a body; its counter counts from 0
  GUESS_FOR,   // the low bound, the high bound and a body; `value` has the FOR_ bits
  GUESS_ROOT,  // a body
  GUESS_KIND_COUNT
} GuessKind;

enum { GUESS_OPERATOR_COUNT = GUESS_CONSTANT };
enum { FOR_DOWNWARD = 1, FOR_INCLUSIVE = 2 }; // the latter: the high bound is in the range

typedef struct {
  uint8_t kind; // a GuessKind
  uint8_t size; // of its subtree, itself included
  int16_t value;
} GuessNode;

// The root is node 0.
typedef struct {
  bool is_unsigned; // how values are compared and divided; loops' bounds are always signed
  GuessNode at[MAX_GUESS];
} Guess;

static inline bool guess_is_statement(uint32_t kind) {
  return kind >= GUESS_ASSIGN;
}

static inline bool guess_is_loop(uint32_t kind) {
  return kind == GUESS_WHILE || kind == GUESS_FOR;
}

static inline bool guess_has_body(uint32_t kind) {
  return kind >= GUESS_IF;
}

static inline const GuessNode *guess_next(const GuessNode *node) {
  return node + node->size;
}

static inline const GuessNode *guess_body(const GuessNode *node) {
  return node->kind == GUESS_ROOT  ? node + 1
         : node->kind == GUESS_FOR ? guess_next(guess_next(node + 1))
                                   : guess_next(node + 1);
}

static inline void guess_copy(Guess *to, const Guess *from) {
  to->is_unsigned = from->is_unsigned;
  memcpy(to->at, from->at, from->at[0].size * sizeof from->at[0]);
}

// What printing needs to know of the examples.
typedef struct {
  const InputLayout *layout;
  uint32_t bits;      // of the lanes: 16 or 32
  uint32_t word_bits; // of the machine, which may be one less
  uint32_t capacity;  // of each list
  bool is_padded;     // the guess reads the 0 before or after a list
} GuessSetting;

// Writes the guess as a model, with the statements that read its input.
void guess_print(const Guess *guess, const GuessSetting *setting, Text *text);

#endif
