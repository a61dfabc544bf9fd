#include "problem/cases/model_draw.h"

#include "base/alloc.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

// Chosen by judgement, so that a draw takes a few milliseconds at worst.
enum {
  LONGEST_MARKED_LIST = 300, // where the model sets no limit, or a higher one
  MARK_TRIES = 4,            // to draw a value that is not the end mark
  REPAIR_WORK = 1000000,
  PATTERN_SHARE = 5, // one in so many random inputs has its lists put in some order
  WITNESS_SHARE = 8, // one in so many random inputs starts from a witness
};

static const SpecModel *model_of(const ModelDrawer *drawer) {
  return drawer->drawing.spec->model;
}

static void choose_list_length(ModelDrawer *drawer) {
  const Drawing *drawing = &drawer->drawing;
  const bool may_be_empty = !drawing_is_exact(drawing) &&
                            random_below(drawing->random, drawer->run.values.count ? 3 : 20) == 0;
  drawer->streak = 0;
  drawer->list_length =
      may_be_empty ? 0 : draw_length(drawing, &(Input){.max = LONGEST_MARKED_LIST});
}

// The first class is the one that lets a list go on.
static uint32_t choose_class(ModelDrawer *drawer, const ReadClasses *classes) {
  Random *random = drawer->drawing.random;
  if (drawer->run.values.count > 2 * LONGEST_MARKED_LIST)
    return random_below(random, classes->count);
  if (drawer->mixes_classes && !drawer->is_retrying && drawer->streak++ < 3 * drawer->list_length) {
    uint32_t uses = 0;
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < classes->count; i++) {
      uses += classes->items[i].uses;
      chosen = random_below(random, uses) < classes->items[i].uses ? i : chosen;
    }
    return chosen;
  }
  if (!drawer->is_retrying && drawer->streak++ < drawer->list_length)
    return 0;
  choose_list_length(drawer);
  return 1 + random_below(random, classes->count - 1);
}

static bool is_mark(const ReadClasses *classes, int64_t value) {
  for (uint32_t i = 0; classes->steers && i < classes->count; i++)
    if (classes->items[i].min == value && classes->items[i].max == value)
      return true;
  return classes->is_length;
}

// How many values just before this one belong to a list.
static size_t list_so_far(const ModelDrawer *drawer) {
  const ReadValues *values = &drawer->run.values;
  size_t count = 0;
  while (count < values->count && count < LONGEST_MARKED_LIST &&
         values->items[values->count - 1 - count].read == values->items[values->count - 1].read &&
         model_of(drawer)->code.reads.items[values->items[values->count - 1].read].repeats)
    count++;
  return count;
}

// Drawn uniformly from the last value up, an ascending list would soon stay at its top.
static void leave_room(const ModelDrawer *drawer, const ReadValue *read, Input *input) {
  const ReadValues *values = &drawer->run.values;
  Random *random = drawer->drawing.random;
  if (!values->count || !input->is_array || drawer->drawing.style == DRAW_CORNER)
    return;
  const ReadValue *before = &values->items[values->count - 1];
  const FlatCode *code = &model_of(drawer)->code;
  const FlatOp *op = &code->items[code->reads.items[read->read].at];
  const int64_t room = (input->max - input->min) >>
                       random_below(random, 2 + (uint32_t)(values->count < 6 ? values->count : 6));
  if (!code->cells[op->a].is_constant && llabs(read->low - before->value) <= 1)
    input->max = input->min + room;
  else if (!code->cells[op->b].is_constant && llabs(read->high - before->value) <= 1)
    input->min = input->max - room;
}

static int64_t new_value(ModelDrawer *drawer, const ReadValue *read) {
  const Drawing *drawing = &drawer->drawing;
  const ReadClasses *classes = &model_of(drawer)->shapes.classes[read->read];
  Input input = input_of_read(&model_of(drawer)->code, read);
  if (classes->is_length && drawing->chosen != (int32_t)read->read && input.max > 0) {
    input.min = input.min < 0 ? 0 : input.min;
    return drawer->is_retrying ? draw_value(drawing->spec, &input, drawing->random)
                               : draw_length(drawing, &input);
  }
  if (classes->steers && !classes->is_length) {
    const uint32_t chosen = choose_class(drawer, classes);
    input.min = input_clamp(&input, classes->items[chosen].min);
    input.max = input_clamp(&input, classes->items[chosen].max);
  } else if (!drawer->is_retrying) {
    leave_room(drawer, read, &input);
  }
  int64_t value = drawer->is_retrying
                      ? draw_value(drawing->spec, &input, drawing->random)
                      : draw_styled(drawing, &input, (int32_t)read->read, list_so_far(drawer));
  for (uint32_t i = 0; i < MARK_TRIES && !classes->is_length && is_mark(classes, value); i++)
    value = draw_value(drawing->spec, &input, drawing->random);
  return value;
}

