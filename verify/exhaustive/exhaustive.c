// The prover that runs every input of a part. The inputs are numbered; a block is one input for
// each lane, and a chunk is the run of blocks that a thread takes at a time.
#include "verify/exhaustive/batch.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { BLOCKS_PER_CHUNK = 1024, SAMPLED_BLOCKS = 12, FEWEST_PARALLEL_CHUNKS = 4 };
static const double MOST_INPUTS = 0x1p46, WORK_BETWEEN_POLLS = 1e-3;

// Numbers the inputs of a batch's slots, and feeds them to it in blocks.
typedef struct {
  InputBatch *batch;
  size_t fastest;
  int64_t *digits;
  bool fresh;
} InputCounter;

static InputCounter counter_open(Check *check, const DomainPart *part) {
  InputCounter counter = {
      .batch = batch_new(check, part, part_size(part) >= BLOCKS_PER_CHUNK * LANE_COUNT / 4.0),
      .fresh = true};
  const DomainPart *slots = &counter.batch->slots;
  counter.digits = alloc_zeroed(slots->count + 1, sizeof *counter.digits);
  for (size_t i = 0; i < slots->count; i++) {
    const InputSlot *widest = &slots->items[counter.fastest];
    if (slots->items[i].max - slots->items[i].min >= widest->max - widest->min)
      counter.fastest = i;
  }
  return counter;
}

static void counter_close(InputCounter *counter) {
  batch_free(counter->batch);
  free(counter->digits);
}

static uint64_t take_digit(InputCounter *counter, size_t slot, uint64_t number) {
  const InputSlot *range = &counter->batch->slots.items[slot];
  const uint64_t base = (uint64_t)(range->max - range->min + 1);
  counter->digits[slot] = range->min + (int64_t)(number % base);
  return number / base;
}

static void counter_seek(InputCounter *counter, uint64_t block) {
  const size_t count = counter->batch->slots.count;
  uint64_t number = count ? take_digit(counter, counter->fastest, block * LANE_COUNT) : 0;
  for (size_t i = count; i-- > 0;)
    if (i != counter->fastest)
      number = take_digit(counter, i, number);
}

static bool counter_run(InputCounter *counter) {
  InputBatch *batch = counter->batch;
  if (batch->slots.count)
    batch->kernel->count(&batch->slots, counter->fastest, counter->digits, counter->fresh,
                         batch->columns);
  counter->fresh = false;
  return batch_run(batch);
}

// 0 where it cannot be done. Off the lanes a fragment's memory is only sampled, which proves
// nothing.
static uint64_t count_blocks(const InputCounter *counter) {
  const double size = part_size(&counter->batch->slots);
  const InputBatch *batch = counter->batch;
  const bool complete = batch->on_lanes || !batch->check->spec->contract.fragment;
  return complete && size <= MOST_INPUTS ? (uint64_t)ceil(size / (double)LANE_COUNT) : 0;
}

double exhaust_estimate(Check *check, const DomainPart *part, bool *failed) {
  *failed = false;
  if (part_size(part) > MOST_INPUTS || !batch_fits(check, part))
    return INFINITY;
  InputCounter counter = counter_open(check, part);
  const uint64_t blocks = count_blocks(&counter);
  const uint64_t samples = blocks < SAMPLED_BLOCKS ? blocks : SAMPLED_BLOCKS;
  const double before = check->budget.work;
  uint64_t taken = 0;
  // Samples that are spread evenly could all fall on alike inputs, so each is moved at random.
  while (taken < samples && !*failed && (taken == 0 || !budget_spent(&check->budget))) {
    counter_seek(&counter, (taken++ * blocks + random_next(&check->random) % blocks) / samples);
    *failed = counter_run(&counter);
  }
  counter_close(&counter);
  return blocks ? (before - check->budget.work) / (double)taken * (double)blocks : (double)INFINITY;
}

typedef struct {
  Check *check;
  const DomainPart *part;
  uint64_t blocks;
  atomic_uint_fast64_t next_chunk;
  atomic_uint_fast64_t failed_chunk; // the first, so that threads do not change the answer
  atomic_bool unfinished;
  Check before;         // what each thread starts from
  pthread_mutex_t lock; // of `check` and `failure`
  Verdict failure;
} ExhaustiveRun;

