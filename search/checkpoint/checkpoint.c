// A batch of records is written in the order: counterexamples, programs, bounds, units. So wherever
// the file is torn, no unit counts as finished without what it found.
#include "search/checkpoint/checkpoint.h"

#include "search/checkpoint/records.h"

#include <math.h>
#include <stdlib.h>

static uint64_t digest_pool(const Goal *goal) {
  uint64_t sum = 0; // in any order
  for (size_t i = 0; i < goal->space.constants.count; i++)
    sum += digest_number(0, goal->space.constants.items[i]);
  return sum;
}

// A later release may change the default pool and the order of a machine's table.
uint64_t digest_space(const Goal *goal) {
  const Machine *machine = goal->contract.machine;
  const Space *space = &goal->space;
  uint64_t digest = space->try_constants ? 0 : digest_pool(goal);
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (!(space->ops >> row & 1) && !machine->ops[row].unsearched)
      digest += digest_text(0, machine->ops[row].mnemonic);
  const Word limits[] = {space->registers,     space->steps,         space->any_constants,
                         space->try_constants, space->straight_line, goal->all};
  return digest_words(digest, limits, sizeof limits / sizeof *limits);
}

uint64_t digest_cut(const Goal *goal, const Engine *const *engines) {
  uint64_t digest = digest_number(digest_number(0, goal->rules_off), goal->space.ops);
  for (; *engines; engines++)
    digest = digest_number(digest_text(digest, (*engines)->name), (*engines)->version);
  for (const Case *test = goal->tests.items; test < goal->tests.items + goal->tests.count; test++) {
    digest = digest_words(digest, test->input.items, test->input.count);
    digest = digest_words(digest, test->start.registers, MAX_REGISTERS);
  }
  return digest_words(digest, goal->space.constants.items, goal->space.constants.count);
}

static json_t *bounds_json(Bounds bounds) {
  return json_pack("[iii]", bounds.pool, bounds.any_constants, bounds.straight_constants);
}

static uint32_t read_length(const json_t *value, uint32_t most, uint32_t otherwise) {
  uint64_t number = 0;
  return record_number(value, most, &number) ? (uint32_t)number : otherwise;
}

static Bounds read_bounds(const json_t *list) {
  return (Bounds){read_length(json_array_get(list, 0), NO_LENGTH, 0),
                  read_length(json_array_get(list, 1), NO_LENGTH, 0),
                  read_length(json_array_get(list, 2), NO_LENGTH, 0)};
}

static json_t *stage_json(const Stage *stage) {
  return json_pack("[siI]", stage->engine->name, stage->length, (json_int_t)stage_key(stage));
}

static int32_t read_stage(const Agenda *agenda, const json_t *record) {
  const json_t *list = json_object_get(record, "stage");
  const char *engine = json_string_value(json_array_get(list, 0));
  uint64_t key = 0;
  if (!engine || !record_number(json_array_get(list, 2), UINT32_MAX, &key))
    return NO_TASK;
  return agenda_find(agenda, engine, read_length(json_array_get(list, 1), NO_LENGTH, NO_LENGTH),
                     (uint32_t)key);
}

static json_t *plan_record(const Ledger *ledger) {
  const Agenda *agenda = &ledger->agenda;
  return json_pack("{ss so so si so}", "record", "plan", "cut",
                   digest_json(digest_cut(ledger->goal, agenda->engines)), "pool",
                   digest_json(digest_pool(ledger->goal)), "max_length", agenda->planned_length,
                   "inherited", bounds_json(agenda->known));
}

static json_t *find_record(const Ledger *ledger, const Spec *spec, const Find *find) {
  Code code;
  answer_code(&find->answer, &code);
  json_t *record = record_of_program(spec, &code);
  if (find->task != NO_TASK) {
    json_object_set_new(record, "stage", stage_json(&ledger->agenda.items[find->task].stage));
    json_object_set_new(record, "unit", json_integer((json_int_t)find->unit));
  }
  return record;
}

