#include "base/clock.h"

#include <math.h>
#include <stdatomic.h>
#include <time.h>

static atomic_bool interrupted;

double clock_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

Deadline deadline_in(double seconds) {
  return (Deadline){seconds > 0 ? clock_now() + seconds : 0};
}

Deadline deadline_sooner(Deadline deadline, double seconds) {
  const double at = clock_now() + seconds;
  return isfinite(at) && (deadline.at == 0 || at < deadline.at) ? (Deadline){at} : deadline;
}

double deadline_left(Deadline deadline) {
  if (clock_interrupted())
    return 0;
  return deadline.at == 0 ? (double)INFINITY : fmax(0, deadline.at - clock_now());
}

bool deadline_passed(Deadline deadline) {
  return deadline_left(deadline) <= 0;
}

void clock_interrupt(void) {
  atomic_store(&interrupted, true);
}

bool clock_interrupted(void) {
  return atomic_load_explicit(&interrupted, memory_order_relaxed);
}
