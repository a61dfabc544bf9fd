// Loop fusion. A model often fills an array in one loop, the *producer*, and goes through it in a
// later one, the *consumer*. Fusion moves the consumer's body into the producer, without the test
// that ends the consumer, and what stood between the two goes before both. No analysis says when
// that is right: each way to do it is run on the tests.
#include "base/alloc.h"
#include "search/compile/guesses/guesses.h"

#include <stdlib.h>

enum { MAX_CARRIED = 3, MAX_FUSIONS = 6 };

// How a variable that the consumer updates may start otherwise, so that the consumer can take in
// the first element, which the model handles before the loop.
typedef enum { START_SAME, START_LOWER, START_LEAST, START_GREATEST, START_COUNT } FusedStart;

typedef struct {
  IrLoop producer, consumer;
  size_t between;     // the first instruction after the producer's exit labels
  size_t dropped;     // the consumer's test
  size_t after_store; // in the producer
  NumberRange stored;
  uint32_t carried[MAX_CARRIED], carried_count;
} FusionSite;

typedef struct {
  uint32_t peeled;  // the producer's first rounds run alone, before the consumer is set up
  uint32_t lag;     // or they skip the consumer's body
  size_t resets_at; // unless 0, the consumer starts anew whenever the producer comes there
  bool at_end;      // the body goes to the end of the producer, and not after its store
  uint32_t starts;  // a digit in base START_COUNT for each carried variable
} FusionWay;

// Input and output between the loops stay after them, if they are on no branch.
static void add_between(Ir *fused, const Ir *ir, const FusionSite *site, bool before) {
  bool straight = true;
  for (size_t i = site->between; i < site->consumer.head; i++)
    straight &= ir->items[i].kind != IR_LABEL && !ir_jumps(&ir->items[i]);
  for (size_t i = site->between; i < site->consumer.head; i++)
    if (before == (!straight || (ir->items[i].kind != IR_INPUT && ir->items[i].kind != IR_OUTPUT)))
      ir_add(fused, ir->items[i]);
}

// Gives the consumer's variables, but for its index, their first values again.
static void add_resets(Ir *fused, const Ir *ir, const FusionSite *site) {
  const IrInsn *test = &ir->items[site->dropped];
  for (const IrInsn *insn = ir->items; insn < &ir->items[site->consumer.head]; insn++)
    if (insn->kind == IR_MOVE && insn->dst != test->a.variable && insn->dst != test->b.variable &&
        ir_count_writes(ir, site->consumer.head, site->consumer.end, insn->dst, NULL))
      ir_add(fused, *insn);
}

static Ir fuse(const Ir *ir, const FusionSite *site, FusionWay way) {
  const IrLoop producer = site->producer;
  const size_t split = way.at_end ? producer.end : site->after_store;
  Ir fused = ir_copy_empty(ir);
  ir_add_range(&fused, ir, 0, producer.head);
  for (uint32_t i = 0; i < way.peeled; i++)
    ir_add_clone(&fused, ir, producer.head + 1, producer.end);
  add_between(&fused, ir, site, true);
  for (uint32_t i = 0, starts = way.starts; i < site->carried_count; i++, starts /= START_COUNT) {
    const uint32_t variable = site->carried[i];
    if (starts % START_COUNT == START_LOWER)
      ir_add(&fused, (IrInsn){IR_ADD, variable, ir_of(variable), .b = ir_number(-1)});
    else if (starts % START_COUNT != START_SAME)
      ir_move(
          &fused, variable,
          ir_number(starts % START_COUNT == START_LEAST ? site->stored.low : site->stored.high));
  }
  const uint32_t round = ir_copy_of(&fused, ir_number(0));
  const uint32_t skip = ir_label(&fused);
  for (size_t i = producer.head; i < split; i++) {
    if (way.resets_at && i == way.resets_at)
      add_resets(&fused, ir, site);
    ir_add(&fused, ir->items[i]);
  }
  if (way.lag)
    ir_branch(&fused, ir_of(round), IS_LESS, ir_number(way.lag), skip);
  ir_add_range(&fused, ir, site->consumer.head + 1, site->dropped);
  ir_add_range(&fused, ir, site->dropped + 1, site->consumer.end);
  ir_place(&fused, ir->items[site->consumer.head].label);
  ir_place(&fused, skip);
  ir_add(&fused, (IrInsn){IR_ADD, round, ir_of(round), .b = ir_number(1)});
  ir_add_range(&fused, ir, split, site->between);
  add_between(&fused, ir, site, false);
  ir_jump(&fused, ir->items[site->dropped].label);
  ir_add_range(&fused, ir, site->consumer.end + 1, ir->count);
  return fused;
}

