// What the passes of one variant share, and the passes themselves.
#ifndef SEARCH_COMPILE_PASSES_H
#define SEARCH_COMPILE_PASSES_H

#include "search/compile/choices.h"
#include "search/compile/compile.h"
#include "search/compile/ir.h"
#include "search/compile/target.h"

// The work of one instruction in a round of clean-up and in a run, measured against a tick.
enum { TICKS_PER_PASS = 120, TICKS_PER_IR_STEP = 2 };

// A test that the intermediate form is run on.
typedef struct {
  const Case *test;
  uint64_t step_limit; // a few times what the plain model needs
} ProfiledTest;

typedef LIST_OF(ProfiledTest) ProfiledTests;

typedef struct {
  const CompileTask *task;
  const Target *target;
  ProfiledTests *tests;
  Choices choices;
  bool trusts_profile, stack_in_memory;
  bool has_added_loops; // so that a run may take many times the model's steps
  Word free_memory;     // the first cell that no array has
  const char *failure;  // the first reason why this variant cannot be made
  uint64_t ticks;
} Compilation;

// A number below `count`.
static inline uint32_t choose(Compilation *compilation, CompilerChoice kind, uint32_t count) {
  Choices *choices = &compilation->choices;
  return choices->at[kind][choices->made[kind]++ % CHOICES_PER_KIND] % count;
}

// For a guess that is wanted more often than not.
static inline bool choose_mostly(Compilation *compilation, CompilerChoice kind) {
  return choose(compilation, kind, 4) != 0;
}

static inline void give_up(Compilation *compilation, const char *reason) {
  if (!compilation->failure)
    compilation->failure = reason;
}

#define TOO_LONG "its code has more than 256 instructions"

Ir lower_model(Compilation *compilation);
void ir_simplify(Compilation *compilation, Ir *ir);
void restructure(Compilation *compilation, Ir *ir);
void remove_branches(Compilation *compilation, Ir *ir);
void expand_operations(Compilation *compilation, Ir *ir);
void shape_loops(Compilation *compilation, Ir *ir);
void narrow_to_words(Compilation *compilation, Ir *ir);
void roll_up_input(Compilation *compilation, Ir *ir);
void select_rows(Compilation *compilation, Ir *ir);
void allocate_registers(Compilation *compilation, Ir *ir, Code *code);

#endif
