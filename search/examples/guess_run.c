// Prepares guesses and examples for the kernel.
#include "search/examples/guess_run.h"

#include "base/alloc.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>

enum { NO_SLOT = UINT8_MAX, WIDEST_VECTOR = 64 };

typedef struct {
  FlatGuess *flat;
  uint32_t step_count, next_slot, depth;
  uint32_t read, changed; // a bit for each variable, and above them for each array
  uint32_t breaks;
  bool is_valid, has_empty_body;
} Flattener;

static const uint8_t prices[GUESS_KIND_COUNT] = {
#define X(name, spelling, weight, price) price,
    GUESS_OPERATORS(X)
#undef X
        [GUESS_CONSTANT] = 2,
    [GUESS_VARIABLE] = 2,
    [GUESS_ELEMENT] = 1,
    [GUESS_ABS] = 4,
    [GUESS_CHOOSE] = 4,
    [GUESS_ASSIGN] = 1,
    [GUESS_SWAP] = 4,
    [GUESS_WRITE] = 1,
    [GUESS_BREAK] = 4,
    [GUESS_IF] = 1,
    [GUESS_WHILE] = 3,
    [GUESS_FOR] = 0};

static inline GuessStep *add_step(Flattener *self, uint32_t kind, uint32_t dst, uint32_t a,
                                  uint32_t b, uint32_t c) {
  GuessStep *step = &self->flat->steps[self->step_count++];
  *step = (GuessStep){(uint8_t)kind, (uint8_t)dst, (uint8_t)a, (uint8_t)b, (uint8_t)c, 0};
  return step;
}

static uint32_t flatten_operation(Flattener *self, const GuessNode *node, uint32_t dst);

// Returns the slot that holds the value: `dst`, unless that is NO_SLOT or the node is a leaf.
static inline uint32_t flatten_value(Flattener *self, const GuessNode *node, uint32_t dst) {
  FlatGuess *flat = self->flat;
  const uint32_t value = (uint32_t)node->value;
  if (node->kind == GUESS_VARIABLE) {
    self->is_valid &= value < FIRST_COUNTER + self->depth;
    self->read |= value != dst ? 1U << value : 0; // a variable that only feeds itself is dead
    flat->price += prices[GUESS_VARIABLE];
    return value;
  }
  if (node->kind != GUESS_CONSTANT)
    return flatten_operation(self, node, dst);
  flat->price += prices[GUESS_CONSTANT] + (node->value < 0 ? 32U : 31U) -
                 (uint32_t)__builtin_clz((uint32_t)abs(node->value) | 1);
  flat->constants[flat->constant_count] = node->value;
  return GUESS_SLOTS - ++flat->constant_count;
}

static uint32_t flatten_operation(Flattener *self, const GuessNode *node, uint32_t dst) {
  const GuessNode *second = guess_next(node + 1);
  const uint32_t a = flatten_value(self, node + 1, node[1].size == 1 ? dst : NO_SLOT);
  const uint32_t slot = dst == NO_SLOT ? self->next_slot++ : dst;
  self->flat->price += prices[node->kind];
  if (node->kind == GUESS_ELEMENT) {
    self->read |= 1U << (GUESS_VARIABLES + node->value);
    add_step(self, STEP_LOAD, slot, a, 0, (uint32_t)node->value);
  } else if (node->kind == GUESS_ABS) {
    add_step(self, GUESS_ABS, slot, a, a, 0);
  } else {
    const uint32_t b = flatten_value(self, second, NO_SLOT);
    const uint32_t c =
        node->kind == GUESS_CHOOSE ? flatten_value(self, guess_next(second), NO_SLOT) : 0;
    add_step(self, node->kind, slot, a, b, c);
  }
  return slot;
}

static void flatten_assignment(Flattener *self, const GuessNode *target, const GuessNode *value) {
  const uint32_t number = (uint32_t)target->value;
  if (target->kind == GUESS_VARIABLE) {
    const uint32_t slot = flatten_value(self, value, number);
    self->changed |= 1U << number;
    if (value->size == 1)
      add_step(self, STEP_COPY, number, slot, slot, 0);
    return;
  }
  const uint32_t index = flatten_value(self, target + 1, NO_SLOT);
  const uint32_t slot = flatten_value(self, value, NO_SLOT);
  self->changed |= 1U << (GUESS_VARIABLES + number);
  self->flat->price += 2;
  add_step(self, STEP_STORE, 0, index, slot, number);
}

