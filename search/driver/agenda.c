#include "search/driver/agenda.h"

#include "base/alloc.h"
#include "search/driver/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double weighed(const Stage *stage, double seconds) {
  return stage->time_weight > 0 ? seconds * stage->time_weight : seconds;
}

// Each engine and length gets a share of the time, however many stages it is cut into. Short
// lengths get more, since work on them is never wasted: they must be ruled out in any case.
static double priority_at(const AgendaEntry *entry, double spent_before) {
  return (spent_before + weighed(&entry->stage, entry->expected) + STAGE_OVERHEAD) *
         entry->stage.length * entry->stage.length;
}

static int compare_entries(const void *left, const void *right) {
  const AgendaEntry *x = left;
  const AgendaEntry *y = right;
  if (x->stage.lists != y->stage.lists)
    return x->stage.lists ? 1 : -1;
  if (x->place != y->place)
    return x->place < y->place ? -1 : 1;
  if (x->stage.length != y->stage.length)
    return x->stage.length < y->stage.length ? -1 : 1;
  if (x->stage.engine != y->stage.engine)
    return strcmp(x->stage.engine->name, y->stage.engine->name);
  return (x->stage.variant > y->stage.variant) - (x->stage.variant < y->stage.variant);
}

static void sort_entries(Agenda *agenda, size_t first) {
  if (agenda->count > first)
    qsort(agenda->items + first, agenda->count - first, sizeof(AgendaEntry), compare_entries);
}

static void add_entries(Agenda *agenda, const Engine *engine, uint32_t length, bool lists) {
  const Goal goal = goal_of_stage(agenda->context->goal, lists);
  Stages stages = {0};
  engine->plan(&goal, length, &stages);
  const size_t first = agenda->count;
  for (size_t i = 0; i < stages.count; i++) {
    Stage stage = stages.items[i];
    if (lists && !stage.required)
      continue;
    stage.lists = lists;
    stage.required &= !lists;
    stage.all_constants &= !lists;
    LIST_PUSH(agenda, ((AgendaEntry){.stage = stage, .place = weighed(&stage, stage.cost)}));
  }
  free(stages.items);
  sort_entries(agenda, first);
  double before = 0;
  double required = 0;
  for (size_t i = first; i < agenda->count; i++) {
    AgendaEntry *entry = &agenda->items[i];
    entry->expected = entry->stage.cost;
    entry->place = entry->priority = priority_at(entry, before);
    entry->allowance = fmax(TELLING_SECONDS, OVERRUN_FACTOR * entry->stage.cost);
    before += weighed(&entry->stage, entry->stage.cost);
    required += entry->stage.required ? entry->stage.cost : 0;
  }
  for (uint32_t longer = length + 1; longer <= NO_LENGTH; longer++)
    agenda->required_below[longer] += required;
}

void agenda_init(Agenda *agenda, const SearchContext *context) {
  const SearchOptions *options = context->options;
  *agenda = (Agenda){.context = context,
                     .known.pool = options->min_length,
                     .planned_end = options->min_length,
                     .max_length = options->max_length < MAX_SEARCH_LENGTH ? options->max_length
                                                                           : MAX_SEARCH_LENGTH};
}

void agenda_plan(Agenda *agenda, uint32_t last_length) {
  const SearchContext *context = agenda->context;
  const size_t first = agenda->count;
  for (; agenda->planned_end <= last_length; agenda->planned_end++)
    for (uint32_t i = 0; i < context->engine_count; i++) {
      const Engine *engine = context->engines[i].engine;
      const bool is_empty = agenda->planned_end == 0 && !context->goal->sketch;
      if (!engine->plan || (engine == &empty_engine) != is_empty)
        continue;
      add_entries(agenda, engine, agenda->planned_end, false);
      if (context->goal->all)
        add_entries(agenda, engine, agenda->planned_end, true);
    }
  sort_entries(agenda, first);
  double cost = 0;
  for (size_t i = 0; context->options->budget > 0 && i < agenda->count; i++) {
    cost += agenda->items[i].stage.cost;
    agenda->items[i].left_out = cost > context->options->budget;
  }
}

