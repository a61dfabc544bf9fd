#include "verify/induction/path.h"

#include "base/alloc.h"
#include "verify/induction/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

struct KnownAnswer {
  XXH128_hash_t question; // all zeros if the entry is empty
  SolverAnswer answer;
};

void path_open(SymbolicPath *path) {
  *path = (SymbolicPath){0};
  terms_init(&path->terms);
  path->facts = facts_new(&path->terms);
}

void path_close(SymbolicPath *path) {
  facts_free(path->facts);
  terms_free(&path->terms);
  free(path->conditions.items);
  free(path->guards.items);
  free(path->answers);
}

PathMark path_mark(const SymbolicPath *path) {
  return (PathMark){facts_mark(path->facts), path->terms.count, path->conditions.count};
}

static void note_claim(SymbolicPath *path, Term claim) {
  if (!path->record)
    return;
  Terms *terms = &path->terms;
  while (path->guards.count < path->conditions.count) {
    const size_t next = path->guards.count;
    const Term guard = term_and(terms, next ? path->guards.items[next - 1] : TERM_TRUE,
                                path->conditions.items[next]);
    LIST_PUSH(&path->guards, guard);
  }
  const Term guard = path->guards.count ? path->guards.items[path->guards.count - 1] : TERM_TRUE;
  path->doubt = term_or(terms, path->doubt, term_and(terms, guard, term_not(terms, claim)));
}

// Paths of one step share the variables that are alike, since each path is a claim of its own.
static Term recorded_variable(Terms *record, const Terms *terms, size_t number) {
  const TermVariable *variable = &terms->variables.items[number];
  const TermNode node = term_node(terms, variable->term);
  for (size_t i = 0; i < record->variables.count; i++) {
    const TermNode known = term_node(record, record->variables.items[i].term);
    if (known.width == node.width && known.low == node.low && known.high == node.high &&
        strcmp(record->variables.items[i].name, variable->name) == 0)
      return record->variables.items[i].term;
  }
  return term_variable(record, node.width, node.low, node.high, variable->name);
}

static void flush_claims(SymbolicPath *path) {
  Terms *record = &path->record->terms;
  Term *variables = alloc_zeroed(path->terms.variables.count, sizeof *variables);
  for (size_t i = 0; i < path->terms.variables.count; i++)
    variables[i] = recorded_variable(record, &path->terms, i);
  const Term doubt = term_import(record, &path->terms, path->doubt, variables);
  path->record->doubt = term_or(record, path->record->doubt, doubt);
  path->doubt = TERM_FALSE;
  free(variables);
}

void path_undo(SymbolicPath *path, PathMark mark) {
  if (path->doubt)
    flush_claims(path);
  facts_undo(path->facts, mark.facts);
  terms_truncate(&path->terms, mark.terms);
  path->conditions.count = mark.conditions;
  path->guards.count = 0;
}

bool path_pay(SymbolicPath *path, double work) {
  path->budget->work -=
      work + WORK_PER_INFERENCE * (double)(facts_work(path->facts) - path->work_paid);
  path->work_paid = facts_work(path->facts);
  return !budget_spent(path->budget);
}

bool path_assume(SymbolicPath *path, Term condition, bool holds) {
  const Term literal = holds ? condition : term_not(&path->terms, condition);
  LIST_PUSH(&path->conditions, literal);
  if (facts_assume(path->facts, condition, holds))
    return true;
  note_claim(path, TERM_FALSE);
  return false;
}

bool path_decide(SymbolicPath *path, Term condition, bool *holds) {
  *holds = condition == TERM_TRUE;
  if (condition <= TERM_TRUE)
    return true;
  const Truth truth = facts_decide(path->facts, condition, &path->split);
  if (truth == TRUTH_OPEN) {
    path->split = path->split ? path->split : condition;
    return false;
  }
  *holds = truth == TRUTH_YES;
  if (path->record)
    note_claim(path, *holds ? condition : term_not(&path->terms, condition));
  return true;
}

bool path_simplify(SymbolicPath *path, Term *value) {
  Terms *terms = &path->terms;
  if (term_is_constant(terms, *value))
    return true;
  const LinearForm form = facts_read(path->facts, *value, &path->split);
  if (form.count)
    return !path->split;
  const Term constant = term_constant(terms, term_width(terms, *value), form.constant);
  if (path->record)
    note_claim(path, term_exactly(terms, TERM_EQ, 1, *value, constant, 0));
  *value = constant;
  return true;
}

bool path_pin(SymbolicPath *path, Term value, int64_t *number) {
  Terms *terms = &path->terms;
  if (!path_simplify(path, &value))
    return false;
  const TermNode node = term_node(terms, value);
  Exact low = node.low;
  Exact high = node.high;
  // Halving by the term's own bounds asks the same questions each time that the path comes back.
  while (low < high) {
    const Exact middle = low + (high - low + 1) / 2;
    const Term limit = term_constant(terms, node.width, (int64_t)middle);
    bool below = false;
    if (!path_decide(path, term_exactly(terms, TERM_SLT, 1, value, limit, 0), &below))
      return false;
    *(below ? &high : &low) = middle - below;
  }
  *number = (int64_t)low;
  return true;
}

