#include "tests/support/example.h"

#include <inttypes.h>
#include <string.h>

static Program *assemble_text(const Machine *machine, const char *text, const Linkage *linkage,
                              Error *error) {
  Source source;
  ck_assert(source_decode("example", text, strlen(text), &source, error));
  Program *program = program_assemble(machine, &source, linkage, error);
  source_free(&source);
  return program;
}

Program *assembled(const Machine *machine, const char *text, const Linkage *linkage) {
  Error error;
  Program *program = assemble_text(machine, text, linkage, &error);
  if (!program)
    ck_abort_msg("line %" PRIu32 ": %s, in\n%.2000s", error.line, error.message, text);
  return program;
}

// Each item follows a space.
static void describe(const Machine *machine, const Run *run, Text *text) {
  for (size_t i = 0; i < run->output.count; i++)
    text_add(text, " %" PRId64, run->output.items[i]);
  for (uint32_t i = 0; i < machine->register_count; i++)
    if (run->registers[i])
      text_add(text, " %s=%" PRId64, machine->register_names[i],
               machine_value(machine, run->registers[i]));
  text_add(text, "%s%s%s", run->flags & FLAG_Z ? " Z" : "", run->flags & FLAG_C ? " C" : "",
           run->flags & FLAG_N ? " N" : "");
  if (run->fault)
    text_add(text, " %s", fault_key(run->fault));
}

static void check_example(const Machine *machine, Example example) {
  static const Word stream[] = {10, 20, 30};
  const Start start = {.stream = stream, .stream_count = COUNT_OF(stream)};
  Error error;
  Text text = {0};
  Run run = {0};
  Program *program = assemble_text(machine, example.source, NULL, &error);
  if (program) {
    program_run(program, &start, NULL, &run);
    describe(machine, &run, &text);
  } else {
    text_add(&text, " %" PRIu32 ":%" PRIu32 ": %s", error.line, error.column, error.message);
  }
  const char *actual = text.length ? text.bytes + 1 : "";
  const size_t length = strlen(example.expected);
  ck_assert_msg(strncmp(actual, example.expected, program || !length ? SIZE_MAX >> 1 : length) == 0,
                "%.1000s\ngave \"%.1000s\", not \"%s\"", example.source, actual, example.expected);
  if (program && !program->outside_core)
    check_core_agrees(program, program, &start, example.source);
  program_free(program);
  run_free(&run);
  text_free(&text);
}

void check_examples(const Machine *machine, const Example *examples, size_t count) {
  for (size_t i = 0; i < count; i++)
    check_example(machine, examples[i]);
}

void check_lifts(const Machine *machine, const Example *examples, size_t count) {
  for (size_t i = 0; i < count; i++) {
    Program *program = assembled(machine, examples[i].source, NULL);
    const char *reason = program->outside_core;
    ck_assert_msg(examples[i].expected ? reason && strstr(reason, examples[i].expected) : !reason,
                  "%s\nwas lifted as: %s", examples[i].source, reason ? reason : "exact");
    program_free(program);
  }
}

static void describe_fully(const Machine *machine, const Start *start, const Run *run, Text *text) {
  describe(machine, run, text);
  text_add(text, " reads %" PRIu32, run->reads);
  if (start->fragment && !run->fault)
    text_add(text, "%s%s", run->halted ? " halted" : "", run->left_traces ? " traces" : "");
}

bool check_core_agrees(const Program *model, const Program *real, const Start *start,
                       const char *text) {
  enum { STEPS = 300 };
  Run modelled = {0};
  Run actual = {0};
  core_run(model, start, &(RunOptions){.step_limit = STEPS}, &modelled);
  // A lift may add rows, so the core may meet a step limit first, but never last.
  const bool inside = modelled.fault != FAULT_OUTSIDE_CORE && modelled.fault != FAULT_STEP_LIMIT;
  if (inside) {
    Text left = {0};
    Text right = {0};
    const RunOptions as_many = {.step_limit = modelled.steps ? modelled.steps : 1};
    program_run(real, start, &as_many, &actual);
    describe_fully(real->machine, start, &modelled, &left);
    describe_fully(real->machine, start, &actual, &right);
    if (strcmp(left.bytes, right.bytes) != 0)
      ck_abort_msg("%s:\n%.1500s\nmodel:%.500s\nmachine:%.500s", real->machine->name, text,
                   left.bytes, right.bytes);
    text_free(&left);
    text_free(&right);
  }
  run_free(&modelled);
  run_free(&actual);
  return inside;
}
