// A batch of records is written in the order: counterexamples, programs, bounds, units. So wherever
// the file is torn, no unit counts as finished without what it found.
#include "search/checkpoint/checkpoint.h"

#include "search/checkpoint/records.h"
#include "search/checkpoint/released.h"

#include <stdlib.h>
#include <string.h>

// Raised when a release widens the space in a way that neither the flags nor the table show.
enum { SPACE_EDITION = 1 };

// Of the programs that a ruled-out length speaks of, but for the pool.
static uint64_t digest_coverage(const SearchContext *context) {
  const Goal *goal = context->goal;
  const Machine *machine = goal->contract.machine;
  uint64_t rows = 0; // in any order
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (space_allows(machine, &goal->space, row))
      rows += digest_words(digest_text(0, op->mnemonic), (Word[]){op->dst, op->a, op->b}, 3);
  }
  const uint64_t stated = digest_number(digest_spec(context->options->spec), digest_space(goal));
  const Word limits[] = {SPACE_EDITION, goal->max_steps,
                         space_registers(&goal->contract, &goal->space)};
  return digest_words(digest_number(stated, rows), limits, sizeof limits / sizeof *limits);
}

static uint64_t digest_cut(const SearchContext *context) {
  const Goal *goal = context->goal;
  uint64_t digest = digest_number(digest_number(0, goal->rules_off), goal->space.ops);
  for (const EngineRow *row = context->engines; row < context->engines + context->engine_count;
       row++)
    if (row->engine->plan)
      digest = digest_number(digest_text(digest, row->engine->name), row->engine->version);
  for (const Case *test = goal->tests.items; test < goal->tests.items + goal->tests.count; test++) {
    digest = digest_words(digest, test->input.items, test->input.count);
    digest = digest_words(digest, test->start.registers, MAX_REGISTERS);
  }
  return digest_words(digest, goal->space.constants.items, goal->space.constants.count);
}

json_t *checkpoint_plan(const SearchContext *context) {
  return json_pack("{ss so so so}", "record", "plan", "coverage",
                   digest_json(digest_coverage(context)), "cut", digest_json(digest_cut(context)),
                   "pool", digest_json(digest_pool(context->goal)));
}

static json_t *bounds_json(Bounds bounds) {
  return json_pack("[iii]", bounds.pool, bounds.any_constants, bounds.straight_constants);
}

static json_t *stage_json(const Stage *stage) {
  return json_pack("[siI]", stage->engine->name, stage->length, (json_int_t)stage_key(stage));
}

static json_t *plan_record(const Driver *driver) {
  json_t *record = checkpoint_plan(&driver->context);
  json_object_set_new(record, "max_length", json_integer(driver->agenda.planned_end - 1));
  json_object_set_new(record, "inherited", bounds_json(driver->agenda.known));
  return record;
}

static json_t *program_record(const Driver *driver, const RankedProgram *program) {
  Code code;
  answer_code(&program->answer, &code);
  json_t *record = record_of_program(driver->options->spec, &code);
  if (program->entry != NO_STAGE) {
    json_object_set_new(record, "stage", stage_json(&driver->agenda.items[program->entry].stage));
    json_object_set_new(record, "unit", json_integer((json_int_t)program->unit));
  }
  return record;
}

static json_t *units_record(const AgendaEntry *entry) {
  json_t *done = json_array();
  for (size_t i = 0; i < entry->done.count; i++)
    json_array_append_new(done, json_pack("[II]", (json_int_t)entry->done.items[i].first,
                                          (json_int_t)entry->done.items[i].end));
  return json_pack("{ss so sI so sf sI}", "record", "units", "stage", stage_json(&entry->stage),
                   "count", (json_int_t)entry->unit_count, "done", done, "seconds", entry->seconds,
                   "candidates", (json_int_t)(entry->candidates & INT64_MAX));
}

static void add_news(const Checkpoint *saved, const Driver *driver, json_t *records) {
  const StableList *counterexamples = &driver->context.findings.counterexamples;
  if (saved->planned_end != driver->agenda.planned_end)
    json_array_append_new(records, plan_record(driver));
  for (size_t i = saved->cases; i < counterexamples->count; i++)
    json_array_append_new(records, record_of_case(stable_list_at(counterexamples, i)));
  for (size_t i = 0; i < driver->ranking.count; i++)
    if (driver->ranking.items[i].revision > saved->revision && !driver->ranking.items[i].is_given)
      json_array_append_new(records, program_record(driver, &driver->ranking.items[i]));
  json_array_append_new(records,
                        json_pack("{ss so si}", "record", "bounds", "below",
                                  bounds_json(driver_bounds(driver)), "doubt", driver->doubt));
  EACH_ENTRY(entry, &driver->agenda) {
    if (entry->revision > saved->revision)
      json_array_append_new(records, units_record(entry));
  }
}

