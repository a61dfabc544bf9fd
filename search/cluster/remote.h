// Carries a dispatcher's calls from the other ranks of a cluster to the driver on rank 0.
#ifndef SEARCH_CLUSTER_REMOTE_H
#define SEARCH_CLUSTER_REMOTE_H

#include "search/driver/driver.h"

typedef struct {
  Driver *driver;
  uint64_t digest;
  atomic_uint stranger; // a rank that was turned away for having another spec, space or release
} RemoteHost;

// On rank 0: serves the other ranks until cluster_wait returns.
void remote_host(RemoteHost *host, Driver *driver);
// On the others: works for rank 0 until that ends the search.
void remote_work(const Goal *goal, const SearchOptions *options);

#endif
