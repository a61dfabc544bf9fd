// An array that is larger than the machine's memory, such as a flag for each of a thousand values,
// may still hold little. Truth values are packed into words. Other arrays become a *log* of their
// stores, which a load searches from the newest back.
#include "search/compile/guesses/guesses.h"

#include <stdlib.h>

typedef struct {
  NumberRange indices, values;
} ArrayUse;

static ArrayUse use_of(const Ir *ir, const SiteProfile *profile, uint32_t array) {
  ArrayUse use = {{0, 0}, {0, 0}};
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    if (insn->array != array || (insn->kind != IR_LOAD && insn->kind != IR_STORE))
      continue;
    use.indices = range_union(use.indices, profile[i].a);
    use.values = range_union(use.values, profile[i].b);
  }
  return use;
}

// `per_word` is a power of two.
static void access_bit(Ir *ir, const IrInsn *insn, uint32_t words, int64_t per_word) {
  const IrValue place =
      ir_compute(ir, IR_SHR, insn->a, ir_number(__builtin_ctzll((uint64_t)per_word)));
  const IrValue shift = ir_compute(ir, IR_AND, insn->a, ir_number(per_word - 1));
  const IrValue word = ir_load(ir, words, place);
  const IrValue bit = ir_compute(ir, IR_AND, ir_compute(ir, IR_SHR, word, shift), ir_number(1));
  if (insn->kind == IR_LOAD) {
    ir_move(ir, insn->dst, bit);
    return;
  }
  const bool sets = ir_is(insn->b, 1);
  const IrValue change = sets ? insn->b : ir_compute(ir, IR_XOR, bit, insn->b);
  ir_store(ir, words, place,
           ir_compute(ir, sets ? IR_OR : IR_XOR, word, ir_compute(ir, IR_SHL, change, shift)));
}

typedef struct {
  uint32_t indices, values; // arrays, from element 1 on
  uint32_t count;
} StoreLog;

// A search that finds nothing ends at element 0, whose value is 0.
static void access_log(Ir *ir, const IrInsn *insn, StoreLog log) {
  if (insn->kind == IR_STORE) {
    ir_add(ir, (IrInsn){IR_ADD, log.count, ir_of(log.count), .b = ir_number(1)});
    ir_store(ir, log.indices, ir_of(log.count), insn->a);
    ir_store(ir, log.values, ir_of(log.count), insn->b);
    return;
  }
  const OpenLoop search = ir_open_loop(ir, ir_of(log.count), ir_number(0), -1);
  ir_branch(ir, ir_load(ir, log.indices, search.index), IS_EQUAL, insn->a, search.done);
  ir_close_loop(ir, search);
  ir_move(ir, insn->dst, ir_load(ir, log.values, search.index));
}

// `per_word` is 0 for a log.
static Ir shrunk(const Ir *ir, uint32_t array, int64_t per_word) {
  Ir trial = ir_copy_empty(ir);
  StoreLog log = {.indices = ir_array(&trial, (IrArray){0})};
  log.values = ir_array(&trial, (IrArray){0});
  log.count = ir_copy_of(&trial, ir_number(0));
  for (const IrInsn *insn = ir->items; insn < ir->items + ir->count; insn++)
    if (!ir_uses_array(insn, array))
      ir_add(&trial, *insn);
    else if (per_word)
      access_bit(&trial, insn, log.values, per_word);
    else
      access_log(&trial, insn, log);
  return trial;
}

void shrink_large_arrays(Compilation *compilation, Ir *ir) {
  const Machine *machine = compilation->target->machine;
  const int64_t room = machine->memory_end - machine->memory_first;
  const int64_t per_word = INT64_C(1) << (31 - __builtin_clz(machine->bits));
  for (uint32_t array = (uint32_t)ir->arrays.count; array-- > 0;) {
    SiteProfile *profile =
        ir->arrays.items[array].length > room ? ir_profile(compilation, ir) : NULL;
    if (!profile)
      continue;
    const ArrayUse use = use_of(ir, profile, array);
    free(profile);
    const bool packs = use.values.low == 0 && use.values.high <= 1 &&
                       use.indices.high / per_word < room && !choose(compilation, CHOICE_LOG, 2);
    compilation->has_added_loops |= use.indices.high >= room;
    if (use.indices.high >= room &&
        ir_adopt(compilation, ir, shrunk(ir, array, packs ? per_word : 0)))
      ir_simplify(compilation, ir);
  }
}
