// Keeps the improver's pool in a checkpoint and shares it between the ranks of a cluster.
#ifndef SEARCH_POOL_LINK_H
#define SEARCH_POOL_LINK_H

#include "search/improve/improve.h"

#include <jansson.h>

typedef struct PoolLink PoolLink;

// Call it on every rank, after cluster_start. `path` may be NULL; only rank 0 opens it. Returns
// NULL if the file is refused, which leaves it untouched.
PoolLink *pool_link_open(const char *path, const Spec *spec, Error *error);
// An ImproveOptions.exchange, with the link as its context. On rank 0 the last one waits for the
// other ranks, so its arrivals may hold the best program of all.
void pool_link_exchange(void *context, const Holdings *held, Holdings *arrivals, bool last);
// Returns false if the checkpoint could not be brought up to date.
bool pool_link_close(PoolLink *link, Error *error);

// Appends what is sound in an array of records, such as journal_parse gives.
void pool_link_read(const json_t *list, const Spec *spec, Holdings *holdings);

#endif
