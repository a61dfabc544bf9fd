// The order of checks: stock cases, then the provers with harder tests between their rounds.
#include "verify/check.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "verify/induction/induction.h"
#include "verify/tuning.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct Verifier {
  const Spec *spec;
  uint64_t seed;
  bool prepared;
  Cases cases; // the spec's tests first
  bool cases_failed, reference_checked;
  Error error;
  Solver solver;
};

Verifier *verifier_new(const Spec *spec, uint64_t seed) {
  Verifier *verifier = alloc_zeroed(1, sizeof *verifier);
  verifier->spec = spec;
  verifier->seed = seed;
  return verifier;
}

void verifier_free(Verifier *verifier) {
  if (!verifier)
    return;
  cases_free(&verifier->cases);
  solver_close(&verifier->solver);
  free(verifier);
}

static void prepare(Verifier *verifier) {
  if (!verifier->prepared)
    verifier->cases_failed = !spec_test_vectors(verifier->spec, verifier->seed, STOCK_CASES,
                                                &verifier->cases, &verifier->error);
  verifier->prepared = true;
}

// Says whether it got through them all. Only a deadline stops it early, not a lack of effort.
static bool run_cases(Check *check, const Cases *cases) {
  for (size_t i = 0; i < cases->count; i++)
    if (deadline_passed(check->budget.deadline) || check_case(check, &cases->items[i], NULL) ||
        check->undecided)
      return false;
  return true;
}

static const char *why_outside_core(const Spec *spec, const Program *program) {
  if (!spec_has_oracle(spec))
    return "the spec has only tests, so the program may fit just those";
  if (program->outside_core)
    return program->outside_core;
  return spec_states_answers(spec) || core_reference(spec)
             ? NULL
             : "the provers cannot model the reference";
}

static void conclude(const Check *check, const Proof *proof, Verdict *verdict) {
  const Spec *spec = check->spec;
  const bool whole = proof->open_level > last_level(spec);
  if (whole && !proof->inhabited) {
    verdict->status = VERDICT_SPEC_BROKEN;
    error_in(&verdict->error, spec->source.name, "no input meets `assume`: the domain is empty");
    return;
  }
  Text scope FREED_BY(text_free) = {0};
  if (!whole)
    proof_describe(spec, proof, sizeof verdict->scope, &scope);
  verdict->level = check->undecided ? LEVEL_TESTED
                   : whole          ? LEVEL_PROVED
                   : scope.length   ? LEVEL_BOUNDED
                                    : LEVEL_TESTED;
  const bool tested = verdict->level == LEVEL_TESTED;
  const char *reason =
      check->outside_core ? check->outside_core : "no prover settled any part in time";
  if (tested && check->outside_line)
    snprintf(verdict->scope, sizeof verdict->scope, "line %u %s", check->outside_line, reason);
  else
    snprintf(verdict->scope, sizeof verdict->scope, "%s", tested ? reason : text_string(&scope));
  INVARIANT(tested || check->methods);
  if (!tested)
    verdict_set_method(verdict, check->methods);
}

// Formulas and a reference must agree. Every case tests that; this gives the provers a short try.
static void check_reference(Verifier *verifier, Check *check, double work) {
  const Spec *spec = check->spec;
  if (verifier->reference_checked || !spec_states_answers(spec) || !spec->reference ||
      spec->reference->outside_core)
    return;
  verifier->reference_checked = true;
  Check own = *check;
  Proof proof;
  const uint32_t most_steps = check->verdict->most_steps;
  own.program = spec->reference;
  own.outside_core = NULL;
  own.budget.work = work;
  prove_domain(&own, &proof);
  induction_free(proof.induction);
  check->broken_by_input = own.broken_by_input;
  check->verdict->most_steps = most_steps;
}

static void look_further(Verifier *verifier, Check *check, const VerifyOptions *options,
                         Proof *proof) {
  if (!spec_has_oracle(check->spec) || check->undecided)
    return;
  if (!options->tests_only)
    prove_domain(check, proof);
  const bool open = proof->open_level <= last_level(check->spec) && !check_failed(check);
  if (options->tests_only || (open && check->outside_core))
    stress_domain(check, options->tests_only ? STRESS_WORK : 4 * STRESS_WORK);
  if (!options->tests_only && !check_failed(check))
    check_reference(verifier, check, options->shrink ? REFERENCE_WORK : REFERENCE_WORK_IN_SEARCH);
}

