#include "search/driver/ledger.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

void ledger_init(Ledger *ledger, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length) {
  *ledger = (Ledger){.lock = PTHREAD_MUTEX_INITIALIZER,
                     .goal = goal,
                     .options = options,
                     .doubt = NO_LENGTH,
                     .began = clock_now()};
  casebook_init(&ledger->casebook);
  agenda_plan(&ledger->agenda, goal, options, planned_length);
}

void ledger_free(Ledger *ledger) {
  for (size_t i = 0; i < ledger->finds.count; i++)
    free(ledger->finds.items[i].answer.at);
  free(ledger->finds.items);
  free((void *)ledger->counterexamples.items);
  casebook_free(&ledger->casebook);
  agenda_free(&ledger->agenda);
}

void answer_code(const Answer *answer, Code *code) {
  code->count = answer->count;
  memcpy(code->at, answer->at, answer->count * sizeof(Insn));
}

Assurance assurance_of(const Verdict *verdict) {
  Assurance assurance = {.level = verdict->level, .most_steps = verdict->most_steps};
  memcpy(assurance.method, verdict->method, sizeof assurance.method);
  memcpy(assurance.scope, verdict->scope, sizeof assurance.scope);
  return assurance;
}

static bool core_passes(const Ledger *ledger, const Code *code, const Case *test) {
  Program program;
  Run run = {0};
  program_wrap(&program, ledger->goal->contract.machine, code);
  core_run(&program, &test->start, NULL, &run);
  const bool passed = case_passed(&ledger->goal->contract, test, &run);
  run_free(&run);
  return passed;
}

static void remove_find(Ledger *ledger, size_t index) {
  Find *find = &ledger->finds.items[index];
  free(find->answer.at);
  memmove(find, find + 1, (--ledger->finds.count - index) * sizeof *find);
}

// The unit passed over other survivors for this one's sake, so it no longer counts as finished.
static void refute_find(Ledger *ledger, size_t index) {
  const Find *find = &ledger->finds.items[index];
  ledger->refutations++;
  ledger->revision++;
  if (find->task != NO_TASK) {
    Task *task = &ledger->agenda.items[find->task];
    const Range unit = {find->unit, find->unit + 1};
    const uint64_t before = ranges_size(&task->done);
    ranges_remove(&task->done, unit);
    if (ranges_size(&task->done) < before)
      ranges_remove(&task->taken, unit);
    task->revision = ledger->revision;
  }
  remove_find(ledger, index);
}

void ledger_add_case(Ledger *ledger, const Case *test) {
  if (!casebook_add(&ledger->casebook, test))
    return;
  casebook_read(&ledger->casebook, &ledger->counterexamples);
  ledger->revision++;
  Code code;
  for (size_t i = ledger->finds.count; i-- > 0;) {
    answer_code(&ledger->finds.items[i].answer, &code);
    if (!core_passes(ledger, &code, test))
      refute_find(ledger, i);
  }
}

static int32_t compare_places(const Find *left, const Find *right) {
  if (left->length != right->length)
    return left->length < right->length ? -1 : 1;
  if (left->task != right->task)
    return left->task < right->task ? -1 : 1;
  return (left->unit > right->unit) - (left->unit < right->unit);
}

static int32_t compare_find(const Find *left, const Find *right, const Code *right_code) {
  const int32_t order = compare_places(left, right);
  if (order)
    return order;
  Code left_code;
  answer_code(&left->answer, &left_code);
  return code_compare(&left_code, right_code);
}

