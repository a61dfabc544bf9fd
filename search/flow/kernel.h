// Fills a plan's slots in every way and offers the programs that pass the tests.
#ifndef SEARCH_FLOW_KERNEL_H
#define SEARCH_FLOW_KERNEL_H

#include "search/flow/pairs.h"
#include "vm/lanes/simd.h"

// A large plan is shared between units. Each of the first `depth` slots to be filled takes one of
// SHARE_WAYS parts of its list, by the digits of `index`.
enum { SHARE_WAYS = 4 };

typedef struct {
  uint64_t index;
  uint32_t depth;
} Share;

typedef struct {
  void *(*create)(const FlowSetup *setup);
  // False if stopped.
  bool (*fill)(void *filler, const FlowPlan *plan, const ShapeTraces *traces, Share share,
               Worker *worker);
  void (*destroy)(void *filler);
} FillKernel;

DECLARE_KERNELS(const FillKernel, flow_fill);

#endif
