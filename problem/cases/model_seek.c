// Finds inputs of a model that random draws would miss. A run is watched for how near the two sides
// of each comparison come, and values are changed until a wanted outcome occurs. The best change is
// often to add that very difference to a value that was read.
#include "base/alloc.h"
#include "problem/cases/model_draw.h"
#include "problem/cases/oracle.h"

#include <math.h>
#include <stdlib.h>

// Chosen by judgement, so that loading takes about 10 ms, or half a second if the domain seems
// empty. Work is counted in rounds and reads.
enum {
  SEEK_TRIES = 400,
  SEEK_WORK = 60000,
  WANDER_STEPS = 6,
  FIRST_DRAWS = 160,
  DRAW_WORK = 300000,
  COVER_WORK = 200000,
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  LAST_RESORT_WORK = 20000,
#else
  LAST_RESORT_WORK = 30000000,
#endif
  SWEEP_VALUES = 65536,
  MOST_WATCHED_ROUNDS = 100000, // a run that takes more is too slow to watch
  MOST_HINTS = 16,
  MOST_WITNESSES = 64,
};

enum { SEEN_LESS = 1, SEEN_EQUAL = 2, SEEN_GREATER = 4 };
static const double UNREACHED = 1e3, OUTSIDE = 1e9;

// Adding `difference` to the right side of a comparison would have made the sides equal.
typedef struct {
  int64_t difference;
  size_t reads; // that came before it
} SeekHint;

typedef struct {
  uint32_t assumptions; // that were tested
  double aim_gap;
  SeekHint last, aimed, samples[MOST_HINTS];
  uint32_t comparisons;
} RunNotes;

typedef struct {
  ModelDrawer drawer; // first, so that the watcher can find the rest
  const FlatCode *code;
  RunNotes notes;
  uint32_t aim;   // an operation
  uint8_t wanted; // outcomes there; 0 if any input of the domain will do
  uint8_t *seen;  // by operation: the outcomes of the latest run. May be NULL.
} ModelSeeker;

static bool compares(const FlatCode *code, const FlatOp *op) {
  const ExprKind kind = op->operation;
  const bool divides = (kind == EXPR_DIV || kind == EXPR_REM) && !code->cells[op->b].is_constant;
  return op->kind == FLAT_BRANCH || (op->kind == FLAT_COMPUTE && (expr_compares(kind) || divides));
}

static double gap_of(int64_t difference) {
  return log2(1 + fabs((double)difference));
}

static void watch(void *context, const ModelRun *run) {
  ModelSeeker *seeker = context;
  RunNotes *notes = &seeker->notes;
  const FlatOp *op = &seeker->code->items[run->state.at];
  if (!compares(seeker->code, op))
    return;
  const int64_t a = expr_compares(op->operation) ? run->state.cells[op->a] : 0;
  const int64_t b = run->state.cells[op->b];
  const uint8_t outcome = a < b ? SEEN_LESS : a == b ? SEEN_EQUAL : SEEN_GREATER;
  const SeekHint hint = {(int64_t)((uint64_t)a - (uint64_t)b), run->values.count};
  if (seeker->seen)
    seeker->seen[run->state.at] |= outcome;
  notes->last = hint;
  notes->assumptions += flat_is_assumption(seeker->code, op);
  const uint32_t place = notes->comparisons < MOST_HINTS
                             ? notes->comparisons
                             : random_below(seeker->drawer.drawing.random, notes->comparisons + 1);
  notes->comparisons++;
  if (place < MOST_HINTS)
    notes->samples[place] = hint;
  if (!seeker->wanted || run->state.at != seeker->aim)
    return;
  const double gap = outcome & seeker->wanted ? 0 : 1 + gap_of(hint.difference);
  if (gap < notes->aim_gap) {
    notes->aim_gap = gap;
    notes->aimed = hint;
  }
}

// Runs the script. Zero if that meets the aim or shows a flaw.
static double measure(ModelSeeker *seeker) {
  const RunNotes *notes = &seeker->notes;
  seeker->notes = (RunNotes){.aim_gap = seeker->wanted ? UNREACHED : 0};
  seeker->drawer.watch = watch;
  const ModelOutcome outcome = drawer_run(&seeker->drawer);
  seeker->drawer.watch = NULL;
  if (outcome == OUTCOME_FLAWED)
    return 0;
  return outcome == OUTCOME_ENDED
             ? notes->aim_gap
             : OUTSIDE - 100.0 * notes->assumptions + gap_of(notes->last.difference);
}

