// Stores each term once, and knows its value or its bounds.
#include "verify/terms/term.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>

static uint64_t hash_node(const TermNode *node) {
  const uint64_t first = (node->value + node->operands[2]) * 0x9e3779b97f4a7c15U;
  const uint64_t second = ((uint64_t)node->operands[0] << 36 ^ (uint64_t)node->operands[1] << 12 ^
                           (uint64_t)node->kind << 7 ^ node->width) *
                          0xbf58476d1ce4e5b9U;
  return ((first ^ first >> 32) + (second ^ second >> 29)) * 0x94d049bb133111ebU >> 32;
}

static inline Term *find_slot(const Terms *terms, const TermNode *key) {
  for (size_t slot = hash_node(key);; slot++) {
    Term *entry = &terms->table[slot & (terms->table_size - 1)];
    const TermNode *node = &terms->items[*entry];
    if (!*entry || (node->kind == key->kind && node->width == key->width &&
                    node->value == key->value && node->operands[0] == key->operands[0] &&
                    node->operands[1] == key->operands[1] && node->operands[2] == key->operands[2]))
      return entry;
  }
}

static inline Term intern(Terms *terms, TermNode node) {
  if (terms->count * 2 >= terms->table_size) {
    free(terms->table);
    terms->table_size = terms->table_size ? terms->table_size * 4 : 256;
    terms->table = alloc_zeroed(terms->table_size, sizeof *terms->table);
    for (Term term = TERM_FIRST_MEMORY + 1; term < terms->count; term++)
      *find_slot(terms, &terms->items[term]) = term;
  }
  Term *entry = find_slot(terms, &node);
  if (!*entry) {
    *entry = (Term)terms->count;
    LIST_PUSH(terms, node);
  }
  return *entry;
}

void terms_init(Terms *terms) {
  *terms = (Terms){0};
  LIST_PUSH(terms, ((TermNode){.kind = TERM_CONSTANT, .width = 1}));
  LIST_PUSH(terms, ((TermNode){.kind = TERM_CONSTANT, .width = 1, .value = 1}));
  LIST_PUSH(terms, ((TermNode){.kind = TERM_CONSTANT}));
}

void terms_free(Terms *terms) {
  free(terms->items);
  free(terms->table);
  free(terms->variables.items);
}

// The table is always filled in the terms' order, so no search passes over a later term's entry.
void terms_truncate(Terms *terms, size_t count) {
  while (terms->count > count) {
    const TermNode node = terms->items[terms->count - 1];
    *find_slot(terms, &node) = 0;
    terms->variables.count -= node.kind == TERM_VARIABLE;
    terms->count--;
  }
}

static uint64_t divide_signed(int64_t x, int64_t y, bool remainder) {
  if (y == 0)
    return remainder ? (uint64_t)x : x < 0 ? 1 : UINT64_MAX;
  if (y == -1)
    return remainder ? 0 : -(uint64_t)x;
  return (uint64_t)(remainder ? x % y : x / y);
}

static uint64_t apply_uncut(TermKind kind, uint32_t from, uint64_t a, uint64_t b, uint64_t c) {
  const int64_t x = width_signed(a, from);
  const int64_t y = width_signed(b, from);
  switch (kind) {
  case TERM_NOT: return ~a;
  case TERM_SIGN_EXTEND: return (uint64_t)x;
  case TERM_ADD: return a + b;
  case TERM_MUL: return a * b;
  case TERM_AND: return a & b;
  case TERM_OR: return a | b;
  case TERM_XOR: return a ^ b;
  case TERM_EQ: return a == b;
  case TERM_SUB: return a - b;
  case TERM_SHL: return b < from ? a << b : 0;
  case TERM_LSHR: return b < from ? a >> b : 0;
  case TERM_ASHR: return (uint64_t)(x >> (b < from ? b : from - 1));
  case TERM_UDIV: return b ? a / b : UINT64_MAX;
  case TERM_UREM: return b ? a % b : a;
  case TERM_SDIV: return divide_signed(x, y, false);
  case TERM_SREM: return divide_signed(x, y, true);
  case TERM_ULT: return a < b;
  case TERM_SLT: return x < y;
  case TERM_ITE: return a ? b : c;
  default: return a;
  }
}

uint64_t term_apply(TermKind kind, uint32_t width, uint32_t from, uint64_t a, uint64_t b,
                    uint64_t c) {
  return apply_uncut(kind, from, a, b, c) & width_mask(width);
}

void terms_evaluate(const Terms *terms, const uint64_t *variables, uint64_t *values) {
  for (Term term = 0; term < terms->count; term++) {
    const TermNode *node = &terms->items[term];
    const Term *from = node->operands;
    if (node->kind == TERM_CONSTANT || node->width == 0)
      values[term] = node->value;
    else if (node->kind == TERM_VARIABLE)
      values[term] = variables[node->value];
    else
      values[term] = term_apply(node->kind, node->width, term_width(terms, from[0]),
                                values[from[0]], values[from[1]], values[from[2]]);
  }
}

TermList terms_cone(const Terms *terms, const Term *roots, size_t count) {
  bool *needed = alloc_zeroed(terms->count, sizeof *needed);
  for (size_t i = 0; i < count; i++)
    needed[roots[i]] = true;
  for (size_t term = terms->count; term-- > 0;)
    for (uint32_t i = 0; needed[term] && i < term_operand_count(terms->items[term].kind); i++)
      needed[terms->items[term].operands[i]] = true;
  TermList cone = {0};
  for (Term term = 0; term < terms->count; term++)
    if (needed[term])
      LIST_PUSH(&cone, term);
  free(needed);
  return cone;
}

