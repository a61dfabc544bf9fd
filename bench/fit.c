// Fits the weights in search/flow/cost.h to the measured times of that engine's stages.
//
// It minimises the squared error of the logarithms, one weight at a time. Long stages count more,
// since their order matters more, and a slight pull toward the present weights keeps those steady
// that the specs say little about.
#include "base/alloc.h"
#include "bench/bench.h"
#include "search/flow/cost.h"

#include <math.h>
#include <stdlib.h>

enum { FIT_ROUNDS = 400 };

static const double least_seconds = 1e-3; // added to both sides, so that tiny stages hardly count
static const double pull = 0.3;

typedef struct {
  double terms[COST_TERM_COUNT];
  double seconds; // by the weights so far
} CensusTerms;

typedef struct {
  CensusTerms *items;
  size_t count, capacity;
  double fixed, measured;
  const FlowSetup *setup; // while the censuses are listed
} MeasuredStage;

struct CostFit {
  MeasuredStage *items;
  size_t count, capacity;
};

#define X(name, weight) weight,
static const double present[] = {COST_TERMS(X)};
#undef X

static void add_census(void *context, const Census *census) {
  MeasuredStage *stage = context;
  CensusTerms added;
  cost_terms(stage->setup, census, added.terms);
  added.seconds = cost_of(stage->setup, census) - cost_of_targets(census);
  stage->fixed += cost_of_targets(census);
  LIST_PUSH(stage, added);
}

CostFit *fit_new(void) {
  return alloc_zeroed(1, sizeof(CostFit));
}

void fit_add(CostFit *fit, const Goal *goal, const Stage *stage, double seconds) {
  if (stage->engine != &flow_engine)
    return;
  FlowSetup setup;
  setup_init(&setup, goal, TIER_WHOLE);
  setup_add_trials(&setup);
  MeasuredStage measured = {.measured = seconds, .setup = &setup};
  census_each(&setup, stage->length, stage->variant % CLASS_COUNT, add_census, &measured);
  setup_free(&setup);
  LIST_PUSH(fit, measured);
}

// The logarithm of estimate over measurement, and how it changes with one weight.
static double error_of(const MeasuredStage *stage, size_t term, double *slope) {
  double sum = stage->fixed + least_seconds;
  *slope = 0;
  for (size_t i = 0; i < stage->count; i++) {
    sum += stage->items[i].seconds;
    *slope += stage->items[i].seconds * stage->items[i].terms[term];
  }
  *slope /= sum;
  return log(sum / (stage->measured + least_seconds));
}

static double importance_of(const MeasuredStage *stage) {
  return log(2 + stage->measured / least_seconds) / 4;
}

static void improve_weight(CostFit *fit, size_t term, double *weight) {
  double gradient = pull * (*weight - present[term]);
  double curvature = pull;
  for (MeasuredStage *stage = fit->items; stage < fit->items + fit->count; stage++) {
    double slope = 0;
    const double error = error_of(stage, term, &slope);
    gradient += importance_of(stage) * error * slope;
    curvature += importance_of(stage) * slope * slope;
  }
  const double step = fmax(-0.3, fmin(0.3, -gradient / curvature));
  *weight += step;
  for (MeasuredStage *stage = fit->items; stage < fit->items + fit->count; stage++)
    for (size_t i = 0; i < stage->count; i++)
      if (stage->items[i].terms[term] != 0)
        stage->items[i].seconds *= exp(step * stage->items[i].terms[term]);
}

static double typical_factor(const CostFit *fit) {
  double sum = 0;
  double importance = 0;
  for (const MeasuredStage *stage = fit->items; stage < fit->items + fit->count; stage++) {
    double slope = 0;
    sum += importance_of(stage) * pow(error_of(stage, 0, &slope), 2);
    importance += importance_of(stage);
  }
  return exp(sqrt(sum / importance));
}

void fit_finish(CostFit *fit, Text *text) {
#define X(name, weight) #name,
  static const char *const names[] = {COST_TERMS(X)};
#undef X
  double weights[COST_TERM_COUNT];
  const double before = typical_factor(fit);
  for (size_t term = 0; term < COST_TERM_COUNT; term++)
    weights[term] = present[term];
  for (size_t i = 0; i < (size_t)FIT_ROUNDS * COST_TERM_COUNT; i++)
    improve_weight(fit, i % COST_TERM_COUNT, &weights[i % COST_TERM_COUNT]);
  for (size_t term = 0; term < COST_TERM_COUNT; term++)
    text_add(text, "  X(%s, %.2f)%s\n", names[term], weights[term],
             term + 1 < COST_TERM_COUNT ? " \\" : "");
  text_add(text,
           "Over %zu stages, estimates were typically off by a factor of %.1f, and now by %.1f.\n",
           fit->count, before, typical_factor(fit));
  for (size_t i = 0; i < fit->count; i++)
    free(fit->items[i].items);
  free(fit->items);
  free(fit);
}
