#include "search/sketch/frames/frames.h"

#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/tuning.h"
#include "search/space/layout.h"

typedef enum {
  LOOP_OVER_LIST,
  LOOP_AFTER_FIRST_ITEM, // which is read ahead, and so can be what the others are compared with
  LOOP_OVER_SENTINEL_TOO,
  LOOP_AGAIN_FROM_MEMORY, // one loop stores the list, and another goes through it
  LOOP_AGAIN_FROM_STACK,
  LOOP_COUNTED, // these three have no list
  LOOP_UNTIL,
  LOOP_WHILE,
  FRAME_LOOP_COUNT
} FrameLoop;

// A run writes `each` times in every round and `after` times at the end. Where no such numbers fit
// the tests, it writes in some rounds.
typedef struct {
  bool in_some_rounds;
  uint32_t each, after;
  bool may_be_empty; // there is a test without a round
} FrameTraffic;

typedef struct {
  const Goal *goal;
  const Machine *machine;
  const InputLayout *layout;
  Sketch sketch;
  uint32_t spare; // registers
  uint32_t field; // the next to read
  uint32_t scalars[MAX_FIELDS];
  bool failed;
} FrameBuilder;

static uint32_t add_line(FrameBuilder *builder, SketchLine line) {
  builder->failed |= !line.rows;
  builder->sketch.at[builder->sketch.count] = line;
  return builder->sketch.count++;
}

static void add_holes(FrameBuilder *builder, uint32_t count) {
  while (count--)
    add_line(builder, sketch_hole());
}

static uint64_t rows_of(const FrameBuilder *builder, uint32_t kinds) {
  uint64_t rows = 0;
  for (uint32_t row = 0; row < builder->machine->op_count; row++)
    if (op_is_among(&builder->machine->ops[row], kinds) &&
        space_allows(builder->machine, &builder->goal->space, row))
      rows |= UINT64_C(1) << row;
  return rows;
}

// The first row that does this with these kinds of operand; -1 if there is none.
static int32_t find_row(const FrameBuilder *builder, OpKind kind, Prim prim, Insn insn) {
  EACH_BIT(row, rows_of(builder, 1U << kind)) {
    const Op *op = &builder->machine->ops[row];
    if (op->prim == prim && !op->dst == !insn.dst.kind && !(insn.dst.kind & ~op->dst) &&
        !(insn.a.kind & ~op->a) && !(insn.b.kind & ~op->b))
      return (int32_t)row;
  }
  return -1;
}

static uint32_t add(FrameBuilder *builder, OpKind kind, Prim prim, Insn insn) {
  const int32_t row = find_row(builder, kind, prim, insn);
  builder->failed |= row < 0;
  insn.op = (uint8_t)(row < 0 ? 0 : row);
  return add_line(builder, sketch_line(insn));
}

static Operand new_register(FrameBuilder *builder) {
  builder->failed |= !builder->spare;
  const uint32_t number = builder->spare ? (uint32_t)__builtin_ctz(builder->spare) : 0;
  builder->spare &= builder->spare - 1;
  return operand_register(number);
}

static Operand add_read(FrameBuilder *builder, Operand dst) {
  add(builder, OP_READ, PRIM_MOVE, (Insn){.dst = dst});
  return dst;
}

static Operand add_copy(FrameBuilder *builder, Operand source) {
  const Operand copy = new_register(builder);
  add(builder, OP_COMPUTE, PRIM_MOVE, (Insn){.dst = copy, .a = source});
  return copy;
}

static void add_writes(FrameBuilder *builder, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    add_holes(builder, i > 0);
    builder->sketch.at[add(builder, OP_WRITE, PRIM_MOVE, (Insn){0})].open = OPEN_A;
  }
}

// These return the line of the jump. One that goes forward gets its target from `land`.
static uint32_t add_jump(FrameBuilder *builder, uint32_t target) {
  return add(builder, OP_JUMP, PRIM_MOVE, (Insn){.target = (uint16_t)target});
}

static uint32_t add_any_branch(FrameBuilder *builder, uint32_t target) {
  return add_line(builder, (SketchLine){{.target = (uint16_t)target},
                                        rows_of(builder, 1U << OP_BRANCH | 1U << OP_BRANCH_IF),
                                        OPEN_A | OPEN_B,
                                        false});
}

