// What the parts of the search of a sketch share. sketch.h defines the words.
#ifndef SEARCH_SKETCH_SEARCH_H
#define SEARCH_SKETCH_SEARCH_H

#include "base/invariant.h"
#include "search/sketch/fillings.h"
#include "search/sketch/tuning.h"
#include "vm/core/liveness.h"

// A test, and what a run on it must keep to.
typedef struct {
  const Case *test;
  uint32_t step_limit, must_read;
  uint32_t patience; // steps that may pass without a read or a write
  bool is_exact;     // every value is found at once, so that every fault shows
  bool is_last;
} SketchTrial;

// The outlines that use `holes` holes, of which so many jump and so many transfer.
typedef struct {
  uint32_t holes, jumps, transfers;
  uint64_t count; // of outlines; it stops growing where no search could end
  uint64_t units, outlines_a_unit;
  uint32_t plan_slices,
      run_slices;        // a slow outline is cut by its plans, and each plan by its splits
  double plans, seconds; // estimates: for each outline, and for all
} OutlineFamily;

// Holes that follow each other are used from the first on, so only their number matters.
typedef struct {
  uint32_t first, least, most;
} HoleRun;

typedef enum { ROLE_COMPUTES, ROLE_TRANSFERS, ROLE_JUMPS, HOLE_ROLE_COUNT } HoleRole;

struct SketchSearch {
  const Goal *goal;
  const Machine *machine;
  SketchStage stage;
  uint32_t named;          // registers that a program may name
  uint32_t free_registers; // of those, the ones that neither the sketch nor the contract names
  uint64_t role_rows[HOLE_ROLE_COUNT], usual_rows;
  // Whether the stage also tries constants from beyond the pool, and whether far ones.
  bool guesses_constants, guesses_far;
  uint32_t fixed_count; // of the lines that are no holes
  HoleRun runs[MAX_OPEN_LINES];
  uint32_t run_count;
  // ways[i][k] counts the ways to use k holes of the runs from i on.
  uint64_t ways[MAX_OPEN_LINES + 1][MAX_OPEN_LINES + 1];
  LIST_OF(OutlineFamily) families;
  // In the likely tier: the weight of all routings, and their work; that is 0 while they are
  // weighed.
  double weight, work;
  uint32_t easy_trials; // most routings pass so many
  SketchTrial trials[MOST_TRIALS];
  uint32_t trial_count;
};

// A run keeps a value in each *cell*: the registers, operands that came from memory, and the flags.
enum {
  CELL_A = MAX_REGISTERS,
  CELL_B,
  CELL_RESULT,
  CELL_ADDRESS,
  CELL_Z,
  CELL_C,
  CELL_N,
  CELL_COUNT
};

typedef enum {
  DO_COPY,
  DO_COMPUTE,
  DO_CHOICE,
  DO_LOAD,  // from address a
  DO_STORE, // b, to address a
  DO_READ,
  DO_WRITE,
  DO_PUSH,
  DO_POP,
  DO_JUMP,
  DO_BRANCH,
  DO_BRANCH_IF, // a is not 0
  DO_CALL,      // pushing a
  DO_RETURN,
  DO_HALT,
  DO_END,
} SketchActionKind;

// A part of an instruction. An operand is a cell, or from CELL_COUNT on a constant of the plan.
typedef struct {
  uint8_t kind, prim, carry;
  uint8_t flags; // the live ones that it writes, or those that a branch reads
  uint8_t dst, choice, condition;
  uint8_t steps; // 1 for an instruction's first action
  uint16_t a, b, target;
} SketchAction;

typedef struct {
  const FillingTable *table;
  uint8_t cells[MAX_RANKS]; // by rank
  uint8_t zero_register;
  uint32_t line;
} SketchChoice;

enum { TARGET_IS_SET = OPEN_ALL + 1 }; // in SketchLine.open: the outline has chosen the target
enum { MOST_DEFINITIONS = 32, MAX_CHOICES = 2 * MAX_OPEN_LINES, ACTIONS_A_LINE = 6 };

typedef struct {
  uint32_t count;
  SketchLine lines[MAX_CODE]; // as the outline has them
  uint32_t open_count;
  uint8_t open[MAX_OPEN_LINES]; // their indices

  // Each line with a row of its kind, its destination and its target. An operand that is open is
  // left out here, but for whether it is in memory.
  Code code;
  uint64_t rows[MAX_CODE];
  Liveness liveness;      // of the flags alone
  bool is_dead[MAX_CODE]; // nothing can read the register that the line writes
  // A set of lines has a bit for each open line, in their order, then one for each fixed line with
  // a result, and the last for the start.
  uint32_t definition[MAX_CODE];
  // For each line and register, the lines whose results may reach it. With none it is zero.
  uint32_t reaching[MAX_CODE + 1][MAX_REGISTERS];
  uint16_t wanted[MAX_CODE]; // in the likely tier: the registers that written lines may read later

  SketchAction actions[ACTIONS_A_LINE * MAX_CODE + 1];
  uint16_t first_action[MAX_CODE + 1];
  SketchChoice choices[MAX_CHOICES];
  uint32_t action_count, choice_count, constant_count;
} SketchPlan;

enum { KNOWN_VALUE = ALL_FLAGS + 1, BY_CHOICE = PRIM_COUNT, BY_LOAD };

// What one executed instruction gave, as far as it is known. Values refer to each other by index.
// An entry of the stack is one too: `a` is what it holds, `b` the entry below, and `flags` says
// whether a call made it. So is a store: of `a` to address `word`, after the store `b`.
typedef struct {
  Word word;
  uint8_t known; // KNOWN_VALUE, and each flag
  uint8_t flags, prim, carry;
  // Its operands. BY_CHOICE: the place of its ranks' values, and the choice. BY_LOAD: the address,
  // and the latest store.
  uint32_t a, b;
} LazyValue;

