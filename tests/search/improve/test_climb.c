// The parts of the climber: layouts, similar inputs, guesses on the lanes, and climbs.
#include "base/alloc.h"
#include "search/examples/examples.h"
#include "search/space/similar.h"
#include "tests/support/command.h"
#include "tests/support/spec_text.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>

enum { EXAMPLES = 96 };

typedef void ExampleMaker(Random *random, Case *example);

static Cases examples;
static const Case *pointers[EXAMPLES];
static InputLayouts layouts;

static void add(Words *words, int64_t value) {
  LIST_PUSH(words, word_cut(value, 16));
}

static void make_examples(ExampleMaker *make) {
  Random random = {3};
  for (uint32_t i = 0; i < EXAMPLES; i++) {
    Case example = {0};
    make(&random, &example);
    LIST_PUSH(&examples, example);
  }
  for (uint32_t i = 0; i < EXAMPLES; i++)
    pointers[i] = &examples.items[i];
  layouts_find(&examples, 16, &layouts);
}

static void free_examples(void) {
  cases_free(&examples);
}

// n, n ascending values, and a limit: how many are below it.
static void count_below(Random *random, Case *example) {
  const int64_t count = random_between(random, 1, 9);
  const int64_t limit = random_between(random, -20, 60);
  int64_t below = 0;
  add(&example->input, count);
  for (int64_t i = 0, value = -20; i < count; i++) {
    add(&example->input, value += random_between(random, 0, 20));
    below += value < limit;
  }
  add(&example->input, limit);
  add(&example->expected, below);
}

// n, and n lists that end with 0: the greatest of each.
static void greatest_of_each(Random *random, Case *example) {
  const int64_t count = random_between(random, 1, 4);
  add(&example->input, count);
  for (int64_t i = 0; i < count; i++) {
    int64_t greatest = 0;
    for (int64_t left = random_between(random, 1, 5); left--;) {
      const int64_t value = random_between(random, 1, 500);
      add(&example->input, value);
      greatest = value > greatest ? value : greatest;
    }
    add(&example->input, 0);
    add(&example->expected, greatest);
  }
}

// n, and two lists of n values: their differences, place by place.
static void differences(Random *random, Case *example) {
  const size_t count = (size_t)random_between(random, 1, 8);
  add(&example->input, (int64_t)count);
  for (size_t i = 0; i < 2 * count; i++)
    add(&example->input, random_between(random, -999, 999));
  for (size_t i = 1; i <= count; i++)
    add(&example->expected, (int64_t)example->input.items[i] - example->input.items[count + i]);
}

// Values up to a -1: the odd ones.
static void keep_odd(Random *random, Case *example) {
  for (int64_t left = random_between(random, 0, 9); left--;) {
    const int64_t value = random_between(random, 0, 300);
    add(&example->input, value);
    if (value % 2)
      add(&example->expected, value);
  }
  add(&example->input, -1);
}

// As in "s c0*2": a scalar, a list of pairs that field 0 counts, a list that a sentinel ends.
static void describe_layouts(Text *text) {
  for (const InputLayout *layout = layouts.at; layout < layouts.at + layouts.count; layout++)
    for (const InputField *field = layout->at; field < layout->at + layout->count; field++) {
      text_add(text, "%s%c",
               field != layout->at ? " "
               : text->length      ? "; "
                                   : "",
               "scep"[field->kind]);
      if (field->kind == FIELD_COUNTED)
        text_add(text, "%u*%u", field->factors[0], field->width);
      text_add(text, "%s%s", field->repeat ? "+" : "", field->is_flat ? "flat" : "");
    }
}

static const struct {
  ExampleMaker *make;
  const char *layouts;
} tasks[] = {{count_below, "s c0*1 s; s s c0*1"},
             {greatest_of_each, "s e+; s e+flat"},
             {differences, "s c0*2; s c0*1 c0*1"},
             {keep_odd, "e"}};

START_TEST(finds_every_layout_that_fits) {
  Text text = {0};
  make_examples(tasks[_i].make);
  describe_layouts(&text);
  ck_assert_str_eq(text_string(&text), tasks[_i].layouts);
  text_free(&text);
}

