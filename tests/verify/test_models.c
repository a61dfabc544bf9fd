// The provers against models. Plain runs of the model over a whole small domain are the witness.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/model_text.h"
#include "tests/support/random_model.h"
#include "verify/symbolic/number.h"
#include "verify/symbolic/spec_terms.h"
#include "verify/verify.h"

#include <inttypes.h>

static int64_t telling_value(Random *random, IntType type) {
  const uint64_t power = UINT64_C(1) << random_below(random, type_bits(type));
  const uint64_t value =
      random_below(random, 2) ? power + random_below(random, 3) - 1 : random_next(random) % power;
  return type_convert(type, (int64_t)(random_below(random, 2) ? value : 0 - value));
}

static Exact as_number(IntType type, int64_t value) {
  return type == TYPE_U64 ? (Exact)(uint64_t)value : value;
}

// A variable with a random range, and its value.
static TermNumber some_number(Terms *terms, Random *random, uint32_t bits, IntType type,
                              int64_t value, uint64_t *assignment) {
  Interval range = {as_number(type, value), as_number(type, value)};
  for (uint32_t i = random_below(random, 3); i > 0; i--) {
    const Exact other = as_number(type, telling_value(random, type));
    range = interval_hull(range, (Interval){other, other});
  }
  assignment[terms->variables.count] = (uint64_t)value;
  return number_of_term(terms, bits, term_variable(terms, 64, INT64_MIN, INT64_MAX, "x"), range);
}

START_TEST(operators_on_terms_are_those_on_numbers) {
  static const IntType types[] = {TYPE_FORMULA, TYPE_I32, TYPE_U32, TYPE_I64, TYPE_U64};
  static const uint32_t widths[] = {15, 16, 32};
  Random random = {1};
  for (uint32_t i = 0; i < models_to_try(300) * 200; i++) {
    const ExprKind kind = EXPR_NEGATE + random_below(&random, EXPR_WITHIN - EXPR_NEGATE + 1);
    const uint32_t bits = widths[i % 3];
    const IntType from =
        kind == EXPR_WITHIN ? TYPE_I64 : types[random_below(&random, COUNT_OF(types))];
    const IntType type = kind == EXPR_CAST         ? TYPE_BOOL + random_below(&random, 9)
                         : expr_cuts_operand(kind) ? TYPE_FORMULA
                                                   : from;
    if (kind == EXPR_CHOOSE || (kind == EXPR_ABS && !type_is_signed(type)))
      continue;
    const int64_t a = telling_value(&random, from);
    const int64_t b = expr_cuts_operand(kind)                ? bits
                      : kind == EXPR_SHL || kind == EXPR_SHR ? random_below(&random, 66)
                                                             : telling_value(&random, from);
    Terms terms;
    terms_init(&terms);
    uint64_t assignment[2];
    const TermNumber x = some_number(&terms, &random, bits, from, a, assignment);
    const TermNumber y = expr_cuts_operand(kind)
                             ? number_of_value(&terms, bits, b)
                             : some_number(&terms, &random, bits, from, b, assignment);
    Term flawed = TERM_FALSE;
    const TermNumber result = number_apply(&terms, kind, type, x, y, &flawed);
    uint64_t *values = alloc_zeroed(terms.count, sizeof *values);
    terms_evaluate(&terms, assignment, values);
    int64_t expected = 0;
    const bool has_flaw = operator_apply(kind, type, a, b, &expected) != FLAW_NONE;
    const uint64_t found = values[result.term];
    const Exact exact =
        result.range.low < 0 ? (Exact)width_signed(found, term_width(&terms, result.term)) : found;
    if (values[flawed] != has_flaw ||
        (!has_flaw &&
         (exact != as_number(type, expected) || exact < result.range.low ||
          exact > result.range.high || values[result.word] != word_cut(expected, bits))))
      ck_abort_msg("trial %u: operator %u in type %u on %" PRId64 " and %" PRId64, i, kind, type, a,
                   b);
    free(values);
    terms_free(&terms);
  }
}

// What the terms of one part say, ready to evaluate.
typedef struct {
  DomainPart part;
  Terms terms;
  SpecTerms oracle;
} PartTerms;

typedef struct {
  const Spec *spec;
  const char *text;
  LIST_OF(PartTerms) parts;
  Words input;
  ModelRun run;
  uint32_t flaws, answers;
} DomainWalk;

static bool goes_on(void *context) {
  (void)context;
  return false;
}

