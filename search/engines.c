// The table of engines. A new engine is a folder, a declaration in engine.h, and a row here.
#include "search/engine.h"

#include "base/alloc.h"

#include <stdlib.h>

// Shares count against each other and against those of enumeration (search/driver/tuning.h).
const EngineRow engine_table[] = {
    {&straight_engine, .is_straight_line = true},
    {.engine = &flow_engine},
    {.engine = &empty_engine},
    {&sketch_engine, .fills_sketch = true},
    {&compile_engine, .share_before = 4, .share_after = 0.6},
    {&climb_engine, .share_before = 3, .share_after = 0.3},
    {&frame_engine, .share_before = 1, .share_after = 0.1},
    {&improve_engine, .share_after = 1},
    {0},
};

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

const Engine empty_engine = {"empty", 1, plan_empty, open_empty, run_empty, .close = free};
