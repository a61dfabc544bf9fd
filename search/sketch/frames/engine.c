// The explorer that fills frames (frames.h). It lists the quick stages of all frames, and runs them
// cheapest first. What it finds becomes a start, since a frame is seldom the shortest way to loop.
#include "base/alloc.h"
#include "search/sketch/frames/frames.h"
#include "search/sketch/sketch.h"
#include "search/sketch/tuning.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct {
  uint32_t frame;
  SketchStage stage;
  double seconds, place;
  SketchSearch *search; // from its first unit on
  uint64_t unit_count, next_unit;
} FrameStage;

typedef struct {
  Frames frames;
  Goal *goals;      // one for each frame
  uint32_t *filled; // for each frame, the length of its program; 0 without one
  Words constants;
  uint32_t max_length;
  LIST_OF(FrameStage) stages;
  uint32_t listing; // the frame whose stages are being listed
  pthread_mutex_t lock;
  size_t next;
} FrameSearch;

static void add_stage(void *context, SketchStage stage, double seconds) {
  FrameSearch *self = context;
  if (!stage.transfers && stage.jumps <= FRAME_MOST_JUMPS && seconds < FRAME_LONGEST_STAGE)
    LIST_PUSH(&self->stages,
              ((FrameStage){self->listing, stage, seconds,
                            .place = seconds * pow(FRAME_JUMP_WEIGHT, stage.jumps)}));
}

static int compare_stages(const void *left, const void *right) {
  const FrameStage *x = left;
  const FrameStage *y = right;
  if (x->place != y->place)
    return x->place < y->place ? -1 : 1;
  return x->frame != y->frame ? (int)x->frame - (int)y->frame
                              : (int)x->stage.tier - (int)y->stage.tier;
}

// Loops count and take numbers apart. They have little use for the masks and shift counts that
// follow -1 in a default pool.
static Words frame_constants(const Goal *goal) {
  static const Word small[] = {1, 2, 0, 3, 10};
  const Words *pool = &goal->space.constants;
  const Word ones = word_mask(goal->contract.machine->bits);
  if (!goal->space.try_constants)
    return words_copy(pool->items, pool->count);
  Words constants = words_copy(small, COUNT_OF(small));
  words_add_new(&constants, ones);
  for (size_t i = 0; i < pool->count && pool->items[i] != ones; i++)
    words_add_new(&constants, pool->items[i]);
  return constants;
}

static void close_frames(void *state) {
  FrameSearch *self = state;
  if (!self)
    return;
  for (size_t i = 0; i < self->stages.count; i++)
    sketch_search_free(self->stages.items[i].search);
  void *blocks[] = {self->frames.items,    self->goals,        self->filled,
                    self->constants.items, self->stages.items, self};
  for (size_t i = 0; i < COUNT_OF(blocks); i++)
    free(blocks[i]);
}

// Formulas have no loops, and the compiler serves them.
static void *begin(const Exploration *exploration) {
  static const SketchTier tiers[] = {SKETCH_PLAIN, SKETCH_USUAL, SKETCH_DOCUMENTED};
  const Goal *goal = exploration->goal;
  if (exploration->spec->has_formulas)
    return NULL;
  FrameSearch *self = alloc_zeroed(1, sizeof *self);
  *self = (FrameSearch){frames_find(goal), .constants = frame_constants(goal),
                        .max_length = exploration->max_length, .lock = PTHREAD_MUTEX_INITIALIZER};
  self->goals = alloc_zeroed(self->frames.count + 1, sizeof *self->goals);
  self->filled = alloc_zeroed(self->frames.count + 1, sizeof *self->filled);
  for (; self->listing < self->frames.count; self->listing++) {
    Goal *own = &self->goals[self->listing];
    *own = *goal;
    own->all = false;
    own->space.constants = self->constants;
    own->sketch = &self->frames.items[self->listing];
    for (uint32_t length = 1; length <= sketch_most_length(goal->contract.machine, own->sketch);
         length++)
      for (size_t i = 0; i < COUNT_OF(tiers); i++)
        sketch_each_stage(own, length, tiers[i], add_stage, self);
  }
  if (!self->stages.count) {
    close_frames(self);
    return NULL;
  }
  qsort(self->stages.items, self->stages.count, sizeof(FrameStage), compare_stages);
  return self;
}

// NULL when no stage is left. One that can only give a much longer program than the best is passed.
static const FrameStage *take_unit(FrameSearch *self, uint32_t best, uint64_t *unit) {
  const uint32_t longest = (best < self->max_length ? best : self->max_length) + FRAME_SLACK;
  FrameStage *taken = NULL;
  pthread_mutex_lock(&self->lock);
  while (!taken && self->next < self->stages.count) {
    FrameStage *stage = &self->stages.items[self->next];
    const uint32_t filled = self->filled[stage->frame];
    const bool is_wanted =
        stage->stage.length <= longest && (!filled || stage->stage.length < filled);
    if (is_wanted && !stage->search)
      stage->search =
          sketch_search_new(&self->goals[stage->frame], stage->stage, &stage->unit_count);
    if (is_wanted && stage->next_unit < stage->unit_count) {
      *unit = stage->next_unit++;
      taken = stage;
    } else {
      self->next++;
    }
  }
  pthread_mutex_unlock(&self->lock);
  return taken;
}

static bool turn(void *state, Worker *worker) {
  FrameSearch *self = state;
  void **runner = worker_scratch(worker);
  *runner = *runner ? *runner : sketch_runner_new(worker_add_start);
  double seconds = 0;
  const FrameStage *stage = NULL;
  for (uint64_t unit = 0; seconds < FRAME_TURN_SECONDS && !worker_should_stop(worker) &&
                          (stage = take_unit(self, worker_best(worker, NULL), &unit));) {
    const SketchOutcome outcome =
        sketch_search_run(stage->search, unit, FRAME_LONGEST_UNIT, *runner, worker);
    seconds += outcome.seconds;
    pthread_mutex_lock(&self->lock);
    self->filled[stage->frame] = outcome.found ? stage->stage.length : self->filled[stage->frame];
    pthread_mutex_unlock(&self->lock);
  }
  worker_charge(worker, seconds);
  return seconds > 0 || worker_should_stop(worker);
}

static void free_scratch(void *runner) {
  sketch_runner_free(runner);
}

const Engine frame_engine = {.name = "frames",
                             .free_scratch = free_scratch,
                             .close = close_frames,
                             .begin = begin,
                             .turn = turn};