static void test_and_prove(Verifier *verifier, Check *check, const VerifyOptions *options,
                           Proof *proof) {
  Verdict *verdict = check->verdict;
  const bool through = run_cases(check, &verifier->cases);
  if (check_failed(check))
    return;
  if (through)
    look_further(verifier, check, options, proof);
  if (check_failed(check))
    return;
  conclude(check, proof, verdict);
  if (options->tests_only && !check->outside_core)
    snprintf(verdict->scope, sizeof verdict->scope, "no proof was asked for");
  if (!through && !check->undecided)
    snprintf(verdict->scope, sizeof verdict->scope, "stopped before the tests were through");
  if (!through)
    verdict->status = VERDICT_UNKNOWN;
}

// The error names an input already, but only one that is found again can be made minimal.
static void find_broken_input(const Verifier *verifier, Check *check, bool wanted) {
  if (wanted)
    stress_domain(check, STRESS_WORK);
  if (check->any_failure_counts && check_failed(check))
    return;
  if (!check->broken_by_input)
    check->verdict->error = verifier->error;
  check->verdict->status = VERDICT_SPEC_BROKEN;
}

static void check_program(Verifier *verifier, const Program *program, const VerifyOptions *options,
                          bool comparing, const Case *failure, Verdict *verdict) {
  *verdict = (Verdict){.method = "tests"};
  Check check = {
      .spec = verifier->spec,
      .program = program,
      .verdict = verdict,
      .solver = &verifier->solver,
      .budget = {options->effort ? options->effort / 1000.0 : UNLIMITED_WORK, options->deadline},
      .random = {verifier->seed},
      .threads = options->threads ? options->threads : 1,
      .any_failure_counts = comparing,
      .outside_core = why_outside_core(verifier->spec, program)};
  Proof proof = {.open_level = first_level(verifier->spec)};
  verifier->solver.memory_limit = options->memory_limit;
  const double work_given = check.budget.work;
  if (options->smt)
    check.budget.deadline =
        deadline_sooner(options->deadline, PROOF_SHARE * deadline_left(options->deadline));
  prepare(verifier);
  if (failure)
    check_input(&check, &failure->input, &failure->start, NULL);
  if (!verifier->cases_failed && !check_failed(&check))
    test_and_prove(verifier, &check, options, &proof);
  // The program's own failures would only hide the spec's.
  if ((verifier->cases_failed || check.broken_by_input) && verifier->spec->reference && !comparing)
    check.program = verifier->spec->reference;
  if (verifier->cases_failed && !check_failed(&check))
    find_broken_input(verifier, &check, options->shrink);
  verdict->work = (uint32_t)fmin(ceil(1000 * (work_given - check.budget.work)), UINT32_MAX);
  const bool has_input = verdict->status == VERDICT_WRONG || check.broken_by_input;
  if (has_input && options->shrink) {
    check.budget.work = fmax(check.budget.work, STRESS_WORK);
    shrink_failure(&check);
  }
  if (options->smt && verdict->status <= VERDICT_WRONG)
    emit_queries(&check, &proof, options->deadline, options->smt);
  if (proof.induction && options->relations && !check_failed(&check))
    induction_list_relations(proof.induction, &verdict->relations);
  induction_free(proof.induction);
}

void verifier_check(Verifier *verifier, const Program *program, const VerifyOptions *options,
                    Verdict *verdict) {
  check_program(verifier, program, options, false, NULL, verdict);
}

void verifier_compare(Verifier *verifier, const Program *program, const Case *failure,
                      const VerifyOptions *options, Verdict *verdict) {
  check_program(verifier, program, options, true, failure, verdict);
}

Notes verifier_notes(const Verifier *verifier, const Program *program) {
  return notes_find(&verifier->spec->contract, program, &verifier->cases);
}

void verdict_free(Verdict *verdict) {
  case_free(&verdict->counterexample);
  run_free(&verdict->run);
  for (size_t i = 0; i < verdict->relations.count; i++)
    free(verdict->relations.items[i].text);
  free(verdict->relations.items);
  verdict->relations = (LineRelations){0};
}

const char *level_name(Level level) {
  static const char *const names[] = {"tested", "bounded", "proved"};
  return names[level];
}
