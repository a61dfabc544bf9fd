// Frames follow from how the tests read and write, and filling them solves short loop tasks.
#include "search/driver/search.h"
#include "search/sketch/frames/frames.h"
#include "tests/support/command.h"

#include <stdlib.h>

static Spec *load(const char *path, Goal *goal) {
  Error error;
  Spec *spec = spec_load(path, &(SpecOverrides){0}, &error);
  ck_assert_msg(spec && goal_from_spec(spec, 1, goal, &error), "%s", error.message);
  return spec;
}

// The kinds of a frame's written lines, as in "r[r]wh": brackets mark the loop that closes last.
static Text outline_of(const Machine *machine, const Sketch *frame) {
  static const char letters[OP_KIND_COUNT] = {
      [OP_READ] = 'r', [OP_WRITE] = 'w', [OP_HALT] = 'h', [OP_PUSH] = 's', [OP_POP] = 'l'};
  uint32_t last = 0;
  for (uint32_t i = 0; i < frame->count; i++)
    if (!frame->at[i].optional && frame->at[i].insn.target && frame->at[i].insn.target <= i)
      last = i;
  Text text = {0};
  for (uint32_t i = 0; i < frame->count; i++) {
    const SketchLine *line = &frame->at[i];
    const char letter = letters[machine->ops[__builtin_ctzll(line->rows)].kind];
    text_add(&text, "%s%.*s%s", i == frame->at[last].insn.target ? "[" : "",
             !line->optional && letter, &letter, i == last ? "]" : "");
  }
  return text;
}

START_TEST(frames_follow_the_traffic) {
  static const char *const cases[][2] = {
      {"specs/tasks/count-odds.json", "r[r]wh"},       {"specs/tasks/fourth-powers.json", "r[rw]h"},
      {"specs/tasks/remove-duplicates.json", "[rw]h"}, {"specs/puzzles/reverse.json", "rrs[lw]h"},
      {"specs/puzzles/fibonacci.json", "r[w]h"},       {"specs/tasks/list-sums.json", "r[rw]h"},
  };
  Goal goal;
  Spec *spec = load(cases[_i][0], &goal);
  const Frames frames = frames_find(&goal);
  bool has_it = false;
  for (size_t i = 0; i < frames.count; i++) {
    Text text = outline_of(goal.contract.machine, &frames.items[i]);
    has_it |= strcmp(text.bytes, cases[_i][1]) == 0;
    text_free(&text);
  }
  ck_assert_msg(has_it, "%s has no frame %s", cases[_i][0], cases[_i][1]);
  free(frames.items);
  goal_free(&goal);
  spec_free(spec);
}
END_TEST

START_TEST(frames_alone_solve_short_loops) {
  static const struct {
    const char *path;
    uint32_t length;
  } cases[] = {{"specs/tasks/count-odds.json", 10},
               {"specs/tasks/drop-zeros.json", 8},
               {"specs/tasks/vectors-summed.json", 13},
               {"specs/synacor/countdown.json", 3},
               {"specs/nebula/countdown.json", 7}};
  static const Engine *const engines[] = {&frame_engine, NULL};
  Goal goal;
  Spec *spec = load(cases[_i].path, &goal);
  SearchResult result;
  search_run(&goal,
             &(SearchOptions){.max_length = MAX_SEARCH_LENGTH,
                              .target = cases[_i].length,
                              .work = 3,
                              .spec = spec,
                              .explores = true,
                              .engines = engines},
             &result);
  ck_assert_msg(result.status == SEARCH_FOUND && result.length <= cases[_i].length,
                "%s: status %u, length %u", cases[_i].path, result.status, result.length);
  search_result_free(&result);
  goal_free(&goal);
  spec_free(spec);
}
END_TEST

SUITE(frames) {
  tcase_add_loop_test(tests, frames_follow_the_traffic, 0, 6);
  tcase_add_loop_test(tests, frames_alone_solve_short_loops, 0, 5);
}
