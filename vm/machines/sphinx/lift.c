// Lifts a Sphinx program into the core's Code where that is exact, and otherwise says why not.
//
// A `j` is taken exactly when every way on from the next instruction halts. That is known when
// the next instruction is doomed (always taken), and when a stretch without jumps leads to one that
// survives (taken if the stretch would halt).
#include "base/alloc.h"
#include "vm/machines/sphinx/sphinx.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LIFTED = 2 * MAX_CODE, WORD = SPHINX_CORE_WORD, BITS = 16 };

typedef struct {
  Program *program;
  Sphinx *image;
  bool fragment;
  const SphinxInsn *insn; // being lifted
  bool is_target[MAX_LIFTED + 1];
  uint16_t row_of[MAX_LIFTED + 1];
  int64_t cells[MAX_CODE]; // the state addresses of the core's memory; negative for scratch
} SphinxLift;

static bool give_up(SphinxLift *lift, const char *reason) {
  (void)snprintf(lift->image->reason, sizeof lift->image->reason, "%s on line %" PRIu32 " %s",
                 sphinx_mnemonics[lift->insn->operation], lift->insn->line, reason);
  lift->program->outside_core = lift->image->reason;
  return false;
}

static Word first_value(const SphinxLift *lift, SphinxSection section, int64_t address) {
  return word_cut(sphinx_read(lift->image->data[section].bytes + address, WORD), BITS);
}

static bool lift_cell(SphinxLift *lift, int64_t address, Operand *operand) {
  Program *program = lift->program;
  Word cell = 0;
  while (cell < program->data_count && llabs(lift->cells[cell] - address) >= WORD)
    cell++;
  if (cell == COUNT_OF(lift->cells))
    return give_up(lift, "names one state word more than the prover models");
  if (cell == program->data_count) {
    program->data = alloc_resize(program->data, ++program->data_count, sizeof *program->data);
    program->data[cell] = address < 0 ? 0 : first_value(lift, SECTION_STATE, address);
    lift->cells[cell] = address;
  }
  *operand = (Operand){OPERAND_DIRECT, cell};
  return lift->cells[cell] == address || give_up(lift, "names a word that overlaps another");
}

// The machine compares and divides an immediate as it is written, without cutting it to a word.
static bool lift_argument(SphinxLift *lift, SphinxArgument argument, bool wraps, Operand *operand) {
  if (!argument.section && argument.has_label && lift->fragment)
    return give_up(lift, "uses a label as a value, which the prover does not model in a fragment");
  if (!argument.section) {
    *operand = operand_immediate(word_cut(argument.value, BITS));
    return wraps || word_signed(operand->value, BITS) == argument.value ||
           give_up(lift, "has an immediate outside the signed range of a word");
  }
  for (uint32_t i = 0; i < SPHINX_REGISTERS; i++) {
    const int64_t home = lift->image->homes[i];
    if (sphinx_home_section(i) == argument.section && home >= 0 &&
        llabs(home - argument.value) < WORD) {
      *operand = operand_register(i);
      return home == argument.value || give_up(lift, "names a word that overlaps another");
    }
  }
  if (argument.section == SECTION_STATE)
    return lift_cell(lift, argument.value, operand);
  *operand = operand_immediate(first_value(lift, SECTION_CONST, argument.value));
  return true;
}

// `mnemonic` may be NULL where the kind has one row. NULL, with the reason set, if there is none.
static Insn *add_row(SphinxLift *lift, OpKind kind, const char *mnemonic) {
  Code *code = &lift->program->code;
  uint8_t row = 0;
  while (row < sphinx.op_count && (sphinx.ops[row].kind != kind ||
                                   (mnemonic && strcmp(sphinx.ops[row].mnemonic, mnemonic) != 0)))
    row++;
  if (row == sphinx.op_count || code->count == MAX_CODE) {
    give_up(lift, row == sphinx.op_count ? "is an instruction that the prover does not model"
                                         : "is past the 256 instructions that the prover models");
    return NULL;
  }
  lift->program->line[code->count] = lift->insn->line;
  code->at[code->count] = (Insn){.op = row};
  return &code->at[code->count++];
}