static json_t *units_record(const Task *task) {
  json_t *done = json_array();
  for (size_t i = 0; i < task->done.count; i++)
    json_array_append_new(done, json_pack("[II]", (json_int_t)task->done.items[i].first,
                                          (json_int_t)task->done.items[i].end));
  return json_pack("{ss so sI so sf sI}", "record", "units", "stage", stage_json(&task->stage),
                   "count", (json_int_t)task->unit_count, "done", done, "seconds", task->seconds,
                   "candidates", (json_int_t)(task->candidates & INT64_MAX));
}

static json_t *news(const Checkpoint *checkpoint, const Ledger *ledger) {
  json_t *records = json_array();
  if (!checkpoint->has_plan)
    json_array_append_new(records, plan_record(ledger));
  for (size_t i = checkpoint->cases; i < ledger->counterexamples.count; i++)
    json_array_append_new(records, record_of_case(ledger->counterexamples.items[i]));
  for (size_t i = 0; i < ledger->finds.count; i++)
    if (ledger->finds.items[i].revision > checkpoint->revision)
      json_array_append_new(records,
                            find_record(ledger, checkpoint->spec, &ledger->finds.items[i]));
  json_array_append_new(records,
                        json_pack("{ss so si}", "record", "bounds", "below",
                                  bounds_json(ledger_bounds(ledger)), "doubt", ledger->doubt));
  for (size_t i = 0; i < ledger->agenda.count; i++)
    if (ledger->agenda.items[i].revision > checkpoint->revision)
      json_array_append_new(records, units_record(&ledger->agenda.items[i]));
  return records;
}

bool checkpoint_save(Checkpoint *checkpoint, Ledger *ledger, Error *error) {
  const bool replace = checkpoint->is_stale || journal_is_bloated(checkpoint->journal);
  const Checkpoint blank = {.spec = checkpoint->spec};
  pthread_mutex_lock(&ledger->lock);
  const uint64_t revision = ledger->revision;
  const size_t cases = ledger->counterexamples.count;
  const bool has_news = !checkpoint->has_plan || revision != checkpoint->revision;
  json_t *records = has_news ? news(replace ? &blank : checkpoint, ledger) : NULL;
  pthread_mutex_unlock(&ledger->lock);
  if (records && !journal_write(checkpoint->journal, records, replace, error))
    return false;
  checkpoint->is_stale = false;
  checkpoint->has_plan = true;
  checkpoint->revision = revision;
  checkpoint->cases = cases;
  return true;
}

// Guards against an engine that was changed without a new version.
static bool has_unit_count(const Ledger *ledger, const Task *task, uint64_t count) {
  uint64_t actual = 0;
  const Goal goal = goal_of_stage(ledger->goal, task->stage.lists);
  task->stage.engine->close(task->stage.engine->open(&goal, &task->stage, &actual));
  return count == (actual < INT64_MAX ? actual : INT64_MAX);
}

static void restore_units(Ledger *ledger, Task *task, const json_t *record) {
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
  if (!sound || (ranges_size(&ranges) < count && !has_unit_count(ledger, task, count))) {
    free(ranges.items);
    return;
  }
  task->counted = true;
  task->unit_count = count;
  task->done = ranges;
  for (size_t i = 0; i < ranges.count; i++)
    ranges_add(&task->taken, ranges.items[i]);
  task->seconds = fmax(0, json_number_value(json_object_get(record, "seconds")));
  task->candidates = (uint64_t)json_integer_value(json_object_get(record, "candidates"));
  agenda_review(&ledger->agenda, task);
}

static void restore_all_units(Ledger *ledger, const json_t *records) {
  for (size_t i = json_array_size(records); i-- > 0;) {
    const json_t *record = json_array_get(records, i);
    const int32_t index =
        record_is(record, "units") ? read_stage(&ledger->agenda, record) : NO_TASK;
    Task *task = index == NO_TASK ? NULL : &ledger->agenda.items[index];
    if (task && !task->revision) {
      task->revision = ++ledger->revision;
      restore_units(ledger, task, record);
    }
  }
}