void agenda_free(Agenda *agenda) {
  EACH_ENTRY(entry, agenda) {
    free(entry->done.items);
    free(entry->taken.items);
  }
  free(agenda->items);
}

int32_t agenda_find(const Agenda *agenda, const char *engine, uint32_t length, uint32_t key) {
  EACH_ENTRY(entry, agenda) {
    if (entry->stage.length == length && stage_key(&entry->stage) == key &&
        strcmp(entry->stage.engine->name, engine) == 0)
      return (int32_t)(entry - agenda->items);
  }
  return NO_STAGE;
}

bool entry_finished(const AgendaEntry *entry) {
  return entry->counted && ranges_size(&entry->done) == entry->unit_count;
}

double entry_measured_left(const AgendaEntry *entry) {
  const uint64_t done = ranges_size(&entry->done);
  if (entry_finished(entry))
    return 0;
  if (entry->seconds < TELLING_SECONDS)
    return -1;
  return entry->seconds * (double)(entry->unit_count - done) / (done ? (double)done : 1);
}

// A unit that is not done may be running, and then stays taken.
void entry_reopen(AgendaEntry *entry, uint64_t unit) {
  const uint64_t before = ranges_size(&entry->done);
  ranges_remove(&entry->done, (Range){unit, unit + 1});
  if (ranges_size(&entry->done) < before)
    ranges_remove(&entry->taken, (Range){unit, unit + 1});
}

static bool belongs_to(const AgendaEntry *entry, const Engine *engine, uint32_t length) {
  return entry->stage.length == length && entry->stage.engine == engine;
}

void agenda_review(Agenda *agenda, AgendaEntry *entry) {
  const Stage *stage = &entry->stage;
  if (search_must_repeat(agenda->context->options))
    return;
  if (entry->seconds > entry->allowance) {
    const bool nearly_through = entry->done.count && entry_measured_left(entry) < entry->seconds;
    entry->allowance = entry->seconds * (nearly_through ? 2 : OVERRUN_FACTOR);
    entry->expected = nearly_through ? entry->expected : entry->allowance;
    entry->postponed |=
        !nearly_through &&
        entry->seconds > (stage->required ? POSTPONE_REQUIRED_AFTER : POSTPONE_OPTIONAL_AFTER);
  }
  double spent = 0;
  EACH_ENTRY(other, agenda) {
    if (belongs_to(other, stage->engine, stage->length))
      spent += weighed(&other->stage, other->seconds);
  }
  EACH_ENTRY(other, agenda) {
    if (belongs_to(other, stage->engine, stage->length))
      other->priority = priority_at(other, spent - weighed(&other->stage, other->seconds));
  }
}

bool agenda_admits(const Agenda *agenda, const AgendaEntry *entry, uint32_t best_length) {
  const Stage *stage = &entry->stage;
  if (entry->left_out || stage->length > agenda->max_length || stage->length < agenda->known.pool)
    return false;
  if (stage->lists)
    return stage->length == best_length;
  const bool answered = best_length <= agenda->max_length;
  const double required = agenda->required_below[answered ? best_length : agenda->max_length + 1];
  return stage->required || stage->cost <= OPTIONAL_SHARE * required ||
         stage->cost <= (answered ? OPTIONAL_WITH_ANSWER : OPTIONAL_WITHOUT_ANSWER);
}

static bool pool_exhausted(const Agenda *agenda, const EngineRow *row, uint32_t length) {
  EACH_ENTRY(entry, agenda) {
    if (belongs_to(entry, row->engine, length) && entry->stage.required && !entry_finished(entry))
      return false;
  }
  return true;
}

// Either the required stages cover every constant, or the optional ones that claim to do.
static bool constants_exhausted(const Agenda *agenda, const EngineRow *row, uint32_t length) {
  bool by_required = true;
  bool by_optional = true;
  bool has_optional = false;
  EACH_ENTRY(entry, agenda) {
    if (!belongs_to(entry, row->engine, length))
      continue;
    if (entry->stage.required) {
      by_required &= entry->stage.all_constants && entry_finished(entry);
    } else if (entry->stage.all_constants) {
      by_optional &= entry_finished(entry);
      has_optional = true;
    }
  }
  return by_required || (has_optional && by_optional);
}

