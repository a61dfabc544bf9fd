#include "verify/terms/z3_solver.h"

#include "base/alloc.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <z3.h>

// Z3's resource counts in a unit of work.
static const double COUNTS_PER_WORK[] = {[SMT_BITS] = 3e6, [SMT_INTEGERS] = 2e6};
static const double WORK_PER_QUERY = 1e-3, WORK_PER_TERM = 4e-6;
// What Z3 4.8.12 needs for one adder cell of a multiplier or divider, before it can search at all.
static const double WORK_PER_CELL = 2e-6, BYTES_PER_CELL = 1000;
// Some phases of Z3 count no resources. A query is stopped once its CPU seconds are this far beyond
// its work, and left behind if it does not heed that in time.
static const double MOST_SECONDS_PER_WORK = 5, SPARE_SECONDS = 0.5, SECONDS_TO_STOP = 0.25;
// Z3 counts memory only for the whole process, and a context holds some even when it is idle.
enum { MOST_MEMORY = 1 << 30, MEMORY_PER_CONTEXT = 24 << 20 };
enum { MOST_BYTES_PER_CONTEXT = 1 << 20, POLL_NANOSECONDS = 10000000 };

static atomic_size_t open_contexts, queries_left_behind;

// Z3 has no callback for progress, so it works on a thread of its own while the asker watches.
typedef struct {
  Z3_context context;
  Z3_solver z3;
  Z3_lbool result;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  bool done, left_behind; // whichever side sets its flag second frees this
} RunningQuery;

static void close_context(Z3_context context) {
  Z3_del_context(context);
  open_contexts--;
}

static void *run_query(void *argument) {
  RunningQuery *query = argument;
  const Z3_lbool result = Z3_solver_check(query->context, query->z3);
  pthread_mutex_lock(&query->lock);
  query->result = Z3_get_error_code(query->context) == Z3_OK ? result : Z3_L_UNDEF;
  query->done = true;
  const bool left_behind = query->left_behind;
  pthread_cond_signal(&query->changed);
  pthread_mutex_unlock(&query->lock);
  if (left_behind) {
    Z3_solver_dec_ref(query->context, query->z3);
    close_context(query->context);
    free(query);
    queries_left_behind--;
  }
  return NULL;
}

size_t solver_memory(const Solver *solver) {
  return solver && solver->memory_limit && solver->memory_limit < MOST_MEMORY ? solver->memory_limit
                                                                              : MOST_MEMORY;
}

static bool is_overdue(const Solver *solver, pthread_t thread, const Budget *budget) {
  clockid_t clock;
  struct timespec used = {0};
  if (pthread_getcpuclockid(thread, &clock) == 0)
    clock_gettime(clock, &used);
  return deadline_passed(budget->deadline) ||
         (double)used.tv_sec + (double)used.tv_nsec * 1e-9 >
             SPARE_SECONDS + MOST_SECONDS_PER_WORK * budget->work ||
         Z3_get_estimated_alloc_size() >
             solver_memory(solver) / 4 * 3 + open_contexts * MEMORY_PER_CONTEXT;
}

// If the query had to be left behind, it takes `z3` and the solver's context with it.
static Z3_lbool check_watched(Solver *solver, Z3_solver z3, const Budget *budget) {
  RunningQuery *query = alloc_zeroed(1, sizeof *query);
  *query = (RunningQuery){.context = solver->context,
                          .z3 = z3,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER};
  pthread_t thread;
  if (pthread_create(&thread, NULL, run_query, query) != 0) {
    free(query);
    return Z3_L_UNDEF;
  }
  pthread_mutex_lock(&query->lock);
  for (double give_up = INFINITY; !query->done && clock_now() < give_up;) {
    if (isinf(give_up) && is_overdue(solver, thread, budget))
      give_up = clock_now() + SECONDS_TO_STOP;
    if (!isinf(give_up))
      Z3_interrupt(query->context);
    struct timespec wake;
    clock_gettime(CLOCK_REALTIME, &wake);
    wake.tv_sec += (wake.tv_nsec + POLL_NANOSECONDS) / 1000000000;
    wake.tv_nsec = (wake.tv_nsec + POLL_NANOSECONDS) % 1000000000;
    pthread_cond_timedwait(&query->changed, &query->lock, &wake);
  }
  const bool done = query->done;
  const Z3_lbool result = query->result;
  query->left_behind = !done;
  queries_left_behind += !done;
  pthread_mutex_unlock(&query->lock);
  if (!done) {
    pthread_detach(thread);
    solver->context = NULL;
    return Z3_L_UNDEF;
  }
  pthread_join(thread, NULL);
  free(query);
  return result;
}

