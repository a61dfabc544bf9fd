// The few tests that an enumerator keeps in its vectors.
#ifndef SEARCH_STRAIGHT_SAMPLE_H
#define SEARCH_STRAIGHT_SAMPLE_H

#include "search/straight/task.h"

enum { SAMPLE_SIZE = 32, FEW_PROBES = 2, MAX_PROBES = 8 };

// The first `probes` examples are the telling ones, on which candidates are tried in bulk. Places
// from `count` on repeat the first example, until tests that refute near misses are put there.
typedef struct {
  Example at[SAMPLE_SIZE];
  uint32_t count, probes;
} Sample;

uint32_t sample_probes(const Task *task);
void sample_choose(const Task *task, Sample *sample);
// False if the sample is full, has the case already or cannot hold it.
bool sample_add(const Task *task, Sample *sample, const Case *test);

#endif
