#include "verify/terms/smt.h"

#include <ctype.h>
#include <inttypes.h>

typedef struct {
  const Terms *terms;
  bool integers;
  Text *text;
} SmtWriter;

static bool node_is_linear(const Terms *terms, TermNode node) {
  switch ((TermKind)node.kind) {
  case TERM_AND:
  case TERM_OR:
  case TERM_XOR: return node.width == 1;
  case TERM_MUL: return !node.wraps && term_is_constant(terms, node.operands[1]);
  case TERM_TRUNCATE: return !node.wraps;
  default: return node.kind < TERM_SHL || node.kind > TERM_SREM;
  }
}

bool smt_is_linear(const Terms *terms, const TermList *cone) {
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    if (node.width >= 63 || !node_is_linear(terms, node))
      return false;
  }
  return true;
}

// Integers pay where many values are compared.
SmtForm smt_best_form(const Terms *terms, const TermList *cone) {
  size_t variables = 0;
  size_t comparisons = 0;
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    variables += node.kind == TERM_VARIABLE && node.width > 1;
    comparisons += node.kind == TERM_EQ || node.kind == TERM_SLT || node.kind == TERM_ULT;
  }
  return variables >= 3 && comparisons + 1 >= variables && smt_is_linear(terms, cone) ? SMT_INTEGERS
                                                                                      : SMT_BITS;
}

void smt_write_variable(const Terms *terms, Term variable, Text *text) {
  const uint64_t number = term_node(terms, variable).value;
  text_add(text, "v%" PRIu64 "_", number);
  for (const char *letter = terms->variables.items[number].name; *letter; letter++)
    text_add_bytes(text, *letter > 0 && isalnum(*letter) ? letter : "_", 1);
}

static void write_number(const SmtWriter *writer, uint32_t width, int64_t value) {
  if (!writer->integers)
    text_add(writer->text, "(_ bv%" PRIu64 " %u)", (uint64_t)value & width_mask(width), width);
  else if (value < 0)
    text_add(writer->text, "(- %" PRIu64 ")", -(uint64_t)value);
  else
    text_add(writer->text, "%" PRId64, value);
}

static void write_name(const SmtWriter *writer, Term term) {
  const TermNode node = term_node(writer->terms, term);
  if (term <= TERM_TRUE)
    text_add(writer->text, term ? "true" : "false");
  else if (node.kind == TERM_CONSTANT)
    write_number(writer, node.width, node.low);
  else if (node.kind == TERM_VARIABLE)
    smt_write_variable(writer->terms, term, writer->text);
  else
    text_add(writer->text, "t%u", term);
}

// In a pattern A, B and C are the operands. With the width of A, M is the number of words, H the
// highest and L the lowest. D is by how much the result is wider, and T its top bit.
static void write_pattern(const SmtWriter *writer, TermNode node, const char *pattern) {
  const uint32_t from = term_width(writer->terms, node.operands[0]);
  const int64_t highest = (int64_t)(width_mask(from) >> 1);
  for (; *pattern; pattern++) {
    switch (*pattern) {
    case 'A':
    case 'B':
    case 'C': write_name(writer, node.operands[*pattern - 'A']); break;
    case 'M': write_number(writer, from, 2 * (highest + 1)); break;
    case 'H': write_number(writer, from, highest); break;
    case 'L': write_number(writer, from, -highest - 1); break;
    case 'D': text_add(writer->text, "%u", node.width - from); break;
    case 'T': text_add(writer->text, "%u", node.width - 1U); break;
    default: text_add_bytes(writer->text, pattern, 1);
    }
  }
}

#define WRAPPED(exact) "(let ((s " exact ")) (ite (> s H) (- s M) (ite (< s L) (+ s M) s)))"

