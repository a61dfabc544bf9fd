// The compiler: its programs agree with the spec on inputs that it has not seen, and have the
// shapes that the improver needs.
#include "base/alloc.h"
#include "search/compile/compile.h"
#include "search/rewrite/edit.h"
#include "search/space/goal.h"
#include "tests/support/random_model.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { FRESH_CASES = 60, MOST_REFUTATIONS = 12 };

typedef struct {
  Spec *spec;
  Model model;
  Goal goal;
  Compiler *compiler;
  Cases fresh;
} CompileTrial;

static void open_trial(CompileTrial *trial, const char *text, const SpecOverrides *overrides) {
  Source source;
  Error error;
  Random random = {7};
  *trial = (CompileTrial){0};
  ck_assert(
      source_decode(text[0] == '{' ? "spec.json" : "model.c", text, strlen(text), &source, &error));
  trial->spec = spec_parse(&source, overrides, &error);
  source_free(&source);
  ck_assert_msg(trial->spec, "%s\n%.900s", error.message, text);
  ck_assert(spec_tree(trial->spec, &trial->model) &&
            goal_from_spec(trial->spec, 1, &trial->goal, &error));
  for (uint32_t i = 0; i < FRESH_CASES; i++) {
    Case test;
    if (spec_random_case(trial->spec, &random, &test, &error) == CASE_MADE)
      LIST_PUSH(&trial->fresh, test);
  }
  const Goal *goal = &trial->goal;
  trial->compiler = compiler_new(
      &(CompileTask){&trial->model, trial->spec, &goal->contract, &goal->space, &goal->tests, 1});
}

static void close_trial(CompileTrial *trial) {
  compiler_free(trial->compiler);
  cases_free(&trial->fresh);
  goal_free(&trial->goal);
  model_free(&trial->model);
  spec_free(trial->spec);
}

// Runs the printed program in the machine's own interpreter, and checks that it keeps to the space.
static const Case *refutation(const CompileTrial *trial, const Code *code) {
  const Machine *machine = trial->goal.contract.machine;
  Error error;
  InsnSet set;
  insn_set_init(&set, &trial->goal.contract, &trial->goal.space);
  for (uint32_t i = 0; i < code->count; i++)
    ck_assert(space_allows(machine, set.space, code->at[i].op) && insn_legal(&set, &code->at[i]));
  ck_assert(!(insn_set_named(&set, code) & ~space_registers(&set.contract, set.space)));
  Program *program = program_from_code(machine, code, &trial->spec->linkage, &error);
  ck_assert_msg(program, "%s", error.message);
  const Goal fresh = {trial->goal.contract, .tests = trial->fresh};
  const Case *failed = first_failure(&fresh, program);
  program_free(program);
  return failed;
}

// The shortest of so many variants, with the fresh cases in the verifier's place.
static bool compile(CompileTrial *trial, uint32_t variants, Code *code) {
  for (uint32_t round = 0; round < MOST_REFUTATIONS; round++) {
    for (uint32_t i = 0; i < variants; i++)
      compiler_step(trial->compiler);
    if (!compiler_take(trial->compiler, code))
      return false;
    const Case *failed = refutation(trial, code);
    if (!failed)
      return true;
    compiler_add_test(trial->compiler, failed);
  }
  ck_abort_msg("counterexamples do not mend the program for\n%.900s", trial->spec->source.text);
}

// A machine may be too small or too slow for a spec, but the plain variant is never just wrong.
static bool check_plain_variant(const char *text, const SpecOverrides *overrides) {
  CompileTrial trial;
  Code code;
  open_trial(&trial, text, overrides);
  bool made = compile(&trial, 1, &code);
  const char *failure = compiler_failure(trial.compiler);
  ck_assert_msg(!failure || !strstr(failure, "fails a test"), "%s:\n%.1800s", failure, text);
  made |= compile(&trial, 2, &code);
  close_trial(&trial);
  return made;
}

#define PICK(random, list) ((list)[random_below(random, COUNT_OF(list))])

static void add_formula(Random *random, uint32_t depth, Text *text) {
  static const char *const leaves[] = {"x", "y", "x", "y", "1", "3", "10", "255", "65536", "-8"};
  // Each @ is a further formula.
  static const char *const shapes[] = {
      "(@ + @)",         "(@ - @)",   "(@ * @)",  "(@ & @)",   "(@ | @)",
      "(@ ^ @)",         "(@ < @)",   "(@ >= @)", "(@ == @)",  "(@ && @)",
      "(@ || @)",        "(@ / 10)",  "(@ % -7)", "(@ / 16)",  "(@ / (@ | 1))",
      "(@ % (@ | 1))",   "(@ << 3)",  "(@ >> 1)", "(@ >> 17)", "(@ << (y & 15))",
      "(@ >> (y & 15))", "min(@, @)", "abs(@)",   "~(@)",      "!(@)",
      "popcount(@)",     "clz(@)",    "ctz(@)",   "signed(@)", "unsigned(@)",
      "(@ ? @ : @)"};
  for (const char *at = depth ? PICK(random, shapes) : PICK(random, leaves); *at; at++)
    if (*at == '@')
      add_formula(random, random_below(random, depth), text);
    else
      text_add(text, "%c", *at);
}