// Until the explorers have programs of their own, the starts stand in, so that a short run drops
// nothing of what the file held.
static void add_kept_programs(const SearchContext *context, json_t *records) {
  Codes kept = {0};
  for (uint32_t i = 0; i < context->engine_count; i++)
    if (context->explorers[i] && context->engines[i].engine->keep)
      context->engines[i].engine->keep(context->explorers[i], &kept);
  json_t *programs = json_array();
  for (size_t i = 0; i < (kept.count ? kept.count : context->findings.starts.count); i++) {
    const StartProgram *start = stable_list_at(&context->findings.starts, i);
    json_array_append_new(programs, record_of_program(context->options->spec,
                                                      kept.count ? &kept.items[i] : &start->code));
  }
  if (json_array_size(programs))
    json_array_append_new(records, json_pack("{ss sO}", "record", "pool", "programs", programs));
  json_decref(programs);
  free(kept.items);
}

bool checkpoint_save(Checkpoint *checkpoint, Driver *driver, Error *error) {
  const bool replace = checkpoint->is_stale || journal_is_bloated(checkpoint->journal);
  json_t *records = json_array();
  pthread_mutex_lock(&driver->lock);
  const Checkpoint now = {checkpoint->journal,
                          checkpoint->resumed,
                          false,
                          driver->agenda.planned_end,
                          driver->revision,
                          driver->context.findings.counterexamples.count};
  if (replace || now.revision != checkpoint->revision || !checkpoint->planned_end)
    add_news(replace ? &(Checkpoint){0} : checkpoint, driver, records);
  pthread_mutex_unlock(&driver->lock);
  add_kept_programs(&driver->context, records);
  if (!json_array_size(records))
    json_decref(records);
  else if (!journal_write(checkpoint->journal, records, replace, error))
    return false;
  *checkpoint = now;
  return true;
}

static bool states(const json_t *record, const char *key, json_t *value) {
  const bool same = json_equal(json_object_get(record, key), value);
  json_decref(value);
  return same;
}

// `improve -o` may replace the spec's reference by a program that the checkpoint holds.
static bool holds_the_reference(const json_t *records, const SearchOptions *options) {
  const Spec *spec = options->spec;
  if (!options->improves || !spec->reference || spec->reference->outside_core)
    return false;
  json_t *reference = record_of_program(spec, &spec->reference->code);
  bool holds = false;
  for (size_t i = 0; i < json_array_size(records) && !holds; i++)
    holds =
        states(json_array_get(records, i), "text", json_incref(json_object_get(reference, "text")));
  json_decref(reference);
  return holds;
}

// Names what the file's first record has of another search, or is NULL.
static const char *find_mismatch(const json_t *records, json_t *identity, const Goal *goal,
                                 const SearchOptions *options) {
  const json_t *stored = json_array_get(records, 0);
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach(identity, key, value) {
    if (stored && !states(stored, key, json_incref(value)) &&
        !(strcmp(key, "spec") == 0 && holds_the_reference(records, options)) &&
        !(strcmp(key, "space") == 0 && !json_object_get(json_array_get(records, 1), "coverage") &&
          states(stored, key, digest_json(released_digest_space(goal)))))
      return key;
  }
  return NULL;
}

// The file of `search`, or of a sketch, is tied to its space. Otherwise a command goes on in any
// space, from the programs.
bool checkpoint_open(Checkpoint *checkpoint, const char *path, const char *command,
                     const Goal *goal, const SearchOptions *options, Driver *driver, Error *error) {
  json_t *identity =
      json_pack("{ss so}", "command", command, "spec", digest_json(digest_spec(options->spec)));
  if (strcmp(command, "search") == 0 || goal->sketch)
    json_object_set_new(identity, "space", digest_json(digest_space(goal)));
  JournalContents contents;
  *checkpoint = (Checkpoint){.journal = journal_open(path, identity, &contents, error)};
  if (!checkpoint->journal)
    return false;
  const char *mismatch = find_mismatch(contents.records, identity, goal, options);
  if (mismatch) {
    error_in(error, path,
             "this checkpoint is from another %s, and is left as it is; "
             "repeat the command that made it, or name another file",
             mismatch);
    journal_close(checkpoint->journal);
  } else {
    checkpoint->resumed = checkpoint_restore(contents.records, goal, options, driver);
    // A refuted program must leave the file, or its unit would be run again at every start.
    checkpoint->is_stale = checkpoint->resumed != RESUMED_UNITS || driver->refutations;
    checkpoint->revision = driver->revision;
    checkpoint->cases = driver->context.findings.counterexamples.count;
  }
  json_decref(contents.records);
  return !mismatch;
}
