// Time limits and interruption. Long loops poll a Deadline.
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdbool.h>

typedef struct {
  double at; // on clock_now's scale; 0 is never
} Deadline;

double clock_now(void);
Deadline deadline_in(double seconds); // 0 is no limit
Deadline deadline_sooner(Deadline deadline, double seconds);
double deadline_left(Deadline deadline); // infinite without a limit, 0 once passed
bool deadline_passed(Deadline deadline);

// Makes every deadline count as passed. Safe in a signal handler.
void clock_interrupt(void);
bool clock_interrupted(void);

#endif