static uint32_t rounds(uint32_t usual) {
  const char *factor = getenv("C8OPT_COMPILE_ROUNDS");
  return usual * (factor ? (uint32_t)strtoul(factor, NULL, 10) : 1);
}

START_TEST(random_formulas_compile_on_every_machine) {
  const Machine *machine = machine_at((uint32_t)_i);
  const int64_t most = word_mask(machine->bits);
  const int64_t least = machine->is_signed ? -most / 2 - 1 : 0;
  const int64_t ranges[][2] = {{0, most}, {0, 9}, {1, 200}, {least, most / 2}, {least % 100, 100}};
  // Without multiplication, wide values take hundreds of thousands of steps.
  bool multiplies = false;
  for (uint32_t row = 0; row < machine->op_count; row++)
    multiplies |= machine->ops[row].prim == PRIM_MUL;
  Random random = {(uint64_t)_i};
  const uint32_t count = rounds(multiplies ? 25 : 8);
  uint32_t made = 0;
  for (uint32_t i = 0; i < count; i++) {
    Text text = {0};
    text_add(&text, "{\"inputs\": [");
    for (uint32_t k = 0; k < 2; k++) {
      const int64_t *range = multiplies ? PICK(&random, ranges) : ranges[1 + k];
      text_add(&text, "%s{\"name\": \"%c\", \"min\": %ld, \"max\": %ld}", k ? ", " : "", "xy"[k],
               range[0], range[1]);
    }
    text_add(&text, "], \"outputs\": [\"");
    add_formula(&random, multiplies ? 3 : 1, &text);
    text_add(&text, "\"]}");
    made += check_plain_variant(text.bytes,
                                &(SpecOverrides){.isa = machine->name, .rules = machine->rules});
    text_free(&text);
  }
  ck_assert_uint_ge(made, count * 7 / 8);
}
END_TEST

static const struct {
  const char *isa;
  RandomModelStyle style;
} model_styles[] = {
    {"cosmo8", {5, -20, 20, .narrow_types = true}},
    {"cosmo8", {3, .low = -1000, .high = 1000}},
    {"synacor", {4, 0, 30, .narrow_types = true}},
    {"nebula", {3, .low = -100, .high = 100}},
    {"sphinx", {3, -20, 20, .fixed_traffic = true, .narrow_types = true}},
    {"risa", {1, 0, 9, .fixed_traffic = true, .narrow_types = true}},
};

START_TEST(random_models_compile) {
  Random random = {(uint64_t)_i};
  const uint32_t count = rounds(5);
  uint32_t made = 0;
  for (uint32_t i = 0; i < count; i++) {
    Text text = {0};
    random_model(&random, &model_styles[_i].style, &text);
    made += check_plain_variant(text.bytes, &(SpecOverrides){.isa = model_styles[_i].isa});
    text_free(&text);
  }
  ck_assert_uint_ge(made, count / 2);
}
END_TEST

#define READ_LIST "int n = input(1, 12), a[12]; for (int i = 0; i < n; i++) a[i] = input(0, 99);"
enum { MEMORY = 1U << OP_LOAD | 1U << OP_STORE, STACK = 1U << OP_PUSH | 1U << OP_CALL };

