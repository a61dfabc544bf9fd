// What is offered here depends on the graph alone, except that known cases hold back wrong
// programs.
#include "search/straight/sieve.h"

#include "base/alloc.h"

#include <stdlib.h>

enum { MOST_WAITING = 64 };

static void gather_cases(Sieve *sieve) {
  const Cases *tests = &sieve->split->goal->tests;
  while (sieve->cases.count < tests->count) {
    const Case *test = &tests->items[sieve->cases.count];
    LIST_PUSH(&sieve->cases, (Lent){test});
  }
  const Case *test = NULL;
  while ((test = worker_counterexample(sieve->worker, sieve->cases.count - tests->count)))
    LIST_PUSH(&sieve->cases, (Lent){test});
}

static bool may_write_immediate(const Split *split, uint32_t output) {
  const Space *space = &split->goal->space;
  if (output >= split->writes || split->write_immediate_row == NO_ROW)
    return false;
  for (size_t i = 0; i < space->constants.count; i++)
    if (space->constants.items[i] == split->goal->tests.items[0].output.items[output])
      return true;
  return space->any_constants || split->any_immediate;
}

uint32_t possible_sources(const Split *split, uint32_t output, uint32_t values) {
  const uint32_t junk = split->has_junk ? 1U << (split->leaves - 1) : 0;
  return (((1U << values) - 1) & ~junk) | (uint32_t)split->has_zero << SOURCE_ZERO |
         (uint32_t)may_write_immediate(split, output) << SOURCE_IMMEDIATE;
}

// The values that only an output can be the reason for.
static uint32_t unused_values(const Split *split, const Graph *graph) {
  if (!goal_uses(split->goal, RULE_UNUSED_VALUES))
    return 0;
  uint32_t unused = ((1U << graph->count) - 1) << split->leaves;
  if (graph->count == split->steps)
    unused |= split->must_use;
  for (uint32_t i = 0; i < graph->count; i++)
    unused &= ~step_uses(&graph->at[i]);
  return unused;
}

static bool narrow_sources(Sieve *sieve, const Graph *graph, const Case *test, uint32_t unused) {
  const Split *split = sieve->split;
  uint32_t *sources = sieve->sources;
  GraphCase reduced;
  if (!split_case(split, test, &reduced) ||
      !graph_run(split, graph, graph->count - sieve->supposing, reduced.leaf))
    return false;
  if (sieve->supposing)
    reduced.leaf[split->leaves + graph->count - 1] = reduced.output[sieve->target];
  for (uint32_t i = 0; i < split->outputs; i++) {
    for (uint32_t left = sources[i]; left; left &= left - 1) {
      const uint32_t source = lowest_bit(left);
      const Word word = source == SOURCE_IMMEDIATE ? split->goal->tests.items[0].output.items[i]
                        : source == SOURCE_ZERO    ? 0
                                                   : reduced.leaf[source];
      if (word != reduced.output[i])
        sources[i] &= ~(1U << source);
    }
    if (!sources[i])
      return false;
    unused &= ~sources[i];
  }
  return !unused;
}

const Case *sieve_refute(Sieve *sieve, const Graph *graph) {
  const Split *split = sieve->split;
  const uint32_t unused = unused_values(split, graph);
  for (uint32_t i = 0; i < split->outputs; i++)
    sieve->sources[i] = possible_sources(split, i, split->leaves + graph->count);
  for (size_t i = 0;; i++) {
    if (i == sieve->cases.count)
      gather_cases(sieve);
    if (i == sieve->cases.count)
      return NULL;
    const Case *test = sieve->cases.items[i].test;
    if (!narrow_sources(sieve, graph, test, unused)) {
      sieve->cases.items[i] = sieve->cases.items[i / 4];
      sieve->cases.items[i / 4].test = test;
      return test;
    }
  }
}

static int32_t compare_codes(const void *left, const void *right) {
  return code_compare(left, right);
}

// In the driver's own order, so that once it has accepted one it need not prove the rest.
void sieve_flush(Sieve *sieve) {
  const Code *codes = sieve->waiting.items;
  if (sieve->waiting.count)
    qsort(sieve->waiting.items, sieve->waiting.count, sizeof *codes, compare_codes);
  for (size_t i = 0; i < sieve->waiting.count; i++)
    if (i == 0 || code_compare(&codes[i - 1], &codes[i]))
      sieve->accepted |= worker_offer(sieve->worker, &codes[i]) == SURVIVOR_ACCEPTED;
  sieve->waiting.count = 0;
}

static void queue_code(void *context, const Code *code) {
  Sieve *sieve = context;
  sieve->placed = true;
  if (sieve->supposing)
    return;
  LIST_PUSH(&sieve->waiting, *code);
  if (sieve->waiting.count == MOST_WAITING)
    sieve_flush(sieve);
}

// Values that agree on every known case may yet differ, so each is tried as the output's source.
static void wire(Sieve *sieve, const Graph *graph, Wiring *wiring, uint32_t output,
                 uint32_t unused) {
  const Split *split = sieve->split;
  if (output == split->outputs) {
    if (!unused)
      place_graph(split, graph, wiring, queue_code, sieve);
    return;
  }
  for (uint32_t left = sieve->sources[output]; left && !worker_should_stop(sieve->worker);
       left &= left - 1) {
    wiring->source[output] = (uint8_t)lowest_bit(left);
    if (wiring->source[output] == SOURCE_IMMEDIATE)
      wiring->immediate[output] = split->goal->tests.items[0].output.items[output];
    wire(sieve, graph, wiring, output + 1, unused & ~(left & -left));
  }
}

const Case *sieve_submit(Sieve *sieve, const Graph *graph) {
  const Case *failed = sieve_refute(sieve, graph);

  Wiring wiring = {0};
  if (!failed)
    wire(sieve, graph, &wiring, 0, unused_values(sieve->split, graph));
  return failed;
}

bool sieve_could_work(Sieve *sieve, const Graph *graph, uint32_t target) {
  sieve->supposing = true;
  sieve->target = target;
  sieve->placed = false;
  sieve_submit(sieve, graph);
  sieve->supposing = false;
  return sieve->placed;
}

void sieve_free(Sieve *sieve) {
  free(sieve->cases.items);
  free(sieve->waiting.items);
}