static bool offer_drawn(void *context, const ModelRun *run, const ReadValue *read, Word *word) {
  ModelDrawer *drawer = context;
  const size_t position = run->values.count;
  const Input range = {.min = read->low, .max = read->high};
  const bool is_scripted = position < drawer->script.count;
  *word = word_cut(input_clamp(&range, is_scripted ? drawer->script.items[position].value
                                                   : new_value(drawer, read)),
                   model_of(drawer)->code.word_bits);
  drawer->is_retrying &= is_scripted;
  LIST_PUSH(drawer->drawing.words, *word);
  return true;
}

ModelOutcome drawer_run(ModelDrawer *drawer) {
  drawer->drawing.words->count = 0;
  model_run_fed(&model_of(drawer)->code, &(ModelFeed){offer_drawn, drawer->watch, drawer},
                &drawer->run);
  drawer->work += 8 + drawer->run.state.rounds + drawer->run.values.count;
  return drawer->run.outcome;
}

void copy_values(ReadValues *copy, const ReadValues *values) {
  copy->count = 0;
  for (size_t i = 0; i < values->count; i++)
    LIST_PUSH(copy, values->items[i]);
}

typedef enum {
  REPAIR_LAST_VALUE,
  REPAIR_ASCENDING,
  REPAIR_DISTINCT,
  REPAIR_DESCENDING,
  REPAIR_STRICTLY_ASCENDING,
  REPAIR_LAST_VALUE_AGAIN,
  REPAIR_MIRRORED,
  REPAIR_REPEATED,
  REPAIR_STRICTLY_DESCENDING,
  REPAIR_PERMUTATION_FROM_0,
  REPAIR_PERMUTATION_FROM_1,
  REPAIR_COUNT
} InputRepair;

// A repeated value moves up to the next free one, and from the top of its range to the bottom.
static void make_distinct(int64_t *values, size_t count, const ReadValue *range) {
  for (size_t i = 1; i < count && (int64_t)i <= range->high - range->low; i++)
    for (size_t k = 0; k < i; k++)
      if (values[k] == values[i]) {
        values[i] = values[i] >= range->high ? range->low : values[i] + 1;
        k = SIZE_MAX;
      }
}

static void rearrange(InputRepair repair, int64_t *values, size_t count, const ReadValue *range,
                      Random *random) {
  const bool descends = repair == REPAIR_DESCENDING || repair == REPAIR_STRICTLY_DESCENDING;
  if (repair >= REPAIR_PERMUTATION_FROM_0) {
    for (size_t i = 0; i < count; i++) {
      const size_t other = random_below(random, (uint32_t)i + 1);
      values[i] = values[other];
      values[other] = (int64_t)i + (repair == REPAIR_PERMUTATION_FROM_1);
    }
    return;
  }
  if (repair != REPAIR_ASCENDING && repair != REPAIR_DESCENDING && count <= LONGEST_MARKED_LIST)
    make_distinct(values, count, range);
  if (repair != REPAIR_DISTINCT)
    qsort(values, count, sizeof *values, compare_int64);
  for (size_t i = 0; descends && i < count / 2; i++) {
    const int64_t moved = values[i];
    values[i] = values[count - 1 - i];
    values[count - 1 - i] = moved;
  }
}

// The second half of all list values becomes the first half again, forward or backward. That makes
// a palindrome of one list, and of two lists equal ones or mirror images.
static void copy_first_half(ModelDrawer *drawer, bool backward) {
  const SpecModel *model = model_of(drawer);
  ReadValue *script = drawer->script.items;
  size_t *places = alloc_zeroed(drawer->script.count, sizeof *places);
  size_t count = 0;
  for (size_t i = 0; i < drawer->script.count; i++)
    if (model->code.reads.items[script[i].read].repeats &&
        !is_mark(&model->shapes.classes[script[i].read], script[i].value))
      places[count++] = i;
  for (size_t i = 0; i < count / 2; i++)
    script[places[backward ? count - 1 - i : count - count / 2 + i]].value =
        script[places[i]].value;
  free(places);
}

