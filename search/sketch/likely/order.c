// Orders the fillings of a choice by their surprise (traits.h), in whole bits.
#include "base/bits.h"
#include "search/sketch/likely/likely.h"

#include <math.h>
#include <stdlib.h>

// The surprise of an operand is a *level*. A filling has two of them and an operation.
enum { OPERAND_LEVELS = 24, FILLING_LEVELS = 4 * OPERAND_LEVELS };

static const double bits[] = {
#define X(name, bits) bits,
    FILLING_TRAITS(X)
#undef X
};

typedef struct {
  const SketchRunner *runner;
  const SketchChoice *choice;
  uint32_t routed; // the ranks that every filling must use
  uint8_t levels[MOST_LIKELY_OPERANDS];
  // For each page, the lanes of each level, and which levels those are.
  uint32_t lanes[MOST_LIKELY_OPERANDS / STRIP_LANES][OPERAND_LEVELS];
  uint32_t page_levels[MOST_LIKELY_OPERANDS / STRIP_LANES];
  uint32_t product, operation, other_form, twice; // their surprises
  uint32_t ends[FILLING_LEVELS + 1];              // of the strips of each surprise
  FillingStrip *strips;                           // NULL while they are being counted
} FillingSorter;

static uint32_t whole_bits(double surprise) {
  return surprise < 0 ? 0 : (uint32_t)fmin(OPERAND_LEVELS - 1, surprise + 0.5);
}

static double bits_if(bool holds, FillingTrait trait) {
  return holds ? bits[trait] : 0;
}

static double register_surprise(const SketchPlan *plan, const Routing *routing, uint32_t line,
                                uint32_t number) {
  const uint32_t own = plan->definition[line];
  const uint32_t sources = plan->reaching[line][number];
  const bool is_data = sources & routing->data;
  const bool gives_data = own & routing->data;
  return bits[FILLING_REGISTER] + bits_if(sources & own, FILLING_CARRIED) +
         bits_if(plan->wanted[line] >> number & 1, FILLING_LIVE) +
         bits_if(line && sources & plan->definition[line - 1], FILLING_PREVIOUS) +
         bits_if(sources & routing->changing[__builtin_ctz(own)], FILLING_CHANGING) +
         bits_if(is_data && !gives_data && own & routing->addresses, FILLING_DATA_FOR_ADDRESS) +
         bits_if(!is_data && gives_data, FILLING_PLAIN_FOR_DATA);
}

static bool is_written(const SketchRunner *runner, int64_t size) {
  const Code *code = &runner->plan.code;
  for (const Insn *insn = code->at; insn < code->at + code->count; insn++)
    for (uint32_t side = 0; side < 2; side++) {
      const Operand operand = side ? insn->b : insn->a;
      if (operand.kind == OPERAND_IMMEDIATE &&
          llabs(word_signed(operand.value, runner->bits)) == size)
        return true;
    }
  return false;
}

static double operand_surprise(const FillingSorter *sorter, const Routing *routing,
                               uint32_t operand) {
  const SketchRunner *runner = sorter->runner;
  const SketchChoice *choice = sorter->choice;
  const FillingTable *table = choice->table;
  if (operand < table->key.rank_count)
    return sorter->routed >> operand & 1 || choice->cells[operand] >= MAX_REGISTERS
               ? 0
               : register_surprise(&runner->plan, routing, choice->line, choice->cells[operand]);
  if (operand == table->key.rank_count + 1U)
    return bits[FILLING_ABSENT];
  const int64_t size = llabs(word_signed(table->words[operand], runner->bits));
  return bits[size == 0                                ? FILLING_ZERO
              : size == 1                              ? FILLING_STEP
              : is_written(runner, size)               ? FILLING_WRITTEN
              : operand < table->pool_end || size == 2 ? FILLING_POOL
              : size <= -LEAST_GUESSED                 ? FILLING_NEAR_POOL
                                                       : FILLING_BEYOND_POOL] +
         bits_if(runner->plan.definition[choice->line] & routing->data, FILLING_PLAIN_FOR_DATA);
}

// A line with two choices may read a register in either, so neither must.
static uint32_t routed_ranks(const SketchPlan *plan, const Routing *routing,
                             const SketchChoice *choice) {
  for (uint32_t i = 0; i < plan->choice_count; i++)
    if (&plan->choices[i] != choice && plan->choices[i].line == choice->line)
      return 0;
  const uint32_t reads = routing->reads[__builtin_ctz(plan->definition[choice->line])];
  uint32_t ranks = 0;
  for (uint32_t rank = 0; rank < choice->table->key.rank_count; rank++)
    ranks |= (reads >> choice->cells[rank] & 1) << rank;
  return ranks;
}