static uint32_t add_branch_on(FrameBuilder *builder, Operand value, bool if_zero, uint32_t target) {
  const Prim prim = if_zero ? PRIM_EQ : PRIM_NE;
  Insn insn = {.target = (uint16_t)target, .a = value};
  const int32_t direct = find_row(builder, OP_BRANCH_IF, prim, insn);
  if (direct >= 0) {
    insn.b = builder->machine->ops[direct].b ? operand_immediate(0) : insn.b;
    return add(builder, OP_BRANCH_IF, prim, insn);
  }
  const SketchLine *last = &builder->sketch.at[builder->sketch.count - 1];
  if (!builder->sketch.count || last->open || insn_writes(&last->insn) != 1U << value.value ||
      !(builder->machine->ops[last->insn.op].flags & FLAG_Z))
    add(builder, OP_COMPUTE, PRIM_SUB, (Insn){.a = value, .b = operand_immediate(0)});
  SketchLine line = {.insn.target = (uint16_t)target};
  EACH_BIT(row, rows_of(builder, 1U << OP_BRANCH))
    if (builder->machine->ops[row].condition == (if_zero ? WHEN_Z : 0xff ^ WHEN_Z))
      line = sketch_line((Insn){.op = (uint8_t)row, .target = (uint16_t)target});
  return add_line(builder, line);
}

static void land(FrameBuilder *builder, uint32_t jump) {
  builder->sketch.at[jump].insn.target = (uint16_t)builder->sketch.count;
}

static void add_count_down(FrameBuilder *builder, Operand counter, uint32_t top) {
  add(builder, OP_COMPUTE, PRIM_ADD,
      (Insn){
          .dst = counter, .a = counter, .b = operand_immediate(word_mask(builder->machine->bits))});
  add_branch_on(builder, counter, false, top);
}

// The register that starts with this input in every test; -1 if it is on the stream.
static int32_t register_of(const Goal *goal, uint32_t index) {
  uint32_t registers = goal->contract.inputs;
  for (const Case *test = goal->tests.items; test < goal->tests.items + goal->tests.count; test++)
    EACH_BIT(number, registers)
      if (index >= test->input.count - test->start.stream_count ||
          test->start.registers[number] != test->input.items[index])
        registers &= ~(1U << number);
  return registers ? __builtin_ctz(registers) : -1;
}

static void read_scalars(FrameBuilder *builder) {
  const InputLayout *layout = builder->layout;
  for (; builder->field < layout->count && layout->at[builder->field].kind == FIELD_SCALAR;
       builder->field++) {
    const int32_t number = register_of(builder->goal, builder->field);
    builder->scalars[builder->field] =
        number >= 0 ? (uint32_t)number : add_read(builder, new_register(builder)).value;
  }
}

static Operand counter_from(FrameBuilder *builder, uint32_t field) {
  const Operand scalar = operand_register(builder->scalars[field]);
  return scalar.value < builder->machine->writable_registers ? scalar : add_copy(builder, scalar);
}

static void add_body(FrameBuilder *builder, FrameTraffic traffic) {
  add_holes(builder, FRAME_BODY_HOLES);
  const uint32_t skip = traffic.in_some_rounds ? add_any_branch(builder, 0) : 0;
  add_writes(builder, traffic.in_some_rounds ? 1 : traffic.each);
  if (traffic.in_some_rounds)
    land(builder, skip);
  add_holes(builder, traffic.in_some_rounds || traffic.each ? FRAME_TAIL_HOLES : 0);
}

static void add_ending(FrameBuilder *builder, FrameTraffic traffic) {
  add_holes(builder, traffic.after || builder->goal->contract.results ? FRAME_END_HOLES : 0);
  add_writes(builder, traffic.after);
}

static void add_loop_without_list(FrameBuilder *builder, FrameLoop loop, FrameTraffic traffic) {
  const Operand counter = loop == LOOP_COUNTED ? counter_from(builder, 0) : (Operand){0};
  add_holes(builder, FRAME_START_HOLES);
  const bool is_guarded = loop == LOOP_COUNTED && traffic.may_be_empty;
  uint32_t leave = is_guarded ? add_branch_on(builder, counter, true, 0) : 0;
  const uint32_t top = builder->sketch.count;
  if (loop == LOOP_WHILE) {
    add_holes(builder, FRAME_TEST_HOLES);
    leave = add_any_branch(builder, 0);
  }
  add_body(builder, traffic);
  if (loop == LOOP_COUNTED)
    add_count_down(builder, counter, top);
  else if (loop == LOOP_UNTIL)
    add_any_branch(builder, top);
  else
    add_jump(builder, top);
  if (is_guarded || loop == LOOP_WHILE)
    land(builder, leave);
}

