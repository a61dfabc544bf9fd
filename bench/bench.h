// The parts of the benchmark that a shell cannot do.
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "search/engine.h"
#include "search/space/goal.h"
#include "vm/lanes/simd.h"

// Combines two columns of words and compares the outcome with `rounds` targets in turn. Returns how
// many lanes it compared; `*hit` keeps the compiler from skipping them.
typedef uint64_t Ceiling(uint32_t rounds, volatile bool *hit);
DECLARE_KERNELS(Ceiling, bench_ceiling);

// A SyGuS problem for the spec's formula, over its machine's operations and its default pool. Fails
// unless the spec has one formula over single inputs.
bool sygus_write(const Spec *spec, Text *text);

// A JSON spec with so many random cases of this one as its tests, and nothing else.
bool examples_write(const Spec *spec, uint32_t count, uint64_t seed, Text *text, Error *error);

typedef struct {
  double units, cpu_seconds; // of the whole length
  uint64_t samples, cut_off;
  double longest_unit;
} Projection;

// Measured stages, to which the cost estimates of the engine for jumps are fitted.
typedef struct CostFit CostFit;

CostFit *fit_new(void);
void fit_add(CostFit *fit, const Goal *goal, const Stage *stage, double seconds);
void fit_finish(CostFit *fit, Text *text); // writes the new weights, and frees the fit

// Samples for about `seconds`, and at least one unit of each stage. The goal must have one thread.
// Each stage is added to `fit`, unless that is NULL.
Projection project_length(const Goal *goal, uint32_t length, double seconds, CostFit *fit);

#endif
