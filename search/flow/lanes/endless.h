// RULE_FLOW_ENDLESS. A run that reaches the bound on steps is by far the dearest, and the same loop
// comes back in many plans that differ only outside it. So each thread remembers such runs.
//
// A run's path depends only on the test, on the slots that it visits, and among their fillings only
// on those that its branches depend on. Another candidate that agrees in all of this takes the same
// path, and reaches the bound too. Only for the kernels.
#ifndef SEARCH_FLOW_LANES_ENDLESS_H
#define SEARCH_FLOW_LANES_ENDLESS_H

#include "search/flow/lanes/runner.h"

typedef struct EndlessRuns EndlessRuns;

EndlessRuns *KERNEL(flow_endless_new)(const FlowSetup *setup);
void KERNEL(flow_endless_free)(EndlessRuns *runs);

// Both follow a run with BatchRunner.tracks. The first notes its `endless` lanes. The second takes
// those of its `slow` lanes out of `lanes` that are known to be endless.
void KERNEL(flow_endless_note)(EndlessRuns *runs, const BatchRunner *runner);
void KERNEL(flow_endless_drop)(EndlessRuns *runs, const BatchRunner *runner, LaneSet *lanes);

#endif
