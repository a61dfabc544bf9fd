// Nothing becomes a result except through here: printed, assembled again, and verified.
#include "search/improve/ladder.h"

#include "base/alloc.h"

#include <math.h>
#include <stdlib.h>

static const Program *program_of(const Ladder *ladder, const Rung *rung) {
  return rung->program ? rung->program : ladder->start;
}

static void check(Ladder *ladder, Rung *rung, uint32_t threads) {
  const double began = clock_now();
  const VerifyOptions options = {.deadline = ladder->deadline,
                                 .effort = (uint32_t)(rung->effort * 1000),
                                 .threads = threads,
                                 .shrink = true};
  verifier_check(ladder->verifier, program_of(ladder, rung), &options, &rung->verdict);
  rung->record.level = rung->verdict.level;
  ladder->seconds += clock_now() - began;
}

static void rung_free(Rung *rung) {
  program_free(rung->program);
  verdict_free(&rung->verdict);
}

static void announce(const Ladder *ladder) {
  const Rung *top = ladder_top(ladder);
  if (ladder->options->on_record && ladder_stands(ladder))
    ladder->options->on_record(ladder->options->context, program_of(ladder, top), &top->verdict,
                               &top->record);
}

void ladder_open(Ladder *ladder) {
  Rung first = {.record = {.length = ladder->start->length, .found_by = "start"},
                .effort = ladder->effort / 2};
  ladder->verifier = verifier_new(ladder->spec, ladder->options->seed);
  do {
    verdict_free(&first.verdict);
    first.effort *= 2;
    check(ladder, &first, ladder->options->threads);
  } while (first.verdict.status == VERDICT_UNKNOWN && !deadline_passed(ladder->deadline));
  ladder->effort = first.effort;
  LIST_PUSH(ladder, first);
  announce(ladder);
}

void ladder_close(Ladder *ladder, ImproveResult *result) {
  for (size_t i = 0; i < ladder->count; i++)
    LIST_PUSH(&result->records, ladder->items[i].record);
  result->verdict = ladder_top(ladder)->verdict;
  result->best = ladder_top(ladder)->program;
  for (size_t i = 0; i + 1 < ladder->count; i++)
    rung_free(&ladder->items[i]);
  free(ladder->items);
  verifier_free(ladder->verifier);
}

bool ladder_confront(Ladder *ladder, const Case *test) {
  const size_t count = ladder->count;
  Run run = {0};
  for (size_t i = count; i--;) {
    Rung *rung = &ladder->items[i];
    program_run(program_of(ladder, rung), &test->start, NULL, &run);
    if (case_passed(&ladder->spec->contract, test, &run))
      continue;
    if (i == 0) { // the starting program is wrong after all, and that is the answer
      while (ladder->count > 1)
        rung_free(&ladder->items[--ladder->count]);
      verdict_free(&rung->verdict);
      rung->verdict = (Verdict){VERDICT_WRONG, .counterexample = case_copy(test), .run = run};
      return true;
    }
    rung_free(rung);
    for (size_t k = i + 1; k < ladder->count; k++)
      ladder->items[k - 1] = ladder->items[k];
    ladder->count--;
  }
  run_free(&run);
  if (ladder->count != count)
    announce(ladder);
  return ladder->count != count;
}

static void learn(Ladder *ladder, const Verdict *verdict) {
  if (verdict->status != VERDICT_WRONG)
    return;
  bank_add(ladder->bank, &verdict->counterexample);
  ladder_confront(ladder, &verdict->counterexample);
}

// Each record that is turned down as weakly verified earns the next one more effort.
static double effort_for_record(const Ladder *ladder) {
  const Rung *top = ladder_top(ladder);
  const double least = top->verdict.level == LEVEL_PROVED ? top->effort : ladder->effort;
  return fmax(least, fmin(least * pow(3, ladder->unsettled), ladder->most_effort));
}

// A record should be verified as well as the one before. Only when the most effort has not proved
// it is `bounded` enough; `tested` never displaces more than that.
static bool is_verified_enough(const Ladder *ladder, const Rung *rung) {
  return rung->verdict.level >= ladder_top(ladder)->verdict.level ||
         (rung->verdict.level == LEVEL_BOUNDED && rung->effort >= ladder->most_effort);
}

bool ladder_offer(Ladder *ladder, const Code *code, Record record) {
  const Spec *spec = ladder->spec;
  Error error;
  Rung rung = {program_from_code(spec->contract.machine, code, &spec->linkage, &error),
               .record = record, .effort = effort_for_record(ladder)};
  if (!rung.program || !ladder_stands(ladder)) {
    rung_free(&rung);
    return false;
  }
  const uint32_t length = rung.record.length = rung.program->length;
  const uint32_t best = ladder_top(ladder)->record.length;
  const Level level = ladder_top(ladder)->verdict.level;
  if (length > best || (length == best && level == LEVEL_PROVED)) {
    rung_free(&rung);
    return true;
  }
  check(ladder, &rung, 1);
  const bool right = rung.verdict.status == VERDICT_CORRECT;
  if (right && (length < best ? is_verified_enough(ladder, &rung) : rung.verdict.level > level)) {
    if (length == best && ladder->count > 1) {
      rung.record = ladder_top(ladder)->record;
      rung.record.level = rung.verdict.level;
      rung_free(&ladder->items[--ladder->count]);
    }
    LIST_PUSH(ladder, rung);
    ladder->unsettled = 0;
    announce(ladder);
    return true;
  }
  if (length < best && rung.verdict.status != VERDICT_WRONG)
    ladder->unsettled = rung.effort < ladder->most_effort ? ladder->unsettled + 1 : 0;
  learn(ladder, &rung.verdict);
  rung_free(&rung);
  return right && length == best;
}

void ladder_deepen(Ladder *ladder, double effort, uint32_t threads) {
  Rung *top = ladder_top(ladder);
  Rung again = {top->program, .record = top->record, .effort = effort};
  check(ladder, &again, threads);
  top->effort = effort;
  if (again.verdict.status == VERDICT_CORRECT && again.verdict.level >= top->verdict.level &&
      !clock_interrupted()) {
    verdict_free(&top->verdict);
    *top = again;
    announce(ladder);
    return;
  }
  learn(ladder, &again.verdict);
  verdict_free(&again.verdict);
}
