// Runs a guess on many examples at once, one in each vector lane, and scores what it writes.
//
// A guess is first flattened into *steps*, which work on *slots* of one value for each lane. All
// lanes take the same steps: an if or a loop only masks those that it does not apply to. A *batch*
// is up to 32 examples, stored as *columns* of 32 lanes each.
#ifndef SEARCH_EXAMPLES_GUESS_RUN_H
#define SEARCH_EXAMPLES_GUESS_RUN_H

#include "search/examples/guess.h"

enum {
  BATCH_LANES = 32,
  GUESS_SLOTS = GUESS_VARIABLES + 2 * MAX_GUESS,
  MOST_LIST_LENGTH = 1024, // and as many outputs; longer examples are left to the driver's tests
  NEAR_LEVELS = 4,
};

// An example's error is at most FULL_ERROR. Each output earns up to MATCH_CREDIT, and the credit
// is shared by the outputs written and those expected, so that too many cost as too few do.
enum {
  MATCH_CREDIT = 8,
  OUTPUT_ERROR = 128, // with no credit
  COUNT_ERROR = 12,   // more for the wrong number of outputs, or for a run that fails
  EXAMPLE_ERROR = 20, // and more for anything but a wholly right answer
  FULL_ERROR = OUTPUT_ERROR + COUNT_ERROR + EXAMPLE_ERROR,
  FULL_WEIGHT = 8, // of an example; errors are multiplied by the weight
};

// The steps that are not named here are the operators, GUESS_ABS and GUESS_CHOOSE.
typedef enum {
  STEP_COPY = GUESS_KIND_COUNT,
  STEP_LOAD,  // dst = array c at a
  STEP_STORE, // array c at a = b
  STEP_WRITE,
  STEP_IF,     // keeps the mask in dst, and goes to c if a is 0 in every lane
  STEP_END_IF, // takes the mask from a
  STEP_BREAK,
  STEP_LOOP,  // keeps the mask in b, sets the counter dst to a plus `adjust`, and goes to c
  STEP_UP,    // counts dst up, and goes to c while it is below a plus `adjust`
  STEP_DOWN,  // counts dst down, and goes to c while it is at least a
  STEP_COUNT, // counts dst up
  STEP_WHILE, // goes to c while a is not 0; like the other two, it then takes the mask from b
  STEP_END,
} GuessStepKind;

typedef struct {
  uint8_t kind, dst, a, b, c;
  int8_t adjust;
} GuessStep;

typedef struct {
  bool is_unsigned;
  uint32_t price;         // of the guess, in bits
  uint32_t arrays_stored; // a bit for each
  // The variables that are never read, or read only as their first 0. The arrays' bits follow.
  uint32_t dead;
  bool has_empty_body;
  uint32_t constant_count;
  int16_t constants[MAX_GUESS]; // they go to the last slots, from the last one down
  GuessStep steps[2 * MAX_GUESS];
} FlatGuess;

// False if the guess names a counter or breaks outside its loop, or has a loop that cannot
// end.
bool guess_flatten(const Guess *guess, FlatGuess *flat);

// The columns with one run's input. Only a layout with passes has more than one run.
typedef struct {
  uint32_t fields; // a column for each field, after one with the mask of the lanes that take part
  uint32_t lengths[MAX_LAYOUT_ARRAYS], values[MAX_LAYOUT_ARRAYS], longest[MAX_LAYOUT_ARRAYS];
} BatchPass;

typedef struct {
  uint32_t lane_bits, word_bits;
  uint32_t count, field_count, array_count;
  uint32_t largest;                // the most values that an example reads and writes
  uint32_t weights, output_counts; // columns
  uint32_t outputs, most_outputs;  // the first column, and how many there are
  uint32_t pass_count;
  BatchPass *passes;
  void *columns;
} ExampleBatch;

// `weights` may be NULL for full ones. The examples must fit the layout.
void example_batch_fill(ExampleBatch *batch, const InputLayout *layout, uint32_t word_bits,
                        const Case *const *examples, const uint8_t *weights, uint32_t count);
void example_batch_free(ExampleBatch *batch);

typedef struct {
  // A wrong output earns `near_credit` for each of these distances that it is within.
  Word near[NEAR_LEVELS];
  uint32_t near_credit;
  // A wrong output is taken as one too many and not as a wrong value, and an output may match the
  // one after the next that is expected. That suits tasks that filter.
  bool aligns;
  bool is_strict; // a run fails if it reads the 0 before or after a list
} GuessScoring;

typedef struct {
  uint32_t error;         // over all examples, by their weights
  uint32_t wrong, failed; // a bit for each example; a run that fails is wrong too
  uint32_t turns;         // of loops
  uint32_t steps;
} GuessOutcome;

// One thread's slots and arrays.
void *guess_workspace_new(void);

// Loops may turn `most_turns` times in all.
typedef GuessOutcome GuessKernel(const FlatGuess *flat, const ExampleBatch *batch,
                                 const GuessScoring *scoring, uint32_t most_turns, void *workspace);
GuessKernel *guess_kernel(uint32_t word_bits);

#endif
