// States a spec for a SyGuS solver, which so gets the same definition as c8opt: a formula over
// 64-bit integers, cut to the word.
#include "bench/bench.h"

#include <inttypes.h>
#include <stdlib.h>

// What each kind of node is, in terms of its operands a, b and c.
static const char *const meanings[] = {
    [EXPR_NEGATE] = "(bvneg a)",
    [EXPR_COMPLEMENT] = "(bvnot a)",
    [EXPR_NOT] = "(truth (= a zero))",
    [EXPR_MUL] = "(bvmul a b)",
    [EXPR_DIV] = "(bvsdiv a b)",
    [EXPR_REM] = "(bvsrem a b)",
    [EXPR_ADD] = "(bvadd a b)",
    [EXPR_SUB] = "(bvsub a b)",
    [EXPR_SHL] = "(bvshl a b)",
    [EXPR_SHR] = "(bvashr a b)",
    [EXPR_LT] = "(truth (bvslt a b))",
    [EXPR_LE] = "(truth (bvsle a b))",
    [EXPR_GT] = "(truth (bvsgt a b))",
    [EXPR_GE] = "(truth (bvsge a b))",
    [EXPR_EQ] = "(truth (= a b))",
    [EXPR_NE] = "(truth (distinct a b))",
    [EXPR_BIT_AND] = "(bvand a b)",
    [EXPR_BIT_XOR] = "(bvxor a b)",
    [EXPR_BIT_OR] = "(bvor a b)",
    [EXPR_AND] = "(truth (and (distinct a zero) (distinct b zero)))",
    [EXPR_OR] = "(truth (or (distinct a zero) (distinct b zero)))",
    [EXPR_CHOOSE] = "(ite (distinct a zero) b c)",
    [EXPR_ABS] = "(ite (bvslt a zero) (bvneg a) a)",
    [EXPR_MIN] = "(ite (bvslt a b) a b)",
    [EXPR_MAX] = "(ite (bvslt a b) b a)",
    [EXPR_POPCOUNT] = "(popcount a)",
    [EXPR_CLZ] = "(clz a)",
    [EXPR_CTZ] = "(ctz a)",
    [EXPR_SIGNED] = "((_ sign_extend 48) ((_ extract 15 0) a))",
    [EXPR_UNSIGNED] = "((_ zero_extend 48) ((_ extract 15 0) a))",
};

static const char *const operations[PRIM_COUNT] = {
    [PRIM_NOT] = "(bvnot W)",   [PRIM_ADD] = "(bvadd W W)", [PRIM_SUB] = "(bvsub W W)",
    [PRIM_MUL] = "(bvmul W W)", [PRIM_AND] = "(bvand W W)", [PRIM_OR] = "(bvor W W)",
    [PRIM_XOR] = "(bvxor W W)", [PRIM_SHL] = "(bvshl W W)", [PRIM_SHR] = "(bvlshr W W)",
    [PRIM_REM] = "(bvsrem W W)"};

enum { BITS = 16 };

static void add_bit_counts(Text *text) {
  text_add(text, "(define-fun popcount ((a Wide)) Wide (bvadd");
  for (uint32_t i = 0; i < BITS; i++)
    text_add(text, " ((_ zero_extend 63) ((_ extract %u %u) a))", i, i);
  text_add(text, "))\n");
  for (uint32_t leading = 0; leading < 2; leading++) {
    text_add(text, "(define-fun %s ((a Wide)) Wide", leading ? "clz" : "ctz");
    for (uint32_t i = 0; i < BITS; i++) {
      const uint32_t bit = leading ? BITS - 1 - i : i;
      text_add(text, " (ite (= ((_ extract %u %u) a) #b1) (_ bv%u 64)", bit, bit, i);
    }
    text_add(text, " (_ bv%d 64)%.*s)\n", BITS, BITS, "))))))))))))))))");
  }
}

static void add_input(const Spec *spec, uint32_t index, Text *text) {
  text_add(text, "((_ %s_extend 48) x%u)", spec->inputs[index].is_unsigned ? "zero" : "sign",
           index);
}

static void add_term(const Spec *spec, const Formula *formula, size_t index, Text *text) {
  const Expr *node = &formula->items[index];
  if (node->kind == EXPR_NUMBER) {
    text_add(text, "#x%016" PRIx64, (uint64_t)node->value);
  } else if (node->kind == EXPR_VARIABLE) {
    add_input(spec, (uint32_t)node->value, text);
  } else {
    text_add(text, "(let (");
    for (uint32_t i = 0; i < node->operand_count; i++) {
      text_add(text, "(%c ", 'a' + i);
      add_term(spec, formula, node->operands[i], text);
      text_add(text, ")");
    }
    text_add(text, ") %s)", meanings[node->kind]);
  }
}

static void add_grammar(const Spec *spec, Text *text) {
  const Machine *machine = spec->contract.machine;
  text_add(text, "(synth-fun f (");
  for (uint32_t i = 0; i < spec->input_count; i++)
    text_add(text, "(x%u Word)", i);
  text_add(text, ") Word ((W Word)) ((W Word (");
  for (uint32_t i = 0; i < spec->input_count; i++)
    text_add(text, "x%u ", i);
  Space space;
  space_from_spec(spec, &space);
  for (size_t i = 0; i < space.constants.count; i++)
    text_add(text, "#x%04x ", space.constants.items[i]);
  free(space.constants.items);
  for (const Op *op = machine->ops; op < machine->ops + machine->op_count; op++)
    if (op->kind == OP_COMPUTE && op->dst && operations[op->prim])
      text_add(text, "%s", operations[op->prim]);
  text_add(text, "))))\n");
}

static void add_constraint(const Spec *spec, Text *text) {
  const Formula *value = &spec->outputs[0].value;
  text_add(text, "(constraint (=> (and true true");
  for (uint32_t i = 0; i < spec->input_count; i++) {
    text_add(text, " (let ((a ");
    add_input(spec, i, text);
    text_add(text, ")) (and (bvsle #x%016" PRIx64 " a) (bvsle a #x%016" PRIx64 ")))",
             (uint64_t)spec->inputs[i].min, (uint64_t)spec->inputs[i].max);
  }
  if (spec->assume.count) {
    text_add(text, " (distinct zero ");
    add_term(spec, &spec->assume, spec->assume.count - 1, text);
    text_add(text, ")");
  }
  text_add(text, ")\n  (= (f");
  for (uint32_t i = 0; i < spec->input_count; i++)
    text_add(text, " x%u", i);
  text_add(text, ") ((_ extract 15 0) ");
  add_term(spec, value, value->count - 1, text);
  text_add(text, "))))\n");
}

bool sygus_write(const Spec *spec, Text *text) {
  bool fits = spec->has_formulas && spec->output_count == 1 && spec->input_count &&
              spec->contract.machine->bits == BITS;
  for (uint32_t i = 0; i < spec->input_count; i++)
    fits &= !spec->inputs[i].is_array;
  if (!fits)
    return false;
  text_add(text, "(set-logic BV)\n"
                 "(define-sort Word () (_ BitVec 16))\n"
                 "(define-sort Wide () (_ BitVec 64))\n"
                 "(define-fun zero () Wide (_ bv0 64))\n"
                 "(define-fun truth ((p Bool)) Wide (ite p (_ bv1 64) zero))\n");
  add_bit_counts(text);
  add_grammar(spec, text);
  for (uint32_t i = 0; i < spec->input_count; i++)
    text_add(text, "(declare-var x%u Word)\n", i);
  add_constraint(spec, text);
  text_add(text, "(check-synth)\n");
  return true;
}
