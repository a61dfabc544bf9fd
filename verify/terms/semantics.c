#include "verify/terms/semantics.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_LOAD_NESTING = 4000, MAX_LOADS = 1 << 21 };

static Term negative(Terms *terms, Term a) {
  return term_with(terms, TERM_SLT, a, 0);
}

static Term negated(Terms *terms, Term a) {
  return term_binary(terms, TERM_SUB, term_constant(terms, term_width(terms, a), 0), a);
}

static Term shifted(Terms *terms, TermKind kind, Term a, Term count) {
  const Term moved = term_binary(terms, kind, a, count);
  return term_ite(terms, negative(terms, count), a, moved);
}

static Term floored(Terms *terms, Term a, Term b, bool remainder) {
  const Term rest = term_binary(terms, TERM_SREM, a, b);
  const Term signs_differ = negative(terms, term_binary(terms, TERM_XOR, rest, b));
  const Term rounded_up = term_and(terms, term_nonzero(terms, rest), signs_differ);
  if (remainder)
    return term_ite(terms, rounded_up, term_binary(terms, TERM_ADD, rest, b), rest);
  const Term quotient = term_binary(terms, TERM_SDIV, a, b);
  return term_ite(terms, rounded_up, term_with(terms, TERM_ADD, quotient, -1), quotient);
}

static Term comparison(Terms *terms, Prim prim, Term a, Term b) {
  switch (prim) {
  case PRIM_EQ: return term_binary(terms, TERM_EQ, a, b);
  case PRIM_NE: return term_differ(terms, a, b);
  case PRIM_LT: return term_binary(terms, TERM_SLT, a, b);
  case PRIM_LE: return term_not(terms, term_binary(terms, TERM_SLT, b, a));
  case PRIM_GT: return term_binary(terms, TERM_SLT, b, a);
  case PRIM_GE: return term_not(terms, term_binary(terms, TERM_SLT, a, b));
  default: return term_binary(terms, TERM_ULT, b, a);
  }
}

Term term_prim(Terms *terms, Prim prim, Term a, Term b) {
  switch (prim) {
  case PRIM_MOVE: return a;
  case PRIM_NOT: return term_not(terms, a);
  case PRIM_NEG: return negated(terms, a);
  case PRIM_INC: return term_with(terms, TERM_ADD, a, 1);
  case PRIM_DEC: return term_with(terms, TERM_ADD, a, -1);
  case PRIM_ABS: {
    const Term below_zero = negative(terms, a);
    return term_ite(terms, below_zero, negated(terms, a), a);
  }
  case PRIM_ADD: return term_binary(terms, TERM_ADD, a, b);
  case PRIM_SUB: return term_binary(terms, TERM_SUB, a, b);
  case PRIM_MUL: return term_binary(terms, TERM_MUL, a, b);
  case PRIM_AND: return term_binary(terms, TERM_AND, a, b);
  case PRIM_OR: return term_binary(terms, TERM_OR, a, b);
  case PRIM_XOR: return term_binary(terms, TERM_XOR, a, b);
  case PRIM_SHL: return shifted(terms, TERM_SHL, a, b);
  case PRIM_SHR: return shifted(terms, TERM_LSHR, a, b);
  case PRIM_REM: return term_binary(terms, TERM_SREM, a, b);
  case PRIM_REM_UNSIGNED: return term_binary(terms, TERM_UREM, a, b);
  case PRIM_DIV: return term_binary(terms, TERM_SDIV, a, b);
  case PRIM_DIV_FLOOR: return floored(terms, a, b, false);
  case PRIM_MOD_FLOOR: return floored(terms, a, b, true);
  case PRIM_EQ:
  case PRIM_NE:
  case PRIM_LT:
  case PRIM_LE:
  case PRIM_GT:
  case PRIM_GE:
  case PRIM_GT_UNSIGNED:
    return term_from_truth(terms, comparison(terms, prim, a, b), term_width(terms, a));
  case PRIM_COUNT: break;
  }
  return a;
}

Term term_overflows(Terms *terms, Prim prim, Term a, Term b) {
  if (prim != PRIM_ABS && prim != PRIM_DIV)
    return TERM_FALSE;
  const Term lowest = term_with(terms, TERM_EQ, a, INT64_C(1) << (term_width(terms, a) - 1));
  return prim == PRIM_ABS ? lowest : term_and(terms, lowest, term_with(terms, TERM_EQ, b, -1));
}

static Term product_overflows(Terms *terms, Term a, Term b, bool is_signed) {
  const uint32_t wide = 2 * term_width(terms, a);
  const Term wide_a = term_resize(terms, a, wide, is_signed);
  const Term exact = term_binary(terms, TERM_MUL, wide_a, term_resize(terms, b, wide, is_signed));
  const Term cut = term_resize(terms, exact, wide / 2, is_signed);
  return term_differ(terms, exact, term_resize(terms, cut, wide, is_signed));
}

static Term last_bit_out(Terms *terms, TermKind kind, Term a, Term count) {
  const Term but_last = term_with(terms, TERM_ADD, count, -1);
  const Term moved = term_binary(terms, kind, a, but_last);
  const Term bit = kind == TERM_SHL ? negative(terms, moved)
                                    : term_nonzero(terms, term_with(terms, TERM_AND, moved, 1));
  return term_and(terms, term_with(terms, TERM_ULT, but_last, term_width(terms, a)), bit);
}

