// Moves that turn repeated code into a subroutine or a loop.
//
// A *repeat* is one of several like stretches of code. The repeats need only have the same rows.
// Where a later one reads another register or constant, a copy in between hands that to the first
// one's code.
#include "search/rewrite/moves.h"

enum { MAX_REPEATS = 16, MAX_COPIES = 4 };

typedef struct {
  uint32_t length, count;
  uint32_t starts[MAX_REPEATS];
} Repeats;

// Copies that make the first stretch do the work of the second.
typedef struct {
  uint32_t count;
  Insn at[MAX_COPIES];
} OperandCopies;

static bool same_shape(const Draft *draft, uint32_t left, uint32_t right) {
  const Insn *x = &draft->code.at[left];
  const Insn *y = &draft->code.at[right];
  return x->op == y->op && draft_traits(draft, left)->falls_through &&
         (!draft_traits(draft, left)->has_target || x->target - left == y->target - right);
}

static uint32_t match_length(const Draft *draft, uint32_t first, uint32_t second, uint32_t most) {
  uint32_t length = 0;
  while (length < most && second + length < draft->code.count &&
         same_shape(draft, first + length, second + length))
    length++;
  return length;
}

static bool draw_repeats(Draft *draft, Repeats *repeats) {
  const uint32_t count = draft->code.count;
  const uint32_t first = draw_below(draft, count);
  uint32_t second = first + 1 + draw_below(draft, count - first);
  while (second < count && match_length(draft, first, second, second - first) < 1)
    second++;
  *repeats = (Repeats){match_length(draft, first, second, second - first), 1, {first}};
  if (!repeats->length)
    return false;
  if (draw_chance(draft, SELDOM))
    repeats->length = 1 + draw_below(draft, repeats->length);
  const uint32_t most = draw_chance(draft, SOMETIMES) ? 2 : MAX_REPEATS;
  for (uint32_t at = second; at < count && repeats->count < most; at++)
    if (match_length(draft, first, at, repeats->length) == repeats->length) {
      repeats->starts[repeats->count++] = at;
      at += repeats->length - 1;
    }
  return repeats->length * (repeats->count - 1) >= 3;
}

static bool add_copy(const Draft *draft, Operand mine, Operand theirs, LiveSet written,
                     OperandCopies *copies) {
  if (operand_same(mine, theirs) || (operand_names_register(mine) && written >> mine.value & 1))
    return true;
  if (!operand_names_register(mine) || operand_in_memory(mine) != operand_in_memory(theirs) ||
      draft->set->move == NO_ROW)
    return false;
  const Insn copy = {
      draft->set->move, .dst = operand_register(mine.value),
      .a = {operand_names_register(theirs) ? OPERAND_REGISTER : OPERAND_IMMEDIATE, theirs.value}};
  for (uint32_t i = 0; i < copies->count; i++)
    if (insn_same(&copies->at[i], &copy))
      return true;
  if (copies->count == MAX_COPIES || !insn_legal(draft->set, &copy))
    return false;
  copies->at[copies->count++] = copy;
  return true;
}

static bool find_copies(const Draft *draft, uint32_t first, uint32_t second, uint32_t length,
                        OperandCopies *copies) {
  LiveSet written = 0;
  copies->count = 0;
  for (uint32_t i = 0; i < length; i++) {
    const Insn *mine = &draft->code.at[first + i];
    const Insn *theirs = &draft->code.at[second + i];
    if (!add_copy(draft, mine->a, theirs->a, written, copies) ||
        !add_copy(draft, mine->b, theirs->b, written, copies) ||
        (operand_in_memory(mine->dst) && !add_copy(draft, mine->dst, theirs->dst, written, copies)))
      return false;
    written |= places_written(draft->set, mine);
  }
  return true;
}

// Leaves in place of a later repeat only the copies that it needs. Returns where they end.
static uint32_t remove_repeat(Draft *draft, const Repeats *repeats, uint32_t which) {
  const uint32_t start = repeats->starts[which];
  OperandCopies copies;
  if (!find_copies(draft, repeats->starts[0], start, repeats->length, &copies) ||
      copies.count >= repeats->length)
    return NOWHERE;
  memcpy(&draft->code.at[start], copies.at, copies.count * sizeof copies.at[0]);
  for (uint32_t i = copies.count; i < repeats->length; i++)
    edit_delete(draft->set, &draft->code, start + copies.count);
  return start + copies.count;
}

