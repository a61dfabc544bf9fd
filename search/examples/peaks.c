// Keeps the most promising guesses, no two of which behave alike.
#include "search/examples/climb.h"
#include "search/examples/tuning.h"

#include <math.h>

// A peak looks less promising with each climb that started there.
static double standing(const Peak *peak) {
  return peak->cost + (double)CLIMBED_PENALTY * log2(1 + peak->climbs);
}

bool peaks_choose(Peaks *peaks, uint32_t task_count, Random *random, Peak *peak) {
  const uint32_t turn = peaks->climbs++;
  Peak *chosen = NULL;
  for (uint32_t tries = 1 + random_below(random, 2 * peaks->count); peaks->count && tries--;) {
    Peak *other = &peaks->at[random_below(random, peaks->count)];
    chosen = !chosen || standing(other) < standing(chosen) ? other : chosen;
  }
  if (chosen && turn >= 2 * task_count && random_below(random, 100) >= FRAME_PERCENT) {
    chosen->climbs++;
    *peak = *chosen;
    return false;
  }
  peak->task = !chosen || turn < 2 * task_count ? turn % task_count
               : random_below(random, 2)        ? chosen->task
                                                : random_below(random, task_count);
  return true;
}

void peaks_add(Peaks *peaks, const Peak *peak) {
  Peak *worst = peaks->at;
  for (Peak *other = peaks->at; other < peaks->at + peaks->count; other++) {
    if (other->behaviour == peak->behaviour) {
      const uint32_t climbs = other->climbs;
      if (peak->price <= other->price)
        *other = *peak;
      other->climbs = climbs;
      return;
    }
    worst = standing(other) > standing(worst) ? other : worst;
  }
  if (peaks->count < MAX_PEAKS)
    peaks->at[peaks->count++] = *peak;
  else if (peak->cost < standing(worst))
    *worst = *peak;
}
