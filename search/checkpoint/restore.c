// Sets a driver up from a checkpoint's records, which may be damaged or from another release.
#include "search/checkpoint/checkpoint.h"
#include "search/checkpoint/records.h"
#include "search/checkpoint/released.h"

#include <math.h>
#include <stdlib.h>

static uint32_t read_length(const json_t *value, uint32_t most, uint32_t otherwise) {
  uint64_t number = 0;
  return record_number(value, most, &number) ? (uint32_t)number : otherwise;
}

static Bounds read_bounds(const json_t *list, uint32_t most) {
  return (Bounds){read_length(json_array_get(list, 0), most, 0),
                  read_length(json_array_get(list, 1), most, 0),
                  read_length(json_array_get(list, 2), most, 0)};
}

static int32_t read_stage(const Agenda *agenda, const json_t *record) {
  const json_t *list = json_object_get(record, "stage");
  const char *engine = json_string_value(json_array_get(list, 0));
  uint64_t key = 0;
  if (!engine || !record_number(json_array_get(list, 2), UINT32_MAX, &key))
    return NO_STAGE;
  return agenda_find(agenda, engine, read_length(json_array_get(list, 1), NO_LENGTH, NO_LENGTH),
                     (uint32_t)key);
}

// Guards against an engine that was changed without a new version.
static bool has_unit_count(const Driver *driver, const Stage *stage, uint64_t count) {
  uint64_t actual = 0;
  const Goal goal = goal_of_stage(driver->goal, stage->lists);
  stage->engine->close(stage->engine->open(&goal, stage, &actual));
  return count == (actual < INT64_MAX ? actual : INT64_MAX);
}

static void restore_units(Driver *driver, AgendaEntry *entry, const json_t *record) {
  const json_t *done = json_object_get(record, "done");
  Ranges ranges = {0};
  uint64_t count = 0;
  bool sound = record_number(json_object_get(record, "count"), INT64_MAX, &count);
  for (size_t i = 0; sound && i < json_array_size(done); i++) {
    Range range = {0};
    sound = record_number(json_array_get(json_array_get(done, i), 0), count, &range.first) &&
            record_number(json_array_get(json_array_get(done, i), 1), count, &range.end);
    ranges_add(&ranges, range);
  }
  if (!sound || (ranges_size(&ranges) < count && !has_unit_count(driver, &entry->stage, count))) {
    free(ranges.items);
    return;
  }
  entry->counted = true;
  entry->unit_count = count;
  entry->done = ranges;
  for (size_t i = 0; i < ranges.count; i++)
    ranges_add(&entry->taken, ranges.items[i]);
  entry->seconds = fmax(0, json_number_value(json_object_get(record, "seconds")));
  entry->candidates = (uint64_t)json_integer_value(json_object_get(record, "candidates"));
  agenda_review(&driver->agenda, entry);
}

static void restore_all_units(Driver *driver, const json_t *records) {
  for (size_t i = json_array_size(records); i-- > 0;) {
    const json_t *record = json_array_get(records, i);
    const int32_t index =
        record_is(record, "units") ? read_stage(&driver->agenda, record) : NO_STAGE;
    AgendaEntry *entry = index == NO_STAGE ? NULL : &driver->agenda.items[index];
    if (entry && !entry->revision) {
      entry->revision = ++driver->revision;
      restore_units(driver, entry, record);
    }
  }
}

static void restore_program(Driver *driver, const json_t *record, bool same_cut, double now) {
  RankedProgram ranked = {.entry = same_cut ? read_stage(&driver->agenda, record) : NO_STAGE,
                          .found_by = "checkpoint",
                          .found_at = now,
                          .assurance = {.method = "tests", .scope = "stopped before a prover ran"}};
  uint64_t unit = 0;
  if (!record_number(json_object_get(record, "unit"), INT64_MAX - 1, &unit))
    ranked.entry = NO_STAGE;
  ranked.unit = ranked.entry == NO_STAGE ? 0 : unit;
  Program *program = record_to_program(record, driver->options->spec);
  if (program && (ranked.entry != NO_STAGE || context_admits(&driver->context, &program->code)) &&
      context_measure(&driver->context, program, driver->goal->max_steps, &ranked.merit))
    ranking_add(driver, &program->code, &ranked);
  else if (ranked.entry != NO_STAGE)
    entry_reopen(&driver->agenda.items[ranked.entry], ranked.unit);
  program_free(program);
}