static bool straight_exhausted(const Agenda *agenda, const EngineRow *row, uint32_t length) {
  const Goal goal = goal_of_stage(agenda->context->goal, false);
  return !row->is_straight_line ||
         (straight_covers(&goal, length) && constants_exhausted(agenda, row, length));
}

static uint32_t first_open(const Agenda *agenda, uint32_t length, uint32_t limit,
                           bool (*exhausted)(const Agenda *, const EngineRow *, uint32_t)) {
  for (; length < limit; length++)
    for (uint32_t i = 0; i < agenda->context->engine_count; i++)
      if (!exhausted(agenda, &agenda->context->engines[i], length))
        return length;
  return limit;
}

Bounds agenda_bounds(const Agenda *agenda, uint32_t limit) {
  if (limit > agenda->planned_end)
    limit = agenda->planned_end;
  Bounds bounds = agenda->known;
  bounds.pool = first_open(agenda, bounds.pool, limit, pool_exhausted);
  // Lengths that were ruled out elsewhere may not have been planned.
  if (bounds.any_constants >= agenda->known.pool)
    bounds.any_constants =
        first_open(agenda, bounds.any_constants, bounds.pool, constants_exhausted);
  if (bounds.straight_constants < bounds.any_constants)
    bounds.straight_constants = bounds.any_constants;
  if (!agenda->context->options->engines && !agenda->context->goal->sketch &&
      bounds.straight_constants >= agenda->known.pool)
    bounds.straight_constants =
        first_open(agenda, bounds.straight_constants, limit, straight_exhausted);
  return bounds;
}

// How much dearer than their estimates an engine's stages have turned out.
static double calibration(const Agenda *agenda, const Engine *engine) {
  double measured = TELLING_SECONDS;
  double estimated = TELLING_SECONDS;
  EACH_ENTRY(entry, agenda) {
    if (entry->stage.engine != engine || !entry->unit_count)
      continue;
    measured += entry->seconds;
    estimated += entry->stage.cost * (double)ranges_size(&entry->done) / (double)entry->unit_count;
  }
  return measured / estimated;
}

static double entry_estimate_left(const AgendaEntry *entry) {
  const double done = (double)ranges_size(&entry->done);
  return entry->stage.cost * (done > 0 ? 1 - done / (double)entry->unit_count : 1);
}

static double entry_cost_left(const AgendaEntry *entry, double scale) {
  const double measured = entry_measured_left(entry);
  return measured >= 0 ? measured : entry_estimate_left(entry) * scale;
}

double agenda_cost_left(const Agenda *agenda, uint32_t first, uint32_t end) {
  const SearchContext *context = agenda->context;
  const bool by_estimate = search_must_repeat(context->options);
  double left = 0;
  for (uint32_t i = 0; i < context->engine_count; i++) {
    const double scale = calibration(agenda, context->engines[i].engine);
    EACH_ENTRY(entry, agenda) {
      const Stage *stage = &entry->stage;
      if (stage->engine == context->engines[i].engine && stage->required &&
          stage->length >= first && stage->length < end && !entry_finished(entry))
        left += by_estimate ? entry_estimate_left(entry) : entry_cost_left(entry, scale);
    }
  }
  return left;
}

static void measure_entry(const AgendaEntry *entry, double scale, bool listing,
                          SearchStats *stats) {
  LengthStats *length = &stats->lengths[entry->stage.length];
  length->candidates += entry->candidates;
  length->units += ranges_size(&entry->done);
  length->cpu_seconds += entry->seconds;
  if (listing ? entry->stage.lists : entry->stage.required)
    length->cpu_left += entry_cost_left(entry, scale);
  stats->cost += entry->begun ? entry->stage.cost : 0;
}

void agenda_measure(const Agenda *agenda, uint32_t best_length, SearchStats *stats) {
  const SearchContext *context = agenda->context;
  for (uint32_t i = 0; i < context->engine_count; i++) {
    const Engine *engine = context->engines[i].engine;
    const double scale = calibration(agenda, engine);
    EACH_ENTRY(entry, agenda) {
      if (entry->stage.engine == engine && entry->stage.length >= agenda->known.pool)
        measure_entry(entry, scale, context->goal->all && entry->stage.length == best_length,
                      stats);
    }
  }
}
