// A proof by cases for programs that only compare and move their values. Every input puts its
// values in some order, and within one order such a program takes a single path.
#include "verify/check.h"

enum { FEWEST_VALUES = 3, MOST_VALUES = 10 };

// Of so many values, ties included.
static const double order_counts[MOST_VALUES + 1] = {1,    1,     3,      13,      75,       541,
                                                     4683, 47293, 545835, 7087261, 102247563};

typedef struct {
  Check *check;
  const DomainPart *part;
  uint32_t count;
} OrderProof;

// The first `placed` values have the ranks 1 to `top`. The next ties with one of those, or goes
// into one of the gaps around them.
static bool right_in_all(const OrderProof *orders, const uint32_t *ranks, uint32_t placed,
                         uint32_t top) {
  if (placed == orders->count)
    return !budget_spent(&orders->check->budget) &&
           right_in_order(orders->check, orders->part, ranks);
  for (uint32_t choice = 0; choice <= 2 * top; choice++) {
    const bool ties = choice % 2;
    uint32_t next[MOST_VALUES];
    next[placed] = choice / 2 + 1;
    for (uint32_t i = 0; i < placed; i++)
      next[i] = ranks[i] + (!ties && ranks[i] >= next[placed]);
    if (!right_in_all(orders, next, placed + 1, top + !ties))
      return false;
  }
  return true;
}

Finding order_part(Check *check, const DomainPart *part, double work) {
  OrderProof orders = {check, part, 0};
  for (size_t i = 0; i < part->count; i++)
    orders.count += part->items[i].min != part->items[i].max;
  if (orders.count < FEWEST_VALUES || orders.count > MOST_VALUES || !check->inhabited)
    return FINDING_HOPELESS;
  // The estimate comes from one order that is neither rising nor falling.
  uint32_t ranks[MOST_VALUES] = {0};
  for (uint32_t i = 0; i < orders.count; i++)
    ranks[i] = i % 2 ? orders.count - i / 2 : 1 + i / 2;
  const double before = check->budget.work;
  const double set_aside = check_allow(check, work / order_counts[orders.count]);
  const bool right = right_in_order(check, part, ranks);
  check_resume(check, set_aside);
  if ((before - check->budget.work) * order_counts[orders.count] > work)
    return FINDING_OPEN;
  if (!right || !right_in_all(&orders, ranks, 0, 0))
    return FINDING_HOPELESS;
  check->methods |= METHOD_Z3;
  return FINDING_RIGHT;
}