START_TEST(similar_inputs_keep_lengths_ranges_and_order) {
  Spec *spec = spec_must("{'tests': [{'input': [0], 'expected': [0]}]}");
  Cases similar = {0};
  uint32_t fresh = 0;
  make_examples(count_below);
  similar_inputs(spec, &examples, 300, 1, &similar);
  ck_assert_uint_eq(similar.count, 300);
  for (const Case *test = similar.items; test < similar.items + similar.count; test++) {
    const Word *input = test->start.stream;
    bool is_new = true;
    ck_assert_uint_eq(test->start.stream_count, input[0] + 2);
    for (uint32_t i = 1; i <= input[0]; i++)
      ck_assert((int16_t)input[i] >= (i == 1 ? -23 : (int16_t)input[i - 1]) &&
                (int16_t)input[i] <= 160);
    for (size_t i = 0; i < examples.count; i++)
      is_new &= words_compare(&test->input, &examples.items[i].input) != 0;
    fresh += is_new;
  }
  ck_assert_uint_gt(fresh, 200);
  cases_free(&similar);
  spec_free(spec);
}

START_TEST(a_climb_explains_the_examples) {
  static Peaks peaks;
  ClimbTask layout_tasks[MAX_LAYOUTS];
  Climber *climber = climber_new(1);
  Random random = {1};
  ClimbCounts counts = {0};
  Peak peak = {.wrong = 1};
  peaks = (Peaks){0};
  make_examples(tasks[_i].make);
  for (uint32_t i = 0; i < layouts.count; i++)
    ck_assert(climb_task_init(&layout_tasks[i], &layouts.at[i], pointers, EXAMPLES, 16));
  while (peak.wrong && peaks.climbs < 60) {
    const bool from_frame = peaks_choose(&peaks, layouts.count, &random, &peak);
    climb(climber, &layout_tasks[peak.task], &peak, from_frame, deadline_in(0), &counts);
    peaks_add(&peaks, &peak);
  }
  ck_assert_uint_eq(peak.wrong, 0);
  for (uint32_t i = 0; i < layouts.count; i++)
    climb_task_free(&layout_tasks[i]);
  climber_free(climber);
}

// Draws a frame and changes it some times. False if the result is no valid guess.
static bool draw_guess(GuessDraft *draft, const ClimbTask *task, FlatGuess *flat) {
  GuessSurvey survey;
  draft->vocabulary = &task->vocabulary;
  draft->guess.is_unsigned = guess_chance(draft, 20);
  guess_draw_frame(draft, task->outputs);
  const Guess frame = draft->guess;
  guess_survey(&frame, &survey);
  return guess_propose(draft, &frame, &survey, 1 + guess_below(draft, 4)) &&
         guess_flatten(&draft->guess, flat);
}

// The lanes of every back end must write what the printed model does, wherever they do not fail.
static uint32_t check_guess(const Spec *spec, const InputLayout *layout, const Guess *guess,
                            const FlatGuess *flat, void *workspace) {
  const GuessSetting setting = {layout, 16, 16, 64, .is_padded = true};
  const Case *answered[BATCH_LANES] = {0};
  Cases answers = {0};
  Model model;
  ExampleBatch batch;
  uint32_t agreed = 0;
  guess_to_model(guess, &setting, &model);
  guess_answers(&model, spec, &(Cases){examples.items, 6, 0}, &answers);
  for (uint32_t i = 0; i < BATCH_LANES && answers.count; i++)
    answered[i] = &answers.items[i % answers.count];
  example_batch_fill(&batch, layout, 16, answered, NULL, answers.count ? BATCH_LANES : 0);
  for (Simd simd = SIMD_PORTABLE; simd < SIMD_COUNT; simd++) {
    if (!simd_available(simd))
      continue;
    simd_force(simd);
    const GuessOutcome outcome = guess_kernel(16)(flat, &batch, &(GuessScoring){0}, 500, workspace);
    if (outcome.wrong != outcome.failed) {
      Text text = {0};
      guess_print(guess, &setting, &text);
      ck_abort_msg("%s differs on\n%s", simd_name(simd), text.bytes);
    }
    agreed = answers.count && !outcome.wrong;
  }
  example_batch_free(&batch);
  cases_free(&answers);
  model_free(&model);
  return agreed;
}

