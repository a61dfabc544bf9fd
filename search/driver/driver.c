// The main loop, and the dispatcher that hands out work orders.
#include "search/driver/driver.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "search/driver/tuning.h"

#include <math.h>
#include <stdlib.h>

// With explorers at work, lengths far beyond those ruled out would only thin the time out.
static void plan_ahead(Driver *driver, uint32_t at_least) {
  const uint32_t most = driver->agenda.max_length;
  uint32_t length = most < MAX_ENUMERATED_LENGTH ? most : MAX_ENUMERATED_LENGTH;
  const uint32_t beyond = driver->lower_bound + HORIZON_BEYOND;
  const uint32_t horizon = beyond > FIRST_HORIZON ? beyond : FIRST_HORIZON;
  if (search_is_open_ended(driver->options) && horizon < length)
    length = horizon;
  if (driver->goal->sketch)
    length = most;
  agenda_plan(&driver->agenda, length > at_least ? length : at_least);
}

void driver_init(Driver *driver, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length) {
  *driver = (Driver){.lock = PTHREAD_MUTEX_INITIALIZER,
                     .goal = goal,
                     .options = options,
                     .doubt = NO_LENGTH,
                     .began = clock_now()};
  context_init(&driver->context, goal, options, 0);
  agenda_init(&driver->agenda, &driver->context);
  plan_ahead(driver, planned_length);
  if (options->given && !options->given->outside_core)
    ranking_add_start(driver, &options->given->code, NULL, true);
}

void driver_free(Driver *driver) {
  for (size_t i = 0; i < driver->ranking.count; i++)
    free(driver->ranking.items[i].answer.at);
  free(driver->ranking.items);
  verdict_free(&driver->refusal);
  agenda_free(&driver->agenda);
  context_free(&driver->context);
}

// The least length that is known not to be ruled out.
static uint32_t first_possible_length(const Driver *driver) {
  const uint32_t found = driver->ranking.count ? driver->ranking.items[0].merit.length : NO_LENGTH;
  return found < driver->doubt ? found : driver->doubt;
}

Bounds driver_bounds(const Driver *driver) {
  const Agenda *agenda = &driver->agenda;
  const Bounds bounds = agenda_bounds(agenda, first_possible_length(driver));
  INVARIANT(bounds.pool <= first_possible_length(driver) && bounds.pool <= agenda->planned_end);
  EACH_ENTRY(entry, agenda) {
    const uint32_t length = entry->stage.length;
    INVARIANT(
        !entry->stage.required || length >= bounds.pool || length < agenda->known.pool ||
        (entry->counted && ranges_gap(&entry->done, entry->unit_count).first == entry->unit_count));
  }
  return bounds;
}

void driver_update_bound(Driver *driver) {
  for (uint32_t bound; driver->lower_bound < (bound = driver_bounds(driver).pool);) {
    while (driver->lower_bound < bound)
      driver->ruled_out_at[driver->lower_bound++] = clock_now() - driver->began;
    plan_ahead(driver, 0);
    driver->closed_after_work = driver->enumeration_work;
    driver->next_length_work = 0;
    driver->outlook.review_at = 0;
  }
}

bool driver_has_work(const Driver *driver) {
  return explorers_have_work(driver) || schedule_has_work(driver);
}

bool driver_is_out(const Driver *driver) {
  const SearchOptions *options = driver->options;
  const RankedProgram *choice = options->target ? ranking_choice(driver) : NULL;
  return driver->failed || driver->refused || driver->over || deadline_passed(options->deadline) ||
         (choice && choice->merit.length <= options->target) ||
         (options->work > 0 && driver->work >= options->work) ||
         (options->most_candidates && driver->candidates >= options->most_candidates);
}

static bool must_pause(const Driver *driver) {
  return driver_is_out(driver) || checks_last_is_due(driver);
}

static bool assign(Driver *driver, double slice, WorkOrder *order) {
  const uint64_t most = driver->options->most_candidates;
  *order = (WorkOrder){.entry = NO_STAGE,
                       .slice = search_must_repeat(driver->options) ? INFINITY : slice,
                       .limit = INFINITY,
                       .most_candidates = most ? most - driver->candidates : UINT64_MAX};
  return order->assigned = shares_assign(driver, order);
}

static void take_report(Driver *driver, const WorkOrder *order) {
  const double counted =
      order->entry == NO_STAGE ? order->charged : schedule_take_report(driver, order);
  // Even an order that counts nothing moves a limit in work closer.
  shares_take_report(
      driver, order,
      fmax(search_must_repeat(driver->options) ? counted : order->seconds, STAGE_OVERHEAD));
  driver->proof_seconds += order->proof_seconds;
  driver->candidates += order->candidates;
  driver->survivors += order->survivors;
}

static DispatchStatus next_order(void *context, double slice, WorkOrder *order) {
  Driver *driver = context;
  pthread_mutex_lock(&driver->lock);
  if (order->assigned)
    take_report(driver, order);
  order->assigned = false;
  DispatchStatus status = DISPATCH_END;
  if (slice > 0 && !must_pause(driver))
    status = assign(driver, slice, order) ? DISPATCH_WORK
             : driver_has_work(driver)    ? DISPATCH_WAIT
                                          : DISPATCH_END;
  pthread_mutex_unlock(&driver->lock);
  return status;
}

// Between their orders, the threads of rank 0 also verify the best program.
static DispatchStatus next_local_order(void *context, double slice, WorkOrder *order) {
  Driver *driver = context;
  next_order(driver, 0, order);
  pthread_mutex_lock(&driver->lock);
  while (!must_pause(driver) && checks_deepen(driver))
    continue;
  pthread_mutex_unlock(&driver->lock);
  return next_order(driver, slice, order);
}

static bool wants_order(void *context, const WorkOrder *order) {
  Driver *driver = context;
  pthread_mutex_lock(&driver->lock);
  const bool wanted =
      !must_pause(driver) &&
      (order->entry == NO_STAGE ? explorers_are_wanted(driver) : schedule_wants(driver, order));
  pthread_mutex_unlock(&driver->lock);
  return wanted;
}

static void submit_offer(void *context, const WorkOrder *order, const Offer *offer) {
  Driver *driver = context;
  pthread_mutex_lock(&driver->lock);
  ranking_take_offer(driver, order, offer);
  pthread_mutex_unlock(&driver->lock);
}

Dispatcher driver_dispatcher(Driver *driver) {
  return (Dispatcher){driver, next_order, wants_order, submit_offer, LOCAL_SLICE};
}

void driver_run(Driver *driver) {
  Dispatcher dispatcher = driver_dispatcher(driver);
  dispatcher.next = next_local_order;
  pthread_mutex_lock(&driver->lock);
  checks_take_given(driver);
  for (;;) {
    driver_update_bound(driver);
    const bool has_work = !driver_is_out(driver) && driver_has_work(driver);
    if (checks_run_last(driver, has_work))
      continue;
    if (!has_work)
      break;
    pthread_mutex_unlock(&driver->lock);
    workers_run(&dispatcher, &driver->context);
    pthread_mutex_lock(&driver->lock);
  }
  driver->over = true;
  pthread_mutex_unlock(&driver->lock);
}

void search_run(const Goal *goal, const SearchOptions *options, SearchResult *result) {
  Driver *driver = alloc_zeroed(1, sizeof *driver);
  driver_init(driver, goal, options, 0);
  driver_run(driver);
  driver_sum_up(driver, result);
  driver_free(driver);
  free(driver);
}
