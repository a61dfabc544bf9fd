// Works backwards from the output through one step.
#include "search/straight/needs.h"

enum { ENOUGH_BITS = 9, LOOSE_LEAD = 3 };

static bool is_alone(const Form *form) {
  return form->from[0] == FROM_NEWER && form->from[1] == FROM_NEWER;
}

uint32_t feasible_forms(const Walk *walk, const Form *forms, uint32_t asked, const Row *known) {
  uint32_t feasible = asked;
  if (!goal_uses(walk->task->goal, RULE_FEASIBLE_LAST))
    return feasible;
  for (uint32_t i = 0; i < ROW_VECS; i++) {
    const Vec out = walk->outputs[0].vec[i];
    for (uint32_t left = feasible; left; left &= left - 1) {
      const Form *form = &forms[lowest_bit(left)];
      const Vec lanes = is_alone(form) ? feasible_alone(form->prim, out)
                        : form->from[0] == FROM_NEWER
                            ? feasible_before(form->prim, known->vec[i], out)
                            : feasible_after(form->prim, known->vec[i], out, walk->word_mask);
      feasible &= ~((uint32_t)vec_any(~lanes) << lowest_bit(left));
    }
  }
  return feasible;
}

// Puts a cheaper operation, which every right candidate also passes, in the place of a dear one.
static void simplify(const Walk *walk, LooseNeed *need) {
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

// A branch that goes either way costs more than a few probes do.
static uint32_t choose_lead(const Walk *walk, const LooseNeed *need) {
  const uint32_t probes = walk->sample.probes;
  if (need->prim != PRIM_AND)
    return probes > LOOSE_LEAD ? LOOSE_LEAD : 1;
  uint32_t lead = 0;
  for (uint32_t bits = 0; lead < probes && bits < ENOUGH_BITS; lead++)
    bits += count_bits(need->known.at[lead][0]);
  return lead;
}

void needs_add(const Walk *walk, Needs *needs, const Step *step, const Column *known,
               const Column *output, Vec lanes) {
  const Form *form = &step->form;
  const uint32_t probes = walk->sample.probes;
  if (prim_inverts(form->prim) && !is_alone(form)) {
    Vec digest = vec_splat(0);
    for (uint32_t d = 0; d < probes; d++)
      digest = digest_add(
          digest, undo(form->prim, form->from[0] == FROM_NEWER, known->at[d], output->at[d]) &
                      walk->word_mask);
    needs->digests[needs->exact_count] = digest;
    needs->steps[needs->exact_count++] = *step;
    return;
  }
  LooseNeed *need = &needs->loose[needs->loose_count++];
  for (uint32_t d = 0; d < probes; d++) {
    need->known.at[d] = known->at[d];
    need->goal.at[d] = output->at[d];
  }
  need->lanes = lanes;
  need->lane_count = count_bits(vec_bits(lanes));
  need->step = *step;
  need->prim = form->prim;
  for (uint32_t side = 0; side < 2; side++)
    need->known_at[side] = form->from[side] != FROM_NEWER;
  if (need->known_at[1])
    simplify(walk, need);
  need->lead = choose_lead(walk, need);
}
