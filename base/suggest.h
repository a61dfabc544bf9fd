// "Did you mean" for misspelt names.
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

// Start as {.typed = name}, offer each known name, then read `best` or suggest_sentence.
typedef struct {
  const char *typed;
  const char *best; // NULL while nothing is near
  size_t distance;
  char sentence[96];
} Suggestion;

void suggest_offer(Suggestion *suggestion, const char *known);
// "; did you mean 'best'?", or "" when nothing was near.
const char *suggest_sentence(Suggestion *suggestion);

#endif
