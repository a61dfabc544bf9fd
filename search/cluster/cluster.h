// A cluster is the processes of one MPI job, which are called *ranks*. Rank 0 has the driver, the
// checkpoint and the terminal. The other ranks have only workers: they ask, and rank 0 answers.
// This header carries the messages, and remote.h says what is in them. Without MPI there is one
// rank, and nobody asks.
#ifndef SEARCH_CLUSTER_CLUSTER_H
#define SEARCH_CLUSTER_CLUSTER_H

#include "base/source.h"

// Every rank calls both, once. The first silences all ranks but 0, which says the same. The second
// waits until all ranks have reached it.
bool cluster_start(Error *error);
void cluster_finish(void);
uint32_t cluster_rank(void);
uint32_t cluster_size(void);

// Every rank calls it. MPI gives standard input to rank 0 alone; afterwards each has a copy.
void cluster_share_standard_input(void);

// On rank 0: answers requests on a thread of its own, until cluster_wait returns.
typedef void ClusterHandler(void *context, uint32_t rank, const Text *request, Text *reply);
void cluster_serve(ClusterHandler *handler, void *context);
// Returns when every other rank has reached cluster_finish.
void cluster_wait(void);

// On the other ranks, from any thread. The reply is empty if rank 0 gave up without serving.
void cluster_ask(const Text *request, Text *reply);

#endif
