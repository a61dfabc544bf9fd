#include "verify/terms/solver.h"

#include "base/alloc.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <z3.h>

// Z3's resource counts in a unit of work.
static const double COUNTS_PER_WORK[] = {[SMT_BITS] = 3e6, [SMT_INTEGERS] = 2e6};
static const double WORK_PER_QUERY = 1e-3, WORK_PER_TERM = 4e-6;
// Z3 counts memory only for the whole process, and a context holds some even when it is idle.
enum { MOST_MEMORY = 1 << 30, MEMORY_PER_CONTEXT = 24 << 20 };
static atomic_size_t open_contexts;

enum { MOST_BYTES_PER_CONTEXT = 1 << 20, POLL_NANOSECONDS = 10000000 };

// Z3 has no callback for progress, so a second thread watches the clock and the memory.
typedef struct {
  Z3_context context;
  size_t memory_limit;
  Deadline deadline;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  bool done;
} Watch;

static void *keep_watch(void *argument) {
  Watch *watch = argument;
  pthread_mutex_lock(&watch->lock);
  while (!watch->done) {
    if (deadline_passed(watch->deadline) ||
        Z3_get_estimated_alloc_size() > watch->memory_limit + open_contexts * MEMORY_PER_CONTEXT)
      Z3_interrupt(watch->context);
    struct timespec wake;
    clock_gettime(CLOCK_REALTIME, &wake);
    wake.tv_sec += (wake.tv_nsec + POLL_NANOSECONDS) / 1000000000;
    wake.tv_nsec = (wake.tv_nsec + POLL_NANOSECONDS) % 1000000000;
    pthread_cond_timedwait(&watch->changed, &watch->lock, &wake);
  }
  pthread_mutex_unlock(&watch->lock);
  return NULL;
}

static Z3_lbool check_watched(const Solver *solver, Z3_solver z3, Deadline deadline) {
  Z3_context context = solver->context;
  const size_t limit = solver->memory_limit && solver->memory_limit < MOST_MEMORY
                           ? solver->memory_limit
                           : MOST_MEMORY;
  Watch watch = {context, limit, deadline, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                 false};
  pthread_t watcher;
  if (pthread_create(&watcher, NULL, keep_watch, &watch) != 0)
    return Z3_L_UNDEF;
  const Z3_lbool result = Z3_solver_check(context, z3);
  pthread_mutex_lock(&watch.lock);
  watch.done = true;
  pthread_cond_signal(&watch.changed);
  pthread_mutex_unlock(&watch.lock);
  pthread_join(watcher, NULL);
  return Z3_get_error_code(context) == Z3_OK ? result : Z3_L_UNDEF;
}

static Z3_context open_context(Solver *solver) {
  static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
  if (solver->context)
    return solver->context;
  // Z3 sets up its global state when the first context is made, and not safely in parallel.
  pthread_mutex_lock(&starting);
  alloc_expect(MEMORY_PER_CONTEXT); // page faults would take longer than most proofs
  Z3_config config = Z3_mk_config();
  solver->context = Z3_mk_context(config);
  Z3_del_config(config);
  open_contexts++;
  pthread_mutex_unlock(&starting);
  Z3_set_error_handler(solver->context, NULL);
  return solver->context;
}

void solver_close(Solver *solver) {
  if (!solver->context)
    return;
  Z3_del_context(solver->context);
  open_contexts--;
  *solver = (Solver){.memory_limit = solver->memory_limit};
}

static Z3_solver make_solver(Z3_context context, SmtForm form, double counts) {
  Z3_solver z3 = form == SMT_BITS
                     ? Z3_mk_solver_for_logic(context, Z3_mk_string_symbol(context, "QF_BV"))
                     : Z3_mk_simple_solver(context);
  Z3_solver_inc_ref(context, z3);
  Z3_params params = Z3_mk_params(context);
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
  Text name = {0};
  smt_write_variable(terms, variable, &name);
  Z3_sort sort = width == 1         ? Z3_mk_bool_sort(context)
                 : form == SMT_BITS ? Z3_mk_bv_sort(context, width)
                                    : Z3_mk_int_sort(context);
  Z3_ast constant = Z3_mk_const(context, Z3_mk_string_symbol(context, name.bytes), sort);
  text_free(&name);
  Z3_ast result = NULL;
  int64_t number = 0;
  if (!Z3_model_eval(context, found, constant, true, &result))
    return;
  if (width == 1)
    *value = Z3_get_bool_value(context, result) == Z3_L_TRUE;
  else if (Z3_get_numeral_int64(context, result, &number))
    *value = (uint64_t)number & width_mask(width);
}

