// Carries a desk's calls from the other ranks of a cluster to the ledger on rank 0.
#ifndef SEARCH_CLUSTER_REMOTE_H
#define SEARCH_CLUSTER_REMOTE_H

#include "search/driver/ledger.h"

typedef struct {
  const Spec *spec;
  Ledger *ledger;
  uint64_t digest;
  atomic_uint stranger; // a rank that was turned away for having another spec, space or release
} Host;

// On rank 0: serves the other ranks until cluster_wait returns.
void remote_host(Host *host, const Spec *spec, Ledger *ledger);
// On the others: works for rank 0 until that ends the search.
void remote_work(const Spec *spec, const Goal *goal, const SearchOptions *options);

#endif
