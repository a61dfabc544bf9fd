// The result is that of running the agenda in its fixed order. Threads run ahead of each other, and
// a task that overruns makes way, but a find stands only when all before it has been run.
#include "search/driver/schedule.h"

#include <math.h>

// In seconds, but for the shares.
static const double local_slice = 0.02;
static const double next_unit = 10, other_unit = 0.25; // see unit_limit
static const double worth_waiting = 0.1;   // for another thread to open a stage of this cost
static const double patience = 20;         // with a postponed task that cannot raise the bound
static const double optional_patience = 2; // the same, if nobody asked for it
static const double check_after = 10;      // a find that is soon beaten is not worth a long check
static const double longest_check = 300, unlimited_check = 60;
static const double check_share = 0.25; // of the time limit, for a check while work remains
static const double cheap_share = 0.5;

static bool is_hopeless(const Ledger *ledger, const Task *task, uint32_t best_length) {
  const uint32_t end = ledger->agenda.max_length + 1;
  return task->postponed && ledger->lower_bound >= (best_length < end ? best_length : end) &&
         !task->stage.lists &&
         task_measured_left(task) >
             fmax(task->stage.required ? patience : optional_patience, ledger->cpu_seconds);
}

// The units of the task that can still change the result lie below this.
static uint64_t wanted_end(const Ledger *ledger, const Task *task) {
  const Find *best = ledger_best(ledger);
  const uint32_t length = best ? best->length : NO_LENGTH;
  if (task->stage.length > length || !agenda_admits(&ledger->agenda, task, length) ||
      is_hopeless(ledger, task, length))
    return 0;
  const uint64_t all = task->counted ? task->unit_count : 1;
  const int32_t index = (int32_t)(task - ledger->agenda.items);
  if (task->stage.lists)
    return ledger->finds.count < MOST_FINDS ? all : 0;
  if (!best || task->stage.length < length)
    return all;
  return index < best->task ? all : index == best->task && best->unit < all ? best->unit + 1 : 0;
}

static bool is_pending(const Ledger *ledger, const Task *task) {
  const Range gap = ranges_gap(&task->done, task_finished(task) ? 0 : wanted_end(ledger, task));
  return gap.first < gap.end;
}

bool schedule_has_work(const Ledger *ledger) {
  for (size_t i = 0; i < ledger->agenda.count; i++)
    if (is_pending(ledger, &ledger->agenda.items[i]))
      return true;
  return false;
}

bool schedule_is_out(const Ledger *ledger) {
  const SearchOptions *options = ledger->options;
  return ledger->failed || ledger->over || deadline_passed(options->deadline) ||
         (options->most_candidates && ledger->candidates >= options->most_candidates);
}

static double time_kept_back(const Ledger *ledger) {
  const double end = ledger->options->deadline.at;
  return end == 0 ? unlimited_check : fmin(longest_check, check_share * (end - ledger->began));
}

const Find *schedule_check(const Ledger *ledger, bool has_work, double *seconds) {
  const SearchOptions *options = ledger->options;
  const Find *best = ledger_best(ledger);
  const double left = deadline_left(options->deadline);
  if (!best || !options->judge || left <= 0 || ledger->failed)
    return NULL;
  size_t count = 1;
  while (!has_work && ledger->goal->all && count < ledger->finds.count &&
         best[count].length == best->length)
    count++;
  size_t unproved = 0;
  for (const Find *find = best; find < best + count; find++) {
    *seconds = QUICK_CHECK_SECONDS;
    if (find->effort == 0)
      return find;
    unproved += find->assurance.level != LEVEL_PROVED;
  }
  const double kept = has_work ? time_kept_back(ledger) : longest_check;
  if (!options->recheck || !unproved ||
      (has_work && left > kept && clock_now() < best->found_at + check_after))
    return NULL;
  *seconds = fmin(left, kept) / (double)unproved;
  // A check starts afresh, so a little more time than the last would only repeat it.
  for (const Find *find = best; find < best + count; find++)
    if (find->assurance.level != LEVEL_PROVED && *seconds > 2 * find->effort)
      return find;
  return NULL;
}

static bool must_pause(const Ledger *ledger) {
  double seconds = 0;
  return schedule_is_out(ledger) || (!ledger->proving && schedule_check(ledger, true, &seconds));
}

// Whether such a task runs at all depends on the finds before it, so it must not race with others.
static bool runs_alone(const Ledger *ledger, const Task *task) {
  return !task->postponed && !task->stage.required &&
         task->stage.length < ledger->agenda.max_length &&
         !agenda_admits(&ledger->agenda, task, task->stage.length + 1);
}

static Range free_units(const Ledger *ledger, const Task *task) {
  return ranges_gap(&task->taken, task->opening ? 0 : wanted_end(ledger, task));
}

// However unlikely an answer there is, a length that has become cheap beside the work so far is
// ruled out at once.
static bool is_overdue(const Ledger *ledger, const Task *task) {
  const Stage *stage = &task->stage;
  const double *below = &ledger->agenda.required_below[stage->length];
  return stage->required && stage->length == ledger->lower_bound && !ledger->agenda.is_fixed &&
         fmax(below[1] - below[0], task->expected) < cheap_share * ledger->cpu_seconds;
}

// Lowest first. Listing all programs of a length waits until no shorter one can turn up.
static double urgency(const Ledger *ledger, const Task *task) {
  if (task->stage.lists)
    return INFINITY;
  return is_overdue(ledger, task) ? 0 : task->priority;
}

