// Decides which units run next. The result is that of running the agenda in its fixed order.
// Threads run ahead of each other, and a stage that overruns makes way, but a program stands only
// when all before it has been run.
#include "search/driver/driver.h"

#include "base/invariant.h"
#include "search/driver/tuning.h"

#include <math.h>

static bool is_hopeless(const Driver *driver, const AgendaEntry *entry, uint32_t best_length) {
  const uint32_t end = driver->agenda.max_length + 1;
  return entry->postponed && driver->lower_bound >= (best_length < end ? best_length : end) &&
         !entry->stage.lists &&
         entry_measured_left(entry) >
             fmax(entry->stage.required ? DROP_REQUIRED_BEYOND : DROP_OPTIONAL_BEYOND,
                  driver->cpu_seconds);
}

// The units of the stage that can still change the result lie below this.
static uint64_t wanted_end(const Driver *driver, const AgendaEntry *entry) {
  const RankedProgram *best = ranking_best(driver);
  const uint32_t length = best ? best->merit.length : NO_LENGTH;
  if (entry->stage.length > length || !agenda_admits(&driver->agenda, entry, length) ||
      is_hopeless(driver, entry, length))
    return 0;
  const uint64_t all = entry->counted ? entry->unit_count : 1;
  const int32_t index = (int32_t)(entry - driver->agenda.items);
  if (entry->stage.lists)
    return driver->ranking.count < MOST_LISTED ? all : 0;
  if (!best || entry->stage.length < length || index < ranked_place(best))
    return all;
  return index == best->entry && best->unit < all ? best->unit + 1 : 0;
}

static bool is_pending(const Driver *driver, const AgendaEntry *entry) {
  const Range gap = ranges_gap(&entry->done, entry_finished(entry) ? 0 : wanted_end(driver, entry));
  return gap.first < gap.end;
}

bool schedule_has_work(const Driver *driver) {
  EACH_ENTRY(entry, &driver->agenda) {
    if (is_pending(driver, entry))
      return true;
  }
  return false;
}

bool schedule_wants(const Driver *driver, const WorkOrder *order) {
  return order->reached < wanted_end(driver, &driver->agenda.items[order->entry]);
}

// Whether such a stage runs at all depends on what is found before it, so it must not race with
// others.
static bool runs_alone(const Driver *driver, const AgendaEntry *entry) {
  return !entry->postponed && !entry->stage.required && !explorers_have_work(driver) &&
         entry->stage.length < driver->agenda.max_length &&
         !agenda_admits(&driver->agenda, entry, entry->stage.length + 1);
}

static Range free_units(const Driver *driver, const AgendaEntry *entry) {
  return ranges_gap(&entry->taken, entry->opening ? 0 : wanted_end(driver, entry));
}

// However unlikely an answer there is, the next length gets a fixed part of the work if that will
// rule it out in time. A sketch is filled first, since its holes are seldom more than it needs.
static bool is_overdue(const Driver *driver, const AgendaEntry *entry) {
  return entry->stage.required && entry->stage.length == driver->lower_bound &&
         driver->outlook.can_close_next && (!driver->goal->sketch || driver->ranking.count) &&
         driver->next_length_work <
             NEXT_LENGTH_SHARE * (driver->enumeration_work - driver->closed_after_work);
}

// Lowest first. Listing all programs of a length waits until no shorter one can turn up. Lengths
// far beyond the lower bound are many, and must not crowd out the few that can be searched in
// earnest.
static double urgency(const Driver *driver, const AgendaEntry *entry) {
  const uint32_t reach =
      driver->lower_bound + 1 > FIRST_HORIZON ? driver->lower_bound + 1 : FIRST_HORIZON;
  if (entry->stage.lists)
    return INFINITY;
  if (is_overdue(driver, entry))
    return -1 / (1 + entry->priority);
  return entry->stage.length <= reach || driver->goal->sketch
             ? entry->priority
             : entry->priority * pow(FAR_LENGTH_FACTOR, entry->stage.length - reach);
}

