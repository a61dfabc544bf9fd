// The steps of search_run, for a caller that also restores, watches or shares the ledger.
#ifndef SEARCH_DRIVER_ROUNDS_H
#define SEARCH_DRIVER_ROUNDS_H

#include "search/driver/ledger.h"

// Runs units and checks the best program in turn, until work or time is out. Takes the lock itself.
void rounds_run(Ledger *ledger);
// The result as it stands, without `all`.
void rounds_sum_up(const Ledger *ledger, SearchResult *result);
// Adds `all`, if the goal asks for it.
void rounds_list_all(const Ledger *ledger, SearchResult *result);

#endif
