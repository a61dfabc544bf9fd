// The plain interpreter of all of Sphinx. A run ends when the program halts or flags its end.
#include "base/alloc.h"
#include "vm/machines/sphinx/execute.h"

#include <stdlib.h>
#include <string.h>

static char *home_of(const Timeline *timeline, uint32_t number) {
  const int64_t home = timeline->image->homes[number];
  return home < 0 ? NULL : timeline->data[sphinx_home_section(number)] + home;
}

// A state word with a first value of its own keeps it.
static void take_registers(Timeline *timeline, const Start *start) {
  const uint32_t size = timeline->image->word_size;
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++) {
    char *home = home_of(timeline, i);
    if (home && (i >= SPHINX_STATE_REGISTERS || sphinx_read(home, size) == 0))
      sphinx_write(home, size, machine_value(&sphinx, start->registers[i]));
  }
}

static void show_registers(const Timeline *timeline, Run *run) {
  for (uint32_t i = 0; i < SPHINX_STATE_REGISTERS; i++)
    if (home_of(timeline, i))
      run->registers[i] =
          word_cut(sphinx_read(home_of(timeline, i), timeline->image->word_size), sphinx.bits);
}

// Spoils the registers' words, so it comes last.
static bool changed_other_words(Timeline *timeline) {
  const Sphinx *image = timeline->image;
  const char *first = text_string(&image->data[SECTION_STATE]);
  for (uint32_t i = 0; i < SPHINX_STATE_REGISTERS; i++)
    if (home_of(timeline, i))
      memcpy(home_of(timeline, i), first + image->homes[i], image->word_size);
  return memcmp(timeline->data[SECTION_STATE], first, image->data[SECTION_STATE].length) != 0;
}

static void yield(Timeline *timeline, SphinxArgument argument, Run *run) {
  const uint32_t size = timeline->image->word_size;
  char word[sizeof(int64_t)] = {0};
  sphinx_write(word, size, timeline_value(timeline, argument));
  if (!timeline->fault)
    LIST_PUSH(&run->output,
              sphinx_read(word, timeline->image->yields_unsigned ? sizeof word : size));
}

// Returns whether the instruction was a `j` that did not jump.
static bool execute(Timeline *timeline, JumpOracle *oracle, Run *run) {
  const SphinxInsn *insn = timeline_insn(timeline);
  if (insn->operation == SPHINX_j) {
    const int64_t target = timeline_value(timeline, insn->arguments[0]);
    const RunOptions *watched = timeline->watched;
    timeline->watched = NULL;
    const bool jumps = timeline->fault || oracle_jumps(oracle, timeline);
    timeline->watched = watched;
    const Sphinx *image = timeline->image;
    if (watched && !timeline->fault)
      event_report(watched, jumps ? EVENT_JUMP : EVENT_NO_JUMP,
                   (uint64_t)target < image->count ? image->items[target].line : 0, 0);
    timeline->pc = jumps ? target : timeline->pc + 1;
    return !jumps;
  }
  if (insn->operation == SPHINX_yield)
    yield(timeline, insn->arguments[0], run);
  if (insn->is_error) {
    timeline->fault = FAULT_FLAGGED_ERROR;
    timeline->fault_line = insn->line;
  }
  run->halted = (!timeline_step(timeline) || insn->is_done) && !timeline->fault;
  return false;
}

void sphinx_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  const Sphinx *image = program->image;
  Timeline timeline = {.image = image, .watched = events_wanted(options) ? options : NULL};
  JumpOracle oracle FREED_BY(oracle_free) = {0};
  for (uint32_t i = SECTION_STATE; i < SECTION_COUNT; i++)
    timeline.data[i] = alloc_copy(text_string(&image->data[i]), image->data[i].length + 1, 1);
  run_begin(run, start);
  take_registers(&timeline, start);
  for (uint32_t i = 0; timeline.watched && i < SPHINX_STATE_REGISTERS; i++)
    if (home_of(&timeline, i))
      event_report(options, EVENT_FIRST_VALUE, i,
                   sphinx_read(home_of(&timeline, i), image->word_size));
  bool skipped = false;
  while (!run->fault && !run->halted && timeline_insn(&timeline) &&
         (size_t)timeline.pc != image->end) {
    // A `j` and the halt that it guards are one step, whether it jumps or not.
    const bool guarded = skipped && sphinx_is_conditional(timeline_insn(&timeline)->operation);
    if (!guarded && !run_may_step(run, &sphinx, options))
      break;
    run->steps += !guarded;
    run->line = timeline_insn(&timeline)->line;
    skipped = execute(&timeline, &oracle, run);
    run->fault = timeline.fault;
    if (run->fault)
      run->line = timeline.fault_line;
    if (options && options->trace)
      show_registers(&timeline, run);
    run_trace(run, options);
  }
  show_registers(&timeline, run);
  run->left_traces = start->fragment && changed_other_words(&timeline);
  for (uint32_t i = SECTION_STATE; i < SECTION_COUNT; i++)
    free(timeline.data[i]);
}
