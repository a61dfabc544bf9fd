#include "vm/image/binary.h"

#include "base/alloc.h"
#include "base/file.h"
#include "vm/image/image.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DATA_PER_LINE = 8 };

typedef struct {
  const Machine *machine;
  const Encoding *encoding;
  const char *name;
  Error *error;
  Image image;
  bool *labelled; // for each cell and for the end
} Disassembler;

// What one instruction does to the flow of control.
typedef struct {
  Native native;
  size_t target; // a cell's index; SIZE_MAX without a literal target
  bool goes_on;  // the next instruction may follow
  bool is_plain; // it neither chooses a way nor writes to memory
} BinaryInsn;

uint32_t binary_word_cells(const Machine *machine) {
  return machine->encoding ? machine->encoding->word_cells : 1;
}

void binary_write(const Program *program, Text *bytes) {
  const Image *image = program->image;
  for (size_t i = 0; i < image->count; i++)
    for (uint32_t k = 0; k < program->machine->encoding->cell_bytes; k++) {
      const uint8_t byte = (uint8_t)(image->items[i].value >> (8 * k));
      text_add_bytes(bytes, &byte, 1);
    }
}

static bool looks_binary(const char *name, const Text *bytes) {
  const char *ending = strrchr(name, '.');
  if (ending && strcasecmp(ending, ".bin") == 0)
    return true;
  if (ending && (strcasecmp(ending, ".asm") == 0 || strcasecmp(ending, ".s") == 0))
    return false;
  const char *start = text_string(bytes);
  if (strncmp(start, "\xff\xfe", 2) == 0 || strncmp(start, "\xfe\xff", 2) == 0)
    return false;
  for (size_t i = 0; i < bytes->length; i++)
    if ((uint8_t)start[i] < '\t' || (i == 0 && (uint8_t)start[i] == UINT8_MAX))
      return true;
  return false;
}

static bool load(Disassembler *disassembler, const Text *bytes) {
  const Encoding *encoding = disassembler->encoding;
  const size_t width = encoding->cell_bytes;
  const size_t room = (encoding->memory_size - encoding->origin) * width;
  if (bytes->length == 0)
    return error_in(disassembler->error, disassembler->name, "byte 0: the binary is empty");
  if (bytes->length > room)
    return error_in(disassembler->error, disassembler->name,
                    "byte %zu: the binary goes on past the end of %s's memory", room,
                    encoding->title);
  if (bytes->length % width)
    return error_in(disassembler->error, disassembler->name,
                    "byte %zu: the binary ends inside a word of %zu bytes",
                    bytes->length / width * width, width);
  for (size_t at = 0; at < bytes->length; at += width) {
    ImageCell cell = {0};
    for (size_t k = 0; k < width; k++)
      cell.value |= (Word)(uint8_t)bytes->bytes[at + k] << (8 * k);
    LIST_PUSH(&disassembler->image, cell);
  }
  return true;
}

// False unless a whole instruction starts at the cell.
static bool flow_at(const Disassembler *disassembler, size_t index, BinaryInsn *flow) {
  *flow = (BinaryInsn){.target = SIZE_MAX, .goes_on = true};
  Native *native = &flow->native;
  if (image_decode(disassembler->encoding, &disassembler->image, index, native) ||
      index + native->size > disassembler->image.count)
    return false;
  const int32_t row = native_row(disassembler->machine, native);
  if (row < 0)
    return true;
  const OpKind kind = disassembler->machine->ops[row].kind;
  flow->goes_on = kind != OP_JUMP && kind != OP_RETURN && kind != OP_HALT;
  flow->is_plain =
      flow->goes_on ? !op_has_target(&disassembler->machine->ops[row]) : kind == OP_JUMP;
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const char role = native->form->roles[i];
    const Operand operand = native->operands[i];
    const bool special =
        operand.kind == OPERAND_REGISTER &&
        disassembler->encoding->register_count > disassembler->machine->register_count;
    if (role == ROLE_STORE || (role == ROLE_DST && (operand_in_memory(operand) || special)))
      flow->is_plain = false;
    if (role == ROLE_TARGET && operand.kind == OPERAND_IMMEDIATE)
      flow->target = (Word)(operand.value - disassembler->encoding->origin);
  }
  return true;
}

// Follows the start of the program for as long as its way is certain.
static bool check_start(const Disassembler *disassembler) {
  const Image *image = &disassembler->image;
  const Encoding *encoding = disassembler->encoding;
  size_t index = 0;
  for (size_t steps = 0; index < image->count && steps < image->count; steps++) {
    BinaryInsn flow;
    if (!flow_at(disassembler, index, &flow)) {
      const bool whole = image_decode(encoding, image, index, &flow.native) != FAULT_NONE;
      Text cells FREED_BY(text_free) = {0};
      for (size_t i = index; i < index + MAX_NATIVE_CELLS && i < image->count; i++)
        text_add(&cells, " 0x%02" PRIx32, image->items[i].value);
      error_in(disassembler->error, disassembler->name, "byte %zu: %s %s instruction:%s",
               index * encoding->cell_bytes, whole ? "no valid" : "the binary ends inside a",
               encoding->title, text_string(&cells));
      return false;
    }
    if (!flow.is_plain)
      break;
    index = flow.goes_on ? index + flow.native.size : flow.target;
  }
  return true;
}

