// The improver's result in the forms that a search's result has, with its own history added.
#ifndef CLI_REPORT_IMPROVE_REPORT_H
#define CLI_REPORT_IMPROVE_REPORT_H

#include "search/engine.h"
#include "search/improve/improve.h"

#include <jansson.h>

typedef struct {
  const Spec *spec;
  const Goal *goal;
  const Program *start, *best; // the same where nothing shorter was found
  const Verdict *verdict;
  uint32_t lower_bound;
} ImproveReport;

void improve_report_text(const ImproveReport *report, Text *text);
json_t *improve_report_json(const ImproveReport *report, const ImproveResult *result);
// The old and the new listing, side by side.
void improve_report_comparison(const ImproveReport *report, Text *text);

#endif