void ledger_add_find(Ledger *ledger, const Code *code, const Find *origin) {
  for (size_t i = 0; i < ledger->counterexamples.count; i++)
    if (!core_passes(ledger, code, ledger->counterexamples.items[i])) {
      ledger->refutations++;
      return;
    }
  Find find = *origin;
  find.length = code_length(ledger->goal->contract.machine, code);
  size_t place = ledger->finds.count;
  int32_t order = 1;
  while (place && (order = compare_find(&ledger->finds.items[place - 1], &find, code)) > 0)
    place--;
  if (order == 0)
    return;
  find.answer = (Answer){alloc_zeroed(code->count + 1, sizeof(Insn)), code->count, LEVEL_TESTED};
  memcpy(find.answer.at, code->at, code->count * sizeof(Insn));
  find.found_at = clock_now();
  find.revision = ++ledger->revision;
  LIST_PUSH(&ledger->finds, find);
  Find *finds = ledger->finds.items;
  memmove(finds + place + 1, finds + place, (ledger->finds.count - 1 - place) * sizeof find);
  finds[place] = find;
}

// Pruning trusts the core. Where that passes a program which the judge does not, a right one may
// have been pruned as its equal.
static void add_doubt(Ledger *ledger, const Code *code) {
  const uint32_t length = code_length(ledger->goal->contract.machine, code);
  if (length < ledger->doubt)
    ledger->doubt = length;
  ledger->revision++;
  Code found;
  for (size_t i = ledger->finds.count; i-- > 0;) {
    answer_code(&ledger->finds.items[i].answer, &found);
    if (code_compare(&found, code) == 0)
      remove_find(ledger, i);
  }
}

void ledger_turn_down(Ledger *ledger, const Code *code, const Verdict *verdict) {
  if (verdict->status == VERDICT_SPEC_BROKEN) {
    ledger->error = verdict->error;
    ledger->failed = true;
  } else if (verdict->status == VERDICT_WRONG &&
             !core_passes(ledger, code, &verdict->counterexample)) {
    ledger_add_case(ledger, &verdict->counterexample);
  } else {
    add_doubt(ledger, code);
  }
}

const Find *ledger_best(const Ledger *ledger) {
  const Find *first = ledger->finds.items;
  return ledger->finds.count && first->length <= ledger->agenda.max_length ? first : NULL;
}

const Find *ledger_choice(const Ledger *ledger) {
  const Find *best = ledger_best(ledger);
  for (size_t i = 1; best && best->assurance.level == LEVEL_TESTED && i < ledger->finds.count; i++)
    if (best[i].assurance.level == LEVEL_PROVED && best[i].length <= ledger->agenda.max_length)
      return &best[i];
  return best;
}

Bounds ledger_bounds(const Ledger *ledger) {
  const uint32_t found = ledger->finds.count ? ledger->finds.items[0].length : NO_LENGTH;
  return agenda_bounds(&ledger->agenda, found < ledger->doubt ? found : ledger->doubt);
}

void ledger_update_bound(Ledger *ledger) {
  for (const uint32_t bound = ledger_bounds(ledger).pool; ledger->lower_bound < bound;)
    ledger->ruled_out_at[ledger->lower_bound++] = clock_now() - ledger->began;
}

void ledger_stats(const Ledger *ledger, SearchStats *stats) {
  const Find *best = ledger_choice(ledger);
  *stats = (SearchStats){.candidates = ledger->candidates,
                         .cpu_seconds = ledger->cpu_seconds,
                         .survivors = ledger->survivors,
                         .counterexamples = ledger->counterexamples.count,
                         .seconds = clock_now() - ledger->began,
                         .proof_seconds = ledger->proof_seconds,
                         .first_answer_at = best ? best->found_at - ledger->began : -1};
  stats->best_at = stats->first_answer_at;
  for (size_t i = 0; best && i < ledger->finds.count; i++) {
    const Find *find = &ledger->finds.items[i];
    const double at = find->found_at - ledger->began;
    if (at < stats->first_answer_at)
      stats->first_answer_at = at;
    if (at < stats->best_at && find->length == best->length)
      stats->best_at = at;
  }
  agenda_measure(&ledger->agenda, best ? best->length : NO_LENGTH, stats);
  for (uint32_t length = 0; length <= MAX_SEARCH_LENGTH; length++)
    stats->lengths[length].ruled_out_at =
        length < ledger->lower_bound ? ledger->ruled_out_at[length] : -1;
}