static void restore_find(Ledger *ledger, const Spec *spec, const json_t *record, bool same_cut) {
  Find find = {.task = same_cut ? read_stage(&ledger->agenda, record) : NO_TASK,
               .assurance = {.method = "tests", .scope = "stopped before a prover ran"}};
  if (!record_number(json_object_get(record, "unit"), INT64_MAX - 1, &find.unit))
    find.task = NO_TASK;
  Program *program = record_to_program(record, spec);
  if (program && code_length(program->machine, &program->code) <= MAX_SEARCH_LENGTH &&
      !first_failure(ledger->goal, program)) {
    ledger_add_find(ledger, &program->code, &find);
  } else if (find.task != NO_TASK) {
    Task *task = &ledger->agenda.items[find.task];
    ranges_remove(&task->done, (Range){find.unit, find.unit + 1});
    ranges_remove(&task->taken, (Range){find.unit, find.unit + 1});
  }
  program_free(program);
}

static const json_t *last_record(const json_t *records, const char *kind) {
  for (size_t i = json_array_size(records); i-- > 0;)
    if (record_is(json_array_get(records, i), kind))
      return json_array_get(records, i);
  return NULL;
}

static Resumed compare_plans(const json_t *stored, const Ledger *ledger) {
  json_t *plan = plan_record(ledger);
  const bool same_cut = json_equal(json_object_get(plan, "cut"), json_object_get(stored, "cut"));
  const bool same_pool = json_equal(json_object_get(plan, "pool"), json_object_get(stored, "pool"));
  json_decref(plan);
  return !stored     ? RESUMED_NOTHING
         : same_cut  ? RESUMED_UNITS
         : same_pool ? RESUMED_LENGTHS
                     : RESUMED_PROGRAMS;
}

// Counterexamples come last, so that they undo the units of the programs that they refute.
Resumed checkpoint_restore(const json_t *records, const Spec *spec, const Goal *goal,
                           const SearchOptions *options, Ledger *ledger) {
  const json_t *plan = last_record(records, "plan");
  const json_t *bounds = last_record(records, "bounds");
  ledger_init(ledger, goal, options,
              read_length(json_object_get(plan, "max_length"), MAX_SEARCH_LENGTH, 0));
  const Resumed resumed = compare_plans(plan, ledger);
  if (resumed == RESUMED_LENGTHS)
    ledger->agenda.known = read_bounds(json_object_get(bounds, "below"));
  if (resumed == RESUMED_UNITS) {
    ledger->agenda.known = read_bounds(json_object_get(plan, "inherited"));
    ledger->doubt = read_length(json_object_get(bounds, "doubt"), NO_LENGTH, NO_LENGTH);
    restore_all_units(ledger, records);
  }
  for (size_t i = 0; i < json_array_size(records); i++)
    if (record_is(json_array_get(records, i), "program"))
      restore_find(ledger, spec, json_array_get(records, i), resumed == RESUMED_UNITS);
  for (size_t i = 0; i < json_array_size(records); i++) {
    Case test;
    if (record_to_case(json_array_get(records, i), spec, &test)) {
      ledger_add_case(ledger, &test);
      case_free(&test);
    }
  }
  ledger_update_bound(ledger);
  return resumed;
}

bool checkpoint_open(Checkpoint *checkpoint, const char *path, const Spec *spec, const Goal *goal,
                     const SearchOptions *options, Ledger *ledger, Error *error) {
  json_t *identity =
      json_pack("{ss so so}", "command", "search", "spec", digest_json(digest_spec(spec)), "space",
                digest_json(digest_space(goal)));
  Contents contents;
  *checkpoint = (Checkpoint){journal_open(path, identity, &contents, error), .spec = spec};
  if (!checkpoint->journal)
    return false;
  checkpoint->resumed = checkpoint_restore(contents.records, spec, goal, options, ledger);
  // A refuted program must leave the file, or its unit would be run again at every start.
  checkpoint->is_stale = checkpoint->resumed != RESUMED_UNITS || ledger->refutations;
  checkpoint->revision = ledger->revision;
  checkpoint->cases = ledger->counterexamples.count;
  json_decref(contents.records);
  return true;
}