static Finding run_chunk(InputCounter *counter, uint64_t chunk, uint64_t blocks) {
  Budget *budget = &counter->batch->check->budget;
  double next_poll = budget->work - WORK_BETWEEN_POLLS;
  const uint64_t first = chunk * BLOCKS_PER_CHUNK;
  counter_seek(counter, first);
  for (uint64_t block = first; block < blocks && block < first + BLOCKS_PER_CHUNK; block++) {
    if (counter_run(counter))
      return FINDING_WRONG;
    if (budget->work <= next_poll && budget_spent(budget))
      return FINDING_OPEN;
    if (budget->work <= next_poll)
      next_poll = budget->work - WORK_BETWEEN_POLLS;
  }
  // Also covers a batch that was cut short.
  return budget_spent(budget) ? FINDING_OPEN : FINDING_RIGHT;
}

static void report(ExhaustiveRun *all, const Check *own, uint64_t failed_chunk) {
  Check *check = all->check;
  check->budget.work -= all->before.budget.work - own->budget.work;
  check->inhabited |= own->inhabited;
  check->undecided |= own->undecided;
  if (own->outside_core) {
    check->outside_core = own->outside_core;
    check->outside_line = own->outside_line;
  }
  if (own->verdict->most_steps > check->verdict->most_steps)
    check->verdict->most_steps = own->verdict->most_steps;
  if (failed_chunk < all->failed_chunk) {
    const Verdict later = all->failure;
    all->failed_chunk = failed_chunk;
    all->failure = *own->verdict;
    *own->verdict = later;
  }
}

static void run_chunks(ExhaustiveRun *all) {
  Verdict verdict = {.status = all->check->verdict->status};
  Check own = all->before;
  own.verdict = &verdict;
  InputCounter counter = counter_open(&own, all->part);
  uint64_t failed_chunk = UINT64_MAX;
  while (failed_chunk == UINT64_MAX && !all->unfinished) {
    const uint64_t chunk = all->next_chunk++;
    if (chunk * BLOCKS_PER_CHUNK >= all->blocks || chunk > all->failed_chunk)
      break;
    const Finding finding = run_chunk(&counter, chunk, all->blocks);
    if (finding == FINDING_WRONG)
      failed_chunk = chunk;
    else if (finding == FINDING_OPEN || own.undecided)
      all->unfinished = true;
  }
  counter_close(&counter);
  pthread_mutex_lock(&all->lock);
  report(all, &own, failed_chunk);
  pthread_mutex_unlock(&all->lock);
  verdict_free(&verdict);
}

Finding exhaust_part(Check *check, const DomainPart *part) {
  InputCounter counter = counter_open(check, part);
  ExhaustiveRun all = {.check = check,
                       .part = part,
                       .blocks = count_blocks(&counter),
                       .failed_chunk = UINT64_MAX,
                       .before = *check,
                       .lock = PTHREAD_MUTEX_INITIALIZER};
  counter_close(&counter);
  if (!all.blocks)
    return FINDING_HOPELESS;
  if (check->threads > 1 && all.blocks / BLOCKS_PER_CHUNK >= FEWEST_PARALLEL_CHUNKS) {
#pragma omp parallel num_threads(check->threads)
    run_chunks(&all);
  } else {
    run_chunks(&all);
  }
  const Case *failure = &all.failure.counterexample;
  const bool failed = all.failed_chunk != UINT64_MAX &&
                      check_input(check, &failure->input,
                                  check->spec->contract.fragment ? &failure->start : NULL, NULL);
  verdict_free(&all.failure);
  if (failed)
    return FINDING_WRONG;
  if (all.unfinished || all.failed_chunk != UINT64_MAX)
    return FINDING_OPEN;
  INVARIANT(all.next_chunk * BLOCKS_PER_CHUNK >= all.blocks);
  check->methods |= METHOD_EXHAUSTIVE;
  return FINDING_RIGHT;
}
