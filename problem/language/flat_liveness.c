// Which cells a run may still use at each operation, and whether it may still read input. The
// latter is kept as the liveness of cell 0, whose constant needs no bit of its own.
#include "base/alloc.h"
#include "problem/language/flat.h"

#include <stdlib.h>

// In a huge model only cells below 64 are followed, and the others count as always live.
enum { MOST_WORDS = 1 << 18 };

static uint64_t *live_at(const FlatCode *code, size_t at) {
  return &code->live[at * code->live_words];
}

bool flat_is_live(const FlatCode *code, uint32_t at, uint32_t cell) {
  return !code->cells[cell].is_constant &&
         (cell / 64 >= code->live_words || live_at(code, at)[cell / 64] >> cell % 64 & 1);
}

bool flat_may_read(const FlatCode *code, uint32_t at) {
  return *live_at(code, at) & 1;
}

static bool join(const FlatCode *code, uint64_t *into, const uint64_t *from) {
  uint64_t added = 0;
  for (size_t i = 0; i < code->live_words; i++) {
    added |= from[i] & ~into[i];
    into[i] |= from[i];
  }
  return added != 0;
}

static void mark(const FlatCode *code, uint64_t *set, uint32_t cell, bool live) {
  if (cell && cell / 64 < code->live_words)
    set[cell / 64] = (set[cell / 64] & ~(UINT64_C(1) << cell % 64)) | (uint64_t)live << cell % 64;
}

// A return leads to the operation after every call of its function. What a FLAT_SAVE keeps is live
// if it is so after the FLAT_RESTORE.
static void find_live_after(const FlatCode *code, size_t at, uint64_t *live) {
  const FlatOp *op = &code->items[at];
  const FlatKind kind = op->kind;
  if (kind == FLAT_JUMP || kind == FLAT_BRANCH || kind == FLAT_LOOP || kind == FLAT_CALL)
    join(code, live, live_at(code, op->target));
  if (kind != FLAT_JUMP && kind != FLAT_LOOP && kind != FLAT_CALL && kind != FLAT_RETURN &&
      kind != FLAT_REJECT && kind != FLAT_END)
    join(code, live, live_at(code, at + 1));
  for (size_t i = 0; kind == FLAT_RETURN && i < code->count; i++)
    if (code->items[i].kind == FLAT_CALL && code->items[i].target == op->target)
      join(code, live, live_at(code, i + 1));
  while (kind == FLAT_SAVE && code->items[at].kind != FLAT_RESTORE)
    at++;
  if (kind == FLAT_SAVE)
    join(code, live, live_at(code, at));
}

void flat_find_liveness(FlatCode *code) {
  const size_t words = code->scalar_count / 64 + 1;
  code->live_words = words * code->count <= MOST_WORDS ? words : 1;
  code->live = alloc_zeroed((code->count + 1) * code->live_words, sizeof *code->live);
  uint64_t *live = live_at(code, code->count);
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t at = code->count; at-- > 0;) {
      const FlatOp *op = &code->items[at];
      for (size_t i = 0; i < code->live_words; i++)
        live[i] = 0;
      find_live_after(code, at, live);
      if (flat_writes(op) || op->kind == FLAT_STORE)
        mark(code, live, op->dst, op->kind == FLAT_STORE);
      if (op->kind != FLAT_SAVE && op->kind != FLAT_RESTORE)
        mark(code, live, op->a, true);
      mark(code, live, op->b, true);
      mark(code, live, op->c, true);
      *live |= op->kind == FLAT_INPUT;
      changed |= join(code, live_at(code, at), live);
    }
  }
}