// A stage that runs alone holds back all that follow it, but for shorter ones: if those find a
// program, it no longer matters.
static AgendaEntry *pick_entry(Driver *driver) {
  AgendaEntry *pick = NULL;
  double least = INFINITY;
  uint32_t held_from = NO_LENGTH;
  bool follows_work = false;
  EACH_ENTRY(entry, &driver->agenda) {
    if (!is_pending(driver, entry))
      continue;
    const bool can_wait = entry->stage.lists;
    const bool alone = !can_wait && runs_alone(driver, entry);
    const bool is_held = entry->stage.length >= held_from || (alone && follows_work);
    const Range units = free_units(driver, entry);
    const bool is_open =
        units.first < units.end || (entry->opening && entry->stage.cost > WORTH_WAITING);
    if (is_open && !is_held && (!pick || urgency(driver, entry) < least)) {
      pick = entry;
      least = urgency(driver, entry);
    }
    if (alone && entry->stage.length < held_from)
      held_from = entry->stage.length;
    follows_work |= !entry->postponed && !can_wait;
  }
  return pick && !pick->opening ? pick : NULL;
}

// A unit that is stopped is lost, which matters more where its length must be ruled out next.
static double unit_limit(const Driver *driver, const AgendaEntry *entry) {
  const bool is_next = entry->stage.required && entry->stage.length <= driver->lower_bound;
  const double limit = fmax(entry->allowance, (clock_now() - driver->began) / 2);
  return fmax(limit, is_next ? NEXT_UNIT_LIMIT : OTHER_UNIT_LIMIT);
}

static double estimate_of(const AgendaEntry *entry, uint64_t units) {
  return units ? entry->stage.cost * (double)units / (double)entry->unit_count : 0;
}

// As many units as fill the slice, but no more than have been seen, since they may be uneven.
static uint64_t batch_size(const Driver *driver, const AgendaEntry *entry, double slice) {
  const uint64_t done = ranges_size(&entry->done);
  const double slices = search_must_repeat(driver->options) ? estimate_of(entry, done) / LOCAL_SLICE
                                                            : entry->seconds / slice;
  const uint64_t size = slices <= 1 ? done : (uint64_t)((double)done / slices);
  return size ? size : 1;
}

bool schedule_assign(Driver *driver, WorkOrder *order) {
  AgendaEntry *entry = pick_entry(driver);
  if (!entry)
    return false;
  order->entry = (int32_t)(entry - driver->agenda.items);
  order->stage = entry->stage;
  order->epoch = driver->refutations;
  if (!search_must_repeat(driver->options))
    order->limit = unit_limit(driver, entry);
  while (driver->context.engines[order->engine].engine != entry->stage.engine)
    order->engine++;
  if (entry->counted) {
    order->units = free_units(driver, entry);
    const uint64_t size = batch_size(driver, entry, order->slice);
    if (order->units.end - order->units.first > size)
      order->units.end = order->units.first + size;
    order->reached = order->units.first;
    const uint64_t taken = ranges_size(&entry->taken);
    ranges_add(&entry->taken, order->units);
    INVARIANT(ranges_size(&entry->taken) - taken == order->units.end - order->units.first);
  }
  entry->opening = !entry->counted;
  entry->begun = true;
  return true;
}

double schedule_take_report(Driver *driver, const WorkOrder *order) {
  AgendaEntry *entry = &driver->agenda.items[order->entry];
  const uint64_t unit_count = order->unit_count < INT64_MAX ? order->unit_count : INT64_MAX;
  INVARIANT(!entry->counted || entry->unit_count == unit_count);
  INVARIANT(order->units.first <= order->reached && order->reached <= order->units.end);
  // The unit's answer may be among those refuted since it began.
  const uint64_t end = order->reached - (order->answered && order->epoch != driver->refutations);
  const uint64_t done = ranges_size(&entry->done);
  ranges_add(&entry->done, (Range){order->units.first, end});
  INVARIANT(ranges_size(&entry->done) - done == end - order->units.first); // none was done before
  ranges_remove(&entry->taken, (Range){end, order->units.end});
  entry->counted = true;
  entry->opening = false;
  entry->unit_count = unit_count;
  entry->seconds += order->seconds;
  entry->candidates += order->candidates;
  entry->revision = ++driver->revision;
  driver->cpu_seconds += order->seconds;
  agenda_review(&driver->agenda, entry);
  // A unit that met its limit on a busy machine may have had little CPU time, and needs more.
  if (order->timed_out)
    entry->allowance = fmax(entry->allowance, 2 * order->limit);
  const double estimate = estimate_of(entry, order->reached - order->units.first);
  if (entry_finished(entry) && entry->stage.required && entry->stage.length == driver->lower_bound)
    driver_update_bound(driver); // which may move the entries
  return estimate;
}