static void change_script(ModelDrawer *drawer, const RunNotes *notes) {
  const Spec *spec = drawer->drawing.spec;
  Random *random = drawer->drawing.random;
  ReadValue *values = drawer->script.items;
  const uint32_t count = (uint32_t)drawer->script.count;
  const uint32_t hints = notes->comparisons < MOST_HINTS ? notes->comparisons : MOST_HINTS;
  const SeekHint hint = random_below(random, 2)   ? notes->samples[random_below(random, hints)]
                        : notes->aimed.difference ? notes->aimed
                                                  : notes->last;
  const uint32_t move = random_below(random, hints ? 12 : 7);
  uint32_t at = random_below(random, count);
  if (move >= 7 && hint.reads && hint.reads <= count && random_below(random, 3) == 0)
    at = (uint32_t)hint.reads - 1;
  const Input input = input_of_read(&spec->model->code, &values[at]);
  const uint32_t other = random_below(random, count);
  const int64_t sign = random_below(random, 2) ? 1 : -1;
  const int64_t power =
      INT64_C(1) << random_below(
          random, 64U - (uint32_t)__builtin_clzll((uint64_t)(input.max - input.min) | 1));
  const int64_t difference = hint.difference % (INT64_C(1) << 40);
  switch (move) {
  case 0: values[at].value = draw_value(spec, &input, random); break;
  case 1: values[at].value = values[other].value; break;
  case 2: values[at].value ^= power; break;
  case 3:
  case 4: values[at].value += sign * power; break;
  case 5: // a run of equal values, or of rising or falling ones
    for (uint32_t i = at + 1, rises = random_below(random, 2);
         i <= other && values[i].read == values[at].read; i++)
      values[i].value = values[i - 1].value + sign * rises;
    break;
  case 6: // keeps the sum
    values[at].value += sign * power;
    values[other].value -= sign * power;
    break;
  case 7: values[at].value += sign * difference / (2 + random_below(random, 15)); break;
  case 8: values[at].value += sign * difference + (int64_t)random_below(random, 3) - 1; break;
  default: values[at].value += sign * difference; break;
  }
}

// From the latest run's values, keeps each change that leads no further from the aim.
static bool descend(ModelSeeker *seeker) {
  ModelDrawer *drawer = &seeker->drawer;
  if (drawer->run.state.rounds > MOST_WATCHED_ROUNDS || !drawer->run.values.count)
    return false;
  const uint64_t work_limit = drawer->work + SEEK_WORK;
  ReadValues best = {0};
  RunNotes notes = {0};
  double least = INFINITY;
  copy_values(&drawer->script, &drawer->run.values);
  for (uint32_t i = 0; i < SEEK_TRIES && drawer->work < work_limit; i++) {
    const double distance = measure(seeker);
    if (distance <= least) {
      least = distance;
      notes = seeker->notes;
      copy_values(&best, &drawer->run.values);
    }
    if (least == 0)
      break;
    copy_values(&drawer->script, &best);
    change_script(drawer, &notes);
  }
  free(best.items);
  return least == 0;
}

bool drawer_seek_domain(ModelDrawer *drawer) {
  ModelSeeker seeker = {.drawer = *drawer, .code = &drawer->drawing.spec->model->code};
  const bool found = descend(&seeker);
  *drawer = seeker.drawer;
  return found;
}

void drawer_wander(ModelDrawer *drawer) {
  ReadValues good = {0};
  copy_values(&good, &drawer->run.values);
  for (uint32_t i = 0, steps = random_below(drawer->drawing.random, WANDER_STEPS) + 1;
       i < steps && good.count && drawer->run.outcome != OUTCOME_FLAWED; i++) {
    copy_values(&drawer->script, &good);
    change_script(drawer, &(RunNotes){0});
    drawer_run(drawer);
    if (drawer_succeeded(drawer))
      copy_values(&good, &drawer->run.values);
  }
  copy_values(&drawer->script, &good);
  drawer_run(drawer);
  free(good.items);
}

typedef struct {
  ModelSeeker seeker;
  Spec *spec;
  Random random;
  Words words;
  uint8_t *covered;   // by operation: the outcomes that some witness has
  uint32_t *shown_by; // by operation: the latest witness that added one
  uint64_t runs, rounds;
  bool is_flawed;
} ModelExplorer;

