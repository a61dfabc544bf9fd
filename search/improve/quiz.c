// Keeps the quiz short and sharp: most proposals should fail its first case in a few steps.
#include "search/improve/quiz.h"

static double yield_of(const Question *question) {
  return (double)(question->failures + 1) / (double)(question->ticks + 1000);
}

void quiz_add(Quiz *quiz, const Case *test) {
  for (uint32_t i = 0; i < quiz->count; i++)
    if (quiz->at[i].test == test)
      return;
  if (quiz->count < MAX_QUESTIONS)
    quiz->count++;
  quiz->at[quiz->count - 1] = (Question){.test = test};
}

void quiz_prepare(Quiz *quiz, const Code *code, uint32_t patience) {
  runner_load(quiz->runner, code);
  for (uint32_t i = 0; i < quiz->count; i++) {
    Question question = quiz->at[i];
    const uint32_t steps = runner_try(quiz->runner, question.test, NO_STEP_LIMIT).steps;
    quiz->ticks += steps;
    question.step_limit = (steps + 6) * patience;
    question.failures -= question.failures / 8;
    question.ticks -= question.ticks / 8;
    uint32_t place = i;
    for (; place && yield_of(&quiz->at[place - 1]) < yield_of(&question); place--)
      quiz->at[place] = quiz->at[place - 1];
    quiz->at[place] = question;
  }
}

bool quiz_reaches(Quiz *quiz, uint32_t at, uint32_t allowed) {
  uint32_t miss = 0;
  runner_patch(quiz->runner, at, NULL);
  for (uint32_t i = 0; i < quiz->count && miss <= allowed; i++) {
    const Outcome outcome = runner_try(quiz->runner, quiz->at[i].test, quiz->at[i].step_limit);
    quiz->ticks += outcome.steps + TICKS_PER_RUN;
    miss += outcome.miss;
  }
  return miss >= TRAPPED;
}
