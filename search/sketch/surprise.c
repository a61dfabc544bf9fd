// The likely tier, which spends its time by how well a program fits the lines that were written.
//
// A *surprise* is in bits: what happens half as often has one more. Written lines tell much about
// the missing ones, since a register that they read wants a line that writes it, and a result that
// they ignore wants a line that reads it. Each plan gets a share of its stage's work that nearly
// halves with each bit, as in Levin's search. It spends that on passes that allow its fillings more
// and more surprise together. Their sum is kept during the run (run/classes.c), so a choice that a
// failure did not need is never paid for.
#include "base/bits.h"
#include "search/sketch/search.h"

#include <math.h>
#include <string.h>

enum { OPERAND_SURPRISES = 16, FILLING_SURPRISES = 48, MOST_PAGES = 4 };

typedef struct {
  bool is_read;          // by an operand that was written, on another line
  uint32_t open_readers; // the open lines that could read it
} ResultUses;

static void follow_result(const SketchRunner *runner, uint32_t from, uint32_t line, bool *seen,
                          ResultUses *uses) {
  const SketchPlan *plan = &runner->plan;
  const Contract *contract = &runner->search->goal->contract;
  const uint32_t result = insn_writes(&plan->code.at[from]);
  for (; line < plan->count && !seen[line]; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &contract->machine->ops[insn->op];
    seen[line] = true;
    uses->is_read |= (line != from && insn_reads(insn) & result) || op->kind == OP_RETURN ||
                     (op->kind == OP_HALT && contract->results & result);
    for (uint32_t i = 0; plan->lines[line].open && op->a && line != from && i < plan->open_count;
         i++)
      uses->open_readers |= (uint32_t)(plan->open[i] == line) << i;
    if (insn_writes(insn) & result)
      return;
    if (op_has_target(op))
      follow_result(runner, from, insn->target, seen, uses);
    if (!op_falls_through(op))
      return;
  }
  uses->is_read |= line >= plan->count && contract->results & result;
}

// Also notes which open lines could read the result, if no written one does.
static uint32_t result_surprise(SketchRunner *runner, uint32_t line, uint32_t *awaited) {
  SketchPlan *plan = &runner->plan;
  const Insn *insn = &plan->code.at[line];
  const Op *op = &runner->search->machine->ops[insn->op];
  const bool is_open = plan->lines[line].open & OPEN_DST;
  bool seen[MAX_CODE];
  ResultUses uses = {0};
  memset(seen, 0, plan->count);
  follow_result(runner, line, line + 1, seen, &uses);
  if (uses.is_read)
    return 0;
  if (live_flags(op->flags) & plan->liveness.after[line])
    return is_open ? 0 : FLAGS_ONLY_SURPRISE;
  if (!uses.open_readers)
    return USELESS_SURPRISE;
  EACH_BIT(index, uses.open_readers)
    plan->unread[plan->open[index]] |= insn_writes(insn);
  *awaited |= is_open ? 0 : insn_writes(insn);
  return is_open ? UNREAD_SURPRISE : IGNORED_SURPRISE;
}

// Short programs add to a register that is still zero, for a copy that sets the flags.
static uint32_t unset_surprise(const Op *op, const Insn *insn) {
  const bool copies = op->kind == OP_COMPUTE && !(insn_reads(insn) & insn_writes(insn)) &&
                      !prim_can_fault(op->prim) && prim_apply(op->prim, 2, 0, 16) == 2;
  return !copies                            ? UNSET_SURPRISE
         : insn->b.kind == OPERAND_REGISTER ? COPY_SURPRISE
                                            : CONSTANT_COPY_SURPRISE;
}

static uint32_t reads_surprise(const SketchRunner *runner) {
  const SketchPlan *plan = &runner->plan;
  uint32_t surprise = 0;
  uint32_t counted = 0;
  bool loads = false;
  bool stores = false;
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    loads |= operand_in_memory(insn->a) || operand_in_memory(insn->b);
    stores |= operand_in_memory(insn->dst);
    EACH_BIT(number, insn_reads(insn) & ~counted)
      if (!plan->reaching[line][number]) {
        surprise += unset_surprise(&runner->search->machine->ops[insn->op], insn);
        counted |= 1U << number;
      }
  }
  return surprise + (loads != stores ? UNSET_SURPRISE : 0U);
}

// Whether the open line's result may still be there when the line is run again.
static bool is_carried(const SketchPlan *plan, uint32_t line) {
  const Operand dst = plan->code.at[line].dst;
  uint32_t index = 0;
  while (plan->open[index] != line)
    index++;
  return dst.kind == OPERAND_REGISTER && plan->reaching[line][dst.value] >> index & 1;
}