// Keeps the latest run as a witness if it gives some comparison a new outcome.
static void consider(ModelExplorer *explorer, bool always) {
  ModelDrawer *drawer = &explorer->seeker.drawer;
  SpecModel *model = explorer->spec->model;
  const size_t outputs = drawer->run.output.count;
  explorer->is_flawed = drawer->run.outcome == OUTCOME_FLAWED;
  if (drawer->run.outcome != OUTCOME_ENDED)
    return;
  explorer->rounds += drawer->run.state.rounds;
  model->usual_rounds = explorer->rounds / ++explorer->runs;
  model->fewest_outputs = outputs < model->fewest_outputs ? outputs : model->fewest_outputs;
  model->most_outputs = outputs > model->most_outputs ? outputs : model->most_outputs;
  if (explorer->spec->witnesses.count == MOST_WITNESSES)
    return;
  bool is_new = always || !explorer->spec->witnesses.count;
  uint8_t *seen = explorer->seeker.seen = alloc_zeroed(model->code.count, 1);
  copy_values(&drawer->script, &drawer->run.values);
  if (drawer->run.state.rounds <= MOST_WATCHED_ROUNDS)
    measure(&explorer->seeker);
  for (size_t i = 0; i < model->code.count; i++)
    if (seen[i] & ~explorer->covered[i]) {
      is_new = true;
      explorer->covered[i] |= seen[i];
      explorer->shown_by[i] = (uint32_t)explorer->spec->witnesses.count;
    }
  if (is_new)
    LIST_PUSH(&explorer->spec->witnesses, words_copy(explorer->words.items, explorer->words.count));
  explorer->seeker.seen = NULL;
  free(seen);
}

static void replay(ModelExplorer *explorer, const Words *input) {
  ModelDrawer *drawer = &explorer->seeker.drawer;
  if (model_run(explorer->seeker.code, input->items, input->count, &drawer->run) > OUTCOME_FLAWED)
    return;
  copy_values(&drawer->script, &drawer->run.values);
  drawer_run(drawer);
}

static Drawing corner(ModelExplorer *explorer, LengthChoice length, int64_t value) {
  return (Drawing){
      explorer->spec, &explorer->random, &explorer->words, DRAW_CORNER, 0, length, EVERY_INPUT,
      value};
}

// Short inputs come first, so that a flaw is shown on one.
static void draw_many(ModelExplorer *explorer, Deadline deadline) {
  static const int64_t corners[] = {0, 1, INT64_MAX, INT64_MIN};
  ModelDrawer *drawer = &explorer->seeker.drawer;
  const size_t corner_count = 3 * COUNT_OF(corners);
  for (uint32_t i = 0; i < FIRST_DRAWS && !explorer->is_flawed &&
                       (i == 0 || (drawer->work < (i < corner_count ? 20 : 1) * DRAW_WORK &&
                                   !deadline_passed(deadline)));
       i++) {
    drawer->drawing = i < corner_count
                          ? corner(explorer, (LengthChoice)(i / COUNT_OF(corners)),
                                   corners[i % COUNT_OF(corners)])
                          : drawing_random(explorer->spec, &explorer->random, &explorer->words);
    drawer_draw(drawer);
    consider(explorer, false);
  }
}

// Where no distance leads into the domain, as with x * 40503 % 65521 == 1, tries one value's range.
static void sweep(ModelExplorer *explorer) {
  ModelDrawer *drawer = &explorer->seeker.drawer;
  drawer->drawing = drawing_random(explorer->spec, &explorer->random, &explorer->words);
  if (!drawer_draw(drawer) && drawer->run.values.count) {
    copy_values(&drawer->script, &drawer->run.values);
    ReadValue *read =
        &drawer->script.items[random_below(&explorer->random, (uint32_t)drawer->script.count)];
    const int64_t first = read->high - read->low < SWEEP_VALUES ? read->low : read->value;
    for (read->value = first; read->value <= read->high && read->value - first < SWEEP_VALUES &&
                              drawer->work < LAST_RESORT_WORK && !drawer_succeeded(drawer);
         read->value++)
      drawer_run(drawer);
  }
  consider(explorer, false);
}

