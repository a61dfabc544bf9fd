// Moves fillings into the lanes of a batch. Only for the kernels.
#ifndef SEARCH_FLOW_LANES_PACKING_H
#define SEARCH_FLOW_LANES_PACKING_H

#include "search/flow/lanes/batch.h"

static inline uint32_t words_for(uint32_t lanes) {
  return (lanes + WORD_LANES - 1) / WORD_LANES;
}

static inline void set_one_filling(SlotLanes *lanes, const FillingList *list, uint32_t index) {
  lanes->one_filling = lanes->one_code = true;
  for (uint32_t field = 0; field < fields_of(list); field++) {
    lanes->first[field] = ((const Lane *)list->fields[field])[index];
    if (field != FIELD_CODE)
      values_fill(&lanes->fields[field].values, lanes->first[field], BATCH_WORDS);
  }
}

static inline Word field_at(const SlotLanes *lanes, uint32_t field, size_t lane) {
  return lanes->one_filling ? lanes->first[field] : lanes->fields[field].values.lane[lane];
}

// These two may overwrite up to a vector beyond `count`, for which a field has padding.
VEC_INLINE void lanes_repeat(Lane *to, Word word, uint32_t count) {
  for (uint32_t i = 0; i < count; i += VEC_LANES)
    vec_store(to + i, vec_splat(word));
}

VEC_INLINE void lanes_copy(Lane *to, const Lane *from, uint32_t count) {
  for (uint32_t i = 0; i < count; i += VEC_LANES)
    vec_store(to + i, vec_load(from + i));
}

// The members of `set` that some code in the word has in these bits.
VEC_INLINE uint32_t codes_among(const Vec *codes, uint64_t in_use, uint32_t set, Word bits) {
  uint32_t found = 0;
  EACH_BIT(member, set)
    found |=
        word_with_code(codes, bits, (Word)member << first_bit(bits)) & in_use ? bit(member) : 0;
  return found;
}

static inline void survey_codes(SlotLanes *lanes, const FillingList *list,
                                const CandidateBatch *batch) {
  const LaneValues *codes = &lanes->fields[FIELD_CODE].values;
  lanes->first[FIELD_CODE] = codes->lane[0];
  lanes->one_filling = false;
  lanes->one_code = !set_any(
      set_without(set_of_first(batch->count), lanes_holding(codes, codes->lane[0], batch->words)));
  const LaneSet in_use = set_of_first(batch->count);
  for (size_t w = 0; w < batch->words && !lanes->one_code; w++) {
    lanes->prims[w] = codes_among(codes->part[w], in_use.word[w],
                                  list->prims & ~(uint32_t)COMMON_PRIMS, CODE_PRIM);
    lanes->carries[w] =
        codes_among(codes->part[w], in_use.word[w], list->carries & ~bit(CARRY_CLEAR), CODE_CARRY);
  }
}

static inline uint32_t list_lanes(LaneSet set, uint8_t *lanes) {
  uint32_t count = 0;
  EACH_WORD(w)
  EACH_BIT(lane, set.word[w])
    lanes[count++] = (uint8_t)(w * WORD_LANES + lane);
  return count;
}

#endif
