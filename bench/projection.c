// Estimates what it costs to rule out a length, by timing scattered units of each required stage.
#include "bench/bench.h"
#include "search/driver/worker.h"

#include <math.h>

static const double longest_unit = 3; // seconds; one that is cut off counts as this long

typedef struct {
  Agenda agenda;
  Projection *projection;
  CostFit *fit;
  double seconds_per_share; // of sampling; a stage's share is the square root of its cost
  size_t entry;
  uint64_t samples; // of that entry
} Sampler;

static void take_sample(Sampler *sampler, const WorkOrder *order) {
  AgendaEntry *entry = &sampler->agenda.items[sampler->entry];
  Projection *projection = sampler->projection;
  entry->unit_count = order->unit_count;
  if (entry->counted) {
    entry->seconds += order->seconds;
    sampler->samples++;
    projection->samples++;
    projection->cut_off += order->timed_out;
    projection->longest_unit = fmax(projection->longest_unit, order->seconds);
  }
  entry->counted = true;
  if (sampler->samples < entry->unit_count &&
      (!sampler->samples || entry->seconds < sqrt(entry->stage.cost) * sampler->seconds_per_share))
    return;
  const double seconds =
      sampler->samples ? entry->seconds / (double)sampler->samples * (double)entry->unit_count : 0;
  projection->cpu_seconds += seconds;
  if (sampler->fit)
    fit_add(sampler->fit, sampler->agenda.context->goal, &entry->stage, seconds);
  projection->units += (double)entry->unit_count;
  sampler->samples = 0;
  sampler->entry++;
}

static DispatchStatus next_sample(void *context, double slice, WorkOrder *order) {
  Sampler *sampler = context;
  const Agenda *agenda = &sampler->agenda;
  if (order->assigned)
    take_sample(sampler, order);
  while (sampler->entry < agenda->count && !agenda->items[sampler->entry].stage.required)
    sampler->entry++;
  if (sampler->entry == agenda->count)
    return DISPATCH_END;
  const AgendaEntry *entry = &agenda->items[sampler->entry];
  // Steps of a large prime come to every unit once, so a small stage is measured whole.
  const uint64_t unit =
      entry->counted ? (sampler->samples + 1) * UINT64_C(2654435761) % entry->unit_count : 0;
  *order = (WorkOrder){.assigned = true,
                       .entry = (int32_t)sampler->entry,
                       .stage = entry->stage,
                       .units = {unit, unit + entry->counted},
                       .reached = unit,
                       .slice = slice,
                       .limit = longest_unit,
                       .most_candidates = UINT64_MAX};
  while (agenda->context->engines[order->engine].engine != entry->stage.engine)
    order->engine++;
  return DISPATCH_WORK;
}

static bool always(void *context, const WorkOrder *order) {
  (void)context, (void)order;
  return true;
}

static void ignore(void *context, const WorkOrder *order, const Offer *offer) {
  (void)context, (void)order, (void)offer;
}

Projection project_length(const Goal *goal, uint32_t length, double seconds, CostFit *fit) {
  const SearchOptions options = {.min_length = length, .max_length = length};
  Projection projection = {0};
  Sampler sampler = {.projection = &projection, .fit = fit};
  SearchContext context;
  context_init(&context, goal, &options, 0);
  agenda_init(&sampler.agenda, &context);
  agenda_plan(&sampler.agenda, length);
  double shares = 0;
  for (size_t i = 0; i < sampler.agenda.count; i++)
    shares += sampler.agenda.items[i].stage.required ? sqrt(sampler.agenda.items[i].stage.cost) : 0;
  sampler.seconds_per_share = seconds / shares;
  workers_run(&(Dispatcher){&sampler, next_sample, always, ignore, 1}, &context);
  agenda_free(&sampler.agenda);
  context_free(&context);
  return projection;
}