// Until all rows are there, a target is an index of the program's own.
static bool add_instruction(SphinxLift *lift, OpKind kind, const SphinxInsn *insn,
                            uint16_t target) {
  Insn *row = add_row(lift, kind, sphinx_mnemonics[insn->operation]);
  if (!row)
    return false;
  const Op *op = &sphinx.ops[row->op];
  const bool wraps = kind != OP_BRANCH_IF && !prim_divides(op->prim);
  const SphinxArgument *argument = insn->arguments;
  row->target = target;
  return (!op->dst || lift_argument(lift, *argument++, wraps, &row->dst)) &&
         (!op->a || lift_argument(lift, *argument++, wraps, &row->a)) &&
         (!op->b || lift_argument(lift, *argument, wraps, &row->b));
}

static uint16_t target_of(const Sphinx *image, const SphinxInsn *jump) {
  const uint64_t target = (uint64_t)jump->arguments[0].value;
  return (uint16_t)(target < image->end ? target : image->end);
}

// Where a rehearsal keeps a state word that it writes.
static bool lift_scratch(SphinxLift *lift, int64_t address, Operand *operand) {
  if (lift->fragment)
    return give_up(lift, "looks ahead past a write, which the prover does not model in a fragment");
  return lift_cell(lift, -WORD - address, operand);
}

static bool is_written(const Sphinx *image, size_t first, size_t end, SphinxArgument argument) {
  for (size_t i = first; i < end && argument.section == SECTION_STATE; i++)
    if (image->items[i].operation >= SPHINX_mov &&
        image->items[i].arguments[0].value == argument.value)
      return true;
  return false;
}

// Runs a stretch as a `j` explores it: without output, and writing only to scratch cells.
static bool rehearse(SphinxLift *lift, size_t first, size_t end, uint16_t target) {
  Program *program = lift->program;
  for (size_t i = first; i < end; i++) {
    const SphinxInsn *insn = &lift->image->items[i];
    const bool writes = insn->operation >= SPHINX_mov;
    if (!writes && !sphinx_is_conditional(insn->operation))
      continue;
    if (!add_instruction(lift, writes ? OP_COMPUTE : OP_BRANCH_IF, insn, writes ? 0 : target))
      return false;
    Insn *row = &program->code.at[program->code.count - 1];
    Operand *const sources[] = {&row->a, &row->b};
    for (uint32_t k = 0; k < 2; k++) {
      const SphinxArgument source = insn->arguments[k + writes];
      if (is_written(lift->image, first, i, source) &&
          !lift_scratch(lift, source.value, sources[k]))
        return false;
    }
    if (writes && !lift_scratch(lift, insn->arguments[0].value, &row->dst))
      return false;
  }
  return true;
}

// `*next` moves past the halts that the rows stand for, unless another jump leads to them.
static bool lift_jump(SphinxLift *lift, size_t *next) {
  const Sphinx *image = lift->image;
  const SphinxInsn *items = image->items;
  const uint16_t target = target_of(image, lift->insn);
  if (lift->insn->arguments[0].section)
    return give_up(lift, "jumps to a computed address");
  size_t past = *next;
  if (past == image->count || items[past].doomed) {
    Insn *row = add_row(lift, OP_JUMP, NULL);
    if (row)
      row->target = target;
    *next += past < image->end && items[past].operation == SPHINX_halt && !lift->is_target[past];
    return row != NULL;
  }
  bool only_guards = true;
  for (; past < image->count && !items[past].survives && items[past].operation != SPHINX_j; past++)
    only_guards &=
        sphinx_is_conditional(items[past].operation) && past < image->end && !lift->is_target[past];
  if (past == image->count || !items[past].survives)
    return give_up(lift, "depends on later jumps in a way that the prover does not model");
  if (past == *next)
    return add_row(lift, OP_NOP, NULL) != NULL;
  const size_t first = *next;
  *next = only_guards ? past : first;
  return rehearse(lift, first, past, target);
}

