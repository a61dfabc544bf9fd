// The few tests that an enumerator keeps in its vectors.
#ifndef SEARCH_STRAIGHT_SAMPLE_H
#define SEARCH_STRAIGHT_SAMPLE_H

#include "search/space/split.h"

enum { SAMPLE_SIZE = 32, FEW_PROBES = 2, MAX_PROBES = 8 };

// The first `probes` tests are the telling ones, on which candidates are tried in bulk. Places
// from `count` on repeat the first test, until tests that refute near misses are put there.
typedef struct {
  GraphCase at[SAMPLE_SIZE];
  uint32_t count, probes;
} TestSample;

uint32_t sample_probes(const Split *split);
void sample_choose(const Split *split, TestSample *sample);
// False if the sample is full, has the case already or cannot hold it.
bool sample_add(const Split *split, TestSample *sample, const Case *test);

#endif
