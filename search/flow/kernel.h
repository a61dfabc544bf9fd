// Fills a plan's slots in every way and offers the programs that pass the tests.
#ifndef SEARCH_FLOW_KERNEL_H
#define SEARCH_FLOW_KERNEL_H

#include "search/flow/rules/pairs.h"
#include "search/flow/rules/projection.h"
#include "vm/lanes/simd.h"

struct FillKernel {
  void *(*create)(const FlowSetup *setup);
  // False if stopped. Adds the steps that its batches have run to `work`.
  bool (*fill)(void *filler, const FlowPlan *plan, const ShapeTraces *traces, Share share,
               Worker *worker, uint64_t *work);
  // Appends the tuples that may be right. False if they are too many, or if stopped.
  bool (*probe)(void *filler, const Probe *probe, FillingTuples *survivors, Worker *worker);
  void (*destroy)(void *filler);
};

DECLARE_KERNELS(const FillKernel, flow_fill);

#endif