// Says whether the part holds the input, or after a flaw some input that begins so.
static bool check_part(const DomainWalk *walk, const PartTerms *part) {
  const Words *input = &walk->input;
  const bool is_flawed = walk->run.outcome == OUTCOME_FLAWED;
  const bool has_ended = walk->run.outcome == OUTCOME_ENDED;
  if (part->part.count < input->count || (has_ended && part->part.count > input->count))
    return false;
  uint64_t *values = alloc_zeroed(part->terms.count + part->part.count, sizeof *values);
  uint64_t *assignment = values + part->terms.count;
  bool holds = true;
  for (size_t i = 0; i < part->part.count; i++) {
    const InputSlot *slot = &part->part.items[i];
    const int64_t value = i < input->count ? slot_value(slot, input->items[i], 16) : slot->max;
    const TermNode word = term_node(&part->terms, part->oracle.words.items[i]);
    holds &= slot_clamp(slot, value) == value;
    if (word.kind == TERM_VARIABLE)
      assignment[word.value] = word_cut(value, 16);
  }
  if (holds) {
    const SpecTerms *oracle = &part->oracle;
    terms_evaluate(&part->terms, assignment, values);
    // A part of another length may leave a flaw to the part that it belongs to.
    holds = !is_flawed || values[oracle->broken];
    bool agrees = values[oracle->inside] == (has_ended || (is_flawed && holds)) &&
                  (is_flawed || !values[oracle->broken]) &&
                  (!has_ended || values[oracle->written] == walk->run.output.count);
    for (size_t i = 0; has_ended && agrees && i < walk->run.output.count; i++)
      agrees = values[oracle->outputs.items[i]] == walk->run.output.items[i];
    if (!agrees)
      ck_abort_msg("the terms differ from a run of %zu values:\n%.3000s", input->count, walk->text);
  }
  free(values);
  return holds;
}

static void walk_domain(DomainWalk *walk) {
  const FlatCode *code = &walk->spec->model->code;
  const ModelOutcome outcome = model_run(code, walk->input.items, walk->input.count, &walk->run);
  if (outcome == OUTCOME_STARVED) {
    int64_t low = 0;
    int64_t high = 0;
    flat_range(code, &walk->run.state, &low, &high);
    for (int64_t value = low; value <= high; value++) {
      LIST_PUSH(&walk->input, word_cut(value, 16));
      walk_domain(walk);
      walk->input.count--;
    }
    return;
  }
  bool is_covered = outcome > OUTCOME_FLAWED;
  for (size_t i = 0; i < walk->parts.count; i++)
    is_covered |= check_part(walk, &walk->parts.items[i]);
  if (!is_covered)
    ck_abort_msg("no part holds an input of %zu values:\n%.3000s", walk->input.count, walk->text);
  walk->flaws += outcome == OUTCOME_FLAWED;
  walk->answers += outcome == OUTCOME_ENDED;
}

// Loading would refuse a model that has flaws, so its spec is put together here.
static bool check_model(const char *text, DomainWalk *walk) {
  SpecModel model = {0};
  Error error;
  ck_assert(source_decode("model.c", text, strlen(text), &model.source, &error));
  ck_assert_msg(model_parse(&model.source, &model.tree, NULL, &error), "%s\n%s", error.message,
                text);
  model.code = flat_build(&model.tree, 16, true);
  model.shapes = shapes_find(&model.code);
  const Spec spec = {.contract.machine = machine_at(0), .model = &model, .model_answers = true};
  const SymbolicStart limits = {.most_terms = 20000, .should_stop = goes_on};
  bool built = model.shapes.is_complete;
  *walk = (DomainWalk){&spec, text, .flaws = walk->flaws, .answers = walk->answers};
  for (PartCursor cursor = {0}; built && cursor.level <= last_level(&spec);) {
    PartTerms next = {0};
    if (!part_next(&spec, &cursor, &next.part)) {
      cursor = (PartCursor){cursor.level + 1, 0};
      continue;
    }
    terms_init(&next.terms);
    spec_terms_build(&next.terms, &spec, &next.part, &next.oracle);
    built = model_terms_build(&next.terms, &spec, &next.part, &limits, &next.oracle);
    LIST_PUSH(&walk->parts, next);
  }
  if (built)
    walk_domain(walk);
  for (size_t i = 0; i < walk->parts.count; i++) {
    free(walk->parts.items[i].part.items);
    spec_terms_free(&walk->parts.items[i].oracle);
    terms_free(&walk->parts.items[i].terms);
  }
  free(walk->parts.items);
  free(walk->input.items);
  model_run_free(&walk->run);
  shapes_free(&model.shapes);
  flat_free(&model.code);
  model_free(&model.tree);
  source_free(&model.source);
  walk->spec = NULL;
  return built;
}

START_TEST(parts_cover_the_domain_and_their_terms_agree_with_runs) {
  DomainWalk walk = {0};
  const uint32_t count = models_to_try(150);
  uint32_t built = 0;
  for (uint32_t seed = 0; seed < count; seed++) {
    const RandomModelStyle style = {2 + seed % 4, -1, 1 + (int32_t)(seed % 2),
                                    .has_flaws = seed % 3 == 0};
    Text text = {0};
    random_model(&(Random){seed}, &style, &text);
    built += check_model(text.bytes, &walk);
    text_free(&text);
  }
  ck_assert_uint_ge(built, count * 9 / 10);
  ck_assert(walk.flaws > count && walk.answers > count);
}