static void restore_start(Driver *driver, const json_t *record) {
  Program *program = record_to_program(record, driver->options->spec);
  if (program)
    ranking_add_start(driver, &program->code, NULL, false);
  program_free(program);
}

// The place of the last record of this kind before `end`, or 0.
static size_t find_last(const json_t *records, const char *kind, size_t end) {
  while (end && !record_is(json_array_get(records, --end), kind))
    continue;
  return end;
}

static const json_t *last_record(const json_t *records, const char *kind) {
  const size_t place = find_last(records, kind, json_array_size(records));
  return place ? json_array_get(records, place) : NULL;
}

// Release 0.1.0 of `improve` wrote no plan. It wrote all of its programs again and again, each time
// followed by a bare "pool" record.
static void restore_programs(Driver *driver, const json_t *records, Resumed resumed) {
  const size_t count = json_array_size(records);
  const bool has_plan = last_record(records, "plan");
  const double now = clock_now();
  for (size_t i = has_plan ? 0 : find_last(records, "pool", find_last(records, "pool", count));
       i < count; i++) {
    const json_t *record = json_array_get(records, i);
    if (record_is(record, "program"))
      restore_program(driver, record, resumed == RESUMED_UNITS, now);
    if (!has_plan)
      restore_start(driver, record);
  }
  const json_t *kept = json_object_get(last_record(records, "pool"), "programs");
  for (size_t i = 0; i < json_array_size(kept); i++)
    restore_start(driver, json_array_get(kept, i));
}

static bool agree_on(const json_t *left, const json_t *right, const char *key) {
  return json_equal(json_object_get(left, key), json_object_get(right, key));
}

static Resumed compare_plans(const json_t *stored, const Driver *driver) {
  json_t *plan = checkpoint_plan(&driver->context);
  const bool is_released = !json_object_get(stored, "coverage");
  const bool same_space =
      agree_on(plan, stored, "pool") &&
      (is_released ? released_bounds_hold(driver->goal) : agree_on(plan, stored, "coverage"));
  const bool same_cut = !is_released && agree_on(plan, stored, "cut");
  json_decref(plan);
  return !same_space ? RESUMED_PROGRAMS : same_cut ? RESUMED_UNITS : RESUMED_LENGTHS;
}

// Counterexamples come last, so that they undo the units of the programs that they refute.
Resumed checkpoint_restore(const json_t *records, const Goal *goal, const SearchOptions *options,
                           Driver *driver) {
  const json_t *plan = last_record(records, "plan");
  const json_t *bounds = last_record(records, "bounds");
  driver_init(driver, goal, options,
              read_length(json_object_get(plan, "max_length"),
                          goal->sketch ? MAX_SEARCH_LENGTH : MAX_ENUMERATED_LENGTH, 0));
  const uint32_t end = driver->agenda.planned_end;
  const Resumed resumed =
      json_array_size(records) < 2 ? RESUMED_NOTHING : compare_plans(plan, driver);
  if (resumed == RESUMED_LENGTHS)
    driver->agenda.known = read_bounds(json_object_get(bounds, "below"), end);
  if (resumed == RESUMED_UNITS) {
    driver->agenda.known = read_bounds(json_object_get(plan, "inherited"), end);
    driver->doubt = read_length(json_object_get(bounds, "doubt"), NO_LENGTH, NO_LENGTH);
    restore_all_units(driver, records);
  }
  restore_programs(driver, records, resumed);
  for (size_t i = 0; i < json_array_size(records); i++) {
    Case test;
    if (record_to_case(json_array_get(records, i), options->spec, &test)) {
      ranking_add_counterexample(driver, &test);
      case_free(&test);
    }
  }
  Code best;
  if (findings_best(&driver->context.findings, &best).length != NO_PROGRAM)
    ranking_add_start(driver, &best, NULL, true);
  driver_update_bound(driver);
  return resumed;
}
