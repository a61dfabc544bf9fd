// Chooses a small input that shows much of a program: the best of the spec's test cases, whose
// values are then exchanged for small ones for as long as that makes it better.
#include "base/alloc.h"
#include "cli/show/show.h"
#include "problem/cases/cases.h"
#include "vm/core/events.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_CASES = 256, KEPT_CASES = 6, EXCHANGES = 400, SMALL_VALUES = 20, MAX_LINES = 4096 };
enum { ENOUGH_ROUNDS = 4, ENOUGH_VALUES = 5, MOST_STEPS = 20000 };

// Points for and against an input, set by eye on the bundled puzzles.
static const double for_a_way = 100;   // each line run, and each way that a jump went
static const double for_a_round = 6;   // each of their first few repeats
static const double for_a_value = 12;  // each of the first few different inputs and outputs
static const double for_a_digit = -4;  // of an input
static const double for_a_repeat = -8; // an input that is 0, 1, 2 or an earlier one again
static const double for_a_turn = 10;   // each of the first few times that the inputs rise and fall
static const double for_steps = -25;   // each doubling
static const double for_a_copy = -60;  // outputs that only repeat the last inputs

typedef struct {
  uint8_t counts[MAX_LINES][3]; // runs of the line, jumps taken and jumps not taken
  uint32_t way;
  double points;
} WayCounts;

static void on_event(void *context, const StepEvent *event) {
  if (event->kind == EVENT_JUMP || event->kind == EVENT_NO_JUMP)
    ((WayCounts *)context)->way = event->kind == EVENT_JUMP ? 1 : 2;
}

static void on_step(void *context, const Run *run) {
  WayCounts *ways = context;
  uint8_t *count = &ways->counts[run->line % MAX_LINES][ways->way];
  if (*count < ENOUGH_ROUNDS)
    ways->points += (*count)++ ? for_a_round : for_a_way;
  ways->way = 0;
}

static double points_for_values(const Machine *machine, const Words *words, bool are_inputs) {
  double points = 0;
  uint32_t different = 0;
  uint32_t turns = 0;
  for (size_t i = 0; i < words->count; i++) {
    bool is_new = words->items[i] > 2;
    for (size_t k = 0; k < i && k < SMALL_VALUES; k++)
      is_new &= words->items[k] != words->items[i];
    const int64_t value = machine_value(machine, words->items[i]);
    points += is_new && different++ < ENOUGH_VALUES ? for_a_value : 0;
    // The first input is often a length, and no part of the list.
    const Word *at = &words->items[i];
    if (are_inputs && i > 2 && (at[-2] < at[-1]) != (at[-1] < *at) && turns++ < ENOUGH_ROUNDS)
      points += for_a_turn;
    if (are_inputs)
      points += for_a_digit * (log10(fmax(SMALL_VALUES, fabs((double)value))) + (value < 0) * 0.5) +
                (is_new ? 0 : for_a_repeat);
  }
  return points;
}

static double rate(const Program *program, const Case *test) {
  WayCounts *ways = alloc_zeroed(1, sizeof *ways);
  const RunOptions watching = {
      .step_limit = MOST_STEPS, .trace = on_step, .on_event = on_event, .context = ways};
  Run run FREED_BY(run_free) = {0};
  program_run(program, &test->start, &watching, &run);
  const Words *input = &test->input;
  const size_t outputs = test->expected.count;
  const bool is_copy =
      outputs > 1 && outputs <= input->count &&
      !words_compare(&(Words){input->items + input->count - outputs, outputs, 0}, &test->expected);
  const double points = ways->points + for_steps * log2(1 + run.steps) +
                        points_for_values(program->machine, input, true) +
                        points_for_values(program->machine, &test->expected, false) +
                        (is_copy ? for_a_copy : 0);
  free(ways);
  return points;
}

// Changes one value, or takes one out and lowers another, which may be the length of its list.
static void mutate(const Machine *machine, Random *random, Words *input) {
  const uint32_t at = random_below(random, (uint32_t)input->count);
  const int64_t small = random_below(random, SMALL_VALUES);
  const int64_t old = machine_value(machine, input->items[at]);
  const uint32_t choice = random_below(random, 8);
  if (choice == 0 && at > 0) {
    input->items[random_below(random, 2) ? 0 : random_below(random, at)]--;
    for (size_t i = at; i + 1 < input->count; i++)
      input->items[i] = input->items[i + 1];
    input->count--;
  } else {
    input->items[at] = word_cut(choice == 1   ? -small
                                : choice == 2 ? old / 10
                                              : small,
                                machine->bits);
  }
  for (size_t i = 0; i < input->count; i++)
    input->items[i] &= word_mask(machine->bits);
}

static double refine(const Spec *spec, const Program *program, Random *random, Case *test) {
  const Deadline patience = deadline_in(1);
  double best = rate(program, test);
  for (uint32_t i = 0; i < EXCHANGES && test->input.count && !deadline_passed(patience); i++) {
    Words input = words_copy(test->input.items, test->input.count);
    mutate(program->machine, random, &input);
    Case changed;
    Error error;
    if (spec_case(spec, input.items, input.count, NULL, &changed, &error) == CASE_MADE) {
      const double points = rate(program, &changed);
      case_free(points > best ? test : &changed);
      *test = points > best ? changed : *test;
      best = fmax(best, points);
    }
    free(input.items);
  }
  return best;
}

bool telling_input(const Spec *spec, const Program *program, uint64_t seed, Case *test) {
  Cases cases FREED_BY(cases_free) = {0};
  Error error;
  spec_test_vectors(spec, seed, FIRST_CASES, &cases, &error);
  const size_t count = cases.count < 4 * FIRST_CASES ? cases.count : 4 * FIRST_CASES;
  double *points = alloc_zeroed(count, sizeof *points);
  for (size_t i = 0; i < count; i++)
    points[i] = rate(program, &cases.items[i]);
  Random random = {seed};
  double best = -INFINITY;
  for (size_t kept = 0; kept < KEPT_CASES && kept < count; kept++) {
    size_t next = 0;
    for (size_t i = 0; i < count; i++)
      next = points[i] > points[next] ? i : next;
    points[next] = -INFINITY;
    const double refined = refine(spec, program, &random, &cases.items[next]);
    if (refined <= best)
      continue;
    if (kept)
      case_free(test);
    *test = case_copy(&cases.items[next]);
    best = refined;
  }
  free(points);
  return count != 0;
}
