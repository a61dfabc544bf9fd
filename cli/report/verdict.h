// Shows the verifier's verdicts.
#ifndef CLI_REPORT_VERDICT_H
#define CLI_REPORT_VERDICT_H

#include "cli/report/print.h"
#include "verify/verify.h"

// The lines that show a wrong verdict's input, outputs, fault and replay command. `path` is the
// file of the program that made `verdict->run`.
void counterexample_describe(const Spec *spec, const Program *program, const char *path,
                             const Verdict *verdict, Text *text);
// The `counterexample` object; null unless the verdict is wrong.
json_t *counterexample_json(const Spec *spec, const Program *program, const char *path,
                            const Verdict *verdict);

// "gold", "silver" or "bronze"; NULL if the spec has no tiers.
const char *tier_name(const Spec *spec, uint32_t length);
// The fields that verify, equiv and score share.
json_t *verdict_json(const Spec *spec, const Program *program, const char *path,
                     const Verdict *verdict);
ExitCode verdict_exit_code(const Verdict *verdict);

#endif