// The shortest variant has at most `length` instructions, and no kind of row in `without`.
static const struct {
  const char *isa, *text;
  uint32_t length, without;
} shapes[] = {
    {"cosmo8",
     "int main(void) {" READ_LIST "int m = a[0];"
     "for (int i = 1; i < n; i++) m = max(m, a[i]); output(m); }",
     9, MEMORY | STACK},
    {"cosmo8", "int main(void) {" READ_LIST "for (int i = n - 1; i >= 0; i--) output(a[i]); }", 10,
     MEMORY},
    {"cosmo8",
     "int main(void) {" READ_LIST "for (int i = 1; i < n; i++) output(a[i] - a[i - 1]); }", 10,
     MEMORY | STACK},
    {"cosmo8", // looks two elements back
     "int main(void) {" READ_LIST "for (int i = 2; i < n; i++) output(a[i] ^ a[i - 2]); }", 14,
     MEMORY | STACK},
    {"cosmo8", // starts anew at each greater element
     "int main(void) {" READ_LIST
     "int m = 0, c = 0; for (int i = 0; i < n; i++) if (a[i] > m) m = a[i];"
     "for (int i = 0; i < n; i++) if (a[i] == m) c += i; output(c); }",
     16, MEMORY | STACK},
    {"cosmo8", // pairs each with the earlier ones
     "int main(void) {" READ_LIST "int c = 0; for (int i = 0; i < n; i++)"
     "for (int j = i + 1; j < n; j++) c += a[i] > a[j]; output(c); }",
     19, 0},
    {"cosmo8", // a table in place of a search
     "int main(void) {" READ_LIST "int x = input(0, 99), c = 0;"
     "for (int i = 0; i < n; i++) if (a[i] == x) c++; output(c); }",
     11, 0},
    {"cosmo8", // a log in place of an array that does not fit
     "int main(void) { int count[1000] = {0};"
     "for (int n = input(1, 9); n > 0; n--) output(count[input(0, 999)]++); }",
     24, 0},
    {"cosmo8", // or bits
     "int main(void) { bool seen[1000] = {0}; int k = input(1, 9);"
     "for (int i = 0; i < 999; i += k) seen[i] = true; output(seen[input(0, 999)]); }",
     24, 0},
    {"cosmo8", // running totals
     "int main(void) {" READ_LIST
     "int s = 0, k = input(0, n); for (int i = 0; i < k; i++) s += a[i];"
     "output(s); }",
     11, 0},
    {"cosmo8", // another sort
     "int main(void) {" READ_LIST "for (int i = 0; i < n; i++) for (int j = 1; j < n; j++)"
     "if (a[j - 1] > a[j]) { int t = a[j]; a[j] = a[j - 1]; a[j - 1] = t; }"
     "for (int i = 0; i < n; i++) output(a[i]); }",
     22, 0},
    {"cosmo8", // a table that is one list
     "int main(void) { int r = input(1, 3), c = input(1, 3), m[3][3];"
     "for (int i = 0; i < r; i++) for (int j = 0; j < c; j++) m[i][j] = input(0, 9);"
     "output(m[r - 1][0]); }",
     13, 0},
    {"cosmo8", // results are written as they are made
     "int main(void) {" READ_LIST
     "int b[24]; for (int i = 0; i < n; i++) b[2 * i] = b[2 * i + 1] = a[i];"
     "for (int i = 0; i < 2 * n; i++) output(b[i]); }",
     7, MEMORY | STACK},
    {"cosmo8", // a product in place of a quotient
     "int main(void) { int a = input(0, 99), b = input(1, 9); if (input(0, 99) > a / b) output(a); "
     "}",
     9, 0},
    {"cosmo8", // its division ends in time only with three steps a round
     "int main(void) { int a = input(0, 30000), b = input(1, 9); output(a / b); }", 9, 0},
    {"cosmo8",
     "int main(void) { int a[9], n = 0, v, s = 0;"
     "while ((v = input(0, 9))) { assume(n < 8); a[n++] = v; }"
     "for (int i = 0; i < n; i++) s += a[i]; output(s); }",
     7, MEMORY | STACK},
    {"cosmo8",
     "int f(int n) { return n < 2 ? 1 : n * f(n - 1); } int main(void) { output(f(input(1, 7))); }",
     7, MEMORY | STACK},
    {"cosmo8",
     "void h(int n, int a, int b) { if (n) { h(n - 1, a, 6 - a - b); output(a); h(n - 1, 6 - a - "
     "b, b); } }"
     "int main(void) { h(input(1, 4), 1, 3); }",
     26, MEMORY},
    {"synacor",
     "int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); } int main(void) { output(f(input(0, "
     "8))); }",
     22, MEMORY},
    {"cosmo8",
     "int main(void) { uint32_t h = 5381; for (int n = input(1, 6); n--;) h = h * 33 + input(0, "
     "255);"
     "output(h >> 16); }",
     26, MEMORY | STACK},
    {"cosmo8", "int main(void) { int a = input(-300, 300), b = input(1, 9); output(a / b); }", 16,
     MEMORY},
    {"sphinx", "const int days[] = {31, 28, 31, 30}; int main(void) { output(days[input(0, 3)]); }",
     14, 0},
    {"cosmo8",
     "{\"inputs\": [{\"name\": \"x\", \"at\": \"R1\"}], \"search\": {\"registers\": 3},"
     "\"outputs\": [{\"value\": \"(x + 1) * (x ^ 5)\", \"at\": \"R0\"}], \"preserve\": [\"R1\", "
     "\"R2\", \"R3\","
     "\"R4\", \"R5\", \"R6\", \"R7\"]}",
     5, MEMORY},
    {"cosmo8",
     "{\"inputs\": [\"a\", \"b\", \"c\"], \"outputs\": [\"a * b + c\", \"a - b - c\"],"
     "\"search\": {\"registers\": 2}}",
     22, STACK},
};