// Returns the counter for the second loop.
static Operand add_storing_loop(FrameBuilder *builder, FrameLoop loop, Operand counter,
                                Operand item) {
  const Operand again = add_copy(builder, counter);
  const uint32_t top = builder->sketch.count;
  add_read(builder, item);
  if (loop == LOOP_AGAIN_FROM_STACK)
    add(builder, OP_PUSH, PRIM_MOVE, (Insn){.a = item});
  else
    add(builder, OP_STORE, PRIM_MOVE, (Insn){.dst = {OPERAND_INDIRECT, counter.value}, .a = item});
  add_count_down(builder, counter, top);
  builder->failed |= loop == LOOP_AGAIN_FROM_MEMORY && builder->machine->memory_first > 1;
  builder->spare |= 1U << counter.value;
  read_scalars(builder);
  return again;
}

static void add_counted_list(FrameBuilder *builder, FrameLoop loop, FrameTraffic traffic,
                             const InputField *list) {
  const InputLayout *layout = builder->layout;
  const bool stores = loop == LOOP_AGAIN_FROM_MEMORY || loop == LOOP_AGAIN_FROM_STACK;
  const Operand item = new_register(builder);
  Operand counter = list->kind == FIELD_PREFIXED ? add_read(builder, new_register(builder))
                                                 : counter_from(builder, list->factors[0]);
  if (stores)
    counter = add_storing_loop(builder, loop, counter, item);
  // A second list of the same length is read beside the stored one.
  const bool has_second = stores && builder->field < layout->count &&
                          layout->at[builder->field].kind == FIELD_COUNTED &&
                          layout->at[builder->field].factors[0] == list->factors[0];
  builder->field += has_second;
  builder->failed |= loop == LOOP_OVER_SENTINEL_TOO ||
                     (loop != LOOP_OVER_LIST && (traffic.may_be_empty || list->width > 1)) ||
                     (loop == LOOP_AGAIN_FROM_MEMORY && list == &layout->at[layout->count - 1]);
  if (loop == LOOP_AFTER_FIRST_ITEM)
    add_read(builder, new_register(builder));
  add_holes(builder, FRAME_START_HOLES);
  const uint32_t enter = loop == LOOP_AFTER_FIRST_ITEM ? add_jump(builder, 0)
                         : traffic.may_be_empty        ? add_branch_on(builder, counter, true, 0)
                                                       : 0;
  const uint32_t top = builder->sketch.count;
  if (loop == LOOP_AGAIN_FROM_STACK)
    add(builder, OP_POP, PRIM_MOVE, (Insn){.dst = item});
  else if (loop == LOOP_AGAIN_FROM_MEMORY)
    add(builder, OP_LOAD, PRIM_MOVE, (Insn){.dst = item, .a = {OPERAND_INDIRECT, counter.value}});
  else
    add_read(builder, item);
  for (uint32_t i = 1; i < list->width + has_second; i++)
    add_read(builder, new_register(builder));
  add_body(builder, traffic);
  if (loop == LOOP_AFTER_FIRST_ITEM)
    land(builder, enter);
  add_count_down(builder, counter, top);
  if (traffic.may_be_empty)
    land(builder, enter);
}

static void add_ended_list(FrameBuilder *builder, FrameLoop loop, FrameTraffic traffic,
                           const InputField *list) {
  builder->failed |=
      list->sentinel || list->width > 1 ||
      (loop != LOOP_OVER_LIST && loop != LOOP_OVER_SENTINEL_TOO && loop != LOOP_AFTER_FIRST_ITEM) ||
      (loop == LOOP_AFTER_FIRST_ITEM && traffic.may_be_empty);
  if (loop == LOOP_AFTER_FIRST_ITEM)
    add_read(builder, new_register(builder));
  add_holes(builder, FRAME_START_HOLES);
  const uint32_t top = builder->sketch.count;
  const Operand item = add_read(builder, new_register(builder));
  const uint32_t leave = loop == LOOP_OVER_SENTINEL_TOO ? 0 : add_branch_on(builder, item, true, 0);
  add_body(builder, traffic);
  if (loop == LOOP_OVER_SENTINEL_TOO) {
    add_branch_on(builder, item, false, top);
  } else {
    add_jump(builder, top);
    land(builder, leave);
  }
}

// How often the loop goes round on a test, and how often it is gone through. False if not known.
static bool count_rounds(const InputLayout *layout, uint32_t list, FrameLoop loop, const Case *test,
                         uint64_t *rounds, uint32_t *passes, bool *has_empty) {
  *rounds = loop == LOOP_COUNTED && test->input.count ? test->input.items[0] : 0;
  *passes = list == layout->count;
  *has_empty |= loop == LOOP_COUNTED && !*rounds;
  InputSpan spans[MAX_FIELDS];
  while (list < layout->count && (!*passes || layout_has_passes(layout)) &&
         layout_locate(layout, &test->input, *passes, spans)) {
    *has_empty |= !spans[list].length;
    *rounds += spans[list].length + (loop == LOOP_OVER_SENTINEL_TOO) -
               (loop == LOOP_AFTER_FIRST_ITEM && spans[list].length);
    ++*passes;
  }
  return *passes && (loop != LOOP_COUNTED || *rounds <= FRAME_MOST_ROUNDS);
}