// Aims at each comparison's edge, and at the truth value that it has not had.
static void cover_comparisons(ModelExplorer *explorer, Deadline deadline) {
  ModelSeeker *seeker = &explorer->seeker;
  const uint64_t work_limit = seeker->drawer.work + COVER_WORK;
  for (uint32_t round = 0; round < 4; round++)
    for (uint32_t at = 0; at < seeker->code->count && !explorer->is_flawed; at++) {
      const ExprKind kind = seeker->code->items[at].operation;
      const uint8_t covered = explorer->covered[at];
      const uint8_t beyond = kind == EXPR_LT || kind == EXPR_GE   ? SEEN_LESS
                             : kind == EXPR_GT || kind == EXPR_LE ? SEEN_GREATER
                                                                  : SEEN_LESS | SEEN_GREATER;
      seeker->aim = at;
      seeker->wanted = !(covered & SEEN_EQUAL) ? SEEN_EQUAL : covered & beyond ? 0 : beyond;
      const bool is_assumed = flat_is_assumption(seeker->code, &seeker->code->items[at]);
      if (!covered || !seeker->wanted || is_assumed || seeker->drawer.work > work_limit ||
          deadline_passed(deadline))
        continue;
      const uint32_t count = (uint32_t)explorer->spec->witnesses.count;
      replay(explorer,
             &explorer->spec->witnesses.items[round % 2 ? random_below(&explorer->random, count)
                                                        : explorer->shown_by[at]]);
      if (descend(seeker))
        consider(explorer, false);
    }
  seeker->wanted = 0;
}

// Moves each value toward 0 for as long as the same operation has a flaw.
static void simplify_flaw(ModelDrawer *drawer) {
  const uint32_t at = drawer->run.state.at;
  const uint64_t work_limit = drawer->work + COVER_WORK;
  if (drawer->run.state.rounds + drawer->run.values.count > SEEK_WORK)
    return;
  ReadValues best = {0};
  copy_values(&best, &drawer->run.values);
  for (size_t i = 0; i < best.count; i++)
    for (int64_t by = best.items[i].value; by && drawer->work < work_limit; by /= 2) {
      if (llabs(by) > llabs(best.items[i].value))
        continue;
      copy_values(&drawer->script, &best);
      drawer->script.items[i].value -= by;
      if (drawer_run(drawer) == OUTCOME_FLAWED && drawer->run.state.at == at &&
          drawer->run.values.count <= best.count && drawer->run.values.count > i)
        copy_values(&best, &drawer->run.values);
    }
  copy_values(&drawer->script, &best);
  drawer_run(drawer);
  free(best.items);
}

static bool refuse_empty_domain(ModelExplorer *explorer, Error *error) {
  ModelDrawer *drawer = &explorer->seeker.drawer;
  const Spec *spec = explorer->spec;
  Text tried FREED_BY(text_free) = {0};
  drawer->drawing = corner(explorer, LENGTH_LEAST, 0);
  drawer->script.count = 0;
  drawer_run(drawer);
  if (explorer->words.count) {
    text_add(&tried, " (it fails for ");
    spec_describe_input(spec, explorer->words.items, explorer->words.count, &tried);
    text_add(&tried, ", for example)");
  }
  error_at(error, &spec->model->source, spec->model->code.items[drawer->run.state.at].offset,
           "the domain seems empty: found no input that gets past this %s%s; if there is one, "
           "list it under \"tests\" in a JSON spec",
           drawer->run.outcome == OUTCOME_REJECTED ? "assume" : "range", text_string(&tried));
  return false;
}

bool seek_model_witnesses(Spec *spec, Deadline deadline, Error *error) {
  SpecModel *model = spec->model;
  ModelExplorer explorer = {.seeker.code = &model->code,
                            .spec = spec,
                            .covered = alloc_zeroed(model->code.count, 1),
                            .shown_by = alloc_zeroed(model->code.count, sizeof(uint32_t))};
  ModelDrawer *drawer = &explorer.seeker.drawer;
  model->fewest_outputs = SIZE_MAX;
  spec->model->deadline = deadline;
  draw_many(&explorer, deadline);
  for (size_t i = 0; i < spec->tests.count && i < MOST_WITNESSES / 4 && !explorer.is_flawed; i++) {
    replay(&explorer, &spec->tests.items[i].input);
    consider(&explorer, true);
  }
  while (!spec->witnesses.count && !explorer.is_flawed && drawer->work < LAST_RESORT_WORK)
    sweep(&explorer);
  if (spec->witnesses.count)
    cover_comparisons(&explorer, deadline);
  if (explorer.is_flawed) {
    simplify_flaw(drawer);
    oracle_blame_model(spec, &drawer->run, error);
  }
  const bool sound =
      !explorer.is_flawed && (spec->witnesses.count || refuse_empty_domain(&explorer, error));
  drawer_free(drawer);
  free(explorer.words.items);
  free(explorer.covered);
  free(explorer.shown_by);
  return sound;
}