bool move_outline(Draft *draft) {
  const InsnSet *set = draft->set;
  Code *code = &draft->code;
  Repeats repeats;
  if (set->call == NO_ROW || set->ret == NO_ROW || !draw_repeats(draft, &repeats) ||
      code->count + 4 > MAX_CODE)
    return false;
  const uint32_t first = repeats.starts[0];
  const uint32_t end = first + repeats.length;
  const Insn call = {.op = set->call, .target = (uint16_t)first};
  for (uint32_t k = repeats.count; --k;) {
    const uint32_t at = remove_repeat(draft, &repeats, k);
    if (at == NOWHERE)
      return false;
    edit_insert(set, code, at, call, ALL_JUMPS);
  }
  // The first repeat becomes the subroutine, and then moves to the end of the program.
  edit_insert(set, code, end, (Insn){.op = set->ret}, ALL_JUMPS);
  edit_insert(set, code, first, call, NO_JUMPS);
  if (draft_traits(draft, code->count - 1)->falls_through && set->jump != NO_ROW)
    edit_insert(set, code, code->count, (Insn){.op = set->jump, .target = (uint16_t)code->count},
                NO_JUMPS);
  edit_exchange(set, code, first + 1, end + 2, code->count);
  return true;
}

// An instruction that counts a register down and a branch on its not being 0, in whatever rows the
// machine has for that; a comparison between the two is drawn where the count sets no flags.
static bool close_loop(Draft *draft, uint32_t at, uint32_t top, Operand counter, bool toggle) {
  const InsnSet *set = draft->set;
  Insn step = {0};
  Insn branch = {.target = (uint16_t)top};
  bool has_step = false;
  bool has_branch = false;
  for (uint32_t i = 0; i < set->computing.count && !has_step; i++) {
    const Op *op = &set->ops[set->computing.items[i]];
    const Word amount = op->prim == PRIM_ADD ? word_mask(set->contract.machine->bits) : 1;
    step = (Insn){set->computing.items[i], 0, counter, counter,
                  op->b ? operand_immediate(amount) : (Operand){0}};
    has_step = insn_legal(set, &step) &&
               (toggle ? op->prim == PRIM_NOT
                       : op->prim == PRIM_SUB || op->prim == PRIM_ADD || op->prim == PRIM_DEC);
  }
  for (uint32_t i = 0; i < set->jumping.count && !has_branch; i++) {
    const Op *op = &set->ops[branch.op = set->jumping.items[i]];
    branch.a = op->a ? counter : (Operand){0};
    branch.b = op->b ? operand_immediate(0) : (Operand){0};
    has_branch = op->kind == OP_BRANCH ? op->condition == (UINT8_MAX ^ WHEN_Z)
                                       : op->kind == OP_BRANCH_IF && op->prim == PRIM_NE;
  }
  if (!has_step || !has_branch || !edit_insert(set, &draft->code, at, branch, ALL_JUMPS))
    return false;
  if (!branch.a.kind && !set->traits[step.op].writes_flags) {
    Insn comparison = {.a = counter, .b = operand_immediate(0)};
    draw_to_fit(draft, &comparison, draw_row(draft, &set->computing));
    if (!insn_legal(set, &comparison) || !edit_insert(set, &draft->code, at, comparison, ALL_JUMPS))
      return false;
  }
  return edit_insert(set, &draft->code, at, step, ALL_JUMPS);
}

// Runs the first repeat, and what lies between it and the second, once for each repeat.
bool move_reroll(Draft *draft) {
  Repeats repeats;
  if (draft->set->move == NO_ROW || !draw_repeats(draft, &repeats))
    return false;
  for (uint32_t k = repeats.count; --k > 1;)
    for (uint32_t i = repeats.starts[k] + repeats.length;
         i-- > repeats.starts[k - 1] + repeats.length;)
      edit_delete(draft->set, &draft->code, i);
  const uint32_t bottom = remove_repeat(draft, &repeats, 1);
  const Operand counter = operand_register(draft->last_register = draw_temporary(draft));
  const bool toggle =
      repeats.count == 2 && draw_chance(draft, OFTEN); // from 0 to all ones and back
  const Insn start = {draft->set->move, .dst = counter, .a = operand_immediate(repeats.count)};
  if (bottom == NOWHERE || !close_loop(draft, bottom, repeats.starts[0], counter, toggle))
    return false;
  return toggle || (insn_legal(draft->set, &start) &&
                    edit_insert(draft->set, &draft->code, repeats.starts[0], start, NO_JUMPS));
}