static bool find_traffic(const Goal *goal, const InputLayout *layout, uint32_t list, FrameLoop loop,
                         FrameTraffic *traffic) {
  for (uint32_t guess = 0; guess < (FRAME_MOST_WRITES + 1) * (FRAME_MOST_WRITES + 1); guess++) {
    *traffic = (FrameTraffic){false, guess / (FRAME_MOST_WRITES + 1),
                              guess % (FRAME_MOST_WRITES + 1), false};
    bool fits = true;
    for (const Case *test = goal->tests.items;
         test < goal->tests.items + goal->tests.count && (fits || !guess); test++) {
      uint64_t rounds = 0;
      uint32_t passes = 0;
      if (!count_rounds(layout, list, loop, test, &rounds, &passes, &traffic->may_be_empty))
        return false;
      fits &= test->output.count == traffic->each * rounds + (uint64_t)traffic->after * passes;
    }
    if (fits)
      return true;
  }
  *traffic = (FrameTraffic){.in_some_rounds = true};
  for (const Case *test = goal->tests.items; test < goal->tests.items + goal->tests.count; test++)
    count_rounds(layout, list, loop, test, &(uint64_t){0}, &(uint32_t){0}, &traffic->may_be_empty);
  return true;
}

static void add_frame(const Goal *goal, const InputLayout *layout, FrameLoop loop,
                      FrameTraffic traffic, Frames *frames) {
  const Contract *contract = &goal->contract;
  FrameBuilder builder = {goal, contract->machine, layout,
                          .spare = space_registers(contract, &goal->space) &
                                   ~(uint32_t)(contract->inputs | contract->results)};
  read_scalars(&builder);
  const InputField *list = builder.field < layout->count ? &layout->at[builder.field++] : NULL;
  const bool repeats = list && list->repeat == REPEAT_COUNTED;
  const Operand passes = repeats ? counter_from(&builder, list->factors[0]) : (Operand){0};
  const uint32_t top = builder.sketch.count;
  if (!list)
    add_loop_without_list(&builder, loop, traffic);
  else if (list->kind == FIELD_ENDED)
    add_ended_list(&builder, loop, traffic, list);
  else
    add_counted_list(&builder, loop, traffic, list);
  add_ending(&builder, traffic);
  if (repeats)
    add_count_down(&builder, passes, top);
  if (!contract->fragment && contract->machine->on_off_end)
    add(&builder, OP_HALT, PRIM_MOVE, (Insn){0});
  if (!builder.failed && builder.field == layout->count)
    LIST_PUSH(frames, builder.sketch);
}

// Other lists are left to the other engines.
static bool is_plain_list(const InputField *list) {
  return !list->is_flat && list->repeat != REPEAT_UNTIL_EMPTY && list->width <= FRAME_MOST_WRITES &&
         (list->kind != FIELD_COUNTED ||
          (list->factors[0] != NO_FIELD && list->factors[1] == NO_FIELD && !list->offset));
}

Frames frames_find(const Goal *goal) {
  Frames frames = {0};
  InputLayouts layouts;
  layouts_find(&goal->tests, goal->contract.machine->bits, &layouts);
  for (const InputLayout *layout = layouts.at; layout < layouts.at + layouts.count; layout++) {
    uint32_t list = 0;
    while (list < layout->count && layout->at[list].kind == FIELD_SCALAR)
      list++;
    const bool has_list = list < layout->count;
    for (FrameLoop loop = 0; loop < FRAME_LOOP_COUNT && layout->count; loop++) {
      FrameTraffic traffic;
      if (has_list != (loop < LOOP_COUNTED) || (has_list && !is_plain_list(&layout->at[list])) ||
          !find_traffic(goal, layout, list, loop, &traffic))
        continue;
      add_frame(goal, layout, loop, traffic, &frames);
      // Nothing says how often such a loop goes round, so it may well write in every round.
      if (traffic.in_some_rounds && (loop == LOOP_UNTIL || loop == LOOP_WHILE))
        add_frame(goal, layout, loop, (FrameTraffic){.each = 1}, &frames);
    }
  }
  return frames;
}
