#include "search/driver/search.h"

#include "base/alloc.h"
#include "search/driver/rounds.h"
#include "search/driver/schedule.h"

#include <stdlib.h>
#include <string.h>

static void note_check(Ledger *ledger, uint64_t revision, double seconds, const Verdict *verdict) {
  for (size_t i = 0; i < ledger->finds.count; i++) {
    Find *find = &ledger->finds.items[i];
    if (find->revision != revision)
      continue;
    if (verdict->status == VERDICT_CORRECT && verdict->level >= find->assurance.level)
      find->assurance = assurance_of(verdict);
    find->effort = seconds;
  }
}

// Lets go of the lock meanwhile, since other ranks work on.
static void check(Ledger *ledger, const Find *find, double seconds) {
  const SearchOptions *options = ledger->options;
  const VerifyOptions effort = {.deadline = deadline_sooner(options->deadline, seconds),
                                .memory_limit = ledger->goal->memory_limit,
                                .threads = ledger->goal->threads};
  const uint64_t revision = find->revision;
  const double began = clock_now();
  Verdict verdict = {.method = "tests"};
  Code code;
  answer_code(&find->answer, &code);
  ledger->proving = true;
  pthread_mutex_unlock(&ledger->lock);
  options->judge(options->context, &code, &effort, &verdict);
  pthread_mutex_lock(&ledger->lock);
  ledger->proving = false;
  ledger->proof_seconds += clock_now() - began;
  if (verdict.status == VERDICT_CORRECT ||
      (verdict.status == VERDICT_UNKNOWN && deadline_passed(options->deadline)))
    note_check(ledger, revision, seconds, &verdict);
  else
    ledger_turn_down(ledger, &code, &verdict);
  verdict_free(&verdict);
}

void rounds_run(Ledger *ledger) {
  const Desk desk = schedule_desk(ledger);
  pthread_mutex_lock(&ledger->lock);
  for (;;) {
    ledger_update_bound(ledger);
    const bool has_work = !schedule_is_out(ledger) && schedule_has_work(ledger);
    double seconds = 0;
    const Find *due = schedule_check(ledger, has_work, &seconds);
    if (due) {
      check(ledger, due, seconds);
    } else if (has_work) {
      pthread_mutex_unlock(&ledger->lock);
      workers_run(&desk, ledger->goal, ledger->options);
      pthread_mutex_lock(&ledger->lock);
    } else {
      break;
    }
  }
  ledger->over = true;
  pthread_mutex_unlock(&ledger->lock);
}

static Answer make_answer(const Insn *at, uint32_t count, Level level) {
  Answer answer = {alloc_zeroed(count + 1, sizeof *at), count, level};
  memcpy(answer.at, at, count * sizeof *at);
  return answer;
}

static uint32_t at_most(uint32_t value, uint32_t most) {
  return value < most ? value : most;
}

void rounds_sum_up(const Ledger *ledger, SearchResult *result) {
  const uint32_t end = ledger->agenda.max_length + 1;
  const Find *best = ledger_best(ledger);
  const Find *choice = ledger_choice(ledger);
  const Bounds bounds = ledger_bounds(ledger);
  *result = (SearchResult){
      .status = bounds.pool >= end ? SEARCH_NONE : SEARCH_UNDECIDED,
      .lower_bound = at_most(bounds.pool, end),
      .bounds = {at_most(bounds.pool, end), at_most(bounds.any_constants, end),
                 at_most(bounds.straight_constants, end)},
      .finished = !schedule_has_work(ledger) && ledger->finds.count < MOST_FINDS,
      .has_doubt = ledger->doubt == bounds.pool && bounds.pool < end,
      .error = ledger->error,
  };
  ledger_stats(ledger, &result->stats);
  if (choice) {
    result->status = SEARCH_FOUND;
    answer_code(&choice->answer, &result->code);
    result->length = choice->length;
    result->assurance = choice->assurance;
    result->optimal = bounds.pool == choice->length;
    if (best->length < choice->length)
      result->unproved = make_answer(best->answer.at, best->answer.count, LEVEL_TESTED);
  }
  if (ledger->failed)
    result->status = SEARCH_FAILED;
}

// Gives the registers that the contract leaves free in the order of their first mention.
static void rename_registers(const Contract *contract, Answer *answer) {
  const uint32_t writable = (UINT32_C(1) << contract->machine->writable_registers) - 1;
  const uint32_t loose = writable & ~(uint32_t)(contract->inputs | contract->results);
  uint32_t unused = loose;
  uint32_t named = 0;
  Word names[MAX_REGISTERS] = {0};
  for (Insn *insn = answer->at; insn < answer->at + answer->count; insn++) {
    Operand *const operands[] = {&insn->dst, &insn->a, &insn->b};
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
      const Word number = operands[i]->value;
      if (!(operands[i]->kind & (OPERAND_REGISTER | OPERAND_INDIRECT)) || !(loose >> number & 1))
        continue;
      if (!(named >> number & 1)) {
        names[number] = (Word)__builtin_ctz(unused);
        unused &= unused - 1;
        named |= UINT32_C(1) << number;
      }
      operands[i]->value = names[number];
    }
  }
}

static int compare_answers(const void *left, const void *right) {
  Code codes[2];
  answer_code(left, &codes[0]);
  answer_code(right, &codes[1]);
  return code_compare(&codes[0], &codes[1]);
}

void rounds_list_all(const Ledger *ledger, SearchResult *result) {
  if (!ledger->goal->all || result->status != SEARCH_FOUND)
    return;
  const Find *choice = ledger_choice(ledger);
  Answers *all = &result->all;
  for (size_t i = 0; i < ledger->finds.count; i++) {
    const Find *find = &ledger->finds.items[i];
    // What other stages found beside the choice depends on how the threads raced.
    const bool is_listed = find->task == NO_TASK || ledger->agenda.items[find->task].stage.lists;
    if (find->length != result->length || (find != choice && !is_listed))
      continue;
    LIST_PUSH(all, make_answer(find->answer.at, find->answer.count, find->assurance.level));
    rename_registers(&ledger->goal->contract, &all->items[all->count - 1]);
  }
  qsort(all->items, all->count, sizeof(Answer), compare_answers);
  size_t kept = 1;
  for (size_t i = 1; i < all->count; i++) {
    Answer *last = &all->items[kept - 1];
    if (compare_answers(last, &all->items[i]) != 0) {
      all->items[kept++] = all->items[i];
      continue;
    }
    if (all->items[i].level > last->level)
      last->level = all->items[i].level;
    free(all->items[i].at);
  }
  all->count = kept;
}

void search_run(const Goal *goal, const SearchOptions *options, SearchResult *result) {
  Ledger ledger;
  ledger_init(&ledger, goal, options, 0);
  rounds_run(&ledger);
  rounds_sum_up(&ledger, result);
  rounds_list_all(&ledger, result);
  ledger_free(&ledger);
}

void search_result_free(SearchResult *result) {
  for (size_t i = 0; i < result->all.count; i++)
    free(result->all.items[i].at);
  free(result->all.items);
  free(result->unproved.at);
}