static bool lift_instruction(SphinxLift *lift, size_t *next) {
  const SphinxInsn *insn = lift->insn;
  if (sphinx_is_conditional(insn->operation))
    return lift->fragment ? give_up(lift, "may halt a fragment before its end")
                          : add_instruction(lift, OP_BRANCH_IF, insn, (uint16_t)lift->image->end);
  switch (insn->operation) {
  case SPHINX_j: return lift_jump(lift, next);
  case SPHINX_halt: return add_row(lift, OP_HALT, NULL) != NULL;
  case SPHINX_sleep:
  case SPHINX_flag:
    // The core has no row for this fault, but a division by 0 hands the run to the interpreter.
    if (insn->is_error) {
      Insn *row = add_row(lift, OP_COMPUTE, "div");
      if (row)
        *row = (Insn){row->op, 0, operand_register(0), operand_immediate(0), operand_immediate(0)};
      return row != NULL;
    }
    return add_row(lift, insn->is_done ? OP_HALT : OP_NOP, NULL) != NULL;
  case SPHINX_yield: return add_instruction(lift, OP_WRITE, insn, 0);
  default: return add_instruction(lift, OP_COMPUTE, insn, 0);
  }
}

// Finds what would keep sphinx_foresee from knowing anything, so that the reason names it.
static bool survey(SphinxLift *lift) {
  const Sphinx *image = lift->image;
  for (size_t i = 0; i < image->count; i++) {
    const SphinxInsn *insn = lift->insn = &image->items[i];
    if (insn->operation >= SPHINX_lws)
      return give_up(lift, "computes an address, which the prover does not model");
    for (uint32_t k = 0; k < 3; k++)
      if (insn->arguments[k].section &&
          !sphinx_holds(image, insn->arguments[k].section, insn->arguments[k].value, WORD))
        return give_up(lift, "names a word outside its section");
    if (insn->operation == SPHINX_j && i < image->end)
      lift->is_target[target_of(image, insn)] = true;
  }
  return true;
}

// Registers start at 0 in the core, so other first values become moves.
static void lift_first_values(SphinxLift *lift) {
  const SphinxInsn unplaced = {.operation = SPHINX_mov};
  lift->insn = &unplaced;
  for (uint32_t i = 0; i < SPHINX_STATE_REGISTERS; i++) {
    const int64_t home = lift->image->homes[i];
    const Word value = home < 0 ? 0 : first_value(lift, SECTION_STATE, home);
    Insn *row = value ? add_row(lift, OP_COMPUTE, "mov") : NULL;
    if (row) {
      row->dst = operand_register(i);
      row->a = operand_immediate(value);
    }
  }
  lift->insn = NULL;
}

static bool lift_all(SphinxLift *lift) {
  const Sphinx *image = lift->image;
  Code *code = &lift->program->code;
  if (!survey(lift))
    return false;
  lift_first_values(lift);
  for (size_t next = 0; next < image->end;) {
    lift->row_of[next] = (uint16_t)code->count;
    lift->insn = &image->items[next++];
    if (!lift_instruction(lift, &next))
      return false;
  }
  lift->row_of[image->end] = (uint16_t)code->count;
  for (uint32_t i = 0; i < code->count; i++)
    if (op_has_target(&sphinx.ops[code->at[i].op]))
      code->at[i].target = lift->row_of[code->at[i].target];
  for (uint32_t i = 0; i <= code->count; i++)
    lift->program->address[i] = i;
  return true;
}

void sphinx_lift(Program *program, bool fragment) {
  SphinxLift lift = {.program = program, .image = program->image, .fragment = fragment};
  if (lift.image->word_size != WORD || lift.image->yields_unsigned)
    program->outside_core = "the prover models only signed words of two bytes";
  else if (lift.image->end > MAX_LIFTED)
    program->outside_core = "the prover models programs of at most 256 instructions";
  else if (!lift_all(&lift))
    program->code.count = 0;
}