bool path_sees_equal(SymbolicPath *path, Term a, Term b) {
  Terms *terms = &path->terms;
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (a == b || x.width != y.width)
    return a == b;
  const Term claim = term_exactly(terms, TERM_EQ, 1, a, b, 0);
  if (facts_decide(path->facts, claim, NULL) == TRUTH_YES) {
    note_claim(path, claim);
    return true;
  }
  // Two comparisons may be open and yet be the same.
  bool same = x.width == 1 && x.kind == y.kind && term_operand_count(x.kind) > 0;
  for (uint32_t i = 0; same && i < term_operand_count(x.kind); i++)
    same = path_sees_equal(path, x.operands[i], y.operands[i]);
  return same;
}

static Term find_root(Term *parents, Term term) {
  while (parents[term] != term)
    term = parents[term] = parents[parents[term]];
  return term;
}

// The condition, and those of the path that bear on it.
static Term make_question(SymbolicPath *path, Term condition, bool related) {
  Terms *terms = &path->terms;
  const size_t count = terms->count;
  Term *parents = alloc_zeroed(count, sizeof *parents);
  for (Term term = 0; term < count; term++)
    parents[term] = term;
  LIST_PUSH(&path->conditions, condition);
  TermList cone = terms_cone(terms, path->conditions.items, path->conditions.count--);
  for (size_t i = 0; i < cone.count; i++) {
    const TermNode node = term_node(terms, cone.items[i]);
    for (uint32_t k = 0; k < term_operand_count(node.kind); k++)
      if (!term_is_constant(terms, node.operands[k]))
        parents[find_root(parents, node.operands[k])] = find_root(parents, cone.items[i]);
  }
  Term question = condition;
  for (size_t i = 0; i < path->conditions.count; i++)
    if (!related || find_root(parents, path->conditions.items[i]) == find_root(parents, condition))
      question = term_and(terms, question, path->conditions.items[i]);
  free(cone.items);
  free(parents);
  return question;
}

// A cone on its own, with operands numbered by their places in it.
static TermNode *isolate(const Terms *terms, const TermList *cone) {
  TermNode *nodes = alloc_zeroed(cone->count, sizeof *nodes);
  Term *places = alloc_zeroed(terms->count, sizeof *places);
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    places[cone->items[i]] = (Term)i;
    // Field by field, so that the padding stays zero for the hash.
    nodes[i].kind = node.kind;
    nodes[i].width = node.width;
    nodes[i].value = node.kind == TERM_CONSTANT ? node.value : 0;
    nodes[i].low = node.low;
    nodes[i].high = node.high;
    for (uint32_t k = 0; k < term_operand_count(node.kind); k++)
      nodes[i].operands[k] = places[node.operands[k]];
  }
  free(places);
  return nodes;
}

static KnownAnswer *find_answer(const SymbolicPath *path, XXH128_hash_t question) {
  for (size_t slot = question.low64;; slot++) {
    KnownAnswer *entry = &path->answers[slot & (path->answer_room - 1)];
    if (XXH128_isEqual(entry->question, question) ||
        (!entry->question.low64 && !entry->question.high64))
      return entry;
  }
}

static void make_room_for_answer(SymbolicPath *path) {
  if (2 * path->answer_count < path->answer_room)
    return;
  KnownAnswer *old = path->answers;
  const size_t old_room = path->answer_room;
  path->answer_room = old_room ? 4 * old_room : 256;
  path->answers = alloc_zeroed(path->answer_room, sizeof *old);
  for (size_t i = 0; i < old_room; i++)
    if (old[i].question.low64 || old[i].question.high64)
      *find_answer(path, old[i].question) = old[i];
  free(old);
}

static uint64_t draw(Random *random, const TermNode *node, uint64_t previous, int64_t literal) {
  const uint64_t span = (uint64_t)node->high - (uint64_t)node->low;
  const uint64_t any = random_next(random);
  const int64_t near[] = {node->low,         node->high, 0,       (int64_t)previous,
                          (int64_t)previous, literal,    literal, literal};
  const int64_t value = (int64_t)((uint64_t)near[any >> 61] + (any & 2 ? 0 : (any >> 8) % 5 - 2));
  if (any & 5 && value >= node->low && value <= node->high)
    return (uint64_t)value;
  return (uint64_t)node->low + (span == UINT64_MAX ? any : (any >> 1) % (span + 1));
}

