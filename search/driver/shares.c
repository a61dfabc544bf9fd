// How time is shared between the enumerators, which count as one claimant, and each explorer. The
// next work order goes to the claimant whose work so far, divided by its share, is least.
#include "search/driver/driver.h"

#include "search/driver/tuning.h"

#include <math.h>
#include <string.h>

// In the units of Driver.work. A search without a limit is taken to be about half way through.
static double work_left(const Driver *driver) {
  const SearchOptions *options = driver->options;
  if (options->work > 0)
    return options->work - driver->work;
  if (options->deadline.at == 0 || search_must_repeat(options))
    return fmax(driver->work, WORK_WITHOUT_LIMIT);
  const double seconds = clock_now() - driver->began;
  const double speed = (driver->work + driver->goal->threads) / (seconds + 1);
  return speed * deadline_left(options->deadline);
}

static void review(Driver *driver) {
  const RankedProgram *best = ranking_best(driver);
  const uint32_t end = best ? best->merit.length : driver->agenda.max_length + 1;
  const uint32_t next = driver->lower_bound;
  const double left = work_left(driver);
  const double next_cost =
      next < end ? agenda_cost_left(&driver->agenda, next, next + 1) : INFINITY;
  driver->outlook = (Outlook){.can_close_next = next_cost < AFFORDABLE_SHARE * left,
                              .next_is_cheap = next_cost < CHEAP_SHARE * left,
                              .can_close_all = end <= driver->agenda.planned_end &&
                                               agenda_cost_left(&driver->agenda, next, end) <
                                                   AFFORDABLE_SHARE * left,
                              .review_at = driver->work + REVIEW_INTERVAL};
}

bool explorers_are_wanted(const Driver *driver) {
  const RankedProgram *best = ranking_best(driver);
  if (driver->options->enumerates_first && driver->lower_bound < driver->agenda.planned_end &&
      (driver->enumeration_work < ENUMERATION_FIRST || driver->outlook.can_close_all))
    return false;
  return driver->lower_bound < (best ? best->merit.length : driver->agenda.max_length + 1);
}

static double explorer_share(const Driver *driver, uint32_t engine) {
  const EngineRow *row = &driver->context.engines[engine];
  if (!driver->context.explorers[engine] || !explorers_are_wanted(driver))
    return 0;
  return driver->context.findings.starts.count ? row->share_after : row->share_before;
}

static double enumeration_share(const Driver *driver) {
  const uint32_t length = driver->ranking.count ? driver->ranking.items[0].merit.length : NO_LENGTH;
  if (driver->outlook.can_close_all)
    return ENUMERATION_SHARE_CLOSING;
  if (driver->options->enumerates_first || !driver->context.findings.starts.count)
    return ENUMERATION_SHARE_ALONE;
  return length <= driver->lower_bound + NEAR_GAP || driver->outlook.next_is_cheap
             ? ENUMERATION_SHARE_NEAR
             : ENUMERATION_SHARE_FAR;
}

bool explorers_have_work(const Driver *driver) {
  for (uint32_t i = 0; i < driver->context.engine_count; i++) {
    const TimeShare *share = &driver->explorers[i];
    if (explorer_share(driver, i) > 0 && (!share->idle || share->running))
      return true;
  }
  return false;
}

static TimeShare *next_explorer(Driver *driver) {
  TimeShare *next = NULL;
  for (uint32_t i = 0; i < driver->context.engine_count; i++) {
    TimeShare *share = &driver->explorers[i];
    if (explorer_share(driver, i) > 0 && !share->idle && (!next || share->served < next->served))
      next = share;
  }
  return next;
}

bool shares_assign(Driver *driver, WorkOrder *order) {
  TimeShare *chosen = next_explorer(driver);
  if ((!chosen || driver->enumeration.served <= chosen->served) && schedule_assign(driver, order)) {
    chosen = &driver->enumeration;
  } else if (chosen) {
    order->engine = (uint32_t)(chosen - driver->explorers);
    order->epoch = chosen->news;
  } else {
    return false;
  }
  chosen->running++;
  // A claimant that had nothing to do saves up no time for later.
  driver->enumeration.served = fmax(driver->enumeration.served, chosen->served);
  for (uint32_t i = 0; i < driver->context.engine_count; i++)
    driver->explorers[i].served = fmax(driver->explorers[i].served, chosen->served);
  return true;
}

void shares_take_report(Driver *driver, const WorkOrder *order, double work) {
  TimeShare *share =
      order->entry == NO_STAGE ? &driver->explorers[order->engine] : &driver->enumeration;
  share->running--;
  driver->work += work;
  if (driver->work >= driver->outlook.review_at)
    review(driver);
  if (order->entry != NO_STAGE) {
    driver->enumeration_work += work;
    if (order->stage.required && order->stage.length == driver->lower_bound)
      driver->next_length_work += work;
    if (driver->enumeration_work > ENUMERATION_HEAD_START)
      share->served += work / enumeration_share(driver);
    return;
  }
  const double portion = explorer_share(driver, order->engine);
  share->served += portion > 0 ? work / portion : 0;
  // A turn that did something may have left more to do, whatever a turn beside it saw.
  share->news += !order->idle;
  share->idle = order->idle && order->epoch == share->news;
  if (order->note[0])
    memcpy(share->note, order->note, sizeof share->note);
}
