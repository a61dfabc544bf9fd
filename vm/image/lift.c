// Lifts a memory image into the core's Code where that is exact, and otherwise says why not.
//
// The core keeps code and memory apart, so it stays exact only while no access touches the code:
// either memory begins after the code, or every address is a literal that is checked here.
#include "base/alloc.h"
#include "vm/image/image.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// No word of a machine that halts or faults at its end, so no return finds it.
enum { NO_ADDRESS = UINT16_MAX };

typedef struct {
  Program *program;
  const Machine *machine;
  const Encoding *encoding;
  Image *image;
  uint32_t line;     // of the instruction being lifted
  Word end;          // the first address after the image
  Word guarded_end;  // the first address after the code and the zero that may end it
  bool end_is_plain; // running off the code does what the core says
  bool has_indirect, reaches_back;
} ImageLift;

static bool give_up(ImageLift *lift, const char *subject, const char *reason) {
  Image *image = lift->image;
  if (!lift->program->outside_core)
    (void)snprintf(image->reason, sizeof image->reason, "%s on line %" PRIu32 " %s", subject,
                   lift->line, reason);
  lift->program->outside_core = image->reason;
  return false;
}

Fault image_decode(const Encoding *encoding, const Image *image, size_t index, Native *native) {
  Word cells[MAX_NATIVE_CELLS] = {0};
  for (size_t i = 0; i < MAX_NATIVE_CELLS && index + i < image->count; i++)
    cells[i] = image->items[index + i].value;
  return encoding->decode(cells, native);
}

static Insn arrange(const Native *native) {
  Insn insn = {0};
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const Operand operand = native->operands[i];
    const Operand cell = {operand.kind == OPERAND_REGISTER ? OPERAND_INDIRECT : OPERAND_DIRECT,
                          operand.value};
    switch (native->form->roles[i]) {
    case ROLE_DST: insn.dst = operand; break;
    case ROLE_DST_AND_A: insn.dst = insn.a = operand; break;
    case ROLE_A:
    case ROLE_LITERAL: insn.a = operand; break;
    case ROLE_B: insn.b = operand; break;
    case ROLE_LOAD: insn.a = cell; break;
    case ROLE_STORE: insn.dst = cell; break;
    default: break;
    }
  }
  // A literal as a destination discards the result.
  if (insn.dst.kind == OPERAND_IMMEDIATE)
    insn.dst = (Operand){0};
  return insn;
}

int32_t native_row(const Machine *machine, const Native *native) {
  const Insn insn = arrange(native);
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (strcmp(op->mnemonic, native->form->mnemonic) == 0 && !(insn.dst.kind & ~op->dst) &&
        !(insn.a.kind & ~op->a))
      return (int32_t)row;
  }
  return -1;
}

static bool lift_address(ImageLift *lift, const char *mnemonic, Word *address) {
  const Encoding *encoding = lift->encoding;
  if (*address < encoding->origin || *address >= encoding->memory_size)
    return give_up(lift, mnemonic, "uses an address in the stack or outside memory");
  if (*address % encoding->word_cells)
    return give_up(lift, mnemonic, "uses an odd address, and the prover models aligned words");
  for (Word at = *address; at < *address + encoding->word_cells && at < lift->guarded_end; at++) {
    if (at >= lift->end || lift->image->items[at - encoding->origin].in_instruction)
      return give_up(lift, mnemonic, "reads or changes the program's own code");
    lift->reaches_back = true;
  }
  *address /= encoding->word_cells;
  return true;
}

static bool lift_operand(ImageLift *lift, const char *mnemonic, Operand *operand) {
  if (operand->kind == OPERAND_DIRECT)
    return lift_address(lift, mnemonic, &operand->value);
  if (!(operand->kind & (OPERAND_REGISTER | OPERAND_INDIRECT)))
    return true;
  const char *name = lift->encoding->register_names[operand->value];
  const int32_t number = span_among((Span){name, strlen(name)}, lift->machine->register_names,
                                    lift->machine->register_count);
  lift->has_indirect |= operand->kind == OPERAND_INDIRECT;
  operand->value = (Word)number;
  return number >= 0 || give_up(lift, name, "is a register that the prover does not model");
}

static bool lift_target(ImageLift *lift, const char *mnemonic, Operand target, Insn *insn) {
  const Program *program = lift->program;
  if (target.kind != OPERAND_IMMEDIATE)
    return give_up(lift, mnemonic, "jumps to a computed address");
  for (uint32_t i = 0; i < program->code.count + (lift->end_is_plain ? 1 : 0); i++)
    if (program->address[i] == target.value) {
      insn->target = (uint16_t)i;
      return true;
    }
  return give_up(lift, mnemonic, "jumps to an address where no instruction starts");
}

