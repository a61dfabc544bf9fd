// Progress on standard error: a live bar on a terminal, and ever rarer plain lines elsewhere.
#ifndef CLI_REPORT_PROGRESS_H
#define CLI_REPORT_PROGRESS_H

#include "base/text.h"
#include "cli/options.h"
#include "search/driver/search.h"

typedef struct {
  bool is_quiet, is_live, is_drawn;
  double began, next_line;
  // As last shown for the length that is being ruled out.
  uint32_t length;
  double fraction, cpu_seconds;
} Progress;

Progress progress_start(const Options *options);
// `proving` means that the best program is getting a longer check.
void progress_of_search(Progress *progress, const Goal *goal, const SearchOptions *options,
                        const SearchResult *so_far, bool proving);
// Takes the bar away, before a message or at the end.
void progress_clear(Progress *progress);

// By the clock, at the speed of this run so far.
double seconds_to_rule_out(const SearchResult *result, uint32_t length);
// As in "0.25 s", "14 min" or "3 years".
void add_duration(Text *text, double seconds);

#endif