Term term_carry(Terms *terms, Carry carry, Term a, Term b) {
  switch (carry) {
  case CARRY_ADD: return term_binary(terms, TERM_ULT, term_binary(terms, TERM_ADD, a, b), a);
  case CARRY_BORROW: return term_binary(terms, TERM_ULT, a, b);
  case CARRY_MUL_UNSIGNED: return product_overflows(terms, a, b, false);
  case CARRY_MUL_SIGNED: return product_overflows(terms, a, b, true);
  case CARRY_SHL: return last_bit_out(terms, TERM_SHL, a, b);
  case CARRY_SHR: return last_bit_out(terms, TERM_LSHR, a, b);
  case CARRY_GREATER: return comparison(terms, PRIM_GT, a, b);
  case CARRY_GREATER_UNSIGNED: return comparison(terms, PRIM_GT_UNSIGNED, a, b);
  case CARRY_CLEAR:
  case CARRY_COUNT: break;
  }
  return TERM_FALSE;
}

static Term unknown_cell(Terms *terms, UnknownCells *cells, Term address) {
  size_t own = 0;
  while (own < cells->addresses.count && cells->addresses.items[own] != address)
    own++;
  if (own == cells->addresses.count) {
    const uint32_t width = term_width(terms, address);
    const int64_t top = (int64_t)(width_mask(width) >> 1);
    const Term value = term_variable(terms, width, -top - 1, top, "cell");
    LIST_PUSH(&cells->addresses, address);
    LIST_PUSH(&cells->values, value);
  }
  Term value = cells->values.items[own];
  while (own-- > 0)
    value = term_ite(terms, term_binary(terms, TERM_EQ, address, cells->addresses.items[own]),
                     cells->values.items[own], value);
  return value;
}

static Term first_value(SymbolicMemory *memory, Term address) {
  Terms *terms = memory->terms;
  const Program *program = memory->program;
  const uint32_t bits = program->machine->bits;
  Term value = memory->unknown ? unknown_cell(terms, memory->unknown, address)
                               : term_constant(terms, bits, 0);
  for (uint32_t i = 0; i < program->data_count; i++) {
    const Term here = term_with(terms, TERM_EQ, address, program->memory_first + i);
    if (here != TERM_FALSE)
      value = term_ite(terms, here, term_constant(terms, bits, program->data[i]), value);
  }
  return value;
}

typedef struct KnownLoad {
  uint64_t key; // 0 is empty
  Term value;
} KnownLoad;

static KnownLoad *find_loaded(const SymbolicMemory *memory, uint64_t key) {
  for (size_t slot = key * 0x9e3779b97f4a7c15U >> 32;; slot++) {
    KnownLoad *entry = &memory->loaded[slot & (memory->loaded_size - 1)];
    if (entry->key == key || !entry->key)
      return entry;
  }
}

static void remember(SymbolicMemory *memory, KnownLoad loaded) {
  if (++memory->loaded_count * 2 >= memory->loaded_size) {
    KnownLoad *old = memory->loaded;
    const size_t old_size = memory->loaded_size;
    memory->loaded_size = old_size ? old_size * 4 : 256;
    memory->loaded = alloc_zeroed(memory->loaded_size, sizeof *old);
    for (size_t i = 0; i < old_size; i++)
      if (old[i].key)
        *find_loaded(memory, old[i].key) = old[i];
    free(old);
  }
  *find_loaded(memory, loaded.key) = loaded;
}

static Term load(SymbolicMemory *memory, Term contents, Term address, uint32_t nesting) {
  Terms *terms = memory->terms;
  TermNode node = term_node(terms, contents);
  Term same = TERM_FALSE;
  while (node.kind == TERM_STORE &&
         (same = term_binary(terms, TERM_EQ, address, node.operands[1])) == TERM_FALSE) {
    contents = node.operands[0];
    node = term_node(terms, contents);
  }
  if (same == TERM_TRUE)
    return node.operands[2];
  const uint64_t key = (uint64_t)contents << 32 | address;
  if (memory->loaded && find_loaded(memory, key)->key)
    return find_loaded(memory, key)->value;
  memory->too_deep |= nesting > MAX_LOAD_NESTING || memory->loaded_count > MAX_LOADS;
  if (memory->too_deep)
    return address;
  Term value = 0;
  if (node.kind == TERM_STORE) {
    value = load(memory, node.operands[0], address, nesting + 1);
    value = term_ite(terms, same, node.operands[2], value);
  } else if (node.kind == TERM_ITE) {
    value = load(memory, node.operands[1], address, nesting + 1);
    value = term_ite(terms, node.operands[0], value,
                     load(memory, node.operands[2], address, nesting + 1));
  } else {
    value = first_value(memory, address);
  }
  remember(memory, (KnownLoad){key, value});
  return value;
}

Term memory_load(SymbolicMemory *memory, Term contents, Term address) {
  return load(memory, contents, address, 0);
}

Term memory_store(Terms *terms, Term contents, Term address, Term value) {
  return term_exactly(terms, TERM_STORE, 0, contents, address, value);
}

void memory_free(SymbolicMemory *memory) {
  free(memory->loaded);
}
