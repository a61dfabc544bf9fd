#include "search/flow/rules/projection.h"

#include "search/flow/kernel.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_PLACES = 256 };

typedef enum { PROBE_NOT_YET, PROBE_OF_NO_USE, PROBE_DONE } ProbeState;

typedef struct {
  DataProjection projection;
  uint8_t state;         // a ProbeState
  uint8_t open_nodes;    // a set; in order, they make up a tuple
  uint32_t first, count; // of its survivors
  float spent, price;    // in the measure of BatchRunner.work; no price yet is 0
} KnownProjection;

// All is forgotten when it is full.
struct ProjectionMemory {
  LIST_OF(KnownProjection) known;
  uint32_t *places; // a hash table of numbers in `known`, plus one; never more than half full
  size_t place_count;
  FillingTuples survivors; // of all entries
  size_t most_bytes;

  // The slots that the last plan kept, and the ways between them.
  uint32_t kept;
  uint16_t first, next[MAX_NODES];

  KnownProjection *current; // NULL if the plan has no projection
  DataFillings data;
};

ProjectionMemory *projections_new(const FlowSetup *setup) {
  ProjectionMemory *memory = alloc_zeroed(1, sizeof *memory);
  const size_t share = setup->goal->memory_limit / setup->goal->threads / 8;
  memory->most_bytes = share < PROJECTION_BYTES ? share : PROJECTION_BYTES;
  memory->place_count = FIRST_PLACES;
  memory->places = alloc_zeroed(memory->place_count, sizeof *memory->places);
  return memory;
}

void projections_free(ProjectionMemory *memory) {
  free(memory->known.items);
  free(memory->places);
  free(memory->survivors.items);
  free(memory->data.tuples.items);
  free(memory);
}

static uint32_t *place_of(const ProjectionMemory *memory, const DataProjection *projection) {
  const size_t size =
      offsetof(DataProjection, nodes) + projection->count * sizeof *projection->nodes;
  for (size_t index = XXH3_64bits(projection, size);; index++) {
    uint32_t *place = &memory->places[index & (memory->place_count - 1)];
    if (!*place || !memcmp(&memory->known.items[*place - 1].projection, projection, size))
      return place;
  }
}

static void make_room(ProjectionMemory *memory) {
  const size_t bytes = memory->known.count * sizeof *memory->known.items +
                       memory->survivors.count * sizeof *memory->survivors.items;
  if (bytes > memory->most_bytes)
    memory->known.count = memory->survivors.count = 0;
  else if (2 * memory->known.count >= memory->place_count)
    memory->place_count *= 2;
  else
    return;
  free(memory->places);
  memory->places = alloc_zeroed(memory->place_count, sizeof *memory->places);
  for (size_t i = 0; i < memory->known.count; i++)
    *place_of(memory, &memory->known.items[i].projection) = (uint32_t)i + 1;
}

static KnownProjection *recall(ProjectionMemory *memory, const DataProjection *projection) {
  make_room(memory);
  uint32_t *place = place_of(memory, projection);
  if (!*place) {
    LIST_PUSH(&memory->known, ((KnownProjection){*projection, .state = PROBE_NOT_YET}));
    *place = (uint32_t)memory->known.count;
  }
  return &memory->known.items[*place - 1];
}

// The slots whose values may reach an answer. False if one of them comes from storage.
static bool find_data_slots(const FlowPlan *plan, uint32_t *data) {
  const Shape *shape = plan->shape;
  const uint32_t *of = shape->of;
  const bool loads_zero = !of[OP_STORE] && !shape->setup->goal->contract.fragment;
  uint32_t slots = of[OP_WRITE] | bit(shape->count);
  for (uint32_t open = slots; open;) {
    const uint32_t fresh = plan->sources[first_bit(open)] & ~slots;
    slots |= fresh;
    open = (open & (open - 1)) | (fresh & of[OP_COMPUTE]);
  }
  *data = slots & ~bit(shape->count);
  return !(slots & (of[OP_POP] | (loads_zero ? 0 : of[OP_LOAD])));
}

static uint16_t nodes_reached(const Shape *shape, uint32_t kept, uint32_t first) {
  uint32_t nodes = 0;
  EACH_BIT(slot, shape_spread(shape, first, kept) & (kept | bit(shape->count)))
    nodes |= bit(bit_count(kept & (bit(slot) - 1)));
  return (uint16_t)nodes;
}

static void link_nodes(ProjectionMemory *memory, const Shape *shape, uint32_t kept) {
  uint32_t node = 0;
  memory->kept = kept;
  memory->first = nodes_reached(shape, kept, 1);
  EACH_BIT(slot, kept)
    memory->next[node++] = nodes_reached(shape, kept, shape->next[slot]);
}