static Task *pick_task(Ledger *ledger) {
  Agenda *agenda = &ledger->agenda;
  Task *pick = NULL;
  bool follows_work = false;
  for (Task *task = agenda->items; task < agenda->items + agenda->count; task++) {
    if (!is_pending(ledger, task))
      continue;
    const bool can_wait = task->stage.lists;
    const bool alone = !can_wait && runs_alone(ledger, task);
    if (alone && follows_work)
      break;
    const Range units = free_units(ledger, task);
    const bool is_open =
        units.first < units.end || (task->opening && task->stage.cost > worth_waiting);
    if (is_open && (!pick || urgency(ledger, task) < urgency(ledger, pick)))
      pick = task;
    if (alone)
      break;
    follows_work |= !task->postponed && !can_wait;
  }
  return pick && !pick->opening ? pick : NULL;
}

// A unit that is stopped is lost, which matters more where its length must be ruled out next.
static double unit_limit(const Ledger *ledger, const Task *task) {
  const bool is_next = task->stage.required && task->stage.length <= ledger->lower_bound;
  const double limit = fmax(task->allowance, (clock_now() - ledger->began) / 2);
  return ledger->agenda.is_fixed ? INFINITY : fmax(limit, is_next ? next_unit : other_unit);
}

// As many units as fill the slice, but no more than have been seen, since they may be uneven.
static uint64_t batch_size(const Task *task, double slice) {
  const uint64_t done = ranges_size(&task->done);
  const uint64_t size =
      task->seconds <= slice ? done : (uint64_t)((double)done * slice / task->seconds);
  return size ? size : 1;
}

static void assign(Ledger *ledger, Task *task, double slice, Job *job) {
  const uint64_t most = ledger->options->most_candidates;
  *job = (Job){.assigned = true,
               .task = (int32_t)(task - ledger->agenda.items),
               .stage = task->stage,
               .slice = slice,
               .limit = unit_limit(ledger, task),
               .most_candidates = most ? most - ledger->candidates : UINT64_MAX,
               .refutations = ledger->refutations};
  if (task->counted) {
    job->units = free_units(ledger, task);
    const uint64_t size = batch_size(task, slice);
    if (job->units.end - job->units.first > size)
      job->units.end = job->units.first + size;
    job->reached = job->units.first;
    ranges_add(&task->taken, job->units);
  }
  task->opening = !task->counted;
  task->begun = true;
  ledger->jobs_out++;
}

static void take_report(Ledger *ledger, const Job *job) {
  Task *task = &ledger->agenda.items[job->task];
  // The unit's answer may be among those refuted since it began.
  const uint64_t end = job->reached - (job->answered && job->refutations != ledger->refutations);
  ranges_add(&task->done, (Range){job->units.first, end});
  ranges_remove(&task->taken, (Range){end, job->units.end});
  task->counted = true;
  task->opening = false;
  task->unit_count = job->unit_count < INT64_MAX ? job->unit_count : INT64_MAX;
  task->seconds += job->seconds;
  task->candidates += job->candidates;
  task->revision = ++ledger->revision;
  agenda_review(&ledger->agenda, task);
  // A unit that met its limit on a busy machine may have had little CPU time, and needs more.
  if (job->timed_out)
    task->allowance = fmax(task->allowance, 2 * job->limit);
  ledger->cpu_seconds += job->seconds;
  ledger->proof_seconds += job->proof_seconds;
  ledger->candidates += job->candidates;
  ledger->survivors += job->survivors;
  ledger->jobs_out--;
  if (task_finished(task) && task->stage.required && task->stage.length == ledger->lower_bound)
    ledger_update_bound(ledger);
}

static Turn next_job(void *context, double slice, Job *job) {
  Ledger *ledger = context;
  pthread_mutex_lock(&ledger->lock);
  if (job->assigned)
    take_report(ledger, job);
  job->assigned = false;
  Turn turn = TURN_END;
  if (slice > 0 && !must_pause(ledger)) {
    Task *task = pick_task(ledger);
    if (task)
      assign(ledger, task, slice, job);
    turn = task ? TURN_WORK : schedule_has_work(ledger) ? TURN_WAIT : TURN_END;
  }
  pthread_mutex_unlock(&ledger->lock);
  return turn;
}

static bool wants_job(void *context, const Job *job) {
  Ledger *ledger = context;
  pthread_mutex_lock(&ledger->lock);
  const bool wanted =
      !must_pause(ledger) && job->reached < wanted_end(ledger, &ledger->agenda.items[job->task]);
  pthread_mutex_unlock(&ledger->lock);
  return wanted;
}

static void take_ruling(void *context, const Job *job, const Code *code, const Verdict *verdict) {
  Ledger *ledger = context;
  pthread_mutex_lock(&ledger->lock);
  if (verdict->status == VERDICT_CORRECT)
    ledger_add_find(ledger, code,
                    &(Find){.task = job->task,
                            .unit = job->reached,
                            .assurance = assurance_of(verdict),
                            .effort = QUICK_CHECK_EFFORT / 1000.0});
  else
    ledger_turn_down(ledger, code, verdict);
  pthread_mutex_unlock(&ledger->lock);
}

Desk schedule_desk(Ledger *ledger) {
  return (Desk){ledger, next_job, wants_job, take_ruling, &ledger->casebook, local_slice};
}