Term term_import(Terms *to, const Terms *from, Term root, const Term *variables) {
  TermList cone = terms_cone(from, &root, 1);
  Term *built = alloc_zeroed(from->count, sizeof *built);
  for (size_t i = 0; i < cone.count; i++) {
    const TermNode node = term_node(from, cone.items[i]);
    const Term *old = node.operands;
    built[cone.items[i]] =
        node.kind == TERM_CONSTANT   ? term_constant(to, node.width, (int64_t)node.value)
        : node.kind == TERM_VARIABLE ? variables[node.value]
                                     : term_exactly(to, (TermKind)node.kind, node.width,
                                                    built[old[0]], built[old[1]], built[old[2]]);
  }
  const Term result = built[root];
  free(built);
  free(cone.items);
  return result;
}

Term term_constant(Terms *terms, uint32_t width, int64_t value) {
  if (width == 1)
    return (Term)(value & 1);
  const uint64_t cut = (uint64_t)value & width_mask(width);
  const int64_t exact = width_signed(cut, width);
  return intern(terms, (TermNode){.kind = TERM_CONSTANT,
                                  .width = (uint8_t)width,
                                  .value = cut,
                                  .low = exact,
                                  .high = exact});
}

Term term_variable(Terms *terms, uint32_t width, int64_t low, int64_t high, const char *name) {
  if (width > 1 && low == high)
    return term_constant(terms, width, low);
  TermVariable variable = {.term = intern(terms, (TermNode){.kind = TERM_VARIABLE,
                                                            .width = (uint8_t)width,
                                                            .value = terms->variables.count,
                                                            .low = low,
                                                            .high = high})};
  snprintf(variable.name, sizeof variable.name, "%s", name);
  LIST_PUSH(&terms->variables, variable);
  return variable.term;
}

typedef struct {
  Exact low, high;
} ExactBounds;

static ExactBounds hull(Exact a, Exact b, Exact c, Exact d) {
  const ExactBounds first = a < b ? (ExactBounds){a, b} : (ExactBounds){b, a};
  const ExactBounds second = c < d ? (ExactBounds){c, d} : (ExactBounds){d, c};
  return (ExactBounds){first.low < second.low ? first.low : second.low,
                       first.high > second.high ? first.high : second.high};
}

static Exact all_ones_above(int64_t value) {
  return value > 0 ? UINT64_MAX >> __builtin_clzll((uint64_t)value) : 0;
}

// Bounds of the result before it is cut to its width.
static ExactBounds exact_bounds(const Terms *terms, const TermNode *node) {
  const ExactBounds unknown = {(Exact)INT64_MIN - 1, (Exact)INT64_MAX + 1};
  const TermNode a = term_node(terms, node->operands[0]);
  const TermNode b = term_node(terms, node->operands[1]);
  const TermNode c = term_node(terms, node->operands[2]);
  const Exact low = a.low;
  const Exact high = a.high;
  const bool fixed_shift = b.kind == TERM_CONSTANT && b.value < node->width;
  switch ((TermKind)node->kind) {
  case TERM_NOT: return (ExactBounds){~high, ~low};
  case TERM_ZERO_EXTEND:
    return low >= 0 ? (ExactBounds){low, high} : (ExactBounds){0, width_mask(a.width)};
  case TERM_SIGN_EXTEND:
  case TERM_TRUNCATE: return (ExactBounds){low, high};
  case TERM_ADD: return (ExactBounds){low + b.low, high + b.high};
  case TERM_SUB: return (ExactBounds){low - b.high, high - b.low};
  case TERM_MUL: return hull(low * b.low, low * b.high, high * b.low, high * b.high);
  case TERM_AND:
    if (low >= 0 && (b.low < 0 || high < b.high))
      return (ExactBounds){0, high};
    return b.low >= 0 ? (ExactBounds){0, b.high} : unknown;
  case TERM_OR:
  case TERM_XOR:
    return low >= 0 && b.low >= 0 ? (ExactBounds){0, all_ones_above(a.high | b.high)} : unknown;
  case TERM_SHL:
    return fixed_shift ? (ExactBounds){low * ((Exact)1 << b.value), high * ((Exact)1 << b.value)}
                       : unknown;
  case TERM_LSHR:
    if (low >= 0)
      return fixed_shift ? (ExactBounds){low >> b.value, high >> b.value} : (ExactBounds){0, high};
    return fixed_shift ? (ExactBounds){0, width_mask(a.width) >> b.value} : unknown;
  case TERM_SREM:
  case TERM_UREM:
    if (b.low <= 0)
      return unknown;
    return (ExactBounds){low >= 0 || node->kind == TERM_UREM ? 0 : 1 - b.high, b.high - 1};
  case TERM_ITE: return hull(b.low, b.high, c.low, c.high);
  default: return unknown;
  }
}

Term term_exactly(Terms *terms, TermKind kind, uint32_t width, Term a, Term b, Term c) {
  TermNode node = {.kind = (uint8_t)kind, .width = (uint8_t)width, .operands = {a, b, c}};
  if (width <= 1)
    return intern(terms, node);
  const ExactBounds bounds = exact_bounds(terms, &node);
  const int64_t top = (int64_t)(width_mask(width) >> 1);
  node.wraps = bounds.low < -top - 1 || bounds.high > top;
  node.low = node.wraps ? -top - 1 : (int64_t)bounds.low;
  node.high = node.wraps ? top : (int64_t)bounds.high;
  return node.low == node.high ? term_constant(terms, width, node.low) : intern(terms, node);
}
