// What to do next, said on standard error after a search's result.
#ifndef CLI_REPORT_ADVICE_H
#define CLI_REPORT_ADVICE_H

#include "cli/options.h"
#include "cli/report/search_report.h"

// `is_kept`: the checkpoint, if any, holds all the work.
void advise(const Options *options, const SearchReport *report, bool is_kept);

#endif