// One run on one test. It is copied at each split.
typedef struct {
  uint32_t cells[CELL_COUNT];
  const SketchTrial *trial;
  uint32_t at, steps, steps_at_traffic, reads, writes, top, depth, stores;
  uint32_t checked;                 // of the outputs, and then of the result registers
  uint32_t value_count, rank_count; // of the runner's arrays, in use
  uint32_t first_output, snapshots; // likewise
  uint32_t stamp, next_snapshot;    // a cell of memory counts if it has this stamp
  float branches;                   // about how many runs like it there are; 0 once in a slice
  bool has_ended, has_snapshot;
} LazyRun;

// Both arrays of values must have room for so many.
static inline uint32_t lazy_run_size(const LazyRun *run) {
  return run->value_count > run->rank_count ? run->value_count : run->rank_count;
}

// Fillings that give the same answer, and what that says of the value asked for.
typedef struct {
  FillingSet set;
  Word word;
  uint8_t known, flags;
} FillingClass;

typedef struct {
  uint32_t value, choice, count;
  const FillingClass *classes;
} ChoiceSplit;

// Memory that is given back in the reverse of the order in which it was taken.
typedef struct SplitChunk SplitChunk;
typedef struct {
  SplitChunk *chunk;
  size_t used;
} SplitMark;

typedef struct {
  uint32_t value, stamp;
} LazyCell;

// What to put back when a split moves on to its next class.
typedef struct {
  uint32_t index; // of a value, or of a cell of memory
  bool in_memory;
  uint8_t known;
  LazyCell cell;
} LazyUndo;

enum { FIRST_LAZY_VALUES = 1 << 12, MOST_LAZY_VALUES = 1 << 19, MOST_SNAPSHOTS = 512 };

// Deals pieces of work out in turn, among units that all see the same pieces in the same order.
typedef struct {
  uint32_t own, count, dealt;
} Slicer;

static inline bool slicer_takes(Slicer *slicer) {
  return slicer->dealt++ % slicer->count == slicer->own;
}

struct SketchRunner {
  const SketchSearch *search;
  const StripKernel *kernel;
  Worker *worker; // these two are NULL for a sample, which drops its survivors
  SketchOffer *offer;
  uint32_t bits;
  const Start *start; // of the run that is going on
  FillingTables tables;
  SketchPlan plan;
  FillingSet sets[MAX_CHOICES];
  uint32_t surprise_left; // that the sets may add to that of their likeliest fillings
  ChoiceSplit split;      // the latest

  LazyValue *values;
  uint32_t *rank_values;
  uint32_t room; // in each of those
  LazyCell *memory;
  LazyRun *snapshots;
  Words outputs;
  LIST_OF(LazyUndo) undo;
  SplitChunk *first_chunk;
  SplitMark mark;
  Words masks, results, slots; // room for one split
  Program program;             // gives the starting memory, and holds a survivor
  Run run;

  Slicer plan_slicer, run_slicer;
  uint64_t work, next_poll, work_limit, plan_limit, candidates;
  // The work that the routing in hand has been granted, or 0; and the most trials that it has
  // passed.
  uint64_t routing_work;
  uint32_t most_passed;
  double weight, weight_passed; // of the routings so far; and each times the trials that it passed
  uint32_t counterexample_depth;
  bool accepted, stopped, avoids_splits;
};

static inline bool sketch_is_hole(const SketchLine *line) {
  return line->optional || (line->open & OPEN_ALL) == OPEN_ALL;
}

// Whether the row leaves something for later lines: in a register, the flags, memory or the stack.
static inline bool op_has_result(const Op *op) {
  return op->dst || op->flags || op->kind == OP_PUSH;
}

// Whether one of several equally long programs will do.
static inline bool sketch_prunes(const SketchSearch *search, Rule rule) {
  return goal_uses(search->goal, rule) && !search->goal->all;
}

// False if a hole has no row for its role.
bool sketch_make_outline(const SketchSearch *search, const OutlineFamily *family, uint64_t number,
                         SketchPlan *plan);
void sketch_choose_trials(SketchSearch *search);                         // trials.c
void sketch_try_outline(SketchRunner *runner);                           // plans.c
void sketch_try_destinations(SketchRunner *runner, bool sees_addresses); // destinations.c
bool sketch_compile(SketchRunner *runner);  // actions.c; false if a choice is empty
void sketch_run_plan(SketchRunner *runner); // run/classes.c
void sketch_run_sets(SketchRunner *runner);
void sketch_poll(SketchRunner *runner);
void sketch_make_room(SketchRunner *runner, uint32_t room); // runner.c
// sketch_search_run, with the unit's number in its family.
SketchOutcome sketch_run_unit(const SketchSearch *search, const OutlineFamily *family,
                              uint64_t unit, double limit, SketchRunner *runner);

// samples.c
void sketch_share_work(SketchSearch *search, double seconds); // among the likely tier's routings
void sketch_merge_slices(SketchSearch *search); // where they are far quicker than estimated

// likely/
void sketch_find_wanted(SketchRunner *runner); // before the destinations are chosen
void sketch_try_routings(SketchRunner *runner);
void sketch_reward_routing(SketchRunner *runner); // for passing one more trial than before
void sketch_trim_sets(SketchRunner *runner);      // to what `surprise_left` allows

// run/splits.c
void *split_take(SketchRunner *runner, size_t count, size_t size);
void split_chunks_free(SplitChunk *chunk);

static inline uint8_t flags_of_word(Word word, uint32_t bits) {
  return (uint8_t)((word == 0 ? FLAG_Z : 0) | (word >> (bits - 1) ? FLAG_N : 0));
}

#endif
