// What `improve` says on standard error about its starting program.
#ifndef CLI_REPORT_IMPROVE_REPORT_H
#define CLI_REPORT_IMPROVE_REPORT_H

#include "cli/commands.h"
#include "cli/report/search_report.h"

// The old and the new listing, side by side.
void improve_report_comparison(const Options *options, const SearchReport *report);
// For SEARCH_REFUSED; prints the JSON too. `path` is NULL for the spec's reference.
ExitCode improve_report_refusal(const Options *options, const SearchReport *report,
                                const char *path);

#endif