typedef struct {
  const FlowSetup *setup;
  uint8_t names[MAX_REGISTERS]; // plus one
  uint32_t count;
} FreeNames;

static uint8_t name_of(FreeNames *names, uint32_t registers) {
  if (!registers)
    return NO_REGISTER;
  const uint32_t number = first_bit(registers);
  if (names->setup->pinned & bit(number))
    return (uint8_t)number;
  if (!names->names[number])
    names->names[number] = (uint8_t)(names->setup->free_registers[names->count++] + 1);
  return (uint8_t)(names->names[number] - 1);
}

// A fragment's free registers hold unknown values, so they keep their numbers.
static void project(const ProjectionMemory *memory, const FlowPlan *plan, const SlotLimits *limits,
                    uint32_t data, DataProjection *projection) {
  FreeNames names = {plan->shape->setup, {0}, 0};
  for (uint32_t number = 0; names.setup->goal->contract.fragment && number < MAX_REGISTERS;
       number++)
    names.names[number] = (uint8_t)(number + 1);
  *projection = (DataProjection){0, memory->first, (uint16_t)plan->results, {{0}}};
  EACH_BIT(slot, memory->kept) {
    ProjectedSlot *node = &projection->nodes[projection->count];
    const uint8_t kind = plan->shape->kind[slot];
    const uint32_t reads = kind == OP_LOAD ? 0 : plan->reads[slot];
    node->next = memory->next[projection->count++];
    node->kind = kind;
    node->x = name_of(&names, reads);
    node->y = name_of(&names, reads & (reads - 1));
    node->dst = name_of(&names, data & plan->values & bit(slot) ? bit(plan->dst[slot]) : 0);
    if (kind == OP_READ || kind == OP_LOAD)
      continue;
    const SlotLimits loose = limits_of_values(names.setup, &limits[slot]);
    node->dst_role = loose.dst;
    node->zero_role = loose.zero;
    node->gives = loose.gives;
    node->least_results = loose.least_results;
  }
}

static uint32_t nodes_of(const DataProjection *projection, OpKind kind) {
  uint32_t nodes = 0;
  for (uint32_t node = 0; node < projection->count; node++)
    nodes |= projection->nodes[node].kind == kind ? bit(node) : 0;
  return nodes;
}

// Those of the nodes `within` that a run can come to after this one without leaving them.
static uint32_t nodes_after(const DataProjection *projection, uint64_t node, uint32_t within) {
  uint32_t reached = projection->nodes[node].next & within;
  for (uint32_t before = 0; before != reached;) {
    before = reached;
    EACH_BIT(other, before)
      reached |= projection->nodes[other].next & within;
  }
  return reached;
}

// Sets the nodes that a run can come back to without reading or writing. False if a run can choose
// twice how often to go round such a loop before a write tells it apart: those paths are too many.
static bool find_idle_loops(const DataProjection *projection, uint32_t *loops) {
  const uint32_t unobserved = (bit(projection->count) - 1) & ~nodes_of(projection, OP_WRITE);
  const uint32_t idle = unobserved & ~nodes_of(projection, OP_READ);
  *loops = 0;
  EACH_BIT(node, idle)
    *loops |= nodes_after(projection, node, idle) & bit(node);
  EACH_BIT(node, *loops) {
    const uint32_t next = projection->nodes[node].next;
    if (bit_count(next & *loops) > 1)
      return false;
    EACH_BIT(exit, next & unobserved & ~*loops)
      if (nodes_after(projection, exit, unobserved) & *loops)
        return false;
  }
  return true;
}

// Returns the number of tuples, or 0 if they are too many or the paths would be.
static double prepare_probe(PlanWalk *walk, const FlowPlan *plan, const SlotLimits *limits,
                            Probe *probe) {
  const DataProjection *projection = &walk->projections->current->projection;
  *probe = (Probe){.projection = projection};
  if (!find_idle_loops(projection, &probe->idle_loops))
    return 0;
  double tuples = 1;
  uint32_t node = 0;
  EACH_BIT(slot, walk->projections->kept) {
    probe->traffic[node] = plan->shape->traffic[slot];
    if (limits[slot].kind == OP_COMPUTE || limits[slot].kind == OP_WRITE) {
      const SlotLimits loose = limits_of_values(plan->shape->setup, &limits[slot]);
      const FillingList *list = probe->lists[node] = filling_cache_find(walk->cache, &loose);
      if (list->count > LONGEST_PROBED_LIST || (list->count > 1 && probe->open_count == MAX_PROBED))
        return 0;
      if (list->count > 1)
        probe->open[probe->open_count++] = (uint8_t)node;
      tuples *= list->count;
    }
    node++;
  }
  probe->traffic[node] = plan->shape->traffic[plan->shape->count];
  probe->most_survivors =
      (size_t)(tuples / (double)PROBE_GAIN < (double)MOST_SURVIVORS ? tuples / (double)PROBE_GAIN
                                                                    : (double)MOST_SURVIVORS);
  return tuples > most_probed_tuples ? 0 : tuples;
}