// Tries every assignment if there are few, and else some at random. The values are left in
// `values`.
static SolverAnswer try_values(SymbolicPath *path, const TermNode *nodes, size_t count,
                               uint64_t *values) {
  double assignments = 1;
  for (size_t i = 0; i < count; i++)
    if (nodes[i].kind == TERM_VARIABLE)
      assignments *= (double)nodes[i].high - (double)nodes[i].low + 1;
  const bool all = assignments * (double)count <= MOST_VALUES_TRIED;
  Random random = {count};
  for (uint64_t trial = 0; trial < (all ? (uint64_t)assignments : RANDOM_TRIALS); trial++) {
    uint64_t digits = trial;
    uint64_t value = 0;
    size_t chosen = random_below(&random, (uint32_t)count);
    while (!all && chosen && nodes[chosen].kind != TERM_CONSTANT)
      chosen--;
    const int64_t literal = nodes[chosen].low;
    for (size_t i = 0; i < count; i++) {
      const TermNode *node = &nodes[i];
      const Term *from = node->operands;
      if (node->kind == TERM_VARIABLE) {
        const uint64_t choices = (uint64_t)node->high - (uint64_t)node->low + 1;
        value = all ? (uint64_t)node->low + digits % choices : draw(&random, node, value, literal);
        digits = all ? digits / choices : 0;
      }
      values[i] = node->kind == TERM_VARIABLE ? value & width_mask(node->width)
                  : node->kind == TERM_CONSTANT
                      ? node->value
                      : term_apply(node->kind, node->width, nodes[from[0]].width, values[from[0]],
                                   values[from[1]], values[from[2]]);
    }
    path->budget->work -= WORK_PER_VALUE_TRIED * (double)count;
    if (values[count - 1])
      return ANSWER_YES;
  }
  return all ? ANSWER_NO : ANSWER_UNKNOWN;
}

static SolverAnswer answer_anew(SymbolicPath *path, const TermList *cone, const TermNode *nodes,
                                uint64_t *assignment) {
  const Terms *terms = &path->terms;
  uint64_t *values = alloc_zeroed(cone->count, sizeof *values);
  SolverAnswer answer = try_values(path, nodes, cone->count, values);
  for (size_t i = 0; i < terms->variables.count; i++) {
    const TermNode node = term_node(terms, terms->variables.items[i].term);
    assignment[i] = (uint64_t)node.low & width_mask(node.width);
  }
  for (size_t i = 0; i < cone->count; i++)
    if (nodes[i].kind == TERM_VARIABLE)
      assignment[term_node(terms, cone->items[i]).value] = values[i];
  free(values);
  if (answer != ANSWER_UNKNOWN)
    return answer;
  Budget own = {fmin(path->budget->work, MOST_WORK_PER_QUESTION), path->budget->deadline};
  const double given = own.work;
  answer = solver_ask(path->solver, terms, cone->items[cone->count - 1], &own, assignment);
  // With less than a full share an open answer says nothing, so the step is to be tried again
  // later.
  path->budget->work -=
      answer == ANSWER_UNKNOWN && given < MOST_WORK_PER_QUESTION ? given : given - own.work;
  return answer;
}

SolverAnswer path_ask(SymbolicPath *path, Term condition, bool related, uint64_t *assignment) {
  const Term question = make_question(path, condition, related);
  TermList cone = terms_cone(&path->terms, &question, 1);
  TermNode *nodes = isolate(&path->terms, &cone);
  const XXH128_hash_t hash = XXH3_128bits(nodes, cone.count * sizeof *nodes);
  path->budget->work -= WORK_PER_TERM_ASKED * (double)path->terms.count;
  make_room_for_answer(path);
  KnownAnswer *known = find_answer(path, hash);
  const bool is_known = XXH128_isEqual(known->question, hash);
  SolverAnswer answer = known->answer;
  if (!is_known || (assignment && answer == ANSWER_YES)) {
    uint64_t *unwanted = alloc_zeroed(path->terms.variables.count, sizeof *unwanted);
    answer = answer_anew(path, &cone, nodes, assignment ? assignment : unwanted);
    free(unwanted);
  }
  if (!is_known && (answer != ANSWER_UNKNOWN || !budget_spent(path->budget))) {
    *known = (KnownAnswer){hash, answer};
    path->answer_count++;
  }
  free(nodes);
  free(cone.items);
  return answer;
}

static bool rules_out(SymbolicPath *path, Term condition, bool quickly) {
  const SolverAnswer answer = path_ask(path, condition, true, NULL);
  return answer == ANSWER_NO ||
         (!quickly && answer == ANSWER_YES && path_ask(path, condition, false, NULL) == ANSWER_NO);
}

bool path_proves(SymbolicPath *path, Term claim) {
  const bool proved = facts_decide(path->facts, claim, NULL) == TRUTH_YES ||
                      rules_out(path, term_not(&path->terms, claim), false);
  if (proved)
    note_claim(path, claim);
  return proved;
}

bool path_is_empty(SymbolicPath *path, bool quickly) {
  const TermList *conditions = &path->conditions;
  const bool empty =
      facts_contradict(path->facts) ||
      (conditions->count && rules_out(path, conditions->items[conditions->count - 1], quickly));
  if (empty)
    note_claim(path, TERM_FALSE);
  return empty;
}