static void add_piece(FillingSorter *sorter, const FillingStrip *strip, uint32_t lanes,
                      uint32_t surprise) {
  if (!lanes)
    return;
  const FillingKey *key = &sorter->choice->table->key;
  const uint32_t a =
      strip->pivot_is_b ? strip_other(strip, (uint32_t)__builtin_ctz(lanes)) : strip->pivot;
  if (sorter->runner->search->machine->ops[strip->row].undocumented_a &&
      key->kind == CHOOSES_OPERATION && a > key->rank_count)
    surprise += sorter->other_form;
  if (!sorter->strips) {
    sorter->ends[surprise + 1]++;
    return;
  }
  FillingStrip *piece = &sorter->strips[sorter->ends[surprise]++];
  *piece = *strip;
  piece->lanes = lanes;
  piece->surprise = (uint8_t)surprise;
}

// Of the operation and its pivot.
static uint32_t strip_surprise(const FillingSorter *sorter, const FillingStrip *strip) {
  const bool is_usual =
      strip->prim == PRIM_MOVE || sorter->runner->search->usual_rows >> strip->row & 1;
  const bool is_product = strip->prim == PRIM_MUL || prim_divides(strip->prim);
  return sorter->levels[strip->pivot] + (is_usual     ? 0
                                         : is_product ? sorter->product
                                                      : sorter->operation);
}

// Cuts the lanes that fit the routing into pieces of one surprise.
static void add_strip(FillingSorter *sorter, const FillingStrip *strip) {
  const uint32_t pivot =
      strip->pivot < sorter->choice->table->key.rank_count ? UINT32_C(1) << strip->pivot : 0;
  const uint32_t missing = sorter->routed & ~pivot;
  if (missing && (strip->page || missing & (missing - 1)))
    return;
  const uint32_t lanes = missing ? strip->lanes & missing : strip->lanes;
  const uint32_t twice = strip->page ? 0 : lanes & pivot;
  const uint32_t surprise = strip_surprise(sorter, strip);
  add_piece(sorter, strip, twice, surprise + sorter->levels[strip->pivot] + sorter->twice);
  EACH_BIT(level, sorter->page_levels[strip->page])
    add_piece(sorter, strip, lanes & ~twice & sorter->lanes[strip->page][level],
              surprise + (uint32_t)level);
}

static void add_far_page(FillingSorter *sorter, uint32_t page) {
  const FillingTable *table = sorter->choice->table;
  const uint32_t first_page = (table->operand_count + STRIP_LANES - 1) / STRIP_LANES;
  const uint32_t level =
      whole_bits(bits[FILLING_FAR] + bits[FILLING_FAR_DOUBLING] * log2(1 + 2 * (page >> 1)) +
                 bits_if(page % 2, FILLING_FAR_NEGATIVE));
  for (uint32_t i = 0; i < table->far.count; i++) {
    FillingStrip strip = table->far.strips[i];
    strip.page = (uint16_t)(first_page + page);
    if (!(sorter->routed & ~(UINT32_C(1) << strip.pivot)))
      add_piece(sorter, &strip, strip.lanes, strip_surprise(sorter, &strip) + level);
  }
}

static void add_all(FillingSorter *sorter, uint64_t far_pages) {
  const FillingTable *table = sorter->choice->table;
  for (uint32_t i = 0; i < table->all.count; i++)
    add_strip(sorter, &table->all.strips[i]);
  for (uint32_t page = 0; page < far_pages && page < table->key.far_pages; page++)
    add_far_page(sorter, page);
}

FillingSet routing_order_fillings(SketchRunner *runner, const Routing *routing,
                                  const SketchChoice *choice, uint64_t far_pages) {
  const FillingTable *table = choice->table;
  FillingSorter sorter = {runner,
                          choice,
                          routed_ranks(&runner->plan, routing, choice),
                          .product = whole_bits(bits[FILLING_PRODUCT]),
                          .operation = whole_bits(bits[FILLING_OPERATION]),
                          .other_form = whole_bits(bits[FILLING_OTHER_FORM]),
                          .twice = whole_bits(bits[FILLING_TWICE])};
  INVARIANT(table->operand_count <= MOST_LIKELY_OPERANDS);
  for (uint32_t i = 0; i < table->operand_count; i++) {
    sorter.levels[i] = (uint8_t)whole_bits(operand_surprise(&sorter, routing, i));
    sorter.lanes[i / STRIP_LANES][sorter.levels[i]] |= UINT32_C(1) << i % STRIP_LANES;
    sorter.page_levels[i / STRIP_LANES] |= 1U << sorter.levels[i];
  }
  add_all(&sorter, far_pages);
  for (uint32_t i = 0; i < FILLING_LEVELS; i++)
    sorter.ends[i + 1] += sorter.ends[i];
  const uint32_t count = sorter.ends[FILLING_LEVELS];
  sorter.strips = split_take(runner, count + 1, sizeof *sorter.strips);
  add_all(&sorter, far_pages);
  runner->work += (uint64_t)WEIGHING_WORK * table->all.count + count / 2;
  return (FillingSet){sorter.strips, count, table->all.some, table->all.every | sorter.routed};
}
