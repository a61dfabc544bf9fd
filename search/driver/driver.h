// The driver runs a search: it shares the threads out between the engines, keeps what they find,
// and says what has been ruled out. `search`, `improve` and `solve` are all this one driver, with
// other options.
//
// The *agenda* lists the enumerators' stages and which of their units are done. The *ranking* holds
// the programs that nothing has refuted so far, the best first. The *findings* hold what the
// workers read: counterexamples and starts. A *worker* is a thread. It asks the *dispatcher* for a
// *work order*, which is some units of a stage or some turns of an explorer, and *offers* each
// program that passes the tests and a first, short check. The best program gets longer checks
// later. A counterexample from any of them drops every program that it refutes.
//
// `optimal` rests on three things, which the driver asserts. Each unit is run exactly once, unless
// its answer is refuted, which opens it again. No length is ruled out while a required stage of it
// is open. And none is ruled out at or above a program in the ranking, or above a survivor that
// could be neither accepted nor refuted, which is called a *doubt*.
//
//   agenda.c   stages, their order, and bounds      schedule.c  which units run next
//   ranking.c  programs and counterexamples         checks.c    when the best is verified again
//   driver.c   the main loop                        shares.c    who gets the next work order
//   worker.c   the threads                          offer.c     a program's way to the driver
//   context.c  testing and verifying on any rank    result.c    sums it all up
//   tuning.h   every tuning number
#ifndef SEARCH_DRIVER_DRIVER_H
#define SEARCH_DRIVER_DRIVER_H

#include "search/driver/worker.h"

enum { MOST_LISTED = 100000 }; // with Goal.all; the list is cut short there

typedef struct {
  Answer answer;
  Merit merit;
  int32_t entry; // the stage that gave it, or NO_STAGE
  uint64_t unit;
  bool is_given; // SearchOptions.given
  // An enumerator's program that is unproved and runs past the space's step bound. Such a loop may
  // never be proved, so the rest of its length is still searched for a quicker one.
  bool is_last_resort;
  const char *found_by;
  Assurance assurance;
  double effort; // of its longest check; 0 before any
  double found_at, found_after_work;
  uint64_t revision; // tells it from the others
} RankedProgram;

// Among equally short programs, the stages' come last, in the agenda's fixed order. Only a given
// program in a form that the machine's document lacks comes after them, and so does a last resort.
static inline int32_t ranked_place(const RankedProgram *program) {
  const bool comes_last =
      program->is_last_resort || (program->is_given && program->merit.undocumented);
  return comes_last ? INT32_MAX : program->entry;
}

// The enumerators together, or one explorer, as a claimant of time.
typedef struct {
  double served;    // its work so far, divided by its share; the least goes next
  uint32_t running; // work orders
  uint64_t news;    // counts what may have given it something to do
  bool idle;        // until the next news
  char note[sizeof((WorkOrder *)0)->note];
} TimeShare;

// What the enumerators can still rule out with the time or work that is left.
typedef struct {
  bool can_close_next, next_is_cheap; // the length at the lower bound
  bool can_close_all;                 // every length below the best, or up to the limit
  double review_at;                   // in Driver.work
} Outlook;

// Hold `lock` to read it, and to call what does not say that it locks.
typedef struct {
  pthread_mutex_t lock;
  SearchContext context;
  const Goal *goal;
  const SearchOptions *options;
  Agenda agenda;
  LIST_OF(RankedProgram) ranking;
  TimeShare enumeration, explorers[MAX_ENGINES];
  Outlook outlook;
  uint32_t doubt;       // the least length of one, or NO_LENGTH
  uint32_t given_steps; // see SearchResult
  uint64_t revision, refutations;
  bool has_sought_proof; // of a longer program, in place of the best
  bool proving, over, failed, refused;
  Verdict refusal;
  Error error;

  double began;
  double cpu_seconds, proof_seconds, work, enumeration_work; // of this run alone
  // `enumeration_work` when the lower bound last rose, and the part since that went to its length.
  double closed_after_work, next_length_work;
  uint64_t candidates, survivors;
  uint32_t lower_bound;
  double ruled_out_at[MAX_SEARCH_LENGTH + 1];
} Driver;

// driver.c

// Plans at least up to `planned_length`, which may be 0. The driver must not move afterwards.
void driver_init(Driver *driver, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length);
void driver_free(Driver *driver);
// Runs engines and checks until work or time is out. Takes the lock itself.
void driver_run(Driver *driver);
// Its calls take the lock.
Dispatcher driver_dispatcher(Driver *driver);
// Whether any engine could still change the result.
bool driver_has_work(const Driver *driver);
// Whether a limit or the target is reached, or the search has failed.
bool driver_is_out(const Driver *driver);
Bounds driver_bounds(const Driver *driver);
// Notes the time at which lengths were ruled out, and plans further ones.
void driver_update_bound(Driver *driver);

// ranking.c

// Drops the programs that the case refutes, and has their units run again.
void ranking_add_counterexample(Driver *driver, const Case *test);
// Keeps the program unless a counterexample refutes it. `origin` need not give `answer`, the times
// or the revision.
void ranking_add(Driver *driver, const Code *code, const RankedProgram *origin);
void ranking_add_start(Driver *driver, const Code *code, const Engine *engine, bool is_record);
void ranking_take_offer(Driver *driver, const WorkOrder *order, const Offer *offer);
// Acts on any verdict but VERDICT_CORRECT. Only an enumerator's program can leave a doubt.
void ranking_turn_down(Driver *driver, const Code *code, bool enumerated, const Verdict *verdict);
// NULL where there is none within the length limit.
const RankedProgram *ranking_best(const Driver *driver);
// The result: the best, unless another is verified better and about as good, or has a proof that is
// needed.
const RankedProgram *ranking_choice(const Driver *driver);
Assurance assurance_of(const Verdict *verdict);

// schedule.c

// Whether any unit could still change the result.
bool schedule_has_work(const Driver *driver);
// False if every unit that may run now is taken.
bool schedule_assign(Driver *driver, WorkOrder *order);
bool schedule_wants(const Driver *driver, const WorkOrder *order);
// Returns the work that was done, by the stage's estimate.
double schedule_take_report(Driver *driver, const WorkOrder *order);

// shares.c

// Until the lower bound meets the best program or passes the length limit.
bool explorers_are_wanted(const Driver *driver);
bool explorers_have_work(const Driver *driver);
// False if nobody can use another thread now.
bool shares_assign(Driver *driver, WorkOrder *order);
void shares_take_report(Driver *driver, const WorkOrder *order, double work);

// checks.c; those that verify let go of the lock meanwhile.

void checks_take_given(Driver *driver);
// Whether a proved program is a better result than a shorter one that is not.
bool checks_need_proof(const Driver *driver);
// Verifies the best program again on this thread, or one in its place, if that is due. Says whether
// it was.
bool checks_deepen(Driver *driver);
// Whether the workers should pause, so that a last check can have all threads.
bool checks_last_is_due(const Driver *driver);
// Says whether there was one to make. `has_work`: the engines could go on after it.
bool checks_run_last(Driver *driver, bool has_work);

// result.c

// The result as it stands. `all` and `refusal` are left out until the search is over.
void driver_sum_up(Driver *driver, SearchResult *result);

#endif