// Each of these has more than 4,000 ways to read its input.
START_TEST(joined_shapes_cover_the_domain) {
  static const char *const texts[] = {
      "int main(void) { for (int k = input(5, 6); k--;) { int n = 0, a[3] = {0}, v;"
      " while ((v = input(0, 1))) { assume(n < 3); a[++n - (k > 0)] = v; } output(n); } }",
      "int main(void) { int last = 0, v; for (int i = 0; i < 13; i++) { v = input(-1, 0);"
      " if (v) v = input(40000, 40000); last |= v; } output(6 / last); }",
  };
  DomainWalk walk = {0};
  ck_assert(check_model(texts[_i], &walk));
  ck_assert(walk.flaws && walk.answers);
}

static const char zero_ended[] =
    "int main(void) {\n  int sum = 0;\n  for (int n = 0, x; (x = input(-100, 100)); n++) {\n"
    "    assume(n < 8);\n    sum += x;\n  }\n  output(sum);\n}\n";

static Outcome verify_texts(const char *model, const char *program, const char *flags) {
  return shell("c8opt verify %s %s --threads 1 %s", temp_file("task.c", model),
               temp_file("answer.asm", program), flags);
}

START_TEST(a_program_that_reads_past_the_list_is_wrong_on_the_shortest_one) {
  const Outcome outcome = verify_texts(
      zero_ended,
      "MOV R2, 9\nnext: READ R0, 0\nADD R1, R1, R0\nSUB R2, R2, 1\nJNZ next\nWRITE 0, R1\n", "");
  assert_status(outcome, 1);
  assert_contains(outcome.out, "x = [0]");
  assert_contains(outcome.out, "read past the end");
}

START_TEST(a_rare_failure_is_found_and_made_minimal) {
  const Outcome outcome = verify_texts(zero_ended,
                                       "next: READ R0, 0\nADD R1, R1, R0\nCMP R1, 297\nJZ end\nCMP "
                                       "R0, 0\nJNZ next\nWRITE 0, R1\nend: HLT\n",
                                       "");
  assert_status(outcome, 1);
  assert_contains(outcome.out, "x = [99, 99, 99, 0]");
}

START_TEST(a_flaw_that_no_test_reaches_is_found_by_the_provers) {
  static const char model[] =
      "int main(void) {\n  unsigned x = input(0, 65535);\n  unsigned y = input(0, 65535);\n"
      "  int a[2] = {0};\n  output(a[2 * !!(((x << 16 | y) * 2654435761u ^ 12345) - 1) ^ 2]);\n}\n";
  const Outcome outcome = verify_texts(model, "WRITE 0, R0\n", "");
  assert_status(outcome, 2);
  assert_contains(outcome.err, "task.c:5:10: this index is outside its array");
}

START_TEST(programs_are_compared_on_the_models_domain) {
  const char *model = temp_file("task.c", zero_ended);
  const char *all =
      temp_file("all.asm", "next: READ R0, 0\nADD R1, R1, 1\nCMP R0, 0\nJNZ next\nWRITE 0, R1\n");
  for (uint32_t most = 8; most <= 9; most++) {
    Text text = {0};
    text_add(&text,
             "next: READ R0, 0\nADD R1, R1, 1\nCMP R1, %u\nJZ end\nCMP R0, 0\nJNZ next\nend: WRITE "
             "0, R1\n",
             most);
    const Outcome outcome =
        shell("c8opt equiv %s %s %s --threads 1", model, all, temp_file("some.asm", text.bytes));
    assert_status(outcome, most == 8);
    assert_contains(outcome.out, most == 8 ? "x = [1, 1, 1, 1, 1, 1, 1, 1, 0]" : "proved");
    text_free(&text);
  }
}

START_TEST(a_domain_without_end_is_never_proved) {
  Spec *spec = model_must("int main(void) { while (input(0, 1)) {} output(0); }", NULL);
  Source source;
  Error error;
  static const char text[] = "next: READ R0, 0\nCMP R0, 0\nJNZ next\nWRITE 0, R0\n";
  ck_assert(source_decode("answer.asm", text, strlen(text), &source, &error));
  Program *program = program_assemble(spec->contract.machine, &source, &spec->linkage, &error);
  Verifier *verifier = verifier_new(spec, 1);
  Verdict verdict;
  verifier_check(verifier, program, &(VerifyOptions){.effort = 100}, &verdict);
  ck_assert(verdict.status != VERDICT_CORRECT || verdict.level == LEVEL_BOUNDED);
  verdict_free(&verdict);
  verifier_free(verifier);
  program_free(program);
  source_free(&source);
  spec_free(spec);
}

SUITE(models) {
  tcase_add_test(tests, operators_on_terms_are_those_on_numbers);
  tcase_add_test(tests, parts_cover_the_domain_and_their_terms_agree_with_runs);
  tcase_add_loop_test(tests, joined_shapes_cover_the_domain, 0, 2);
  tcase_add_test(tests, a_program_that_reads_past_the_list_is_wrong_on_the_shortest_one);
  tcase_add_test(tests, a_rare_failure_is_found_and_made_minimal);
  tcase_add_test(tests, a_flaw_that_no_test_reaches_is_found_by_the_provers);
  tcase_add_test(tests, programs_are_compared_on_the_models_domain);
  tcase_add_test(tests, a_domain_without_end_is_never_proved);
}
