#include "vm/machines/sphinx/execute.h"

static uint64_t cut(int64_t value, uint32_t size) {
  return (uint64_t)value & UINT64_MAX >> (64 - 8 * size);
}

int64_t sphinx_read(const char *bytes, uint32_t size) {
  uint64_t value = bytes[size - 1] & 0x80 ? UINT64_MAX : 0;
  for (uint32_t i = size; i-- > 0;)
    value = value << 8 | (uint8_t)bytes[i];
  return (int64_t)value;
}

void sphinx_write(char *bytes, uint32_t size, int64_t value) {
  for (uint32_t i = 0; i < size; i++)
    bytes[i] = (char)((uint64_t)value >> (8 * i));
}

const SphinxInsn *timeline_insn(const Timeline *timeline) {
  const Sphinx *image = timeline->image;
  return (uint64_t)timeline->pc < image->count ? &image->items[timeline->pc] : NULL;
}

static bool reach(Timeline *timeline, SphinxSection section, int64_t address, uint32_t size) {
  if (!timeline->fault && !sphinx_holds(timeline->image, section, address, size)) {
    timeline->fault = FAULT_BAD_ADDRESS;
    timeline->fault_line = timeline_insn(timeline)->line;
  }
  return !timeline->fault;
}

// A state word that stands for a register is shown as that register.
static void report_access(const Timeline *timeline, StepEventKind kind, int64_t address,
                          uint32_t size) {
  const Sphinx *image = timeline->image;
  for (uint32_t i = 0; i < SPHINX_STATE_REGISTERS && size == SPHINX_CORE_WORD; i++)
    if (image->homes[i] == address)
      return;
  const int64_t value = sphinx_read(timeline->data[SECTION_STATE] + address, size);
  event_report(timeline->watched, kind, address, size == 1 ? value & UINT8_MAX : value);
}

static int64_t load(Timeline *timeline, SphinxSection section, int64_t address, uint32_t size) {
  if (!reach(timeline, section, address, size))
    return 0;
  if (timeline->watched && section == SECTION_STATE)
    report_access(timeline, EVENT_LOAD, address, size);
  return sphinx_read(timeline->data[section] + address, size);
}

static void store(Timeline *timeline, int64_t address, uint32_t size, int64_t value) {
  if (!reach(timeline, SECTION_STATE, address, size))
    return;
  sphinx_write(timeline->data[SECTION_STATE] + address, size, value);
  if (timeline->watched)
    report_access(timeline, EVENT_STORE, address, size);
}

static void report_operands(const Timeline *timeline, SphinxOperation operation, int64_t a,
                            int64_t b) {
  static const Prim prims[] = {PRIM_ADD, PRIM_SUB, PRIM_MUL};
  const uint32_t size = timeline->image->word_size;
  if (operation >= SPHINX_hltu && operation <= SPHINX_hgeu)
    event_report(timeline->watched, EVENT_COMPARISON, (int64_t)cut(a, size), (int64_t)cut(b, size));
  else if (sphinx_is_conditional(operation))
    event_report(timeline->watched, EVENT_COMPARISON, a, b);
  else if (operation >= SPHINX_add && operation <= SPHINX_mul && size <= sizeof(Word))
    event_report_overflow(timeline->watched, prims[operation - SPHINX_add], word_cut(a, 8 * size),
                          word_cut(b, 8 * size), 8 * size);
}

int64_t timeline_value(Timeline *timeline, SphinxArgument argument) {
  return argument.section
             ? load(timeline, argument.section, argument.value, timeline->image->word_size)
             : argument.value;
}

// A base from memory is unsigned, an offset is signed, and their sum does not wrap.
static int64_t address_of(Timeline *timeline, SphinxArgument base, int64_t offset) {
  const int64_t value = timeline_value(timeline, base);
  int64_t address = 0;
  const bool overflows =
      base.section
          ? __builtin_add_overflow(cut(value, timeline->image->word_size), offset, &address)
          : __builtin_add_overflow(value, offset, &address);
  return overflows ? -1 : address;
}