// Both values and both indices are taken before either target changes.
static void flatten_swap(Flattener *self, const GuessNode *left) {
  const GuessNode *const targets[] = {left, guess_next(left)};
  uint32_t indices[2];
  uint32_t values[2];
  for (uint32_t k = 0; k < 2; k++) {
    const bool is_element = targets[k]->kind == GUESS_ELEMENT;
    const uint32_t slot = flatten_value(self, targets[k] + is_element, NO_SLOT);
    indices[k] = values[k] = self->next_slot++;
    add_step(self, STEP_COPY, indices[k], slot, slot, 0);
    if (is_element)
      add_step(self, STEP_LOAD, values[k] = self->next_slot++, slot, 0,
               (uint32_t)targets[k]->value);
  }
  for (uint32_t k = 0; k < 2; k++) {
    const uint32_t number = (uint32_t)targets[k]->value;
    if (targets[k]->kind == GUESS_ELEMENT) {
      self->changed |= 1U << (GUESS_VARIABLES + number);
      self->read |= 1U << (GUESS_VARIABLES + number);
      add_step(self, STEP_STORE, 0, indices[k], values[!k], number);
    } else {
      self->changed |= 1U << number;
      add_step(self, STEP_COPY, number, values[!k], 0, 0);
    }
  }
}

static void flatten_body(Flattener *self, const GuessNode *owner);

// The test stands at the bottom, and the loop is entered there.
static void flatten_loop(Flattener *self, const GuessNode *node) {
  static const GuessNode zero = {GUESS_CONSTANT, 1, 0};
  const bool is_while = node->kind == GUESS_WHILE;
  const bool downward = node->value & FOR_DOWNWARD;
  const bool inclusive = node->value & FOR_INCLUSIVE;
  const GuessNode *high = guess_next(node + 1);
  const uint32_t counter = FIRST_COUNTER + self->depth;
  const uint32_t mask = self->next_slot++;
  const uint32_t first = flatten_value(self,
                                       is_while   ? &zero
                                       : downward ? high
                                                  : node + 1,
                                       NO_SLOT);
  GuessStep *enter = add_step(self, STEP_LOOP, counter, first, mask, 0);
  const uint32_t top = self->step_count;
  enter->adjust = (int8_t)(downward ? inclusive : -1);
  self->is_valid &= self->depth++ < MAX_LOOP_DEPTH;
  if (!self->is_valid)
    return;
  const Flattener before = *self;
  self->changed = 1U << counter;
  flatten_body(self, node);
  const uint32_t read = self->read;
  self->read = 0;
  enter->c = (uint8_t)self->step_count;
  if (is_while)
    add_step(self, STEP_COUNT, counter, 0, 0, 0);
  self->depth -= !is_while; // a bound may not name the loop's own counter
  const uint32_t limit = flatten_value(self, is_while || downward ? node + 1 : high, NO_SLOT);
  self->depth -= is_while;
  // A while can only end if its body changes what the condition reads, or breaks.
  self->is_valid &= !is_while || self->read & self->changed || self->breaks != before.breaks;
  self->read |= read;
  self->changed = (self->changed & ~(1U << counter)) | before.changed;
  self->breaks = before.breaks;
  add_step(self,
           is_while   ? STEP_WHILE
           : downward ? STEP_DOWN
                      : STEP_UP,
           counter, limit, mask, top)
      ->adjust = (int8_t)inclusive;
}

static void flatten_body(Flattener *self, const GuessNode *owner) {
  const GuessNode *node = guess_body(owner);
  self->has_empty_body |= node == guess_next(owner);
  for (; node != guess_next(owner) && self->is_valid; node = guess_next(node)) {
    self->flat->price += prices[node->kind];
    if (node->kind == GUESS_ASSIGN) {
      flatten_assignment(self, node + 1, guess_next(node + 1));
    } else if (node->kind == GUESS_WRITE) {
      add_step(self, STEP_WRITE, 0, flatten_value(self, node + 1, NO_SLOT), 0, 0);
    } else if (guess_is_loop(node->kind)) {
      flatten_loop(self, node);
    } else if (node->kind == GUESS_IF) {
      const uint32_t condition = flatten_value(self, node + 1, NO_SLOT);
      GuessStep *test = add_step(self, STEP_IF, self->next_slot++, condition, 0, 0);
      flatten_body(self, node);
      test->c = (uint8_t)self->step_count;
      add_step(self, STEP_END_IF, 0, test->dst, 0, 0);
    } else if (node->kind == GUESS_SWAP) {
      flatten_swap(self, node + 1);
    } else {
      self->is_valid &= self->depth && owner->kind == GUESS_IF;
      self->breaks++;
      add_step(self, STEP_BREAK, 0, 0, 0, 0);
    }
  }
}

bool guess_flatten(const Guess *guess, FlatGuess *flat) {
  Flattener self = {flat, .next_slot = GUESS_VARIABLES, .is_valid = true};
  flat->is_unsigned = guess->is_unsigned;
  flat->price = flat->constant_count = 0;
  flatten_body(&self, guess->at);
  add_step(&self, STEP_END, 0, 0, 0, 0);
  const uint32_t changed = self.changed;
  flat->arrays_stored = changed >> GUESS_VARIABLES;
  const uint32_t start_as_zero =
      ((1U << MAX_LOCALS) - 1) << FIRST_LOCAL | 1U << (GUESS_VARIABLES + SPARE_ARRAY);
  flat->dead = (changed & ~self.read) | (self.read & start_as_zero & ~changed);
  flat->has_empty_body = self.has_empty_body;
  return self.is_valid;
}