// A list is the values that go into one variable, up to the next length or end mark.
static void rearrange_lists(ModelDrawer *drawer, InputRepair repair) {
  if (repair == REPAIR_MIRRORED || repair == REPAIR_REPEATED) {
    copy_first_half(drawer, repair == REPAIR_MIRRORED);
    return;
  }
  const SpecModel *model = model_of(drawer);
  ReadValue *script = drawer->script.items;
  const size_t count = drawer->script.count;
  int64_t *values = alloc_zeroed(count, sizeof *values);
  size_t *places = alloc_zeroed(count, sizeof *places);
  bool *done = alloc_zeroed(count, sizeof *done);
  for (size_t first = 0; first < count; first++) {
    const uint32_t variable = model->code.reads.items[script[first].read].variable;
    size_t length = 0;
    for (size_t i = first; i < count && (length || !done[first]); i++) {
      if (is_mark(&model->shapes.classes[script[i].read], script[i].value))
        break;
      if (model->code.reads.items[script[i].read].variable != variable)
        continue;
      done[i] = true;
      places[length] = i;
      values[length++] = script[i].value;
    }
    if (length > 1)
      rearrange(repair, values, length, &script[first], drawer->drawing.random);
    for (size_t i = 0; i < length; i++)
      script[places[i]].value = values[i];
  }
  free(values);
  free(places);
  free(done);
}

// A repair that gets the run further is kept, and is tried first the next time.
static void repair_input(ModelDrawer *drawer) {
  const ModelRun *run = &drawer->run;
  const uint64_t work_limit = drawer->work + REPAIR_WORK;
  ReadValues furthest = {0};
  uint64_t rounds = 0;
  uint32_t repair = 0;
  for (uint32_t failures = 0; !drawer_succeeded(drawer) && drawer->work < work_limit;) {
    if (!furthest.items || run->values.count > furthest.count ||
        (run->values.count == furthest.count && run->state.rounds > rounds)) {
      copy_values(&furthest, &run->values);
      rounds = run->state.rounds;
      failures = 0;
    } else {
      repair = (repair + 1) % REPAIR_COUNT;
      failures++;
    }
    if (failures == REPAIR_COUNT || !furthest.count)
      break;
    copy_values(&drawer->script, &furthest);
    drawer->is_retrying = repair == REPAIR_LAST_VALUE || repair == REPAIR_LAST_VALUE_AGAIN;
    drawer->script.count -= drawer->is_retrying;
    if (!drawer->is_retrying)
      rearrange_lists(drawer, repair);
    drawer_run(drawer);
  }
  if (!drawer_succeeded(drawer)) {
    copy_values(&drawer->script, &furthest);
    drawer_run(drawer);
  }
  free(furthest.items);
}

// Tasks often ask whether a list has some pattern, and random lists never do. Half of the time one
// value then breaks the pattern again.
static void make_pattern(ModelDrawer *drawer) {
  static const InputRepair patterns[] = {
      REPAIR_MIRRORED, REPAIR_MIRRORED,  REPAIR_MIRRORED,   REPAIR_REPEATED,
      REPAIR_REPEATED, REPAIR_ASCENDING, REPAIR_DESCENDING, REPAIR_PERMUTATION_FROM_1};
  const ReadValues *values = &drawer->run.values;
  Random *random = drawer->drawing.random;
  copy_values(&drawer->script, values);
  rearrange_lists(drawer, patterns[random_below(random, COUNT_OF(patterns))]);
  const size_t spoilt = random_below(random, 2 * (uint32_t)values->count);
  if (spoilt < values->count &&
      !model_of(drawer)->shapes.classes[values->items[spoilt].read].is_length)
    drawer->script.items[spoilt].value += random_below(random, 2) ? 1 : -1;
  drawer_run(drawer);
}

bool drawer_draw(ModelDrawer *drawer) {
  const Drawing *drawing = &drawer->drawing;
  drawer->script.count = drawer->run.values.count = 0;
  drawer->mixes_classes = !drawing_is_exact(drawing) && random_below(drawing->random, 3) == 0;
  choose_list_length(drawer);
  if (drawer_run(drawer) == OUTCOME_ENDED && !drawing_is_exact(drawing) &&
      random_below(drawing->random, PATTERN_SHARE) == 0)
    make_pattern(drawer);
  if (!drawer_succeeded(drawer))
    repair_input(drawer);
  return drawer_succeeded(drawer) || drawer_seek_domain(drawer);
}

void drawer_free(ModelDrawer *drawer) {
  model_run_free(&drawer->run);
  free(drawer->script.items);
}

void draw_for_model(const Drawing *drawing) {
  const Spec *spec = drawing->spec;
  ModelDrawer drawer = {.drawing = *drawing};
  const bool is_random = !drawing_is_exact(drawing) && spec->witnesses.count;
  if ((is_random && random_below(drawing->random, WITNESS_SHARE) == 0) ||
      (!drawer_draw(&drawer) && is_random)) {
    const Words *witness =
        &spec->witnesses.items[random_below(drawing->random, (uint32_t)spec->witnesses.count)];
    model_run(&spec->model->code, witness->items, witness->count, &drawer.run);
    drawer_wander(&drawer);
  }
  drawer_free(&drawer);
}
