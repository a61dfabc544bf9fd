#include "cli/report/advice.h"

#include "cli/report/print.h"
#include "cli/report/progress.h"

static void add_flag(const Options *options, OptionId flag, Text *text) {
  if (!options->typed[flag])
    return;
  text_add(text, " --%s ", option_table[flag].name);
  cli_add_shell_word(text, options->typed[flag]);
}

static void advise_search(const Options *options, const SearchReport *report, bool can_resume,
                          Text *advice) {
  const SearchResult *result = report->result;
  if (!result->finished && deadline_passed(report->options->deadline)) {
    text_add(advice, "%s after ", clock_interrupted() ? "interrupted" : "out of time");
    add_duration(advice, result->stats.seconds);
    if (!result->optimal && result->lower_bound <= report->options->max_length &&
        result->stats.lengths[result->lower_bound].cpu_left > 0) {
      text_add(advice, "; length %u needs roughly ", result->lower_bound);
      add_duration(advice, seconds_to_rule_out(result, result->lower_bound));
      text_add(advice, " more");
    }
    text_add(advice,
             can_resume
                 ? "\nto go on, repeat the command\n"
                 : "\nto go on, give more --time (0 is no limit), with --checkpoint FILE to keep "
                   "the work;\nor narrow the space with --straight-line, --ops or --constants\n");
  }
  if (options->sketch) {
    if (result->status == SEARCH_NONE)
      text_add(advice,
               "to look further, give the sketch more holes, or other --constants or --steps\n");
    return;
  }
  if (result->status == SEARCH_NONE && options->max_len < MAX_SEARCH_LENGTH)
    text_add(advice, "to look further, add --max-len %u\n", options->max_len + 1);
  if (result->status != SEARCH_FOUND) {
    text_add(advice, "for a program of any length: c8opt solve ");
    cli_add_shell_word(advice, options->operands[0]);
    add_flag(options, OPTION_ISA, advice);
    add_flag(options, OPTION_RULES, advice);
    text_add(advice, "\n");
  }
  if (result->status != SEARCH_FOUND && report->spec->reference) {
    text_add(advice, "to shorten the spec's reference of %u instructions instead: c8opt improve ",
             report->spec->reference->length);
    cli_add_shell_word(advice, options->operands[0]);
    text_add(advice, "\n");
  }
}

void advise(const Options *options, const SearchReport *report, bool is_kept) {
  const SearchResult *result = report->result;
  const bool can_resume = options->checkpoint && is_kept;
  const bool met_target = result->status == SEARCH_FOUND && result->length <= options->target;
  Text advice FREED_BY(text_free) = {0};
  if (report->options->improves && result->notes.length)
    text_add(&advice, "the program could not be rewritten, only searched for from nothing: ");
  text_add(&advice, "%s", text_string(&result->notes));
  if (result->too_long)
    text_add(&advice, "the shortest program found has %u instructions, over the limit of %u\n",
             result->too_long, report->options->max_length);
  else if (result->status != SEARCH_FOUND && result->has_starts && !report->options->improves)
    text_add(&advice, options->max_steps
                          ? "the right programs found so far break --max-steps\n"
                          : "the right programs found so far lie outside the space\n");
  if (!search_is_open_ended(report->options))
    advise_search(options, report, can_resume, &advice);
  else if (!result->finished && !result->optimal && !met_target)
    text_add(&advice, can_resume ? "to go on, repeat the command\n"
                                 : "to go on, give more --time or another --seed\n");
  cli_note(options, "%s", text_string(&advice));
}