// A result that no written line wants may go to many registers to the same effect, and one of them
// is enough. `awaited` are those with a written line's result that only open lines can read.
static uint32_t open_lines_surprise(const SketchRunner *runner, uint32_t awaited) {
  const SketchPlan *plan = &runner->plan;
  const SketchSearch *search = runner->search;
  uint32_t idle = search->named & ((1U << search->machine->writable_registers) - 1) & ~awaited;
  for (const uint8_t *line = plan->open; line < plan->open + plan->open_count; line++)
    idle &= ~(uint32_t)plan->wanted[*line];
  idle = idle & search->free_registers ? idle & search->free_registers : idle;
  uint32_t surprise = 0;
  uint32_t written = 0;
  for (const uint8_t *line = plan->open; line < plan->open + plan->open_count; line++) {
    const Insn *insn = &plan->code.at[*line];
    const Op *op = &search->machine->ops[insn->op];
    const uint32_t own = insn_writes(insn);
    const uint32_t unused = idle & ~written;
    const uint32_t next_reads = *line + 1U < plan->count ? insn_reads(insn + 1) : 0;
    const uint32_t fitting =
        plan->wanted[*line] | plan->unread[*line] | written | (unused & -unused);
    surprise += op_has_target(op)        ? JUMP_SURPRISE
                : op->kind == OP_LOAD    ? LOAD_SURPRISE
                : op->kind != OP_COMPUTE ? TRANSFER_SURPRISE
                : !own                   ? COMPARISON_SURPRISE
                                         : 0U;
    surprise += (own & plan->unread[*line] ? 0U : NOT_IN_PLACE_SURPRISE) +
                (own & next_reads ? 0U : NOT_NEXT_SURPRISE) +
                (is_carried(plan, *line) ? 0U : NOT_CARRIED_SURPRISE) +
                (unused && own & ~fitting ? CLOBBER_SURPRISE : 0U);
    written |= own;
  }
  return surprise;
}

void sketch_find_wanted(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  const Contract *contract = &runner->search->goal->contract;
  Liveness liveness;
  Code code;
  code.count = plan->count;
  for (uint32_t line = 0; line < plan->count; line++) {
    code.at[line] = plan->code.at[line];
    if (plan->lines[line].open & OPEN_DST)
      code.at[line].dst = (Operand){0};
  }
  code_liveness(contract->machine, &code, contract->results, LIVENESS_SOUND, &liveness);
  for (uint32_t line = 0; line < plan->count; line++)
    plan->wanted[line] = (uint16_t)liveness.after[line];
}

bool sketch_weigh_plan(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  uint32_t awaited = 0;
  uint32_t surprise = reads_surprise(runner);
  memset(plan->unread, 0, plan->count * sizeof plan->unread[0]);
  for (uint32_t line = 0; line < plan->count; line++)
    if (insn_writes(&plan->code.at[line]))
      surprise += result_surprise(runner, line, &awaited);
  surprise += open_lines_surprise(runner, awaited);
  plan->weight = exp2(-PLAN_FLATTENING * surprise);
  runner->work += PLAN_WORK;
  runner->weight += plan->weight;
  return plan->weight * runner->search->plan_work >= LEAST_PLAN_WORK;
}

static uint32_t register_surprise(const SketchPlan *plan, uint32_t line, uint32_t cell) {
  const uint32_t bit = UINT32_C(1) << cell;
  const uint32_t own = insn_writes(&plan->code.at[line]);
  return REGISTER_SURPRISE - (plan->unread[line] & bit ? UNREAD_BONUS : 0U) -
         ((own | plan->wanted[line]) & bit ? LIVE_BONUS : 0U) -
         (own & bit && is_carried(plan, line) ? CARRIED_BONUS : 0U) -
         (line && insn_writes(&plan->code.at[line - 1]) & bit ? LATEST_BONUS : 0U);
}

static uint32_t operand_surprise(const SketchRunner *runner, const SketchChoice *choice,
                                 uint32_t operand) {
  const FillingTable *table = choice->table;
  const Word word = table->words[operand];
  if (operand < table->key.rank_count)
    return register_surprise(&runner->plan, choice->line, choice->cells[operand]);
  return operand == table->key.rank_count + 1U          ? ABSENT_SURPRISE
         : operand >= table->pool_end                   ? BEYOND_POOL_SURPRISE
         : word == 1 || word == word_mask(runner->bits) ? STEP_SURPRISE
                                                        : CONSTANT_SURPRISE;
}

static uint32_t operation_surprise(const SketchSearch *search, const FillingStrip *strip) {
  return strip->prim == PRIM_MOVE || search->usual_rows >> strip->row & 1 ? 0U
         : strip->prim == PRIM_MUL || prim_divides(strip->prim)           ? PRODUCT_SURPRISE
                                                                          : OPERATION_SURPRISE;
}

