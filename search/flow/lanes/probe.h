// Tries every tuple of a projection's fillings on every path (projection.h). Only for the kernels.
#ifndef SEARCH_FLOW_LANES_PROBE_H
#define SEARCH_FLOW_LANES_PROBE_H

#include "search/flow/lanes/runner.h"

typedef struct Prober Prober;

// It computes with the runner, whose plan must be loaded again afterwards.
Prober *KERNEL(flow_prober_new)(BatchRunner *runner);
void KERNEL(flow_prober_free)(Prober *prober);
// As FillKernel.probe.
bool KERNEL(flow_probe)(Prober *prober, const Probe *probe, FillingTuples *survivors,
                        Worker *worker);

#endif
