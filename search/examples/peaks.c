// Keeps the most promising guesses, no two of which behave alike.
#include "search/examples/climb.h"
#include "search/examples/tuning.h"

#include <math.h>

// A peak looks less promising with each climb that started there.
static double standing(const Peak *peak, double bit_price) {
  return peak->error + bit_price * peak->price + (double)CLIMBED_PENALTY * log2(1 + peak->climbs);
}

// The price of a bit is drawn too. A plain guess that explains little is often a better start than
// one that explains more by special cases.
bool peaks_choose(Peaks *peaks, uint32_t task_count, Random *random, Peak *peak) {
  const uint32_t turn = peaks->climbs++;
  const double bit_price = (double)PEAK_BIT_PRICE * exp2(random_below(random, 500) / 100.0);
  Peak *chosen = NULL;
  for (uint32_t tries = 1 + random_below(random, 2 * peaks->count); peaks->count && tries--;) {
    Peak *other = &peaks->at[random_below(random, peaks->count)];
    chosen = !chosen || standing(other, bit_price) < standing(chosen, bit_price) ? other : chosen;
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

// How many peaks are better in both error and price, with its own climbs counted against it.
static uint32_t rank_of(const Peaks *peaks, const Peak *peak) {
  uint32_t better = 0;
  for (const Peak *other = peaks->at; other < peaks->at + peaks->count; other++)
    better += other->error <= peak->error && other->price <= peak->price && other != peak;
  return better * (1 + peak->climbs);
}

// The best peak and its offspring can take all the climbs though they lead nowhere. So when there
// has been no real gain for long, all peaks are forgotten. Each time the patience grows.
static bool restart_if_stuck(Peaks *peaks, const Peak *peak) {
  bool gains = true;
  for (const Peak *other = peaks->at; other < peaks->at + peaks->count; other++)
    gains &= 100 * peak->error < (100 - GAIN_PERCENT) * other->error;
  peaks->idle_climbs = gains ? 0 : peaks->idle_climbs + 1;
  if (peaks->idle_climbs <= PEAK_PATIENCE * (peaks->restarts + 1))
    return false;
  peaks->count = peaks->idle_climbs = 0;
  peaks->restarts++;
  return true;
}

void peaks_add(Peaks *peaks, const Peak *peak) {
  if (restart_if_stuck(peaks, peak))
    return;
  Peak *worst = peaks->at;
  uint32_t worst_rank = 0;
  for (Peak *other = peaks->at; other < peaks->at + peaks->count; other++) {
    const uint32_t climbs = other->climbs;
    const uint32_t rank = rank_of(peaks, other);
    if (other->behaviour == peak->behaviour) {
      if (peak->price <= other->price)
        *other = *peak;
      other->climbs = climbs;
      return;
    }
    if (rank >= worst_rank) {
      worst = other;
      worst_rank = rank;
    }
  }
  if (peaks->count < MAX_PEAKS)
    peaks->at[peaks->count++] = *peak;
  else if (rank_of(peaks, peak) <= worst_rank)
    *worst = *peak;
}
