#include "base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 40, SHORTEST_PREFIX = 3 };

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

static bool alike(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Letters added, dropped, changed or swapped with a neighbour.
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
  size_t cost[LONGEST + 1][LONGEST + 1];
  for (size_t i = 0; i <= rows; i++)
    for (size_t j = 0; j <= columns; j++) {
      cost[i][j] = i + j;
      if (i && j)
        cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                           cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[rows][columns];
}

void suggest_offer(Suggestion *suggestion, const char *known) {
  const size_t typed_length = strlen(suggestion->typed);
  const size_t known_length = strlen(known);
  if (typed_length > LONGEST || known_length > LONGEST)
    return;
  const size_t distance = edit_distance(suggestion->typed, typed_length, known, known_length);
  const size_t shared = least(typed_length, known_length);
  const bool near = distance <= (typed_length + 1) / 3 + (typed_length == 1) ||
                    (shared >= SHORTEST_PREFIX && !strncasecmp(suggestion->typed, known, shared));
  if (near && (!suggestion->best || distance < suggestion->distance)) {
    suggestion->best = known;
    suggestion->distance = distance;
  }
}

const char *suggest_sentence(Suggestion *suggestion) {
  suggestion->sentence[0] = '\0';
  if (suggestion->best)
    (void)snprintf(suggestion->sentence, sizeof suggestion->sentence, "; did you mean '%s'?",
                   suggestion->best);
  return suggestion->sentence;
}
