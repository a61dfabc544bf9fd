#include "search/driver/agenda.h"

#include "base/alloc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double stage_overhead = 1e-4; // seconds
// A stage makes way once it has taken this many times its estimate.
static const double overrun = 4;
static const double long_overrun = 2, long_optional_overrun = 0.5; // seconds
// An optional stage may cost this share of the work that is required anyway, or else these seconds.
static const double optional_share = 0.5;
static const double optional_with_answer = 0.25, optional_without = 1;
static const double telling_seconds = 0.1; // less than this says little about a stage's speed

static void plan_empty(const Goal *goal, uint32_t length, Stages *stages) {
  (void)goal;
  LIST_PUSH(stages, ((Stage){&empty_engine, length, .required = true, .all_constants = true}));
}

static void *open_empty(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  (void)goal, (void)stage;
  *unit_count = 1;
  return NULL;
}

static void run_empty(const void *opened, uint64_t unit, Worker *worker) {
  (void)opened, (void)unit;
  static const Code nothing;
  worker_offer(worker, &nothing);
}

const Engine empty_engine = {"empty", 1, plan_empty, open_empty, run_empty, free, free};
const Engine *const real_engines[] = {&straight_engine, &flow_engine, &empty_engine, NULL};

static double weighed(const Stage *stage, double seconds) {
  return stage->reluctance > 0 ? seconds * stage->reluctance : seconds;
}

// Each engine and length gets a share of the time, however many stages it is cut into. Short
// lengths get more, since work on them is never wasted: they must be ruled out in any case.
static double priority_at(const Task *task, double spent_before) {
  return (spent_before + weighed(&task->stage, task->expected) + stage_overhead) *
         task->stage.length * task->stage.length;
}

static int compare_tasks(const void *left, const void *right) {
  const Task *x = left;
  const Task *y = right;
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

static void sort_tasks(Agenda *agenda, size_t first) {
  if (agenda->count > first)
    qsort(agenda->items + first, agenda->count - first, sizeof(Task), compare_tasks);
}

static void add_tasks(Agenda *agenda, const Engine *engine, uint32_t length, bool lists) {
  const Goal goal = goal_of_stage(agenda->goal, lists);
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
    LIST_PUSH(agenda, ((Task){.stage = stage, .place = weighed(&stage, stage.cost)}));
  }
  free(stages.items);
  sort_tasks(agenda, first);
  double before = 0;
  for (size_t i = first; i < agenda->count; i++) {
    Task *task = &agenda->items[i];
    task->expected = task->stage.cost;
    task->place = task->priority = priority_at(task, before);
    task->allowance = fmax(telling_seconds, overrun * task->stage.cost);
    before += weighed(&task->stage, task->stage.cost);
    for (uint32_t longer = length + 1; task->stage.required && longer <= NO_LENGTH; longer++)
      agenda->required_below[longer] += task->stage.cost;
  }
}

static void apply_budget(Agenda *agenda, double budget) {
  double cost = 0;
  for (size_t i = 0; budget > 0 && i < agenda->count; i++) {
    cost += agenda->items[i].stage.cost;
    agenda->items[i].left_out = cost > budget;
  }
}

void agenda_plan(Agenda *agenda, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length) {
  *agenda = (Agenda){.goal = goal,
                     .engines = options->engines ? options->engines : real_engines,
                     .known.pool = options->min_length,
                     .is_fixed = options->budget > 0 || options->most_candidates,
                     .max_length = options->max_length};
  if (agenda->max_length > MAX_SEARCH_LENGTH)
    agenda->max_length = MAX_SEARCH_LENGTH;
  agenda->planned_length =
      planned_length > agenda->max_length ? planned_length : agenda->max_length;
  for (uint32_t length = options->min_length; length <= agenda->planned_length; length++)
    for (const Engine *const *engine = agenda->engines; *engine; engine++)
      if ((*engine == &empty_engine) == (length == 0)) {
        add_tasks(agenda, *engine, length, false);
        if (goal->all)
          add_tasks(agenda, *engine, length, true);
      }
  sort_tasks(agenda, 0);
  apply_budget(agenda, options->budget);
}

void agenda_free(Agenda *agenda) {
  for (size_t i = 0; i < agenda->count; i++) {
    free(agenda->items[i].done.items);
    free(agenda->items[i].taken.items);
  }
  free(agenda->items);
}

int32_t agenda_find(const Agenda *agenda, const char *engine, uint32_t length, uint32_t key) {
  for (size_t i = 0; i < agenda->count; i++) {
    const Stage *stage = &agenda->items[i].stage;
    if (stage->length == length && stage_key(stage) == key &&
        strcmp(stage->engine->name, engine) == 0)
      return (int32_t)i;
  }
  return NO_TASK;
}

bool task_finished(const Task *task) {
  return task->counted && ranges_size(&task->done) == task->unit_count;
}

double task_measured_left(const Task *task) {
  const uint64_t done = ranges_size(&task->done);
  if (task_finished(task))
    return 0;
  if (task->seconds < telling_seconds)
    return -1;
  return task->seconds * (double)(task->unit_count - done) / (done ? (double)done : 1);
}

static bool are_akin(const Task *task, const Task *other) {
  return task->stage.length == other->stage.length && task->stage.engine == other->stage.engine;
}

