// Progress on standard error: a live bar on a terminal, and ever rarer plain lines elsewhere.
#ifndef CLI_REPORT_PROGRESS_H
#define CLI_REPORT_PROGRESS_H

#include "base/text.h"
#include "cli/options.h"

typedef struct {
  bool is_quiet, is_live, is_drawn;
  double began, next_line;
} Progress;

Progress progress_start(const Options *options);
// Shows `label`, the bar with its percentage, and `rest`.
void progress_show(Progress *progress, const char *label, double fraction, const char *rest);
// Takes the bar away, before a message or at the end.
void progress_clear(Progress *progress);

// As in "0.25 s", "14 min" or "3 years".
void add_duration(Text *text, double seconds);

#endif
