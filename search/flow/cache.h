// Each thread's cache of fillings by a slot's limits, with the computations laid out 32 to a batch
// for lanes.
#ifndef SEARCH_FLOW_CACHE_H
#define SEARCH_FLOW_CACHE_H

#include "search/flow/fillings.h"

// The same on every back end, so that the work is cut alike everywhere.
enum { BATCH_LANES = 32 };

typedef struct {
  uint8_t prim, carry;
  uint32_t lanes;
} BatchOp;

// `blocks` holds BATCH_LANES words at a time: for each of the two operands, its immediates and then
// a mask for each of its registers; then a mask for each operation.
typedef struct {
  const void *blocks;
  uint16_t registers[2];
  uint32_t op_count;
  BatchOp ops[BATCH_LANES];
  uint32_t lanes; // those in use
  uint32_t first; // lane 0's place among the fillings
  uint32_t reading[MAX_REGISTERS];
} FillingBatch;

typedef struct {
  SlotLimits limits;
  Fillings fillings;
  FillingBatch *batches;
  uint32_t batch_count;
} FillingList;

typedef struct FillingCache FillingCache;

FillingCache *filling_cache_new(const FlowSetup *setup);
void filling_cache_free(FillingCache *cache);
// The list stays valid until filling_cache_trim.
const FillingList *filling_cache_find(FillingCache *cache, const SlotLimits *limits);
// Empties the cache if it is over its share of the memory limit.
void filling_cache_trim(FillingCache *cache);

#endif
