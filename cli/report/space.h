// Says exactly which programs a lower bound speaks of.
#ifndef CLI_REPORT_SPACE_H
#define CLI_REPORT_SPACE_H

#include "search/driver/search.h"

#include <jansson.h>

// With a lower bound alone, `bounds` is (Bounds){.pool = lower_bound}.
json_t *space_json(const Goal *goal, Bounds bounds);
// For the first line of a result whose shorter lengths are all ruled out.
const char *space_optimal_words(const Goal *goal, Bounds bounds);
// Whole lines, as comments of the spec's machine.
void space_describe(const Goal *goal, Bounds bounds, Text *text);

#endif
