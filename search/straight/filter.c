// The programs offered for a graph do not depend on which counterexamples are known: those only
// hold back programs that the driver would refute.
#include "search/straight/filter.h"

#include "base/alloc.h"
#include "search/straight/tuning.h"

#include <stdlib.h>

static void gather_cases(GraphFilter *filter) {
  const Cases *tests = &filter->split->goal->tests;
  while (filter->cases.count < tests->count) {
    const Case *test = &tests->items[filter->cases.count];
    LIST_PUSH(&filter->cases, (CaseRef){test});
  }
  const Case *test = NULL;
  while ((test = worker_counterexample(filter->worker, filter->cases.count - tests->count)))
    LIST_PUSH(&filter->cases, (CaseRef){test});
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

static bool narrow_sources(GraphFilter *filter, const Graph *graph, const Case *test,
                           uint32_t unused) {
  const Split *split = filter->split;
  uint32_t *sources = filter->sources;
  GraphCase reduced;
  if (!split_case(split, test, &reduced) ||
      !graph_run(split, graph, graph->count - filter->supposing, reduced.leaf))
    return false;
  if (filter->supposing)
    reduced.leaf[split->leaves + graph->count - 1] = reduced.output[filter->target];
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

const Case *filter_refute(GraphFilter *filter, const Graph *graph) {
  const Split *split = filter->split;
  const uint32_t unused = unused_values(split, graph);
  for (uint32_t i = 0; i < split->outputs; i++)
    filter->sources[i] = possible_sources(split, i, split->leaves + graph->count);
  for (size_t i = 0;; i++) {
    if (i == filter->cases.count)
      gather_cases(filter);
    if (i == filter->cases.count)
      return NULL;
    const Case *test = filter->cases.items[i].test;
    if (!narrow_sources(filter, graph, test, unused)) {
      filter->cases.items[i] = filter->cases.items[i / 4];
      filter->cases.items[i / 4].test = test;
      return test;
    }
  }
}

static int32_t compare_codes(const void *left, const void *right) {
  return code_compare(left, right);
}

// In the driver's own order, so that once it has accepted one it need not prove the rest.
void filter_flush(GraphFilter *filter) {
  const Code *codes = filter->waiting.items;
  if (filter->waiting.count)
    qsort(filter->waiting.items, filter->waiting.count, sizeof *codes, compare_codes);
  for (size_t i = 0; i < filter->waiting.count; i++)
    if (i == 0 || code_compare(&codes[i - 1], &codes[i]))
      filter->accepted |= worker_offer(filter->worker, &codes[i]) == SURVIVOR_ACCEPTED;
  filter->waiting.count = 0;
}

static void queue_code(void *context, const Code *code) {
  GraphFilter *filter = context;
  filter->placed = true;
  if (filter->supposing)
    return;
  LIST_PUSH(&filter->waiting, *code);
  if (filter->waiting.count == MOST_WAITING)
    filter_flush(filter);
}

// Values that agree on every known case may yet differ, so each is tried as the output's source.
static void wire(GraphFilter *filter, const Graph *graph, Wiring *wiring, uint32_t output,
                 uint32_t unused) {
  const Split *split = filter->split;
  if (output == split->outputs) {
    if (!unused)
      place_graph(split, graph, wiring, queue_code, filter);
    return;
  }
  for (uint32_t left = filter->sources[output]; left && !worker_should_stop(filter->worker);
       left &= left - 1) {
    wiring->source[output] = (uint8_t)lowest_bit(left);
    if (wiring->source[output] == SOURCE_IMMEDIATE)
      wiring->immediate[output] = split->goal->tests.items[0].output.items[output];
    wire(filter, graph, wiring, output + 1, unused & ~(left & -left));
  }
}

const Case *filter_submit(GraphFilter *filter, const Graph *graph) {
  const Case *failed = filter_refute(filter, graph);

  Wiring wiring = {0};
  if (!failed)
    wire(filter, graph, &wiring, 0, unused_values(filter->split, graph));
  return failed;
}

bool filter_could_work(GraphFilter *filter, const Graph *graph, uint32_t target) {
  filter->supposing = true;
  filter->target = target;
  filter->placed = false;
  filter_submit(filter, graph);
  filter->supposing = false;
  return filter->placed;
}

void filter_free(GraphFilter *filter) {
  free(filter->cases.items);
  free(filter->waiting.items);
}