static void set_lane(ExampleBatch *batch, uint32_t column, uint32_t lane, Word value) {
  if (batch->lane_bits == 16)
    ((uint16_t *)batch->columns)[column * BATCH_LANES + lane] = (uint16_t)value;
  else
    ((uint32_t *)batch->columns)[column * BATCH_LANES + lane] = value;
}

// Without columns yet, it only notes how long the lists are.
static void lay_input(ExampleBatch *batch, BatchPass *pass, const InputLayout *layout,
                      const Words *input, const InputSpan *spans, uint32_t lane) {
  if (batch->columns)
    set_lane(batch, pass->fields - 1, lane, UINT32_MAX);
  for (uint32_t i = 0, array = 0; i < layout->count; i++) {
    const InputField *field = &layout->at[i];
    const bool is_list = field->kind != FIELD_SCALAR;
    if (batch->columns)
      set_lane(batch, pass->fields + i, lane,
               is_list ? spans[i].length : input->items[spans[i].first]);
    for (uint32_t k = 0; is_list && k < field->width; k++, array++) {
      pass->lengths[array] = pass->fields + i;
      if (spans[i].length > pass->longest[array])
        pass->longest[array] = spans[i].length;
      for (uint32_t item = 0; batch->columns && item < spans[i].length; item++)
        set_lane(batch, pass->values[array] + item, lane,
                 input->items[spans[i].first + item * field->width + k]);
    }
  }
}

static void lay_inputs(ExampleBatch *batch, const InputLayout *layout,
                       const Case *const *examples) {
  InputSpan spans[MAX_FIELDS];
  for (uint32_t lane = 0; lane < batch->count; lane++)
    for (uint32_t pass = 0; layout_locate(layout, &examples[lane]->input, pass, spans); pass++) {
      if (pass == batch->pass_count) {
        batch->passes = alloc_resize(batch->passes, ++batch->pass_count, sizeof *batch->passes);
        batch->passes[pass] = (BatchPass){0};
      }
      lay_input(batch, &batch->passes[pass], layout, &examples[lane]->input, spans, lane);
    }
}

void example_batch_fill(ExampleBatch *batch, const InputLayout *layout, uint32_t word_bits,
                        const Case *const *examples, const uint8_t *weights, uint32_t count) {
  *batch =
      (ExampleBatch){word_bits <= 16 ? 16 : 32, word_bits,   count, layout->count, .weights = 0,
                     .output_counts = 1,        .outputs = 2};
  for (uint32_t i = 0; i < layout->count; i++)
    batch->array_count += layout->at[i].kind == FIELD_SCALAR ? 0 : layout->at[i].width;
  for (uint32_t lane = 0; lane < count; lane++) {
    const uint32_t outputs = (uint32_t)examples[lane]->expected.count;
    const uint32_t size = outputs + (uint32_t)examples[lane]->input.count;
    batch->most_outputs = outputs > batch->most_outputs ? outputs : batch->most_outputs;
    batch->largest = size > batch->largest ? size : batch->largest;
  }
  lay_inputs(batch, layout, examples);
  uint32_t columns = batch->outputs + batch->most_outputs;
  for (BatchPass *pass = batch->passes; pass < batch->passes + batch->pass_count; pass++) {
    pass->fields = columns + 1;
    columns += 1 + layout->count;
    for (uint32_t array = 0; array < batch->array_count; array++) {
      pass->values[array] = columns;
      columns += pass->longest[array];
    }
  }
  batch->columns = alloc_aligned((size_t)columns * BATCH_LANES, batch->lane_bits / 8);
  lay_inputs(batch, layout, examples);
  for (uint32_t lane = 0; lane < count; lane++) {
    const Words *expected = &examples[lane]->expected;
    set_lane(batch, batch->weights, lane, weights ? weights[lane] : FULL_WEIGHT);
    set_lane(batch, batch->output_counts, lane, (Word)expected->count);
    for (uint32_t k = 0; k < expected->count; k++)
      set_lane(batch, batch->outputs + k, lane, expected->items[k]);
  }
}

void example_batch_free(ExampleBatch *batch) {
  free(batch->passes);
  free(batch->columns);
  *batch = (ExampleBatch){0};
}

void *guess_workspace_new(void) {
  return alloc_aligned(GUESS_SLOTS + MAX_LAYOUT_ARRAYS * MOST_LIST_LENGTH + SPARE_LENGTH,
                       WIDEST_VECTOR);
}

DECLARE_KERNELS(GuessKernel, guess_run);

GuessKernel *guess_kernel(uint32_t word_bits) {
  return PICK_KERNEL(guess_run, word_bits);
}
