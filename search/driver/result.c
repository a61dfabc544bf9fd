// Sums up what the driver holds, as a SearchResult.
#include "search/driver/driver.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

Answer answer_make(const Insn *at, uint32_t count, Level level) {
  Answer answer = {alloc_zeroed(count + 1, sizeof *at), count, level};
  memcpy(answer.at, at, count * sizeof *at);
  return answer;
}

void answer_code(const Answer *answer, Code *code) {
  code->count = answer->count;
  memcpy(code->at, answer->at, answer->count * sizeof(Insn));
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

static void list_all(const Driver *driver, const RankedProgram *choice, Answers *all) {
  for (size_t i = 0; i < driver->ranking.count; i++) {
    const RankedProgram *program = &driver->ranking.items[i];
    // What other stages found beside the choice depends on how the threads raced.
    const bool is_listed =
        program->entry == NO_STAGE || driver->agenda.items[program->entry].stage.lists;
    if (program->merit.length != choice->merit.length || (program != choice && !is_listed))
      continue;
    LIST_PUSH(all,
              answer_make(program->answer.at, program->answer.count, program->assurance.level));
    rename_registers(&driver->goal->contract, &all->items[all->count - 1]);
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

static void add_record(SearchResult *result, SearchRecord record) {
  if (result->records.count == COUNT_OF(result->records.items)) // the newest matters most
    result->records.count--;
  result->records.items[result->records.count++] = record;
}

// A length's record is the first program that had it, unless a shorter one had come before. The
// given program counts as the first of all.
static void list_records(const Driver *driver, const RankedProgram *choice, SearchResult *result) {
  for (const RankedProgram *program = driver->ranking.items + driver->ranking.count;
       program-- > choice;) {
    const SearchRecord record = {program->merit.length, program->assurance.level, program->found_by,
                                 program->is_given ? 0 : program->found_at - driver->began,
                                 program->found_after_work};
    SearchRecord *items = result->records.items;
    size_t *count = &result->records.count;
    while (*count && items[*count - 1].seconds >= record.seconds)
      --*count;
    if (!*count || items[*count - 1].length != record.length)
      add_record(result, record);
  }
  result->records.items[result->records.count - 1].level = choice->assurance.level;
}

static void measure(Driver *driver, SearchResult *result) {
  Findings *findings = &driver->context.findings;
  const SearchRecord *records = result->records.count ? result->records.items : NULL;
  SearchStats *stats = &result->stats;
  *stats = (SearchStats){.candidates = driver->candidates,
                         .cpu_seconds = driver->cpu_seconds,
                         .work = driver->work,
                         .survivors = driver->survivors,
                         .counterexamples = findings->counterexamples.count,
                         .seconds = clock_now() - driver->began,
                         .proof_seconds = driver->proof_seconds,
                         .first_answer_at = records ? records[0].seconds : -1,
                         .best_at = records ? records[result->records.count - 1].seconds : -1};
  agenda_measure(&driver->agenda, records ? result->length : NO_LENGTH, stats);
  for (uint32_t length = 0; length <= MAX_SEARCH_LENGTH; length++)
    stats->lengths[length].ruled_out_at =
        length < driver->lower_bound ? driver->ruled_out_at[length] : -1;
  pthread_mutex_lock(&findings->lock);
  stats->tallies = findings->tallies;
  pthread_mutex_unlock(&findings->lock);
}

static size_t count_fitted(const Driver *driver) {
  const StableList *counterexamples = &driver->context.findings.counterexamples;
  const Cases *held = &driver->options->held_back;
  size_t count = 0;
  for (size_t i = 0; i < held->count; i++) {
    const Case *known = NULL;
    for (size_t k = 0; (known = stable_list_at(counterexamples, k)); k++)
      if (words_compare(&known->input, &held->items[i].input) == 0)
        break;
    count += known != NULL;
  }
  return count;
}

static uint32_t at_most(uint32_t value, uint32_t most) {
  return value < most ? value : most;
}

void driver_sum_up(Driver *driver, SearchResult *result) {
  const uint32_t end = driver->agenda.max_length + 1;
  const RankedProgram *best = ranking_best(driver);
  const RankedProgram *choice = ranking_choice(driver);
  const Bounds bounds = driver_bounds(driver);
  *result = (SearchResult){
      .status = bounds.pool >= end ? SEARCH_NONE : SEARCH_UNDECIDED,
      .given_steps = driver->given_steps,
      .too_long = !best && driver->ranking.count ? driver->ranking.items[0].merit.length : 0,
      .has_starts = driver->context.findings.starts.count,
      .held_back_fitted = count_fitted(driver),
      .lower_bound = at_most(bounds.pool, end),
      .bounds = {at_most(bounds.pool, end), at_most(bounds.any_constants, end),
                 at_most(bounds.straight_constants, end)},
      .finished = !driver_has_work(driver) && driver->ranking.count < MOST_LISTED,
      .has_doubt = driver->doubt == bounds.pool && bounds.pool < end,
      .error = driver->error,
  };
  if (choice) {
    result->status = SEARCH_FOUND;
    answer_code(&choice->answer, &result->code);
    result->length = choice->merit.length;
    result->assurance = choice->assurance;
    result->is_given = choice->is_given;
    result->optimal = bounds.pool == result->length;
    if (best->merit.length < result->length)
      result->unproved = answer_make(best->answer.at, best->answer.count, LEVEL_TESTED);
    list_records(driver, choice, result);
    if (driver->goal->all && driver->over)
      list_all(driver, choice, &result->all);
  }
  measure(driver, result);
  for (uint32_t i = 0; i < driver->context.engine_count; i++)
    if (driver->explorers[i].note[0])
      text_add(&result->notes, "%s\n", driver->explorers[i].note);
  if (driver->failed || driver->refused)
    result->status = driver->failed ? SEARCH_FAILED : SEARCH_REFUSED;
  if (driver->over) {
    result->refusal = driver->refusal;
    driver->refusal = (Verdict){0};
  }
}

void search_result_free(SearchResult *result) {
  for (size_t i = 0; i < result->all.count; i++)
    free(result->all.items[i].at);
  free(result->all.items);
  free(result->unproved.at);
  text_free(&result->notes);
  verdict_free(&result->refusal);
}
