// The compiler: from a model's tree to several different programs for any machine.
//
// It is not trusted, since whatever it makes is tested and verified, and it makes use of that. It
// *profiles* the model on the tests to learn how wide each value gets, and it *speculates*: it
// fuses loops, turns an array into the stack or drops a check, and keeps the change if the tests
// still pass. A wrong guess comes back as a counterexample, which joins the tests.
//
// Every decision is a *choice* (choices.h), and one setting of them all gives one *variant*. The
// first variant is plain and guesses little. Later ones change a few choices of an earlier one.
// Variants that use loops, memory, the stack and input alike have the same *outline*; the compiler
// keeps the shortest of each outline, since the improver seldom gets from one to another.
//
// A variant passes through these files, in order:
//   lower.c        the tree becomes the intermediate form (ir.h), with calls inlined
//   guesses/       loops are unrolled and fused, and arrays become variables or the stack
//   branchless.c   where the space has no branches, arithmetic takes their place
//   expand.c       bit counts and wide modular products become loops
//   guesses/       loops count down and are rotated
//   words/         64-bit values become words, with stand-ins for what the machine lacks
//   select.c       operations become rows of the table, by what target.c has read from it
//   allocate.c     variables get registers
// simplify.c cleans up between them, and profile.c runs the intermediate form on the tests.
#ifndef SEARCH_COMPILE_COMPILE_H
#define SEARCH_COMPILE_COMPILE_H

#include "problem/spec/spec.h"
#include "search/space/space.h"

// All of it must outlive the compiler.
typedef struct {
  const Model *model;
  const Spec *spec; // only says where inputs and outputs live
  const Contract *contract;
  const Space *space;
  const Cases *tests; // not empty
  uint64_t seed;
} CompileTask;

// For one thread at a time.
typedef struct Compiler Compiler;

Compiler *compiler_new(const CompileTask *task);
void compiler_free(Compiler *compiler);

// Programs that take more steps on a test are still made, but do not stand in the way of others.
void compiler_limit_steps(Compiler *compiler, uint32_t max_steps);
// The case must outlive the compiler. Programs that fail it are forgotten.
void compiler_add_test(Compiler *compiler, const Case *test);
// Compiles one more variant. Returns the work that it took, in the runner's ticks.
uint64_t compiler_step(Compiler *compiler);
// The shortest program that passes the tests, is worth improving and has not been taken yet.
bool compiler_take(Compiler *compiler, Code *code);
// Variants since the last one that gave a new outline or a shorter program, or the last new test.
uint32_t compiler_idle_steps(const Compiler *compiler);
// Why there is no program so far; NULL if there is one.
const char *compiler_failure(const Compiler *compiler);

#endif