START_TEST(gives_the_short_shape) {
  CompileTrial trial;
  Code code;
  open_trial(&trial, shapes[_i].text, &(SpecOverrides){.isa = shapes[_i].isa});
  const Machine *machine = trial.goal.contract.machine;
  ck_assert_msg(compile(&trial, 40, &code), "%s", compiler_failure(trial.compiler));
  bool fits = code_length(machine, &code) <= shapes[_i].length;
  for (uint32_t i = 0; i < code.count; i++)
    fits &= !op_is_among(&machine->ops[code.at[i].op], shapes[_i].without);
  Text text = {0};
  machine->print(machine, &code, NULL, &text);
  ck_assert_msg(fits, "%u instructions:\n%s", code_length(machine, &code), text.bytes);
  text_free(&text);
  close_trial(&trial);
}
END_TEST

START_TEST(a_sum_of_like_terms_can_be_a_loop) {
  CompileTrial trial;
  Code code;
  open_trial(&trial,
             "int main(void) { int a[12]; for (int i = 0; i < 12; i++) a[i] = input(0, 99);"
             "output(a[0] * a[11] + a[1] * a[10] + a[2] * a[9] + a[3] * a[8] + a[4] * a[7] + a[5] "
             "* a[6]); }",
             &(SpecOverrides){.isa = "cosmo8"});
  ck_assert(compile(&trial, 40, &code));
  ck_assert_uint_le(code.count, 17);
  close_trial(&trial);
}
END_TEST

static const char *const branching_models[] = {
    "int main(void) { int a = input(-99, 99), b = input(0, 9);"
    "if (a < 0) output(-a); else if (b && a % b == 1) output(7); else output(b); }",
    "int f(int x) { if (x > 50) return 50; return x; } int main(void) { int m = 0;"
    "for (int i = 0; i < 3; i++) { int v = f(input(0, 99)); if (v > m) m = v; } output(m); }",
    "int main(void) { int a = input(0, 99), b = input(0, 99);"
    "if (a > b) { int t = a; a = b; b = t; } output(a); output(b); }",
};

START_TEST(branches_become_arithmetic) {
  CompileTrial trial;
  Code code;
  open_trial(&trial, branching_models[_i], &(SpecOverrides){.straight_line = "true"});
  ck_assert_msg(compile(&trial, 2, &code), "%s", compiler_failure(trial.compiler));
  ck_assert(!code_jumps(trial.goal.contract.machine, &code));
  close_trial(&trial);
}
END_TEST

static const struct {
  const char *isa, *text, *reason;
} refusals[] = {
    {"cosmo8",
     "int a[300]; int main(void) { for (int i = 0; i < 300; i++) a[i] = i * i; output(a[input(0, "
     "299)]); }",
     "do not fit the machine's memory"},
    {"risa",
     "int f(int n) { return n < 2 ? n : f(n - 1) - f(n - 2); } int main(void) { output(f(input(0, "
     "6))); }",
     "no load from a computed address"},
    {"cosmo8",
     "{\"inputs\": [\"x\"], \"outputs\": [\"x + 12345\"], \"search\": {\"constants\": [1]}}",
     "constant"},
};

START_TEST(says_why_it_cannot) {
  CompileTrial trial;
  Code code;
  open_trial(&trial, refusals[_i].text, &(SpecOverrides){.isa = refusals[_i].isa});
  ck_assert(!compile(&trial, 3, &code));
  const char *failure = compiler_failure(trial.compiler);
  ck_assert_msg(strstr(failure, refusals[_i].reason), "%s", failure);
  close_trial(&trial);
}
END_TEST

SUITE(compile) {
  for (int32_t i = 0; machine_at((uint32_t)i); i++)
    tcase_add_loop_test(tests, random_formulas_compile_on_every_machine, i, i + 1);
  tcase_add_loop_test(tests, random_models_compile, 0, (int32_t)COUNT_OF(model_styles));
  tcase_add_loop_test(tests, gives_the_short_shape, 0, (int32_t)COUNT_OF(shapes));
  tcase_add_test(tests, a_sum_of_like_terms_can_be_a_loop);
  tcase_add_loop_test(tests, branches_become_arithmetic, 0, (int32_t)COUNT_OF(branching_models));
  tcase_add_loop_test(tests, says_why_it_cannot, 0, (int32_t)COUNT_OF(refusals));
}
