// Each thread's cache of fillings by menu, with the computations laid out 32 to a batch for lanes.
#ifndef SEARCH_FLOW_PANTRY_H
#define SEARCH_FLOW_PANTRY_H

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
} Batch;

typedef struct {
  Menu menu;
  Fillings fillings;
  Batch *batches;
  uint32_t batch_count;
} Shelf;

typedef struct Pantry Pantry;

Pantry *pantry_new(const Kit *kit);
void pantry_free(Pantry *pantry);
// The shelf stays valid until pantry_trim.
const Shelf *pantry_find(Pantry *pantry, const Menu *menu);
// Empties the pantry if it is over its share of the memory limit.
void pantry_trim(Pantry *pantry);

#endif