static bool loads_from(const Ir *ir, IrLoop loop, uint32_t array) {
  for (size_t i = loop.head; i < loop.end; i++)
    if (ir->items[i].kind == IR_LOAD && ir->items[i].array == array)
      return true;
  return false;
}

// Whether control gets from the one loop to the other without going round or out of a third.
static bool are_siblings(const Ir *ir, IrLoop first, IrLoop second) {
  IrLoop other;
  for (size_t i = 0; i < second.head; i++)
    if (i != first.head && ir_loop_at(ir, i, &other) &&
        (other.head < first.head && other.end > first.end) != (other.end > second.head))
      return false;
  return true;
}

static bool survey(const Ir *ir, const SiteProfile *profile, FusionSite *site) {
  const IrLoop consumer = site->consumer;
  for (size_t i = site->producer.head; i < site->producer.end; i++)
    if (ir->items[i].kind == IR_STORE && loads_from(ir, consumer, ir->items[i].array)) {
      site->after_store = i + 1;
      site->stored = profile[i].b;
    }
  IrLoop inner;
  for (size_t i = site->producer.head + 1; i < site->after_store; i++)
    if (ir_loop_at(ir, i, &inner) && inner.end >= site->after_store)
      for (site->after_store = inner.end + 1; ir->items[site->after_store].kind == IR_LABEL;)
        site->after_store++;
  site->between = site->producer.end + 1;
  while (site->between < consumer.head && ir->items[site->between].kind == IR_LABEL)
    site->between++;
  site->dropped = consumer.head;
  while (site->dropped < consumer.end && !ir_leaves_loop(ir, consumer, site->dropped))
    site->dropped++;
  for (size_t i = site->between; i < consumer.head && site->carried_count < MAX_CARRIED; i++)
    if (ir_count_writes(ir, consumer.head, consumer.end, ir->items[i].dst, NULL))
      site->carried[site->carried_count++] = ir->items[i].dst;
  return site->after_store && site->dropped < consumer.end &&
         ir->items[site->dropped].kind == IR_BRANCH && ir->items[consumer.end].kind == IR_JUMP &&
         are_siblings(ir, site->producer, consumer);
}

// A consumer that looks at neighbouring elements has fewer rounds than the producer.
static bool try_lags(Compilation *compilation, Ir *ir, const FusionSite *site, bool peels) {
  for (uint32_t lag = 1; lag <= MAX_LAG; lag++)
    if (ir_adopt(compilation, ir,
                 fuse(ir, site, (FusionWay){peels ? lag : 0, .lag = peels ? 0 : lag})))
      return true;
  return false;
}

// A consumer may need what the producer has found in the end, such as the greatest element. It can
// often go along all the same, if it starts anew whenever that changes.
static bool try_resets(Compilation *compilation, Ir *ir, const FusionSite *site) {
  for (size_t i = site->producer.head + 1; i < site->producer.end; i++)
    if (ir->items[i].kind == IR_MOVE && ir->items[i - 1].kind == IR_BRANCH &&
        ir_adopt(compilation, ir, fuse(ir, site, (FusionWay){.resets_at = i, .at_end = true})))
      return true;
  return false;
}

