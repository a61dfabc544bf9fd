// Records a run for the page.
//
// The steps are one string of numbers. Each step is its line, its count of events, and then each
// event's kind and values. A step that does not follow the last one's number by 1 adds
// STEP_GAP * (1 + the difference) to its count. A number has its sign in its lowest bit, and is
// written five bits a character, lowest first; a sixth bit says that more follow.
#include "cli/report/print.h"
#include "cli/report/steps.h"
#include "cli/show/show.h"
#include "problem/cases/cases.h"

#include <inttypes.h>

// About 400,000 ordinary steps. The page says so where a run is cut short.
enum { MAX_RECORDING_BYTES = 4600 * 1000, STEP_GAP = 64 };
_Static_assert((int)MAX_STEP_EVENTS < (int)STEP_GAP, "a count of events must not look like a gap");

typedef struct {
  StepWatcher watcher;
  Text steps;
  json_t *first_values; // of the registers
  bool is_cut;
} Recording;

static void add_number(Text *text, int64_t number) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+-";
  uint64_t rest = number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1;
  do {
    text_add_bytes(text, &digits[rest % 32 + (rest >= 32 ? 32 : 0)], 1);
    rest /= 32;
  } while (rest);
}

static void on_event(void *context, const StepEvent *event) {
  Recording *recording = context;
  steps_note(&recording->watcher, event);
  if (event->kind == EVENT_FIRST_VALUE)
    json_array_set_new(recording->first_values, (size_t)event->a, json_integer(event->b));
}

static void on_step(void *context, const Run *run) {
#define X(name, key, values) values,
  static const uint8_t value_counts[] = {STEP_EVENTS(X)};
#undef X
  Recording *recording = context;
  const int64_t gap = run->steps - recording->watcher.before.steps;
  const uint32_t count = steps_finish(&recording->watcher, run);
  recording->is_cut |= recording->steps.length > MAX_RECORDING_BYTES;
  if (recording->is_cut)
    return;
  add_number(&recording->steps, run->line);
  add_number(&recording->steps, count + (gap == 1 ? 0 : STEP_GAP * (1 + gap)));
  for (uint32_t i = 0; i < count; i++) {
    const StepEvent *event = &recording->watcher.events[i];
    add_number(&recording->steps, event->kind);
    add_number(&recording->steps, event->a);
    if (value_counts[event->kind] > 1)
      add_number(&recording->steps, event->b);
  }
}

// What the run did wrong besides its stream of outputs, which the page compares itself.
static void describe_ending(const ShowPage *page, const ShownInput *input, const Run *run,
                            Text *text) {
  const Contract *contract = &page->spec->contract;
  const Machine *machine = contract->machine;
  if (run->fault)
    text_add(text, "The program %s (%s).", fault_sentence(run->fault), fault_key(run->fault));
  else if (contract->fragment && run->halted)
    text_add(text, "It halts, but a fragment must run off its end.");
  else if (run->left_traces)
    text_add(text, "The fragment leaves the stack or memory changed.");
  for (uint32_t i = 0; i < machine->register_count && !text->length && !input->no_answer; i++)
    if (contract->results >> i & 1 && run->registers[i] != input->test.registers[i])
      text_add(text, "%s ends as %" PRId64 ", but should %s %" PRId64 ".",
               steps_register_name(page->program, i), machine_value(machine, run->registers[i]),
               contract->preserved >> i & 1 ? "still be" : "be",
               machine_value(machine, input->test.registers[i]));
}

static json_t *take_string(Text *text) {
  json_t *string = text->length ? cli_json_string(text->bytes) : json_null();
  text_free(text);
  return string;
}

json_t *recording_make(const ShowPage *page, const ShownInput *input) {
  const Contract *contract = &page->spec->contract;
  const Machine *machine = contract->machine;
  const Case *test = &input->test;
  const Start *start = &test->start;
  Recording recording = {
      .first_values =
          cli_json_words(machine, &(Words){(Word *)start->registers, machine->register_count, 0})};
  Run run FREED_BY(run_free) = {0};
  steps_begin(&recording.watcher, page->program, start);
  program_run(page->program, start,
              &(RunOptions){.trace = on_step, .on_event = on_event, .context = &recording}, &run);
  json_t *results = json_array();
  for (uint32_t i = 0; i < machine->register_count; i++)
    json_array_append_new(results, contract->results >> i & 1 && !input->no_answer
                                       ? json_integer(machine_value(machine, test->registers[i]))
                                       : json_null());
  Text described = {0};
  Text ending = {0};
  spec_describe_input(page->spec, test->input.items, test->input.count, &described);
  describe_ending(page, input, &run, &ending);
  json_t *object = json_pack(
      "{ss so ss? so so so si so so sb sb sb sI so}", "title", input->title, "input",
      take_string(&described), "noAnswer", input->no_answer, "stream",
      cli_json_words(machine, &(Words){(Word *)start->stream, start->stream_count, 0}), "expected",
      cli_json_words(machine, &test->output), "registers", recording.first_values, "flags",
      start->flags, "results", results, "ending", take_string(&ending), "passed",
      input->no_answer ? !run.fault : case_passed(contract, test, &run), "faulted",
      run.fault != FAULT_NONE, "isCut", recording.is_cut, "stepCount", (json_int_t)run.steps,
      "steps", json_string(text_string(&recording.steps)));
  text_free(&recording.steps);
  return object;
}