// Most tuples fail at the first write, so what counts is how long a run takes to get there.
static double price_of_each(const FlowSetup *setup, const Probe *probe) {
  const FlowTrial *first = &setup->trials[0];
  if (probe->idle_loops)
    return price_of_looping_tuple;
  return price_of_tuple + (first->test->output.count > 1 ? 0 : price_of_read * first->must_read);
}

static void probe_if_it_pays(PlanWalk *walk, const FlowPlan *plan, const SlotLimits *limits) {
  ProjectionMemory *memory = walk->projections;
  KnownProjection *known = memory->current;
  Probe probe;
  const double tuples = prepare_probe(walk, plan, limits, &probe);
  known->price = (float)(least_probe_price + tuples * price_of_each(plan->shape->setup, &probe));
  known->state = tuples > 0 ? PROBE_NOT_YET : PROBE_OF_NO_USE;
  if (tuples == 0 || known->spent < known->price)
    return;
  const size_t first = memory->survivors.count;
  if (!walk->kernel->probe(walk->filler, &probe, &memory->survivors, walk->worker)) {
    memory->survivors.count = first;
    known->state = PROBE_OF_NO_USE;
    return;
  }
  known->state = PROBE_DONE;
  known->first = (uint32_t)first;
  known->count = (uint32_t)(memory->survivors.count - first);
  for (uint32_t i = 0; i < probe.open_count; i++)
    known->open_nodes |= (uint8_t)bit(probe.open[i]);
}

void projections_begin_shape(ProjectionMemory *memory) {
  memory->kept = UINT32_MAX;
}

bool projections_allow_registers(PlanWalk *walk, const FlowPlan *plan, const SlotLimits *limits) {
  ProjectionMemory *memory = walk->projections;
  const Shape *shape = plan->shape;
  uint32_t data = 0;
  memory->current = NULL;
  if (!goal_uses(shape->setup->goal, RULE_FLOW_DATA) || !find_data_slots(plan, &data))
    return true;
  const uint32_t kept = data | shape->of[OP_READ];
  if (bit_count(kept) > MAX_NODES)
    return true;
  if (kept != memory->kept)
    link_nodes(memory, shape, kept);
  DataProjection projection;
  project(memory, plan, limits, data, &projection);
  const KnownProjection *known = memory->current = recall(memory, &projection);
  if (known->state == PROBE_NOT_YET && known->spent > known->price)
    probe_if_it_pays(walk, plan, limits);
  return known->state != PROBE_DONE || known->count;
}

// Adds every tuple of the plan's own fillings that computes the same values as `survivor`.
static void add_alike(DataFillings *data, const ValueClasses *const *classes,
                      const FillingTuple *survivor, uint32_t place, FillingTuple *tuple) {
  if (place == data->count) {
    LIST_PUSH(&data->tuples, *tuple);
    return;
  }
  for (uint16_t filling = classes[place]->first[survivor->of[place]]; filling != NO_FILLING;
       filling = classes[place]->next[filling]) {
    tuple->of[place] = filling;
    add_alike(data, classes, survivor, place + 1, tuple);
  }
}

bool projections_allow_lists(PlanWalk *walk, FlowPlan *plan) {
  ProjectionMemory *memory = walk->projections;
  const KnownProjection *known = memory->current;
  DataFillings *data = &memory->data;
  plan->data = NULL;
  if (!known || known->state != PROBE_DONE)
    return true;
  const ValueClasses *classes[MAX_PROBED];
  uint32_t node = 0;
  data->count = 0;
  data->tuples.count = 0;
  EACH_BIT(slot, memory->kept)
    if (known->open_nodes & bit(node++)) {
      if (plan->lists[slot]->count >= NO_FILLING)
        return true;
      classes[data->count] = filling_cache_classes(walk->cache, plan->lists[slot]);
      data->slots[data->count++] = (uint8_t)slot;
    }
  FillingTuple tuple = {{0}};
  for (uint32_t i = 0; i < known->count; i++)
    add_alike(data, classes, &memory->survivors.items[known->first + i], 0, &tuple);
  plan->data = data;
  return data->tuples.count;
}

void projections_charge(ProjectionMemory *memory, uint64_t work) {
  if (memory->current)
    memory->current->spent += (float)work;
}
