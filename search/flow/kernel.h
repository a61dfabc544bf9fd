// Fills a plan's slots in every way and offers the programs that pass the tests.
#ifndef SEARCH_FLOW_KERNEL_H
#define SEARCH_FLOW_KERNEL_H

#include "search/flow/cache.h"
#include "vm/lanes/simd.h"

// One of `count` shares of a plan, told apart by the first `depth` computations that a run meets.
typedef struct {
  uint64_t index, count;
  uint32_t depth;
} Share;

typedef struct {
  void *(*create)(const FlowSetup *setup);
  bool (*fill)(void *filler, const FlowPlan *plan, Share share, Worker *worker); // false if stopped
  void (*destroy)(void *filler);
} FillKernel;

DECLARE_KERNELS(const FillKernel, flow_fill);

#endif
