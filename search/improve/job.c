// The three ways to a shorter program, each as a task that takes from the pool and gives back.
#include "search/improve/job.h"

#include "search/driver/search.h"
#include "search/rewrite/edit.h"

enum { USUAL_REACH = 8 }; // of the search from nothing

ImproveStats job_stats(Job *job) {
  omp_set_lock(&job->pool_lock);
  ImproveStats stats = job->stats;
  for (Task task = 0; task < TASK_COUNT; task++)
    stats.work += job->ticks[task] / TICKS_PER_WORK;
  omp_unset_lock(&job->pool_lock);
  stats.counterexamples = job->bank.counterexample_count;
  stats.seconds = clock_now() - job->began;
  return stats;
}

void job_lock_ladder(Job *job) {
  omp_set_lock(&job->ladder_lock);
}

void job_unlock_ladder(Job *job) {
  const Rung *top = ladder_top(&job->ladder);
  job->length = ladder_stands(&job->ladder) ? top->record.length : 0;
  job->proved = top->verdict.level == LEVEL_PROVED;
  omp_set_lock(&job->pool_lock);
  edit_copy(&job->best, top->program ? &top->program->code : &job->ladder.start->code);
  omp_unset_lock(&job->pool_lock);
  omp_unset_lock(&job->ladder_lock);
}

bool job_offer(Job *job, const Code *code, const char *found_by) {
  if (code_length(&job->model, code) >= job->length)
    return true;
  const ImproveStats stats = job_stats(job);
  const Record record = {.found_by = found_by, .seconds = stats.seconds, .work = stats.work};
  job_lock_ladder(job);
  const bool taken =
      code_length(&job->model, code) >= job->length || ladder_offer(&job->ladder, code, record);
  job_unlock_ladder(job);
  return taken;
}

// The enumerators' costs are estimates. Unless the run must repeat, the clock corrects them.
static uint64_t charge(const Job *job, uint64_t estimate, double began) {
  return job->options->work ? estimate : ticks_in(clock_now() - began) + TICKS_PER_WORK;
}

static void borrow(Hand *hand) {
  omp_set_lock(&hand->job->pool_lock);
  population_pick(&hand->job->population, &hand->random, &hand->descendant);
  omp_unset_lock(&hand->job->pool_lock);
}

// A line that has gone wrong goes on from the best verified program.
static void give_back(Hand *hand, bool right, const char *found_by, uint64_t ticks) {
  Job *job = hand->job;
  right = right && job_offer(job, &hand->descendant.code, found_by);
  omp_set_lock(&job->pool_lock);
  if (right)
    population_update(&job->population, &hand->descendant, ticks);
  else
    population_reject(&job->population, &hand->descendant, &job->best);
  omp_unset_lock(&job->pool_lock);
}

// No one mood suits every program, so each walk draws its own. They start short and strict, to
// pick up what is easy, and grow longer and bolder while a line stands still.
static WalkSettings draw_walk_settings(Random *random, uint64_t idle_ticks) {
  static const uint8_t slacks[] = {0, 1, 1, 2, 2, 3, 4, 6};
  static const uint8_t growths[] = {10, 30, 100, 100};
  const uint64_t least = 8 * TICKS_PER_WORK;
  const uint64_t most = 300ULL * TICKS_PER_WORK;
  const uint64_t ticks = least + idle_ticks / 4;
  WalkSettings settings = {.slack = slacks[random_below(random, idle_ticks ? 8 : 3)],
                           .growth = growths[random_below(random, 4)],
                           .patience = random_below(random, 16) ? 2 : 12,
                           .cycle_ticks = (12ULL << random_below(random, 5)) * TICKS_PER_WORK,
                           .ticks = ticks < most ? ticks : most};
  if (settings.cycle_ticks > settings.ticks)
    settings.cycle_ticks = settings.ticks;
  if (idle_ticks && random_below(random, 100) < 25)
    settings.temperature = 3U << random_below(random, 3);
  return settings;
}