static bool read_model(Z3_context context, Z3_solver z3, const Terms *terms, const TermList *cone,
                       SmtForm form, uint64_t *model) {
  Z3_model found = Z3_solver_get_model(context, z3);
  if (!found)
    return false;
  Z3_model_inc_ref(context, found);
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    if (node.kind == TERM_VARIABLE)
      read_variable(context, found, terms, cone->items[i], form, &model[node.value]);
  }
  Z3_model_dec_ref(context, found);
  return true;
}

static void default_core(const Terms *terms, uint64_t *model) {
  for (size_t i = 0; i < terms->variables.count; i++) {
    const TermNode node = term_node(terms, terms->variables.items[i].term);
    const int64_t nearest_zero = node.low > 0 ? node.low : node.high < 0 ? node.high : 0;
    model[i] = (uint64_t)nearest_zero & width_mask(node.width);
  }
}

Answer solver_ask_in(Solver *solver, const Terms *terms, const TermList *cone, SmtForm form,
                     Budget *budget, uint64_t *model) {
  budget->work -= WORK_PER_QUERY + WORK_PER_TERM * (double)cone->count;
  // Reading a query cannot be interrupted.
  if (budget_spent(budget) || deadline_left(budget->deadline) < WORK_PER_TERM * (double)cone->count)
    return ANSWER_UNKNOWN;
  Text query = {0};
  smt_write(terms, cone, form, &query);
  Z3_context context = open_context(solver);
  Z3_solver z3 = make_solver(context, form, budget->work * COUNTS_PER_WORK[form]);
  Z3_solver_from_string(context, z3, query.bytes);
  Z3_lbool result = Z3_L_UNDEF;
  if (Z3_get_error_code(context) == Z3_OK) {
    const uint32_t before = resource_count(context, z3);
    result = check_watched(solver, z3, budget->deadline);
    budget->work -= (resource_count(context, z3) - before) / COUNTS_PER_WORK[form];
  }
  default_core(terms, model);
  if (result == Z3_L_TRUE && !read_model(context, z3, terms, cone, form, model))
    result = Z3_L_UNDEF;
  Z3_solver_dec_ref(context, z3);
  solver->bytes_given += query.length;
  text_free(&query);
  // An interrupted context may stay interrupted.
  if (result == Z3_L_UNDEF || deadline_passed(budget->deadline) ||
      solver->bytes_given > MOST_BYTES_PER_CONTEXT)
    solver_close(solver);
  return result == Z3_L_TRUE ? ANSWER_YES : result == Z3_L_FALSE ? ANSWER_NO : ANSWER_UNKNOWN;
}

Answer solver_ask(Solver *solver, const Terms *terms, Term condition, Budget *budget,
                  uint64_t *model) {
  if (condition <= TERM_TRUE) {
    default_core(terms, model);
    return condition == TERM_TRUE ? ANSWER_YES : ANSWER_NO;
  }
  TermList cone = terms_cone(terms, &condition, 1);
  Answer answer = ANSWER_UNKNOWN;
  if (smt_best_form(terms, &cone) == SMT_INTEGERS) {
    const double kept = budget->work / 3;
    budget->work -= kept;
    answer = solver_ask_in(solver, terms, &cone, SMT_INTEGERS, budget, model);
    budget->work = fmax(budget->work, 0) + kept;
  }
  if (answer == ANSWER_UNKNOWN)
    answer = solver_ask_in(solver, terms, &cone, SMT_BITS, budget, model);
  free(cone.items);
  return answer;
}