// The choice says whether to fuse, and which ways are tried first.
static bool try_site(Compilation *compilation, Ir *ir, const FusionSite *site) {
  const uint32_t choice = choose(compilation, CHOICE_FUSE, 6);
  uint32_t start_count = 1;
  for (uint32_t i = 0; i < site->carried_count; i++)
    start_count *= START_COUNT;
  if (!choice)
    return false;
  const bool peels = choice % 2 == 0;
  for (uint32_t starts = 0; starts < start_count; starts++) {
    for (uint32_t place = 0; place < 2; place++)
      if (ir_adopt(compilation, ir,
                   fuse(ir, site, (FusionWay){.at_end = place != (choice == 5), .starts = starts})))
        return true;
    if (!starts && choice > 1 && choice < 5 && try_lags(compilation, ir, site, peels))
      return true;
  }
  return ir_adopt(compilation, ir, fuse(ir, site, (FusionWay){.peeled = 1, .at_end = true})) ||
         try_lags(compilation, ir, site, !peels) || try_lags(compilation, ir, site, peels) ||
         try_resets(compilation, ir, site);
}

static bool fuse_once(Compilation *compilation, Ir *ir) {
  SiteProfile *profile = NULL;
  bool fused = false;
  IrLoop producer;
  IrLoop consumer;
  for (size_t first = 0; !fused && first < ir->count; first++) {
    if (!ir_loop_at(ir, first, &producer))
      continue;
    for (size_t second = producer.end; !fused && second < ir->count; second++) {
      if (!ir_loop_at(ir, second, &consumer))
        continue;
      profile = profile ? profile : ir_profile(compilation, ir);
      if (!profile)
        return false;
      FusionSite site = {.producer = producer, .consumer = consumer};
      fused = survey(ir, profile, &site) && try_site(compilation, ir, &site);
    }
  }
  free(profile);
  return fused;
}

void fuse_loops(Compilation *compilation, Ir *ir) {
  for (uint32_t i = 0; i < MAX_FUSIONS && fuse_once(compilation, ir); i++)
    ir_simplify(compilation, ir);
}

// The loop at `producer` reads an array up to `bound`. In its place only the first element is read,
// and each further one when `index` has just been raised to it.
static Ir reading_lazily(const Ir *ir, IrLoop producer, size_t input, IrInsn store,
                         uint32_t index) {
  const IrInsn *test = &ir->items[producer.head + 1];
  Ir trial = ir_copy_empty(ir);
  ir_add_range(&trial, ir, 0, producer.head);
  ir_add(&trial, ir->items[input]);
  ir_add(&trial, store);
  ir_jump(&trial, test->label);
  store.a = ir_of(index);
  for (size_t i = producer.end + 1; i < ir->count; i++) {
    ir_add(&trial, ir->items[i]);
    if (ir->items[i].dst != index || !ir->items[i].a.variable)
      continue;
    const uint32_t skip = ir_label(&trial);
    ir_branch(&trial, ir_of(index), test->taken, test->b, skip);
    ir_add(&trial, ir->items[input]);
    ir_add(&trial, store);
    ir_place(&trial, skip);
  }
  return trial;
}

void read_lazily(Compilation *compilation, Ir *ir) {
  size_t input = ir->count;
  while (input > 0 && ir->items[--input].kind != IR_INPUT) {
  }
  IrLoop producer;
  if (input < 2 || !ir_loop_at(ir, input - 2, &producer) ||
      ir->items[input - 1].kind != IR_BRANCH || ir->items[input + 1].kind != IR_STORE ||
      !choose(compilation, CHOICE_READ_LAZILY, 2))
    return;
  for (size_t i = producer.end; i < ir->count; i++) {
    const IrInsn *step = &ir->items[i];
    if (step->kind == IR_ADD && step->dst == step->a.variable && ir_is(step->b, 1) &&
        ir_adopt(compilation, ir,
                 reading_lazily(ir, producer, input, ir->items[input + 1], step->dst))) {
      ir_simplify(compilation, ir);
      return;
    }
  }
}
