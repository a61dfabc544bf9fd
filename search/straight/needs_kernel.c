// Works backwards from the output through one step.
#include "search/straight/needs.h"
#include "search/straight/tuning.h"

static bool is_alone(const StepForm *form) {
  return form->from[0] == FROM_NEWER && form->from[1] == FROM_NEWER;
}

VEC_INLINE uint32_t keep_as(Prim prim, bool known_first, const GraphWalk *walk,
                            const KnownOperand *items, uint32_t count, KnownOperand *kept) {
  const Vec mask = walk->word_mask;
  for (uint32_t v = 0; v < SAMPLE_VECS; v++, items = kept) {
    const Vec out = walk->outputs[0].vec[v];
    const KnownOperand *end = items + count;
    for (count = 0; items < end; items++) {
      const Vec known = items->sampled->vec[v];
      kept[count] = *items;
      count += !vec_any(known_first ? ~feasible_after(prim, known, out, mask)
                                    : ~feasible_before(prim, known, out));
    }
  }
  return count;
}

uint32_t keep_feasible(const GraphWalk *walk, const StepForm *form, const KnownOperand *items,
                       uint32_t count, KnownOperand *kept) {
  const bool prunes = goal_uses(walk->split->goal, RULE_FEASIBLE_LAST);
  for (uint32_t v = 0; v < SAMPLE_VECS && prunes && is_alone(form); v++)
    if (vec_any(~feasible_alone(form->prim, walk->outputs[0].vec[v])))
      return 0;
  switch (prunes && !is_alone(form) ? form->prim : PRIM_MOVE) {
#define X(name)                                                                                    \
  case PRIM_##name:                                                                                \
    return form->from[0] == FROM_NEWER ? keep_as(PRIM_##name, false, walk, items, count, kept)     \
                                       : keep_as(PRIM_##name, true, walk, items, count, kept);
    BINARY_PRIMS(X)
#undef X
  default: memcpy(kept, items, count * sizeof *kept); return count;
  }
}

// Puts a cheaper operation, which every right candidate also passes, in the place of a dear one.
static void simplify(const GraphWalk *walk, LooseNeed *need) {
  const Prim prim = need->prim;
  const uint32_t probes = walk->sample.probes;
  bool powers_of_two = prim == PRIM_REM || prim == PRIM_MOD_FLOOR || prim == PRIM_REM_UNSIGNED;
  for (uint32_t d = 0; d < probes && powers_of_two; d++) {
    const Vec size = prim == PRIM_REM_UNSIGNED ? need->known.at[d] : magnitude(need->known.at[d]);
    powers_of_two = !vec_any(~is_zero(size & (size - 1)) & need->lanes);
  }
  for (uint32_t d = 0; d < probes; d++) {
    Vec *known = &need->known.at[d];
    Vec *goal = &need->goal.at[d];
    if (prim == PRIM_SHL) {
      need->prim = PRIM_MUL;
      *known = vec_prim(PRIM_SHL, vec_splat(1), *known);
    } else if (prim == PRIM_SHR) {
      need->prim = PRIM_AND;
      *goal = vec_prim(PRIM_SHL, *goal, *known);
      *known = vec_prim(PRIM_SHL, walk->word_mask, *known);
    } else if (powers_of_two) {
      need->prim = PRIM_AND;
      *known = (*known - 1) & ~*known;
      *goal &= *known;
    }
  }
}

// A branch that goes either way costs more than a few probes do, unless they divide.
static uint32_t choose_lead(const GraphWalk *walk, const LooseNeed *need) {
  const uint32_t probes = walk->sample.probes;
  if (need->prim != PRIM_AND)
    return prim_divides(need->prim) && probes == FEW_PROBES ? 1 : FEW_PROBES;
  uint32_t lead = 0;
  const uint32_t lane = lowest_bit(vec_bits(need->lanes));
  for (uint32_t bits = 0; lead < probes && bits < ENOUGH_BITS; lead++)
    bits += count_bits(need->known.at[lead][lane]);
  return lead;
}

// Takes the digest of the one value that the step can have been given. False if there are several.
static bool find_digest(const GraphWalk *walk, const StepForm *form, const ProbeValues *known,
                        const ProbeValues *output, Vec lanes, Vec *digest) {
  const bool unknown_first = form->from[0] == FROM_NEWER;
  *digest = vec_splat(0);
  for (uint32_t d = 0; d < walk->sample.probes; d++) {
    if (!prim_inverts(form->prim) &&
        vec_any(lanes & ~undoes(form->prim, unknown_first, known->at[d], output->at[d])))
      return false;
    *digest = digest_add(*digest, walk->word_mask &
                                      undo(form->prim, unknown_first, known->at[d], output->at[d]));
  }
  return true;
}

void needs_add(const GraphWalk *walk, LastStepNeeds *needs, const GraphStep *step,
               const ProbeValues *known, const ProbeValues *output, Vec lanes,
               uint32_t idle_lanes) {
  const StepForm *form = &step->form;
  const uint32_t exact = needs->exact_count;
  if (!is_alone(form) && find_digest(walk, form, known, output, lanes, &needs->digests[exact])) {
    needs->steps[exact] = *step;
    needs->idle_before[exact + 1] = needs->idle_before[exact] + idle_lanes;
    needs->exact_count++;
    return;
  }
  LooseNeed *need = &needs->loose[needs->loose_count++];
  for (uint32_t d = 0; d < walk->sample.probes; d++) {
    need->known.at[d] = known->at[d];
    need->goal.at[d] = output->at[d];
  }
  need->lanes = lanes;
  need->idle_lanes = idle_lanes;
  need->step = *step;
  need->prim = form->prim;
  for (uint32_t side = 0; side < 2; side++)
    need->known_at[side] = form->from[side] != FROM_NEWER;
  if (need->known_at[1])
    simplify(walk, need);
  need->lead = choose_lead(walk, need);
}