START_TEST(a_guess_means_the_same_on_the_lanes_and_as_a_model) {
  static GuessDraft draft;
  static FlatGuess flat;
  const Simd simd = simd_current();
  const uint32_t rounds =
      getenv("C8OPT_GUESSES") ? (uint32_t)strtoul(getenv("C8OPT_GUESSES"), NULL, 10) : 200;
  Spec *spec = spec_must("{'tests': [{'input': [0], 'expected': [0]}]}");
  void *workspace = guess_workspace_new();
  make_examples(tasks[_i].make);
  for (uint32_t i = 0; i < layouts.count; i++) {
    ClimbTask task;
    uint32_t agreed = 0;
    ck_assert(climb_task_init(&task, &layouts.at[i], pointers, EXAMPLES, 16));
    for (uint32_t round = 0; round < rounds; round++)
      if (draw_guess(&draft, &task, &flat))
        agreed += check_guess(spec, &task.layout, &draft.guess, &flat, workspace);
    ck_assert_uint_gt(agreed, rounds / 8);
    climb_task_free(&task);
  }
  simd_force(simd);
  free(workspace);
  spec_free(spec);
}

static const char *write_table(const char *name) {
  Text text = {0};
  for (const Case *example = examples.items; example < examples.items + examples.count; example++) {
    for (size_t i = 0; i < example->input.count; i++)
      text_add(&text, "%d ", (int16_t)example->input.items[i]);
    text_add(&text, "->");
    for (size_t i = 0; i < example->expected.count; i++)
      text_add(&text, " %d", (int16_t)example->expected.items[i]);
    text_add(&text, "\n");
  }
  const char *path = temp_file(name, text.bytes);
  text_free(&text);
  return path;
}

// The task needs memory and two loops, which is far beyond enumeration.
START_TEST(solve_finds_a_program_from_a_table) {
  const char *saved = temp_path("found.asm");
  make_examples(differences);
  assert_status(shell("c8opt solve %s --threads 1 --work 5000 --target 40 -o %s",
                      write_table("differences.txt"), saved),
                0);
  assert_contains(shell("c8opt run %s --input 2,500,-7,1,3", saved).out, "499");
  assert_contains(shell("c8opt run %s --input 2,500,-7,1,3", saved).out, "-10");
}

// x, y: the sum of the numbers from x to x + y, in a loop or not.
static void sum_from(Random *random, Case *example) {
  const int64_t first = random_between(random, 0, 90);
  const int64_t more = random_between(random, 0, 12);
  add(&example->input, first);
  add(&example->input, more);
  add(&example->expected, (more + 1) * first + more * (more + 1) / 2);
}

START_TEST(solve_finds_a_program_with_its_inputs_in_registers) {
  make_examples(sum_from);
  const Outcome outcome =
      shell("c8opt solve %s --isa %s --threads 1 --work 8000 --target 60 --json",
            write_table("sums.txt"), _i ? "synacor" : "risa");
  assert_status(outcome, 0);
  assert_contains(outcome.out, "\"found_by\": \"climb\"");
}

SUITE(climb) {
  tcase_add_loop_test(tests, solve_finds_a_program_with_its_inputs_in_registers, 0, 2);
  tcase_add_loop_test(tests, a_guess_means_the_same_on_the_lanes_and_as_a_model, 0,
                      (int)COUNT_OF(tasks));
  tcase_add_test(tests, solve_finds_a_program_from_a_table);
  tcase_add_checked_fixture(tests, NULL, free_examples);
  tcase_add_loop_test(tests, finds_every_layout_that_fits, 0, (int)COUNT_OF(tasks));
  tcase_add_test(tests, similar_inputs_keep_lengths_ranges_and_order);
  tcase_add_loop_test(tests, a_climb_explains_the_examples, 0, (int)COUNT_OF(tasks));
}
