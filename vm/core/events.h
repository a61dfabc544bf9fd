// What one step did, told to whoever watches a run. An interpreter reports what cannot be seen in
// the Run afterwards. The watcher finds the other kinds by comparing the Run with the one before.
#ifndef VM_CORE_EVENTS_H
#define VM_CORE_EVENTS_H

#include "vm/core/run.h"

// X(NAME, key, how many of `a` and `b` it uses), in the order in which a step's events are shown.
// Values are as the machine shows them. A line is 0 where the target lies outside the source.
#define STEP_EVENTS(X)                                                                             \
  X(FIRST_VALUE, "first", 2)     /* before any step: register a starts as b */                     \
  X(READ, "read", 1)             /* the word */                                                    \
  X(LOAD, "load", 2)             /* the address and the value */                                   \
  X(POP, "pop", 1)               /* the value */                                                   \
  X(DIFFERENCE, "difference", 2) /* a comparison that sets the flags by a - b */                   \
  X(COMPARISON, "comparison", 2) /* one that is exact */                                           \
  X(REGISTER, "register", 2)     /* its number and its new value */                                \
  X(FLAG, "flag", 2)             /* its bit's number and its new value */                          \
  X(OVERFLOW, "overflow", 1)     /* the true result, which does not fit a signed word */           \
  X(STORE, "store", 2)           /* the address and the value */                                   \
  X(PUSH, "push", 1)             /* the value */                                                   \
  X(DEPTH, "depth", 1)           /* of the stack, if more than pushes and pops have moved it */    \
  X(OUTPUT, "output", 1)         /* the value */                                                   \
  X(JUMP, "jump", 1)             /* the target's line, here and below */                           \
  X(NO_JUMP, "stay", 1)                                                                            \
  X(CALL, "call", 1)                                                                               \
  X(RETURN, "return", 1)

typedef enum {
#define X(name, key, values) EVENT_##name,
  STEP_EVENTS(X)
#undef X
} StepEventKind;

struct StepEvent {
  StepEventKind kind;
  int64_t a, b;
};

static inline bool events_wanted(const RunOptions *options) {
  return options && options->on_event;
}

static inline void event_report(const RunOptions *options, StepEventKind kind, int64_t a,
                                int64_t b) {
  if (events_wanted(options))
    options->on_event(options->context, &(StepEvent){kind, a, b});
}

// Reports an overflow if the primitive adds, subtracts or multiplies to more than a word holds.
static inline void event_report_overflow(const RunOptions *options, Prim prim, Word a, Word b,
                                         uint32_t bits) {
  if (!events_wanted(options))
    return;
  const int64_t x = word_signed(a, bits);
  const int64_t y = word_signed(b, bits);
  const int64_t exact = prim == PRIM_ADD   ? x + y
                        : prim == PRIM_SUB ? x - y
                        : prim == PRIM_MUL ? x * y
                                           : 0;
  if (exact != word_signed(word_cut(exact, bits), bits))
    event_report(options, EVENT_OVERFLOW, exact, 0);
}

#endif
