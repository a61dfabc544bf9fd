// A deliberately simple enumerator: it runs every program of a space on the plain interpreter and
// prunes nothing. The real search is held to its results.
#ifndef TESTS_SUPPORT_UNPRUNED_H
#define TESTS_SUPPORT_UNPRUNED_H

#include "search/engine.h"

enum { UNPRUNED_LONGEST = 8 };

enum { USES_LOOP = 1, USES_BRANCH = 2, USES_STACK = 4, USES_MEMORY = 8, USES_CALL = 16 };

// What some program does on all of a goal's starts.
typedef struct {
  uint64_t hash;
  uint32_t length;   // of the shortest programs that do it
  uint32_t programs; // how many of those there are
  uint32_t needs;    // what every one of them uses
  uint32_t count;
  Insn example[UNPRUNED_LONGEST];
} ShortestBehaviour;

typedef LIST_OF(ShortestBehaviour) Behaviours;

// The greatest length up to which the goal's space has no more than so many programs.
uint32_t unpruned_reach(const Goal *goal, uint64_t most_programs);

// Every behaviour of a program of up to `length`. Only the starts of the goal's tests are used. In
// a fragment, starts with the same inputs must give the same results.
Behaviours unpruned_behaviours(const Goal *goal, uint32_t length);

void behaviour_code(const ShortestBehaviour *behaviour, Code *code);

// Makes the goal's tests ask for what the code does.
void unpruned_demand(Goal *goal, const Code *code);

#endif
