// Checks of invariants. A false `proved` or `optimal` is worse than a crash, so INVARIANT stays on
// in every build. Hot loops use DEBUG_INVARIANT, which only builds with C8OPT_DEBUG check.
#ifndef BASE_INVARIANT_H
#define BASE_INVARIANT_H

// The handler reports the broken invariant, and then the process aborts.
void invariant_on_failure(void (*handler)(const char *place, const char *condition));
_Noreturn void invariant_failed(const char *place, const char *condition);

#define INVARIANT_TEXT(line) #line
#define INVARIANT_PLACE(line) __FILE__ ":" INVARIANT_TEXT(line)
#define INVARIANT(condition)                                                                       \
  (__builtin_expect(!(condition), 0) ? invariant_failed(INVARIANT_PLACE(__LINE__), #condition)     \
                                     : (void)0)

#ifdef C8OPT_DEBUG
#define DEBUG_INVARIANT(condition) INVARIANT(condition)
#else
#define DEBUG_INVARIANT(condition) ((void)(0 && (condition)))
#endif

#endif
