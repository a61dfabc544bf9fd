// Instructions with equal signatures must do the same thing, or the search would lose programs.
#include "base/alloc.h"
#include "search/space/identities.h"
#include "tests/support/random_code.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { REGISTERS = 2, STATES = 160 };

typedef struct {
  Signature signature;
  const Op *op;
  NormalTerm a, b;
} Entry;

typedef LIST_OF(Entry) Entries;

static int compare_entries(const void *left, const void *right) {
  return memcmp(left, right, sizeof(Signature));
}

// Bit 32 up holds the flags; a fault is all ones.
static uint64_t effect(const Entry *entry, const Word *state, uint32_t bits) {
  const Word a = entry->a < REGISTERS ? state[entry->a] : (Word)entry->a;
  const Word b = entry->b < REGISTERS ? state[entry->b] : (Word)entry->b;
  if (prim_faults(entry->op->prim, a, b, bits))
    return UINT64_MAX;
  const Word value = prim_apply(entry->op->prim, a, b, bits);
  const uint64_t flags = (value ? 0U : FLAG_Z) | (value >> (bits - 1) ? FLAG_N : 0U) |
                         (carry_apply(entry->op->carry, a, b, bits) ? FLAG_C : 0U);
  return flags << 32 | value;
}

static Entries list_entries(const Machine *machine, bool value_matters, uint32_t flags) {
  const int64_t lowest = INT64_C(1) << (machine->bits - 1);
  const int64_t constants[] = {0, 1, -1, 2, -2, 3, 4, 8, 15, 16, 17, 256, -256, lowest, lowest - 1};
  NormalTerm terms[REGISTERS + COUNT_OF(constants)] = {0, 1};
  for (size_t i = 0; i < COUNT_OF(constants); i++)
    terms[REGISTERS + i] = NORMAL_CONSTANT + word_cut(constants[i], machine->bits);
  Entries entries = {0};
  for (const Op *op = machine->ops; op < machine->ops + machine->op_count; op++) {
    if ((op->kind != OP_COMPUTE && op->kind != OP_BRANCH_IF) || (flags & ~(uint32_t)op->flags))
      continue;
    for (size_t i = 0; i < COUNT_OF(terms) * (op->b ? COUNT_OF(terms) : 1); i++) {
      Entry entry = {.op = op,
                     .a = terms[i % COUNT_OF(terms)],
                     .b = op->b ? terms[i / COUNT_OF(terms)] : NORMAL_CONSTANT};
      if (signature_of(op, entry.a, entry.b, machine->bits, value_matters, flags, &entry.signature))
        LIST_PUSH(&entries, entry);
    }
  }
  if (entries.count)
    qsort(entries.items, entries.count, sizeof *entries.items, compare_entries);
  return entries;
}

static uint32_t check_merges(const Machine *machine, bool value_matters, uint32_t flags) {
  const Entries entries = list_entries(machine, value_matters, flags);
  const uint64_t live =
      UINT64_C(1) << 63 | (uint64_t)flags << 32 | (value_matters ? UINT32_MAX : 0);
  Random random = {flags};
  uint32_t merges = 0;
  for (size_t i = 1; i < entries.count; i++) {
    const Entry *entry = &entries.items[i];
    if (compare_entries(entry - 1, entry) != 0)
      continue;
    merges++;
    for (uint32_t k = 0; k < STATES; k++) {
      const Word state[REGISTERS] = {random_word(&random, machine), random_word(&random, machine)};
      if ((effect(entry - 1, state, machine->bits) ^ effect(entry, state, machine->bits)) & live)
        ck_abort_msg("%s: %s %lx,%lx is not %s %lx,%lx on %x,%x", machine->name,
                     entry[-1].op->mnemonic, entry[-1].a, entry[-1].b, entry->op->mnemonic,
                     entry->a, entry->b, state[0], state[1]);
    }
  }
  free(entries.items);
  return merges;
}

START_TEST(equal_signatures_act_alike) {
  for (uint32_t i = 0; machine_at(i); i++) {
    ck_assert_uint_gt(check_merges(machine_at(i), true, 0), 50);
    for (uint32_t flags = 1; flags <= ALL_FLAGS; flags++) {
      check_merges(machine_at(i), false, flags);
      check_merges(machine_at(i), true, flags);
    }
  }
}
END_TEST

// The engine counts a program's length by its kinds alone.
START_TEST(searched_rows_of_one_kind_have_one_length) {
  for (uint32_t i = 0; machine_at(i); i++) {
    const Op *ops = machine_at(i)->ops;
    for (uint32_t row = 0; row < machine_at(i)->op_count; row++)
      for (uint32_t other = 0; other < row; other++)
        if (ops[row].kind == ops[other].kind && !ops[row].unsearched && !ops[other].unsearched)
          ck_assert_uint_eq(ops[row].extra_length, ops[other].extra_length);
  }
}
END_TEST

SUITE(flow_forms) {
  tcase_add_test(tests, equal_signatures_act_alike);
  tcase_add_test(tests, searched_rows_of_one_kind_have_one_length);
}
