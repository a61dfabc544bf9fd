#include "cli/report/steps.h"

#include "base/bits.h"
#include "base/invariant.h"

void steps_begin(StepWatcher *watcher, const Program *program, const Start *start) {
  *watcher = (StepWatcher){.program = program};
  run_begin(&watcher->before, start);
}

void steps_note(StepWatcher *watcher, const StepEvent *event) {
  if (event->kind == EVENT_FIRST_VALUE) {
    watcher->before.registers[event->a] = word_cut(event->b, watcher->program->machine->bits);
    return;
  }
  if (event->kind == EVENT_DEPTH && event->a == watcher->depth)
    return;
  watcher->depth += (event->kind == EVENT_PUSH) - (event->kind == EVENT_POP);
  if (event->kind == EVENT_DEPTH)
    watcher->depth = event->a;
  INVARIANT(watcher->count < MAX_STEP_EVENTS);
  uint32_t at = watcher->count++;
  for (; at && watcher->events[at - 1].kind > event->kind; at--)
    watcher->events[at] = watcher->events[at - 1];
  watcher->events[at] = *event;
  if (event->kind == EVENT_READ)
    watcher->events[at].a = machine_value(watcher->program->machine, (Word)event->a);
}

uint32_t steps_finish(StepWatcher *watcher, const Run *run) {
  const Machine *machine = watcher->program->machine;
  const Run *before = &watcher->before;
  for (uint32_t i = 0; i < machine->register_count; i++)
    if (run->registers[i] != before->registers[i])
      steps_note(watcher,
                 &(StepEvent){EVENT_REGISTER, i, machine_value(machine, run->registers[i])});
  EACH_BIT(bit, run->flags ^ before->flags)
    steps_note(watcher, &(StepEvent){EVENT_FLAG, (int64_t)bit, run->flags >> bit & 1});
  if (run->output.count > before->output.count)
    steps_note(watcher, &(StepEvent){EVENT_OUTPUT, run->output.items[run->output.count - 1], 0});
  watcher->before = *run;
  const uint32_t count = watcher->count;
  watcher->count = 0;
  return count;
}

const char *steps_register_name(const Program *program, uint32_t number) {
  const Machine *machine = program->machine;
  const char *label = machine->register_label ? machine->register_label(program, number) : NULL;
  return label ? label : machine->register_names[number];
}
