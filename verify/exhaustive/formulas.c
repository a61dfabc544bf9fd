// Evaluates a spec's formulas, or a model's terms, on columns, in the narrowest lanes that hold all
// of their terms.
#include "verify/exhaustive/batch.h"

#include "base/alloc.h"

#include <stdlib.h>

// A model's terms are used while they cost less than running it, which is counted in passes too.
enum { MOST_MODEL_TERMS = 20000, PASSES_PER_RUN = 1000, PASSES_PER_ROUND = 300 };

static void choose_lanes(LaneFormulas *formulas, uint32_t bits) {
  uint32_t widest = bits;
  for (size_t i = 0; i < formulas->cone.count; i++) {
    const TermNode node = term_node(&formulas->terms, formulas->cone.items[i]);
    widest = node.width > widest ? node.width : widest;
    formulas->cost += node.kind >= TERM_UDIV && node.kind <= TERM_SREM ? 7
                      : node.kind > TERM_CONSTANT                      ? 1
                                                                       : 0;
  }
  formulas->lane_bits = widest <= 16 ? 16 : widest <= 32 ? 32 : 64;
  formulas->cost *= widest > 32 ? 100 : widest > 16 && bits <= 16 ? 2 : 1;
  formulas->kernel = PICK_KERNEL(batch_kernel, widest);
}

static bool converts(const LaneFormulas *formulas, uint32_t bits) {
  return formulas->lane_bits == 64 || (formulas->lane_bits == 32 && bits <= 16);
}

static void plan_steps(LaneFormulas *formulas) {
  for (size_t i = 0; i < formulas->cone.count; i++) {
    const Term term = formulas->cone.items[i];
    const TermNode node = term_node(&formulas->terms, term);
    if (!formulas->located[term])
      formulas->located[term] = &formulas->storage[i];
    if (node.kind == TERM_CONSTANT)
      column_fill(formulas->located[term], formulas->lane_bits, (Word)node.value);
    if (node.kind <= TERM_VARIABLE)
      continue;
    TermStep step = {.node = node,
                     .from = term_width(&formulas->terms, node.operands[0]),
                     .result = formulas->located[term]};
    for (uint32_t k = 0; k < 3; k++)
      step.operands[k] =
          formulas->located[node.operands[k < term_operand_count(node.kind) ? k : 0]];
    LIST_PUSH(&formulas->steps, step);
  }
}

static bool never(void *context) {
  (void)context;
  return false;
}

static bool give_up(LaneFormulas *formulas) {
  const uint64_t work = formulas->oracle.work;
  formulas_close(formulas);
  *formulas = (LaneFormulas){.oracle.work = work};
  return false;
}

bool formulas_open(LaneFormulas *formulas, const Spec *spec, const DomainPart *part,
                   Column *inputs) {
  const uint32_t bits = spec->contract.machine->bits;
  *formulas = (LaneFormulas){0};
  terms_init(&formulas->terms);
  const SpecTerms *oracle = &formulas->oracle;
  spec_terms_build(&formulas->terms, spec, part, &formulas->oracle);
  const SymbolicStart limits = {.most_terms = MOST_MODEL_TERMS, .should_stop = never};
  if (spec->model && !model_terms_build(&formulas->terms, spec, part, &limits, &formulas->oracle))
    return give_up(formulas);
  TermList *roots = &formulas->roots;
  LIST_PUSH(roots, oracle->inside);
  LIST_PUSH(roots, oracle->broken);
  LIST_PUSH(roots, oracle->written);
  for (size_t i = 0; i < oracle->outputs.count; i++)
    LIST_PUSH(roots, oracle->outputs.items[i]);
  formulas->cone = terms_cone(&formulas->terms, roots->items, roots->count);
  choose_lanes(formulas, bits);
  if (spec->model &&
      formulas->cost >
          PASSES_PER_RUN + PASSES_PER_ROUND * (spec->model->usual_rounds + part->count))
    return give_up(formulas);
  formulas->storage = alloc_aligned(formulas->cone.count, sizeof(Column));
  formulas->located = alloc_zeroed(formulas->terms.count, sizeof(Column *));
  formulas->results = alloc_zeroed(roots->count, sizeof(Column *));
  formulas->converted = alloc_aligned(roots->count, sizeof(Column));
  for (size_t i = 0; i < part->count && !converts(formulas, bits); i++)
    if (!term_is_constant(&formulas->terms, oracle->words.items[i]))
      formulas->located[oracle->words.items[i]] = &inputs[i];
  plan_steps(formulas);
  for (size_t i = 0; i < roots->count; i++) {
    const TermNode root = term_node(&formulas->terms, roots->items[i]);
    column_fill(&formulas->converted[i], bits, (Word)root.value);
    formulas->results[i] =
        converts(formulas, bits) ? &formulas->converted[i] : formulas->located[roots->items[i]];
  }
  return true;
}

static void evaluate_each_lane(LaneFormulas *formulas, uint32_t bits, const Column *inputs) {
  const Terms *terms = &formulas->terms;
  uint64_t *values = alloc_zeroed(terms->count + terms->variables.count, sizeof *values);
  uint64_t *variables = values + terms->count;
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    for (size_t i = 0; i < formulas->oracle.words.count; i++) {
      const TermNode word = term_node(terms, formulas->oracle.words.items[i]);
      if (word.kind == TERM_VARIABLE)
        variables[word.value] = column_get(&inputs[i], bits, lane);
    }
    terms_evaluate(terms, variables, values);
    for (size_t i = 0; i < formulas->roots.count; i++)
      column_set(&formulas->converted[i], bits, lane, (Word)values[formulas->roots.items[i]]);
  }
  free(values);
}

void formulas_evaluate(LaneFormulas *formulas, uint32_t bits, const Column *inputs) {
  if (formulas->lane_bits == 64) {
    evaluate_each_lane(formulas, bits, inputs);
    return;
  }
  const bool widens = converts(formulas, bits);
  for (size_t i = 0; widens && i < formulas->oracle.words.count; i++) {
    const Term word = formulas->oracle.words.items[i];
    if (formulas->located[word] && !term_is_constant(&formulas->terms, word))
      formulas->kernel->widen(formulas->located[word], &inputs[i]);
  }
  formulas->kernel->evaluate(formulas->steps.items, formulas->steps.count);
  for (size_t i = 0; widens && i < formulas->roots.count; i++)
    if (!term_is_constant(&formulas->terms, formulas->roots.items[i]))
      formulas->kernel->narrow(&formulas->converted[i],
                               formulas->located[formulas->roots.items[i]]);
}

void formulas_close(LaneFormulas *formulas) {
  free(formulas->roots.items);
  free(formulas->cone.items);
  free(formulas->steps.items);
  free(formulas->storage);
  free(formulas->located);
  free(formulas->results);
  free(formulas->converted);
  spec_terms_free(&formulas->oracle);
  terms_free(&formulas->terms);
}