// Marks an instruction, unless its cells are taken.
static bool claim(Disassembler *disassembler, size_t index, BinaryInsn *flow) {
  Image *image = &disassembler->image;
  if (index >= image->count || !flow_at(disassembler, index, flow))
    return false;
  for (size_t i = index; i < index + flow->native.size; i++)
    if (image->items[i].in_instruction)
      return false;
  for (size_t i = index; i < index + flow->native.size; i++)
    image->items[i].in_instruction = true;
  image->items[index].starts_instruction = true;
  if (flow->target <= image->count)
    disassembler->labelled[flow->target] = true;
  return true;
}

// What the start leads to comes first, so that data cannot swallow the code after it.
static void find_instructions(Disassembler *disassembler) {
  LIST_OF(size_t) pending = {0};
  BinaryInsn flow;
  LIST_PUSH(&pending, 0);
  while (pending.count) {
    const size_t index = pending.items[--pending.count];
    if (!claim(disassembler, index, &flow))
      continue;
    LIST_PUSH(&pending, flow.target);
    if (flow.goes_on)
      LIST_PUSH(&pending, index + flow.native.size);
  }
  free(pending.items);
  const Image *image = &disassembler->image;
  for (size_t index = 0; index < image->count; index++)
    claim(disassembler, index, &flow);
  for (size_t index = 0; index < image->count; index++)
    if (image->items[index].in_instruction && !image->items[index].starts_instruction)
      disassembler->labelled[index] = false;
}

// Both return the number of cells that they printed.
static size_t print_instruction(const Disassembler *disassembler, size_t index, Text *source) {
  BinaryInsn flow;
  flow_at(disassembler, index, &flow);
  char label[32];
  (void)snprintf(label, sizeof label, "L%zu", disassembler->encoding->origin + flow.target);
  const bool labelled =
      flow.target <= disassembler->image.count && disassembler->labelled[flow.target];
  native_print(disassembler->encoding, &flow.native, labelled ? label : NULL, source);
  return flow.native.size;
}

static size_t print_data(const Disassembler *disassembler, size_t index, Text *source) {
  const Encoding *encoding = disassembler->encoding;
  const Image *image = &disassembler->image;
  text_add(source, "%s", encoding->data_directive);
  if (encoding->data_is_named)
    text_add(source, " D%zu", encoding->origin + index);
  size_t at = index;
  do {
    text_add(source, "%s%" PRIu32, at == index ? " " : ", ", image->items[at].value);
  } while (++at < image->count && at < index + DATA_PER_LINE && !image->items[at].in_instruction &&
           !disassembler->labelled[at]);
  return at - index;
}

static void print_all(const Disassembler *disassembler, Text *source) {
  const Image *image = &disassembler->image;
  for (size_t index = 0;;) {
    if (disassembler->labelled[index])
      text_add(source, "L%zu:\n", disassembler->encoding->origin + index);
    if (index == image->count)
      return;
    text_add(source, LISTING_INDENT);
    index += image->items[index].starts_instruction ? print_instruction(disassembler, index, source)
                                                    : print_data(disassembler, index, source);
    text_add(source, "\n");
  }
}

bool binary_disassemble(const Machine *machine, const char *name, const Text *bytes, Text *source,
                        Error *error) {
  Disassembler disassembler = {
      .machine = machine, .encoding = machine->encoding, .name = name, .error = error};
  const bool valid = load(&disassembler, bytes) && check_start(&disassembler);
  if (valid) {
    disassembler.labelled = alloc_zeroed(disassembler.image.count + 1, sizeof(bool));
    find_instructions(&disassembler);
    print_all(&disassembler, source);
  }
  free(disassembler.labelled);
  free(disassembler.image.items);
  return valid;
}

bool binary_or_source_read(const Machine *machine, const char *path, bool is_binary, Source *source,
                           Error *error) {
  const char *name = file_display_name(path);
  *source = (Source){0};
  if (is_binary && !machine->encoding)
    return error_in(error, name, "%s has no binary form; --isa synacor, risa and nebula do",
                    machine->name);
  Text bytes FREED_BY(text_free) = {0};
  Text listing FREED_BY(text_free) = {0};
  bool read = file_read_program(path, &bytes, error);
  is_binary |= machine->encoding && looks_binary(path, &bytes);
  read = read && (!is_binary || binary_disassemble(machine, name, &bytes, &listing, error));
  const Text *text = is_binary ? &listing : &bytes;
  read = read && source_decode(name, text_string(text), text->length, source, error);
  return read;
}
