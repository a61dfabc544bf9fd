// What machines share whose code lies in their memory.
//
// An *image* is the cells that a program's source lays out, code and data alike. A machine gives an
// Encoding, which lists its instruction *forms* and how they lie in cells. From that it gets an
// assembler (assemble.c), a printer (print.c), a binary form with a disassembler (binary.c), the
// memory of a run (memory.c) and the lift into the core (lift.c). A *native* instruction is one as
// the machine has it, before it is lifted to a row of the table.
#ifndef VM_IMAGE_IMAGE_H
#define VM_IMAGE_IMAGE_H

#include "vm/core/run.h"
#include "vm/syntax/labels.h"
#include "vm/syntax/listing.h"

enum { MAX_NATIVE_OPERANDS = 3, MAX_NATIVE_CELLS = 4 };

// No printed Code reaches this address.
enum { IMAGE_FREE_MEMORY = 2 * MAX_CODE * MAX_NATIVE_CELLS };

// The core does not cover a fragment that has data or computes addresses. Such a fragment is
// assembled after this many empty cells, so that tests show where it relies on its address.
enum { FRAGMENT_PADDING = 998 };

// The letters of NativeForm.roles.
enum {
  ROLE_DST = 'd',
  ROLE_DST_AND_A = 'x',
  ROLE_A = 'a',
  ROLE_B = 'b',
  ROLE_LITERAL = 'i', // the core's a
  ROLE_LOAD = 'l',    // the address of the core's a
  ROLE_STORE = 's',   // the address of the core's dst
  ROLE_TARGET = 't',
  ROLE_PORT = 'p',
  ROLE_COUNT = 'n', // the core knows only 0
};

// One instruction of the machine. The table's row of the same mnemonic, if any, models it.
typedef struct {
  const char *mnemonic;
  const char *roles; // a letter for each operand, in written order
  uint8_t opcode, subtype;
} NativeForm;

// A register that is read stands for (its value << shift) + offset.
typedef struct {
  int16_t offset;
  uint8_t shift;
} Scaling;

// An instruction as it is written. Registers have the machine's own numbers, not the core's.
typedef struct {
  const NativeForm *form;
  Operand operands[MAX_NATIVE_OPERANDS];
  Scaling scalings[MAX_NATIVE_OPERANDS];
  uint32_t size; // in cells
} Native;

// A cell is what one address holds.
typedef struct {
  Word value;
  uint32_t line;
  bool starts_instruction, in_instruction;
} ImageCell;

typedef struct {
  ImageCell *items; // from the encoding's origin on
  size_t count, capacity;
  Word padding;     // empty cells before the program: see FRAGMENT_PADDING
  Word code_end;    // the address after the last instruction
  char reason[160]; // what Program.outside_core points to
} Image;

typedef struct {
  Scanner scanner;
  Labels labels;
  Program *program;
  Image *image;
  Span entry;              // the label to start at, where the source names one
  bool computes_addresses; // it has a computed jump, or uses a label as a value
  Span open_block;         // the name of the section being read
} ImageAssembler;

typedef enum { DIRECTIVE_ABSENT, DIRECTIVE_READ, DIRECTIVE_FAILED } DirectiveStatus;

struct Encoding {
  const char *title;
  Syntax syntax;
  const char *separator; // between printed operands
  const NativeForm *forms;
  uint32_t form_count;
  const char *const *register_names;
  uint32_t register_count;
  const char *last_register_alias; // may be NULL
  bool scales_registers;
  uint8_t dst_kinds, source_kinds, address_kinds; // the OperandKinds that roles take
  int64_t lowest_literal, highest_literal;        // negative ones wrap
  bool prints_signed;

  Word origin, memory_size; // in cells
  uint32_t cell_bytes;      // little-endian in the binary
  uint32_t word_cells;      // big-endian; the core's cell n lies at address n * word_cells
  bool data_is_named;       // a data directive takes a label as its first operand
  const char *data_directive;
  const NativeForm
      *entry_jump; // put first when the program starts elsewhere; NULL if it never does

  // `cells` has MAX_NATIVE_CELLS, with zeros past the end of what there is.
  Fault (*decode)(const Word *cells, Native *native);
  uint32_t (*encode)(const Native *native, Word *cells); // returns the size
  // The rest may be NULL. Without `directive`, a machine has .byte, .word, .ascii and .zero.
  DirectiveStatus (*directive)(ImageAssembler *assembler);
  DirectiveStatus (*literal)(ImageAssembler *assembler, const NativeForm *form, char role,
                             Word *value);
  bool (*print_literal)(const NativeForm *form, char role, Word value, Text *text);
  bool (*port_is_stream)(Word port);
};

// For a Machine.
bool image_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error);
void image_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text);
void image_free(void *image);

// For an Encoding's directives.
bool image_emit(ImageAssembler *assembler, Word cell);
bool image_define(ImageAssembler *assembler, Span label);
bool image_read_literal(ImageAssembler *assembler, Word *value);

// Between the files of this folder.
const NativeForm *encoding_form(const Encoding *encoding, Span mnemonic);
uint32_t encoding_kinds(const Encoding *encoding, char role);
Fault image_decode(const Encoding *encoding, const Image *image, size_t index, Native *native);
void image_lift(Program *program, bool fragment);
// The core's row for an instruction, or -1.
int32_t native_row(const Machine *machine, const Native *native);
// `target`, unless NULL, stands for the operand in ROLE_TARGET.
void native_print(const Encoding *encoding, const Native *native, const char *target, Text *text);

#endif
