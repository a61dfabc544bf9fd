// Carries a dispatcher's calls from the other ranks of a cluster to the driver on rank 0.
#ifndef SEARCH_CLUSTER_REMOTE_H
#define SEARCH_CLUSTER_REMOTE_H

#include "search/driver/driver.h"

typedef struct {
  Driver *driver;
  uint64_t digest;
  bool *has_joined; // for each rank: it asked, and had the same spec, space and release
} RemoteHost;

// On rank 0: serves the other ranks until cluster_wait returns.
void remote_host(RemoteHost *host, Driver *driver);
// After that: frees it, and returns a rank that took no part, or 0.
uint32_t remote_host_close(RemoteHost *host);
// On the others: works for rank 0 until that ends the search.
void remote_work(const Goal *goal, const SearchOptions *options);

#endif
