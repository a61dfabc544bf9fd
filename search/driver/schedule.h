// Decides what a ledger's workers do next, and when the best program gets a longer check.
#ifndef SEARCH_DRIVER_SCHEDULE_H
#define SEARCH_DRIVER_SCHEDULE_H

#include "search/driver/ledger.h"

// Its calls take the ledger's lock. It ends the turn when work or time is out or a check is due.
Desk schedule_desk(Ledger *ledger);

// Whether any unit could still change the result.
bool schedule_has_work(const Ledger *ledger);
// Whether the time or the budget is spent, or the search has failed.
bool schedule_is_out(const Ledger *ledger);
// The find that is due for a longer check and the seconds that it gets, or NULL.
const Find *schedule_check(const Ledger *ledger, bool has_work, double *seconds);

#endif