void task_walk(Hand *hand, Deadline deadline) {
  Job *job = hand->job;
  const double began = clock_now();
  WalkCounts counts = {0};
  borrow(hand);
  const WalkSettings settings = draw_walk_settings(&hand->random, hand->descendant.idle_ticks);
  const bool right = walk(hand->walker, &hand->descendant.code, &settings, deadline, &counts);
  omp_set_lock(&job->pool_lock);
  job->ticks[TASK_WALK] += counts.ticks;
  job->stats.proposals += counts.proposals;
  job->stats.accepted += counts.accepted;
  job->stats.walk_seconds += clock_now() - began;
  omp_unset_lock(&job->pool_lock);
  give_back(hand, right, "walk", counts.ticks);
}

void task_window(Hand *hand, Deadline deadline) {
  Job *job = hand->job;
  WindowSearch *windows = &hand->windows;
  const double began = clock_now();
  borrow(hand);
  double seconds = 0.005; // deeper searches wait until a lineage has stood still for much longer
  while (ticks_in(seconds * 80) < hand->descendant.idle_ticks && seconds < 1 &&
         random_below(&hand->random, 2))
    seconds *= 4;
  windows->windows = windows->candidates = windows->ticks = 0;
  const bool shorter =
      window_try(windows, &hand->descendant.code, seconds,
                 job->options->work ? deadline : deadline_sooner(deadline, 8 * seconds));
  omp_set_lock(&job->pool_lock);
  job->ticks[TASK_WINDOW] += charge(job, windows->ticks, began);
  job->stats.windows += windows->windows;
  job->stats.candidates += windows->candidates;
  job->stats.window_seconds += clock_now() - began;
  omp_unset_lock(&job->pool_lock);
  if (shorter)
    give_back(hand, true, "window", 0);
}

static void judge_whole(void *context, const Code *code, const VerifyOptions *options,
                        Verdict *verdict) {
  (void)options;
  Hand *hand = context;
  Job *job = hand->job;
  uint64_t ticks = 0;
  const Case *failed = bank_audit(&job->bank, hand->windows.runner, code, &ticks);
  if (!failed && job_offer(job, code, "search")) {
    omp_set_lock(&job->pool_lock);
    population_adopt(&job->population, code);
    omp_unset_lock(&job->pool_lock);
    return;
  }
  if (!failed) // the verifier may just have added one
    failed = bank_audit(&job->bank, hand->windows.runner, code, &ticks);
  verdict->status = failed ? VERDICT_WRONG : VERDICT_UNKNOWN;
  if (failed)
    verdict->counterexample = case_copy(failed);
}

// Lengths far beyond those ruled out would only thin the budget out.
static uint32_t longest_to_search(const Job *job) {
  uint32_t longest = job->lower_bound + 3 > USUAL_REACH ? job->lower_bound + 3 : USUAL_REACH;
  if (longest > MAX_SEARCH_LENGTH)
    longest = MAX_SEARCH_LENGTH;
  const uint32_t length = job->length;
  return length && length <= longest ? length - 1 : longest;
}

void task_scratch(Hand *hand, double seconds, Deadline deadline) {
  Job *job = hand->job;
  const SearchOptions options = {
      .min_length = job->lower_bound,
      .max_length = longest_to_search(job),
      .deadline = job->options->work ? deadline : deadline_sooner(deadline, 2 * seconds),
      .budget = seconds,
      .judge = judge_whole,
      .context = hand};
  const double began = clock_now();
  SearchResult result;
  search_run(&job->goal, &options, &result);
  omp_set_lock(&job->pool_lock);
  if (result.status != SEARCH_FAILED && result.lower_bound > job->lower_bound)
    job->lower_bound = result.lower_bound;
  job->ticks[TASK_SCRATCH] += charge(job, ticks_in(result.stats.cost), began);
  job->scratch_seconds = 4 * seconds;
  job->stats.search_seconds += clock_now() - began;
  job->stats.candidates += result.stats.candidates;
  omp_unset_lock(&job->pool_lock);
  search_result_free(&result);
}
