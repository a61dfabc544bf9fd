#include "cli/report/verdict.h"

#include "base/alloc.h"
#include "base/file.h"
#include "cli/commands/start.h"
#include "problem/cases/domain.h"

#include <inttypes.h>
#include <stdlib.h>

static void add_replay(const Spec *spec, const Program *program, const char *path,
                       const Verdict *verdict, Text *text) {
  text_add(text, "c8opt run %s", path[0] == '-' && path[1] ? "./" : "");
  cli_add_shell_word(text, path);
  start_describe(program, &spec->linkage, &verdict->counterexample.start, text);
  text_add(text, " --trace");
}

// What a run without a fault did against a fragment's rules, if anything.
static void add_misconduct(const Spec *spec, const Verdict *verdict, Text *text) {
  const Machine *machine = spec->contract.machine;
  const Run *run = &verdict->run;
  const Start *start = &verdict->counterexample.start;
  if (run->fault || !spec->contract.fragment)
    return;
  if (run->halted)
    text_add(text, "halts, but a fragment must run off its end; for a whole program, put "
                   "\"fragment\": false in the spec");
  else if (run->left_traces)
    text_add(text, "leaves the stack or memory changed");
  for (uint32_t i = 0; i < machine->register_count && !text->length; i++)
    if (spec->contract.preserved >> i & 1 && run->registers[i] != start->registers[i])
      text_add(text, "does not preserve %s: it was %" PRId64 " and ends as %" PRId64,
               machine->register_names[i], machine_value(machine, start->registers[i]),
               machine_value(machine, run->registers[i]));
}

static void add_fault(const char *path, const Run *run, Text *text) {
  text_add(text, "  fault     %s: %s", fault_key(run->fault), fault_sentence(run->fault));
  if (run->line) {
    text_add(text, ", at ");
    text_add_safe(text, file_display_name(path));
    text_add(text, ":%u", run->line);
  }
  text_add(text, "\n");
}

void counterexample_describe(const Spec *spec, const Program *program, const char *path,
                             const Verdict *verdict, Text *text) {
  const Case *failure = &verdict->counterexample;
  Words actual = {0};
  Text misconduct FREED_BY(text_free) = {0};
  spec_gather_output(spec, &verdict->run, &actual);
  add_misconduct(spec, verdict, &misconduct);
  text_add(text, "  input     ");
  spec_describe_input(spec, failure->input.items, failure->input.count, text);
  if (!verdict->nothing_expected) {
    text_add(text, "\n  expected  ");
    describe_words(program->machine, &failure->expected, text);
  }
  text_add(text, "\n  actual    ");
  describe_words(program->machine, &actual, text);
  text_add(text, "\n");
  if (verdict->run.fault)
    add_fault(path, &verdict->run, text);
  else if (misconduct.length)
    text_add(text, "  problem   it %s\n", misconduct.bytes);
  else if (verdict->nothing_expected && verdict->error.message[0])
    text_add(text, "  problem   with it as the reference, %s\n", verdict->error.message);
  text_add(text, "  replay    ");
  add_replay(spec, program, path, verdict, text);
  text_add(text, "\n");
  free(actual.items);
}

// An unsigned input keeps the value that its spec gives it.
static json_t *input_json(const Spec *spec, const Words *input) {
  int64_t *numbers = alloc_zeroed(input->count, sizeof *numbers);
  spec_input_values(spec, input->items, input->count, numbers);
  json_t *values = json_array();
  for (size_t i = 0; i < input->count; i++)
    json_array_append_new(values, json_integer(numbers[i]));
  free(numbers);
  return values;
}

json_t *counterexample_json(const Spec *spec, const Program *program, const char *path,
                            const Verdict *verdict) {
  if (verdict->status != VERDICT_WRONG)
    return json_null();
  const Case *failure = &verdict->counterexample;
  const Run *run = &verdict->run;
  Words actual = {0};
  Text replay FREED_BY(text_free) = {0};
  Text misconduct FREED_BY(text_free) = {0};
  spec_gather_output(spec, run, &actual);
  add_replay(spec, program, path, verdict, &replay);
  add_misconduct(spec, verdict, &misconduct);
  json_t *object = json_pack(
      "{s:o,s:o,s:o,s:o,s:o,s:o,s:o}", "input", input_json(spec, &failure->input), "expected",
      verdict->nothing_expected ? json_null()
                                : cli_json_words(program->machine, &failure->expected),
      "actual", cli_json_words(program->machine, &actual), "fault",
      cli_json_string(fault_key(run->fault)), "line",
      run->fault && run->line ? json_integer(run->line) : json_null(), "problem",
      cli_json_string(misconduct.bytes), "replay", cli_json_string(replay.bytes));
  free(actual.items);
  return object;
}

const char *tier_name(const Spec *spec, uint32_t length) {
  if (!spec->gold && !spec->silver)
    return NULL;
  return spec->gold && length <= spec->gold       ? "gold"
         : spec->silver && length <= spec->silver ? "silver"
                                                  : "bronze";
}

static json_t *relations_json(const LineRelations *relations) {
  json_t *list = json_array();
  for (size_t i = 0; i < relations->count; i++)
    json_array_append_new(list, json_pack("{s:I,s:o}", "line", (json_int_t)relations->items[i].line,
                                          "text", cli_json_string(relations->items[i].text)));
  return list;
}

json_t *verdict_json(const Spec *spec, const Program *program, const char *path,
                     const Verdict *verdict) {
  const bool correct = verdict->status == VERDICT_CORRECT;
  const char *status = correct ? "correct" : verdict->status == VERDICT_WRONG ? "wrong" : "unknown";
  return json_pack("{s:s,s:I,s:o,s:s,s:o,s:o,s:o,s:o,s:o}", "status", status, "length",
                   (json_int_t)program->length, "verification",
                   cli_json_string(correct ? level_name(verdict->level) : NULL), "method",
                   verdict->method, "scope",
                   cli_json_string(verdict->scope[0] ? verdict->scope : NULL), "tier",
                   cli_json_string(correct ? tier_name(spec, program->length) : NULL), "most_steps",
                   correct ? json_integer(verdict->most_steps) : json_null(), "counterexample",
                   counterexample_json(spec, program, path, verdict), "relations",
                   relations_json(&verdict->relations));
}

ExitCode verdict_exit_code(const Verdict *verdict) {
  static const ExitCode codes[] = {[VERDICT_CORRECT] = EXIT_YES,
                                   [VERDICT_WRONG] = EXIT_NO,
                                   [VERDICT_UNKNOWN] = EXIT_UNDECIDED,
                                   [VERDICT_SPEC_BROKEN] = EXIT_BAD_INPUT};
  return codes[verdict->status];
}