// Z3 does not survive every failed allocation, so it is not started where memory is short.
static bool has_room_for_context(void) {
  const size_t bytes = 2 * (size_t)MEMORY_PER_CONTEXT;
  void *probe = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return probe != MAP_FAILED && munmap(probe, bytes) == 0;
}

// NULL if there is no memory for one.
static Z3_context open_context(Solver *solver) {
  static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
  if (solver->context || !has_room_for_context())
    return solver->context;
  // Z3 sets up its global state when the first context is made, and not safely in parallel.
  pthread_mutex_lock(&starting);
  alloc_expect(MEMORY_PER_CONTEXT); // page faults would take longer than most proofs
  // The watcher stops a query before this hard limit does, unless it grows too fast.
  char megabytes[24];
  snprintf(megabytes, sizeof megabytes, "%zu",
           (solver_memory(solver) + (open_contexts + 1) * MEMORY_PER_CONTEXT) >> 20);
  Z3_global_param_set("memory_max_size", megabytes);
  Z3_config config = Z3_mk_config();
  if (config) {
    solver->context = Z3_mk_context(config);
    Z3_del_config(config);
  }
  open_contexts += solver->context != NULL;
  pthread_mutex_unlock(&starting);
  if (solver->context)
    Z3_set_error_handler(solver->context, NULL);
  return solver->context;
}

void solver_close(Solver *solver) {
  if (solver->context)
    close_context(solver->context);
  *solver = (Solver){.memory_limit = solver->memory_limit};
}

// Multipliers and dividers grow with the square of their width.
static bool circuit_fits(const Solver *solver, const Terms *terms, const TermList *cone,
                         const Budget *budget) {
  double cells = 0;
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    const bool divides = node.kind >= TERM_UDIV && node.kind <= TERM_SREM;
    if (divides || (node.kind == TERM_MUL && !term_is_constant(terms, node.operands[1])))
      cells += (divides ? 1 : 0.5) * node.width * node.width;
  }
  return cells * WORK_PER_CELL <= budget->work &&
         cells * BYTES_PER_CELL <= (double)solver_memory(solver);
}

static Z3_solver make_solver(Z3_context context, SmtForm form, double counts) {
  Z3_solver z3 = form == SMT_BITS
                     ? Z3_mk_solver_for_logic(context, Z3_mk_string_symbol(context, "QF_BV"))
                     : Z3_mk_simple_solver(context);
  if (!z3)
    return NULL;
  Z3_solver_inc_ref(context, z3);
  Z3_params params = Z3_mk_params(context);
  if (!params)
    return NULL;
  Z3_params_inc_ref(context, params);
  Z3_params_set_uint(context, params, Z3_mk_string_symbol(context, "rlimit"),
                     (uint32_t)fmax(1, fmin(counts, UINT32_MAX)));
  // Otherwise Z3 replaces the handler of SIGINT while it works.
  Z3_params_set_bool(context, params, Z3_mk_string_symbol(context, "ctrl_c"), false);
  Z3_solver_set_params(context, z3, params);
  Z3_params_dec_ref(context, params);
  return z3;
}

// The count runs on through a context's life.
static uint32_t resource_count(Z3_context context, Z3_solver z3) {
  Z3_stats stats = Z3_solver_get_statistics(context, z3);
  uint32_t count = 0;
  if (!stats)
    return count;
  Z3_stats_inc_ref(context, stats);
  for (uint32_t i = 0; i < Z3_stats_size(context, stats); i++)
    if (strcmp(Z3_stats_get_key(context, stats, i), "rlimit count") == 0 &&
        Z3_stats_is_uint(context, stats, i))
      count = Z3_stats_get_uint_value(context, stats, i);
  Z3_stats_dec_ref(context, stats);
  return count;
}

static void read_variable(Z3_context context, Z3_model found, const Terms *terms, Term variable,
                          SmtForm form, uint64_t *value) {
  const uint32_t width = term_width(terms, variable);
  Text name FREED_BY(text_free) = {0};
  smt_write_variable(terms, variable, &name);
  Z3_sort sort = width == 1         ? Z3_mk_bool_sort(context)
                 : form == SMT_BITS ? Z3_mk_bv_sort(context, width)
                                    : Z3_mk_int_sort(context);
  Z3_ast constant = Z3_mk_const(context, Z3_mk_string_symbol(context, name.bytes), sort);
  Z3_ast result = NULL;
  int64_t number = 0;
  if (!Z3_model_eval(context, found, constant, true, &result))
    return;
  if (width == 1)
    *value = Z3_get_bool_value(context, result) == Z3_L_TRUE;
  else if (Z3_get_numeral_int64(context, result, &number))
    *value = (uint64_t)number & width_mask(width);
}