static bool halts(SphinxOperation operation, int64_t a, int64_t b, uint32_t size) {
  switch (operation) {
  case SPHINX_heq: return a == b;
  case SPHINX_hne: return a != b;
  case SPHINX_hlt: return a < b;
  case SPHINX_hgt: return a > b;
  case SPHINX_hle: return a <= b;
  case SPHINX_hge: return a >= b;
  case SPHINX_hltu: return cut(a, size) < cut(b, size);
  case SPHINX_hgtu: return cut(a, size) > cut(b, size);
  case SPHINX_hleu: return cut(a, size) <= cut(b, size);
  case SPHINX_hgeu: return cut(a, size) >= cut(b, size);
  default: return true;
  }
}

static uint64_t remainder_of(int64_t a, int64_t b) {
  return (uint64_t)a - (uint64_t)sphinx_divide(a, b) * (uint64_t)b;
}

static uint64_t compute(SphinxOperation operation, int64_t a, int64_t b, uint32_t size) {
  switch (operation) {
  case SPHINX_add: return (uint64_t)a + (uint64_t)b;
  case SPHINX_sub: return (uint64_t)a - (uint64_t)b;
  case SPHINX_mul: return (uint64_t)a * (uint64_t)b;
  case SPHINX_div: return (uint64_t)sphinx_divide(a, b);
  case SPHINX_mod: return remainder_of(a, b);
  case SPHINX_and: return (uint64_t)(a & b);
  case SPHINX_or: return (uint64_t)(a | b);
  case SPHINX_xor: return (uint64_t)(a ^ b);
  case SPHINX_mov: return (uint64_t)a;
  default: break;
  }
  const uint64_t count = remainder_of(b, 8 * (int64_t)size + 1);
  if (operation == SPHINX_asl)
    return count < 64 ? (uint64_t)a << count : 0;
  return (uint64_t)(a >> (count < 64 ? count : 63));
}

static void execute_load(Timeline *timeline, const SphinxInsn *insn) {
  const SphinxOperation operation = insn->operation;
  const bool from_state = operation == SPHINX_lws || operation == SPHINX_lbs ||
                          operation == SPHINX_lwso || operation == SPHINX_lbso;
  const bool byte = operation == SPHINX_lbs || operation == SPHINX_lbc ||
                    operation == SPHINX_lbso || operation == SPHINX_lbco;
  const uint32_t size = timeline->image->word_size;
  const int64_t address =
      address_of(timeline, insn->arguments[1], timeline_value(timeline, insn->arguments[2]));
  const int64_t value =
      load(timeline, from_state ? SECTION_STATE : SECTION_CONST, address, byte ? 1 : size);
  store(timeline, insn->arguments[0].value, size, byte ? value & UINT8_MAX : value);
}

static void execute_store(Timeline *timeline, const SphinxInsn *insn) {
  const bool has_offset = insn->operation == SPHINX_swso || insn->operation == SPHINX_sbso;
  const bool byte = insn->operation == SPHINX_sbs || insn->operation == SPHINX_sbso;
  const int64_t offset = has_offset ? timeline_value(timeline, insn->arguments[1]) : 0;
  const int64_t value = timeline_value(timeline, insn->arguments[has_offset ? 2 : 1]);
  store(timeline, address_of(timeline, insn->arguments[0], offset),
        byte ? 1 : timeline->image->word_size, value);
}

bool timeline_step(Timeline *timeline) {
  const SphinxInsn *insn = timeline_insn(timeline);
  const SphinxOperation operation = insn->operation;
  const SphinxArgument *arguments = insn->arguments;
  const uint32_t size = timeline->image->word_size;
  if (operation >= SPHINX_sws) {
    execute_store(timeline, insn);
  } else if (operation >= SPHINX_lws) {
    execute_load(timeline, insn);
  } else if (operation >= SPHINX_mov) {
    const int64_t a = timeline_value(timeline, arguments[1]);
    const int64_t b = timeline_value(timeline, arguments[2]);
    if (timeline->watched && !timeline->fault)
      report_operands(timeline, operation, a, b);
    // Division by zero leaves the destination as it was.
    if (b != 0 || (operation != SPHINX_div && operation != SPHINX_mod))
      store(timeline, arguments[0].value, size, (int64_t)compute(operation, a, b, size));
  } else {
    const int64_t a = timeline_value(timeline, arguments[0]);
    const int64_t b = timeline_value(timeline, arguments[1]);
    if (timeline->watched && !timeline->fault)
      report_operands(timeline, operation, a, b);
    if (operation < SPHINX_j && halts(operation, a, b, size))
      return false;
  }
  timeline->pc++;
  return !timeline->fault;
}
