// A search's result: as a program under a header of comments, and as JSON.
#ifndef CLI_REPORT_SEARCH_REPORT_H
#define CLI_REPORT_SEARCH_REPORT_H

#include "search/driver/search.h"

#include <jansson.h>

typedef struct {
  const Spec *spec;
  const Goal *goal;
  const SearchOptions *options;
  const SearchResult *result;
  const char *failing_rules; // a rule set under which the program is wrong, or NULL
} SearchReport;

SearchReport search_report(const Goal *goal, const SearchOptions *options,
                           const SearchResult *result);
// Assembles as it stands. With Goal.all, the programs after the first are commented out.
void search_report_text(const SearchReport *report, Text *text);
json_t *search_report_json(const SearchReport *report);

#endif