// Cuts each strip by the surprise of its lanes, and sorts the pieces.
static FillingSet weigh_fillings(SketchRunner *runner, const SketchChoice *choice) {
  const FillingTable *table = choice->table;
  const SketchSearch *search = runner->search;
  uint32_t lanes[MOST_PAGES][OPERAND_SURPRISES] = {{0}};
  uint32_t levels[MOST_PAGES] = {0};
  uint8_t surprises[MOST_PAGES * STRIP_LANES];
  for (uint32_t i = 0; i < table->operand_count; i++) {
    surprises[i] = (uint8_t)operand_surprise(runner, choice, i);
    lanes[i / STRIP_LANES][surprises[i]] |= UINT32_C(1) << i % STRIP_LANES;
    levels[i / STRIP_LANES] |= 1U << surprises[i];
  }
  uint32_t ends[FILLING_SURPRISES + 1] = {0};
  FillingStrip *strips = NULL;
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (uint32_t i = 0; i < table->all.count; i++) {
      const FillingStrip *strip = &table->all.strips[i];
      const uint32_t own = surprises[strip->pivot] + operation_surprise(search, strip);
      const bool a_is_odd = search->machine->ops[strip->row].undocumented_a && !table->key.kind;
      EACH_BIT(level, levels[strip->page]) {
        const uint32_t piece = strip->lanes & lanes[strip->page][level];
        if (!piece)
          continue;
        const uint32_t a =
            strip->pivot_is_b ? strip_other(strip, (uint32_t)__builtin_ctz(piece)) : strip->pivot;
        const uint32_t surprise =
            own + (uint32_t)level + (a_is_odd && a > table->key.rank_count ? FORM_SURPRISE : 0U);
        const uint32_t at = ends[surprise + !pass]++;
        if (!pass)
          continue;
        strips[at] = *strip;
        strips[at].lanes = piece;
        strips[at].surprise = (uint8_t)surprise;
      }
    }
    for (uint32_t i = 0; i < FILLING_SURPRISES && !pass; i++)
      ends[i + 1] += ends[i];
    strips = pass ? strips : split_take(runner, ends[FILLING_SURPRISES] + 1, sizeof *strips);
  }
  FillingSet set = table->all;
  set.strips = strips;
  set.count = ends[FILLING_SURPRISES];
  runner->work += (uint64_t)WEIGHING_WORK * table->all.count;
  return set;
}

// Each pass repeats the one before, so the steps are as long as the work that is left allows.
void sketch_run_likeliest(SketchRunner *runner) {
  const SketchPlan *plan = &runner->plan;
  const SplitMark mark = runner->mark;
  FillingSet whole[MAX_CHOICES];
  uint32_t span = 0;
  for (uint32_t i = 0; i < plan->choice_count; i++)
    if (plan->choices[i].table->operand_count > MOST_PAGES * STRIP_LANES)
      return; // so many constants or addresses are left to the other tiers
  for (uint32_t i = 0; i < plan->choice_count; i++) {
    whole[i] = weigh_fillings(runner, &plan->choices[i]);
    span += (uint32_t)(whole[i].strips[whole[i].count - 1].surprise - whole[i].strips->surprise);
  }
  runner->reward = (uint64_t)(plan->weight * runner->search->plan_work);
  runner->plan_limit = runner->work + runner->reward;
  runner->most_passed = 0;
  for (uint32_t surprise = FIRST_SURPRISE;;) {
    const uint64_t before = runner->work++;
    memcpy(runner->sets, whole, plan->choice_count * sizeof *whole);
    runner->surprise_left = surprise;
    sketch_trim_sets(runner);
    sketch_run_sets(runner);
    if (surprise >= span || runner->stopped || runner->work >= runner->plan_limit)
      break;
    const double room =
        (double)(runner->plan_limit - runner->work) / (double)(runner->work - before);
    if (room < LEAST_SAVING)
      break;
    surprise += (uint32_t)fmax(1, fmin(LONGEST_SURPRISE_STEP, log(room) / log(SURPRISE_GROWTH)));
  }
  runner->mark = mark;
  runner->reward = 0;
}

void sketch_trim_sets(SketchRunner *runner) {
  for (FillingSet *set = runner->sets; set < runner->sets + runner->plan.choice_count; set++) {
    const uint32_t most = set->strips->surprise + runner->surprise_left;
    if (set->strips[set->count - 1].surprise <= most)
      continue;
    for (uint32_t kept = 1; kept < set->count;) {
      const uint32_t middle = (kept + set->count) / 2;
      if (set->strips[middle].surprise <= most)
        kept = middle + 1;
      else
        set->count = middle;
    }
  }
}