void agenda_review(Agenda *agenda, Task *task) {
  if (agenda->is_fixed)
    return;
  if (task->seconds > task->allowance) {
    const bool nearly_through = task->done.count && task_measured_left(task) < task->seconds;
    task->allowance = task->seconds * (nearly_through ? 2 : overrun);
    task->expected = nearly_through ? task->expected : task->allowance;
    task->postponed |=
        !nearly_through &&
        task->seconds > (task->stage.required ? long_overrun : long_optional_overrun);
  }
  double spent = 0;
  for (const Task *other = agenda->items; other < agenda->items + agenda->count; other++)
    spent += are_akin(task, other) ? weighed(&other->stage, other->seconds) : 0;
  for (Task *other = agenda->items; other < agenda->items + agenda->count; other++)
    if (are_akin(task, other))
      other->priority = priority_at(other, spent - weighed(&other->stage, other->seconds));
}

bool agenda_admits(const Agenda *agenda, const Task *task, uint32_t best_length) {
  const Stage *stage = &task->stage;
  if (task->left_out || stage->length > agenda->max_length || stage->length < agenda->known.pool)
    return false;
  if (stage->lists)
    return stage->length == best_length;
  const bool answered = best_length <= agenda->max_length;
  const double required = agenda->required_below[answered ? best_length : agenda->max_length + 1];
  return stage->required || stage->cost <= optional_share * required ||
         stage->cost <= (answered ? optional_with_answer : optional_without);
}

static bool pool_exhausted(const Agenda *agenda, const Engine *engine, uint32_t length) {
  for (const Task *task = agenda->items; task < agenda->items + agenda->count; task++)
    if (task->stage.length == length && task->stage.engine == engine && task->stage.required &&
        !task_finished(task))
      return false;
  return true;
}

// Either the required stages cover every constant, or the optional ones that claim to do.
static bool constants_exhausted(const Agenda *agenda, const Engine *engine, uint32_t length) {
  bool by_required = true;
  bool by_optional = true;
  bool has_optional = false;
  for (const Task *task = agenda->items; task < agenda->items + agenda->count; task++) {
    const Stage *stage = &task->stage;
    if (stage->length != length || stage->engine != engine)
      continue;
    if (stage->required) {
      by_required &= stage->all_constants && task_finished(task);
    } else if (stage->all_constants) {
      by_optional &= task_finished(task);
      has_optional = true;
    }
  }
  return by_required || (has_optional && by_optional);
}

static uint32_t first_open(const Agenda *agenda, uint32_t length, uint32_t limit,
                           bool (*exhausted)(const Agenda *, const Engine *, uint32_t)) {
  for (; length < limit; length++)
    for (const Engine *const *engine = agenda->engines; *engine; engine++)
      if (!exhausted(agenda, *engine, length))
        return length;
  return limit;
}

static bool straight_exhausted(const Agenda *agenda, const Engine *engine, uint32_t length) {
  const Goal goal = goal_of_stage(agenda->goal, false);
  return engine != &straight_engine ||
         (straight_covers(&goal, length) && constants_exhausted(agenda, engine, length));
}

Bounds agenda_bounds(const Agenda *agenda, uint32_t limit) {
  if (limit > agenda->planned_length)
    limit = agenda->planned_length + 1;
  Bounds bounds = agenda->known;
  bounds.pool = first_open(agenda, bounds.pool, limit, pool_exhausted);
  // Lengths that were ruled out elsewhere may not have been planned.
  if (bounds.any_constants >= agenda->known.pool)
    bounds.any_constants =
        first_open(agenda, bounds.any_constants, bounds.pool, constants_exhausted);
  if (bounds.straight_constants < bounds.any_constants)
    bounds.straight_constants = bounds.any_constants;
  if (agenda->engines == real_engines && bounds.straight_constants >= agenda->known.pool)
    bounds.straight_constants =
        first_open(agenda, bounds.straight_constants, limit, straight_exhausted);
  return bounds;
}

// How much dearer than their estimates an engine's stages have turned out.
static double calibration(const Agenda *agenda, const Engine *engine) {
  double measured = telling_seconds;
  double estimated = telling_seconds;
  for (const Task *task = agenda->items; task < agenda->items + agenda->count; task++)
    if (task->stage.engine == engine && task->unit_count) {
      measured += task->seconds;
      estimated += task->stage.cost * (double)ranges_size(&task->done) / (double)task->unit_count;
    }
  return measured / estimated;
}

static void measure_task(const Task *task, double scale, bool listing, SearchStats *stats) {
  LengthStats *length = &stats->lengths[task->stage.length];
  length->candidates += task->candidates;
  length->units += ranges_size(&task->done);
  length->cpu_seconds += task->seconds;
  const double left = task_measured_left(task);
  if (listing ? task->stage.lists : task->stage.required)
    length->cpu_left += left >= 0 ? left : task->stage.cost * scale;
  stats->cost += task->begun ? task->stage.cost : 0;
}

void agenda_measure(const Agenda *agenda, uint32_t best_length, SearchStats *stats) {
  for (const Engine *const *engine = agenda->engines; *engine; engine++) {
    const double scale = calibration(agenda, *engine);
    for (const Task *task = agenda->items; task < agenda->items + agenda->count; task++)
      if (task->stage.engine == *engine && task->stage.length >= agenda->known.pool)
        measure_task(task, scale, agenda->goal->all && task->stage.length == best_length, stats);
  }
}
