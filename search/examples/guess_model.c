#include "search/examples/guess_model.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "problem/language/language.h"
#include "search/compile/compile.h"
#include "search/examples/tuning.h"
#include "search/rewrite/runner.h"
#include "search/space/similar.h"

#include <stdlib.h>

// A later input may be longer than any example, so lists get room to spare where there is some.
GuessSetting guess_setting(Climber *climber, const ClimbTask *task, const Guess *guess,
                           const Machine *machine) {
  enum { KEPT_FOR_VARIABLES = 16 };
  const uint32_t lists = task->vocabulary.array_count ? task->vocabulary.array_count : 1;
  GuessSurvey survey;
  uint32_t longest = 1;
  guess_survey(guess, &survey);
  for (uint32_t i = 0; i < task->count; i++)
    for (uint32_t pass = 0;; pass++) {
      InputSpan spans[MAX_FIELDS];
      if (!layout_locate(&task->layout, &task->examples[i]->input, pass, spans))
        break;
      longest = pass >= longest ? pass + 1 : longest;
      for (uint32_t k = 0; k < task->layout.count; k++)
        longest = spans[k].length > longest ? spans[k].length : longest;
    }
  const int64_t room = ((int64_t)machine->memory_end - machine->memory_first - KEPT_FOR_VARIABLES -
                        (survey.has_spare ? SPARE_LENGTH : 0)) /
                       lists;
  return (GuessSetting){&task->layout, task->bits <= 16 ? 16 : 32, task->bits,
                        room <= longest               ? longest
                        : room < 2 * (int64_t)longest ? (uint32_t)room
                                                      : 2 * longest,
                        .is_padded = !climber_passes(climber, task, guess, true)};
}

void guess_to_model(const Guess *guess, const GuessSetting *setting, Model *model) {
  Text text FREED_BY(text_free) = {0};
  Error error;
  char name[] = "<guess>";
  guess_print(guess, setting, &text);
  const bool parsed = model_parse(
      &(Source){.name = name, .text = text.bytes, .length = text.length}, model, NULL, &error);
  INVARIANT(parsed);
}

static bool run_model(const FlatCode *code, FlatState *state, const Words *input, Words *output) {
  size_t reads = 0;
  output->count = 0;
  flat_start(code, state);
  state->rounds = MAX_MODEL_ROUNDS - MOST_TURNS;
  for (;;) {
    const FlatStop stop = flat_run(code, state);
    if (stop == STOP_OUTPUT)
      LIST_PUSH(output, flat_take(code, state));
    else if (stop != STOP_INPUT || reads == input->count ||
             !flat_give(code, state, input->items[reads++]))
      return stop == STOP_END;
  }
}

void guess_answers(const Model *model, const Spec *spec, const Cases *inputs, Cases *answered) {
  const Machine *machine = spec->contract.machine;
  FlatCode code = flat_build(model, machine->bits, machine->is_signed);
  FlatState state FREED_BY(flat_state_free) = {0};
  Words output = {0};
  for (size_t i = 0; i < inputs->count; i++)
    if (run_model(&code, &state, &inputs->items[i].input, &output))
      similar_add_answer(spec, &inputs->items[i], &output, answered);
  free(output.items);
  flat_free(&code);
}

bool guess_compile(const Model *model, const Exploration *exploration, const Cases *tests,
                   uint32_t most_starts, bool explains, Worker *worker) {
  const Goal *goal = exploration->goal;
  const CompileTask task = {model, exploration->spec, &goal->contract, &goal->space,
                            tests, exploration->seed};
  Compiler *compiler = compiler_new(&task);
  Code code;
  uint64_t ticks = 0;
  uint32_t taken = 0;
  do
    ticks += compiler_step(compiler);
  while (compiler_idle_steps(compiler) < IDLE_VARIANTS &&
         ticks < (uint64_t)MOST_COMPILE_WORK * TICKS_PER_WORK && !worker_should_stop(worker));
  for (uint32_t left = most_starts; left-- && compiler_take(compiler, &code);)
    taken += worker_add_start(worker, &code) != SURVIVOR_REFUTED;
  if (compiler_failure(compiler) && worker_best(worker, NULL) == NO_PROGRAM &&
      !worker_should_stop(worker) && explains) {
    Text note FREED_BY(text_free) = {0};
    text_add(&note, "a rule that fits the examples could not be compiled for %s: %s",
             goal->contract.machine->name, compiler_failure(compiler));
    worker_note(worker, note.bytes);
  }
  worker_charge(worker, seconds_of(ticks));
  compiler_free(compiler);
  return taken;
}