static bool read_assignment(Z3_context context, Z3_solver z3, const Terms *terms,
                            const TermList *cone, SmtForm form, uint64_t *assignment) {
  Z3_model found = Z3_solver_get_model(context, z3);
  if (!found)
    return false;
  Z3_model_inc_ref(context, found);
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    if (node.kind == TERM_VARIABLE)
      read_variable(context, found, terms, cone->items[i], form, &assignment[node.value]);
  }
  Z3_model_dec_ref(context, found);
  return true;
}

static void default_assignment(const Terms *terms, uint64_t *assignment) {
  for (size_t i = 0; i < terms->variables.count; i++) {
    const TermNode node = term_node(terms, terms->variables.items[i].term);
    const int64_t nearest_zero = node.low > 0 ? node.low : node.high < 0 ? node.high : 0;
    assignment[i] = (uint64_t)nearest_zero & width_mask(node.width);
  }
}

SolverAnswer solver_ask_in(Solver *solver, const Terms *terms, const TermList *cone, SmtForm form,
                           Budget *budget, uint64_t *assignment) {
  budget->work -= WORK_PER_QUERY + WORK_PER_TERM * (double)cone->count;
  // Reading a query cannot be interrupted.
  if (budget_spent(budget) || deadline_left(budget->deadline) < WORK_PER_TERM * (double)cone->count)
    return ANSWER_UNKNOWN;
  // A query that was left behind still takes a core and memory, so none is added to it.
  if (queries_left_behind || !circuit_fits(solver, terms, cone, budget))
    return ANSWER_UNKNOWN;
  Z3_context context = open_context(solver);
  Z3_solver z3 = context ? make_solver(context, form, budget->work * COUNTS_PER_WORK[form]) : NULL;
  if (!z3) {
    solver_close(solver);
    return ANSWER_UNKNOWN;
  }
  Text query FREED_BY(text_free) = {0};
  smt_write(terms, cone, form, &query);
  Z3_solver_from_string(context, z3, query.bytes);
  Z3_lbool result = Z3_L_UNDEF;
  if (Z3_get_error_code(context) == Z3_OK) {
    const uint32_t before = resource_count(context, z3);
    result = check_watched(solver, z3, budget);
    budget->work -= solver->context ? (resource_count(context, z3) - before) / COUNTS_PER_WORK[form]
                                    : fmin(budget->work, SPARE_SECONDS);
  }
  default_assignment(terms, assignment);
  if (result == Z3_L_TRUE && !read_assignment(context, z3, terms, cone, form, assignment))
    result = Z3_L_UNDEF;
  if (solver->context)
    Z3_solver_dec_ref(context, z3);
  solver->bytes_given += query.length;
  // An interrupted context may stay interrupted.
  if (result == Z3_L_UNDEF || deadline_passed(budget->deadline) ||
      solver->bytes_given > MOST_BYTES_PER_CONTEXT)
    solver_close(solver);
  return result == Z3_L_TRUE ? ANSWER_YES : result == Z3_L_FALSE ? ANSWER_NO : ANSWER_UNKNOWN;
}

SolverAnswer solver_ask(Solver *solver, const Terms *terms, Term condition, Budget *budget,
                        uint64_t *assignment) {
  if (condition <= TERM_TRUE) {
    default_assignment(terms, assignment);
    return condition == TERM_TRUE ? ANSWER_YES : ANSWER_NO;
  }
  TermList cone = terms_cone(terms, &condition, 1);
  SolverAnswer answer = ANSWER_UNKNOWN;
  if (smt_best_form(terms, &cone) == SMT_INTEGERS) {
    const double kept = budget->work / 3;
    budget->work -= kept;
    answer = solver_ask_in(solver, terms, &cone, SMT_INTEGERS, budget, assignment);
    budget->work = fmax(budget->work, 0) + kept;
  }
  if (answer == ANSWER_UNKNOWN)
    answer = solver_ask_in(solver, terms, &cone, SMT_BITS, budget, assignment);
  free(cone.items);
  return answer;
}