static const struct {
  const char *truths, *bits, *integers, *wrapping_integers;
} patterns[TERM_STORE] = {
    [TERM_NOT] = {"(not A)", "(bvnot A)", "(- (- 1) A)", NULL},
    [TERM_ZERO_EXTEND] = {NULL, "((_ zero_extend D) A)", "(ite (< A 0) (+ A M) A)", NULL},
    [TERM_SIGN_EXTEND] = {NULL, "((_ sign_extend D) A)", "A", NULL},
    [TERM_TRUNCATE] = {NULL, "((_ extract T 0) A)", "A", NULL},
    [TERM_ADD] = {NULL, "(bvadd A B)", "(+ A B)", WRAPPED("(+ A B)")},
    [TERM_SUB] = {NULL, "(bvsub A B)", "(- A B)", WRAPPED("(- A B)")},
    [TERM_MUL] = {NULL, "(bvmul A B)", "(* B A)", NULL},
    [TERM_AND] = {"(and A B)", "(bvand A B)", NULL, NULL},
    [TERM_OR] = {"(or A B)", "(bvor A B)", NULL, NULL},
    [TERM_XOR] = {"(xor A B)", "(bvxor A B)", NULL, NULL},
    [TERM_EQ] = {"(= A B)", NULL, NULL, NULL},
    [TERM_SHL] = {NULL, "(bvshl A B)", NULL, NULL},
    [TERM_LSHR] = {NULL, "(bvlshr A B)", NULL, NULL},
    [TERM_ASHR] = {NULL, "(bvashr A B)", NULL, NULL},
    [TERM_UDIV] = {NULL, "(bvudiv A B)", NULL, NULL},
    [TERM_UREM] = {NULL, "(bvurem A B)", NULL, NULL},
    [TERM_SDIV] = {NULL, "(bvsdiv A B)", NULL, NULL},
    [TERM_SREM] = {NULL, "(bvsrem A B)", NULL, NULL},
    [TERM_ULT] = {NULL, "(bvult A B)", "(ite (= (< A 0) (< B 0)) (< A B) (< B 0))", NULL},
    [TERM_SLT] = {NULL, "(bvslt A B)", "(< A B)", NULL},
    [TERM_ITE] = {"(ite A B C)", "(ite A B C)", "(ite A B C)", NULL},
};

static const char *pattern_of(const SmtWriter *writer, TermNode node) {
  if (node.width == 1 && patterns[node.kind].truths)
    return patterns[node.kind].truths;
  if (!writer->integers)
    return patterns[node.kind].bits;
  const char *wrapping = patterns[node.kind].wrapping_integers;
  return node.wraps && wrapping ? wrapping : patterns[node.kind].integers;
}

static void write_bound(const SmtWriter *writer, Term term, bool is_low) {
  const TermNode node = term_node(writer->terms, term);
  const int64_t highest = (int64_t)(width_mask(node.width) >> 1);
  if (!writer->integers && (is_low ? node.low == -highest - 1 : node.high == highest))
    return;
  text_add(writer->text, "(assert (%s ",
           writer->integers ? (is_low ? ">=" : "<=") : (is_low ? "bvsge" : "bvsle"));
  write_name(writer, term);
  text_add(writer->text, " ");
  write_number(writer, node.width, is_low ? node.low : node.high);
  text_add(writer->text, "))\n");
}

static void declare(const SmtWriter *writer, Term variable) {
  const uint32_t width = term_width(writer->terms, variable);
  text_add(writer->text, "(declare-fun ");
  write_name(writer, variable);
  if (width == 1) {
    text_add(writer->text, " () Bool)\n");
    return;
  }
  if (writer->integers)
    text_add(writer->text, " () Int)\n");
  else
    text_add(writer->text, " () (_ BitVec %u))\n", width);
  write_bound(writer, variable, true);
  write_bound(writer, variable, false);
}

void smt_write(const Terms *terms, const TermList *cone, SmtForm form, Text *text) {
  const SmtWriter writer = {terms, form == SMT_INTEGERS, text};
  for (size_t i = 0; i < cone->count; i++)
    if (term_node(terms, cone->items[i]).kind == TERM_VARIABLE)
      declare(&writer, cone->items[i]);
  size_t open = 1;
  text_add(text, "(assert\n");
  for (size_t i = 0; i < cone->count; i++) {
    const TermNode node = term_node(terms, cone->items[i]);
    if (node.kind <= TERM_VARIABLE)
      continue;
    text_add(text, " (let ((t%u ", cone->items[i]);
    write_pattern(&writer, node, pattern_of(&writer, node));
    text_add(text, "))\n");
    open++;
  }
  text_add(text, " ");
  write_name(&writer, cone->items[cone->count - 1]);
  while (open--)
    text_add(text, ")");
  text_add(text, "\n");
}

void smt_write_query(const Terms *terms, const TermList *cone, Text *text) {
  const SmtForm form = smt_best_form(terms, cone);
  // QF_LIA would do, but sends Z3 down a path that is far slower on these.
  text_add(text, "(set-logic %s)\n", form == SMT_BITS ? "QF_BV" : "QF_AUFLIA");
  smt_write(terms, cone, form, text);
  text_add(text, "(check-sat)\n");
}
