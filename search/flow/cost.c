#include "search/flow/cost.h"

#include <math.h>

Cost cost_of(const Kit *kit, const Census *census) {
  const uint8_t *of = census->of;
  const double jumps = census_jumps(census);
  Cost cost;
  cost.shapes = (double)census_order_count(census) * 0.03 * pow(census->slots / 3.0, jumps);
  cost.plans = cost.shapes * pow(2.5, of[OP_COMPUTE] + of[OP_BRANCH]);
  const double fillings = bit_count(kit->rows[OP_COMPUTE]) * (3.0 + kit->constant_count);
  cost.seconds = cost.plans * pow(fillings, of[OP_COMPUTE]) * 1e-8;
  return cost;
}