static bool lift_extra(ImageLift *lift, const Native *native, uint32_t index, Insn *insn) {
  const char *mnemonic = native->form->mnemonic;
  const Operand operand = native->operands[index];
  const bool literal = operand.kind == OPERAND_IMMEDIATE;
  if (native->scalings[index].offset || native->scalings[index].shift)
    return give_up(lift, mnemonic, "has an offset or a shift, which the prover does not model");
  switch (native->form->roles[index]) {
  case ROLE_TARGET: return lift_target(lift, mnemonic, operand, insn);
  case ROLE_PORT:
    return (literal && lift->encoding->port_is_stream(operand.value)) ||
           give_up(lift, mnemonic, "uses a port that the prover does not model");
  case ROLE_COUNT:
    return (literal && operand.value == 0) ||
           give_up(lift, mnemonic,
                   "drops arguments from the stack, which the prover does not model");
  default: return true;
  }
}

static bool lift_instruction(ImageLift *lift, uint32_t index) {
  Program *program = lift->program;
  const Word address = program->address[index];
  Native native;
  image_decode(lift->encoding, lift->image, address - lift->encoding->origin, &native);
  const char *mnemonic = native.form->mnemonic;
  const int32_t row = native_row(lift->machine, &native);
  lift->line = program->line[index];
  if (row < 0)
    return give_up(lift, mnemonic, "is an instruction that the prover does not model");
  Insn *insn = &program->code.at[index];
  *insn = arrange(&native);
  insn->op = (uint8_t)row;
  if (!lift_operand(lift, mnemonic, &insn->dst) || !lift_operand(lift, mnemonic, &insn->a) ||
      !lift_operand(lift, mnemonic, &insn->b))
    return false;
  for (uint32_t i = 0; native.form->roles[i]; i++)
    if (!lift_extra(lift, &native, i, insn))
      return false;
  const bool goes_on =
      insn_effects(lift->machine, insn).falls_through || lift->machine->ops[row].kind == OP_CALL;
  const bool adjoins = program->address[index + 1] == address + native.size &&
                       (lift->end_is_plain || index + 1 < program->code.count);
  return !goes_on || adjoins || give_up(lift, mnemonic, "may run on into data");
}

static bool list_instructions(ImageLift *lift) {
  Program *program = lift->program;
  const Image *image = lift->image;
  uint32_t count = 0;
  for (size_t i = 0; i < image->count; i++) {
    if (!image->items[i].starts_instruction)
      continue;
    Native native;
    image_decode(lift->encoding, image, i, &native);
    const int32_t row = native_row(lift->machine, &native);
    program->reads_stream |= row >= 0 && lift->machine->ops[row].kind == OP_READ;
    program->writes_stream |= row >= 0 && lift->machine->ops[row].kind == OP_WRITE;
    if (count < MAX_CODE) {
      program->address[count] = lift->encoding->origin + (Word)i;
      program->line[count] = image->items[i].line;
    }
    count++;
  }
  if (count > MAX_CODE)
    program->outside_core = "the prover models programs of at most 256 instructions";
  else if (image->padding)
    program->outside_core =
        "the prover does not model a fragment that has data or computes addresses";
  else if (image->count && !image->items[0].starts_instruction)
    program->outside_core = "the program starts by executing data";
  else
    program->code.count = count;
  program->address[program->code.count] = lift->end_is_plain ? image->code_end : NO_ADDRESS;
  return !program->outside_core;
}

// The core's memory starts at `first`, with whatever data the image has from there on.
static void lay_out_memory(ImageLift *lift, Word first) {
  const Encoding *encoding = lift->encoding;
  Program *program = lift->program;
  const uint32_t cells = encoding->word_cells;
  program->memory_first = (first + cells - 1) / cells;
  const Word start = program->memory_first * cells;
  if (start >= lift->end)
    return;
  program->data_count = (lift->end - start + cells - 1) / cells;
  program->data = alloc_zeroed(program->data_count, sizeof *program->data);
  for (Word at = start; at < lift->end; at++) {
    const ImageCell *cell = &lift->image->items[at - encoding->origin];
    const uint32_t shift = 8 * encoding->cell_bytes * (cells - 1 - at % cells);
    if (cell->in_instruction)
      continue;
    program->data[(at - start) / cells] |= cell->value << shift;
    lift->line = cell->line;
    if (cell->value > word_mask(lift->machine->bits))
      give_up(lift, "the data", "is wider than the machine's numbers");
  }
}

void image_lift(Program *program, bool fragment) {
  const Machine *machine = program->machine;
  Image *image = program->image;
  ImageLift lift = {.program = program,
                    .machine = machine,
                    .encoding = machine->encoding,
                    .image = image,
                    .end = machine->encoding->origin + (Word)image->count};
  const bool ends_in_code = image->code_end == lift.end;
  lift.guarded_end = image->code_end + (ends_in_code ? 1 : 0);
  lift.end_is_plain = ends_in_code || machine->on_off_end == FAULT_OUTSIDE_CORE;
  bool exact = list_instructions(&lift);
  for (uint32_t i = 0; exact && i < program->code.count; i++)
    exact = lift_instruction(&lift, i);
  const bool all_literal = exact && lift.reaches_back && !lift.has_indirect;
  lay_out_memory(&lift, all_literal ? lift.encoding->origin : lift.guarded_end);
  // A fragment's own code may lie at any low address.
  if (fragment && !program->data && program->memory_first < machine->memory_first)
    program->memory_first = machine->memory_first;
  if (program->outside_core)
    program->code.count = 0;
}
