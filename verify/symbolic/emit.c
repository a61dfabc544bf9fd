// Writes the claim behind a verdict as queries for another solver, whichever prover settled it.
#include "verify/check.h"

#include "base/utf8.h"
#include "verify/induction/induction.h"

#include <inttypes.h>
#include <stdlib.h>

static const double WORK_PER_QUERY = 2, WORK_PER_PIECE = 0.25, WORK_IN_ALL = 15;
enum { MOST_BYTES = 64 << 20, TERMS_PER_QUERY = 300000, TERMS_PER_PIECE = 10000 };

typedef struct {
  Check *check;
  Text *text;
  uint32_t written;
} QueryFile;

static void describe_part(const Spec *spec, const DomainPart *part, Text *text) {
  text_add(text, "%s", part->is_unlisted ? " the longer inputs" : "");
  for (size_t i = 0; i < part->count; i++) {
    const InputSlot *slot = &part->items[i];
    if (i > 0 && slot->input == slot[-1].input && slot->min == slot[-1].min &&
        slot->max == slot[-1].max)
      continue;
    text_add(text, "%s", i ? ", " : " ");
    text_add_safe(text, slot_input(spec, slot).name);
    if (slot->element)
      text_add(text, "[%u..]", slot->element);
    if (slot->min == slot->max)
      text_add(text, " = %" PRId64, slot->min);
    else
      text_add(text, " in %" PRId64 "..%" PRId64, slot->min, slot->max);
  }
  text_add(text, "\n");
}

static bool emit_part(QueryFile *file, const DomainPart *part, const char *status, bool may_split) {
  Check *check = file->check;
  Text query FREED_BY(text_free) = {0};
  const double set_aside = check_allow(check, may_split ? WORK_PER_PIECE : WORK_PER_QUERY);
  const bool built =
      file->text->length < MOST_BYTES && !budget_spent(&check->budget) &&
      write_query(check, part, may_split ? TERMS_PER_PIECE : TERMS_PER_QUERY, &query);
  check_resume(check, set_aside);
  if (built) {
    text_add(file->text, "%s\n; Does it fail for", file->written++ ? "(reset)\n" : "");
    describe_part(check->spec, part, file->text);
    text_add(file->text, "; c8opt's answer: %s\n%s", status, query.bytes);
  }
  return built;
}

// Loops that are too long to unroll for a whole range may do for its halves.
static void emit_in_pieces(QueryFile *file, DomainPart *part, const char *status, bool may_split) {
  if (emit_part(file, part, status, may_split && part_size(part) > 1))
    return;
  InputSlot *widest = NULL;
  for (size_t i = 0; i < part->count; i++)
    if (part->items[i].max - part->items[i].min > (widest ? widest->max - widest->min : 0))
      widest = &part->items[i];
  if (!widest || !may_split || budget_spent(&file->check->budget) ||
      file->text->length >= MOST_BYTES) {
    file->check->verdict->missing_queries++;
    text_add(file->text, "\n; No query, because %s, for",
             deadline_passed(file->check->budget.deadline) ? "the time ran out"
                                                           : "it would be too large");
    describe_part(file->check->spec, part, file->text);
    return;
  }
  const InputSlot whole = *widest;
  widest->max = whole.min + (whole.max - whole.min) / 2;
  emit_in_pieces(file, part, status, true);
  *widest = (InputSlot){widest->max + 1, whole.max, whole.input, whole.element};
  emit_in_pieces(file, part, status, true);
  *widest = whole;
}

static void emit_failure(QueryFile *file, DomainPart *part) {
  const Check *check = file->check;
  const Words *input = &check->verdict->counterexample.input;
  if (!part_around(check->spec, input, part) || emit_part(file, part, "sat", false))
    return;
  for (size_t i = 0; i < part->count; i++) {
    InputSlot *slot = &part->items[i];
    slot->min = slot->max = slot_value(slot, input->items[i], check->program->machine->bits);
  }
  emit_in_pieces(file, part, "sat", false);
}

static void emit_level(QueryFile *file, uint32_t level, DomainPart *part, bool proved) {
  PartCursor cursor = {level, 0};
  Check *check = file->check;
  while (part_next(check->spec, &cursor, part)) {
    if (cursor.index > 1 && budget_spent(&check->budget)) {
      check->verdict->missing_queries++;
      text_add(file->text, "\n; No query for the other inputs of level %u.\n", level);
      return;
    }
    emit_in_pieces(file, part, proved ? "unsat" : "unknown", proved && part_size(part) <= 0x1p16);
  }
}

void emit_queries(Check *check, const Proof *proof, Deadline deadline, Text *text) {
  QueryFile file = {check, text, 0};
  DomainPart part = {0};
  const uint32_t first = first_level(check->spec);
  check->budget = (Budget){WORK_IN_ALL, deadline};
  check->verdict->missing_queries = check->outside_core != NULL;
  if (proof->induction && !check_failed(check)) {
    check->verdict->missing_queries =
        induction_write_queries(proof->induction, check, MOST_BYTES, text);
    return;
  }
  text_add(text,
           "; Each query asks for an input where the program is wrong, faults, or goes round a\n"
           "; loop more often than is unrolled. So unsat means that it is right.\n");
  if (check->outside_core)
    text_add(text, "; No query, since the provers do not model all that it does.\n");
  else if (check_failed(check))
    emit_failure(&file, &part);
  else if (proof->open_level <= first)
    emit_level(&file, first, &part, false);
  else
    for (uint32_t level = first; level < proof->open_level; level++)
      emit_level(&file, level, &part, true);
  free(part.items);
}
