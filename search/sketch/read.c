// The machine's own assembler does the parsing. Each `?` is replaced by something that it accepts,
// and the field that changes with the replacement is the one that is open.
#include "search/sketch/read.h"

#include "base/alloc.h"
#include "vm/core/program.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MARKS_A_LINE = 4, MOST_NAMED_WORDS = 4 };

// What may stand in an operand's place, and another of its kind.
typedef struct {
  Text text[2];
} StandIn;

// One `?`.
typedef struct {
  uint32_t line;
  size_t statement, at, end; // offsets: of the line after its labels, and of what is replaced
  size_t statement_end;
  uint32_t holes;    // 0 for an operand
  uint32_t stand_in; // for an operand
  bool is_settled, is_varied;
} SketchMark;

typedef struct {
  const Machine *machine;
  const Source *source;
  const Linkage *linkage;
  Error *error;
  LIST_OF(SketchMark) marks;
  LIST_OF(StandIn) stand_ins;
  Text filler; // an instruction in the place of a hole
} SketchReader;

static const char own_label[] = "sketch_line_";

static size_t name_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] == '.')
    length++;
  return length;
}

static void add_stand_in(SketchReader *reader, bool in_brackets, const char *one,
                         const char *other) {
  StandIn stand_in = {0};
  text_add(&stand_in.text[0], in_brackets ? "[%.*s]" : "%.*s", (int)name_length(one), one);
  text_add(&stand_in.text[1], in_brackets ? "[%.*s]" : "%.*s", (int)name_length(other), other);
  LIST_PUSH(&reader->stand_ins, stand_in);
}

static size_t skip_labels(SketchReader *reader, size_t at) {
  const char *text = reader->source->text;
  for (at += strspn(text + at, " \t");
       name_length(text + at) && text[at + name_length(text + at)] == ':';) {
    const char *name = text + at;
    at += name_length(name) + 1;
    at += strspn(text + at, " \t");
    if (text[at] == '.' && reader->stand_ins.count < 64) // a named word may be the only destination
      add_stand_in(reader, true, name, name);
  }
  return at;
}

static bool starts_comment(const SketchReader *reader, const char *text) {
  const char *comment = reader->machine->comment;
  return *text == '#' || !strncmp(text, "//", 2) || !strncmp(text, "/*", 2) ||
         !strncmp(text, comment, strlen(comment));
}

static bool read_hole(SketchReader *reader, SketchMark mark) {
  const char *text = reader->source->text;
  const size_t count_at = mark.at + 1 + strspn(text + mark.at + 1, " \t");
  const size_t digits = strspn(text + count_at, "0123456789");
  const unsigned long count = digits ? strtoul(text + count_at, NULL, 10) : 1;
  mark.end = count_at + digits + strspn(text + count_at + digits, " \t");
  if (text[mark.end] && !strchr("\n;", text[mark.end]) && !starts_comment(reader, text + mark.end))
    return error_at(
        reader->error, reader->source, mark.end,
        "a line that starts with '?' is a hole, and takes at most a count, as in '? 3'");
  if (count < 1 || count > MAX_OPEN_LINES)
    return error_at(reader->error, reader->source, count_at,
                    "a hole stands for 1 to %d instructions", MAX_OPEN_LINES);
  mark.holes = (uint32_t)count;
  mark.is_settled = true;
  LIST_PUSH(&reader->marks, mark);
  return true;
}

static bool read_marks(SketchReader *reader) {
  const char *text = reader->source->text;
  uint32_t line = 1;
  for (size_t start = 0; start < reader->source->length;
       start += strcspn(text + start, "\n") + 1, line++) {
    SketchMark mark = {.line = line, .statement = skip_labels(reader, start)};
    size_t end = mark.at = mark.statement;
    while (text[end] && !strchr("\n;", text[end]) && !starts_comment(reader, text + end))
      end++;
    mark.statement_end = end;
    if (text[mark.at] == '?' && !read_hole(reader, mark))
      return false;
    for (uint32_t count = 0; text[mark.statement] != '?' && mark.at < end; mark.at++) {
      if (text[mark.at] != '?' || !strchr(" \t,[", text[mark.at - 1]) ||
          memchr(text + start, '"', mark.at - start))
        continue;
      if (++count > MOST_MARKS_A_LINE)
        return error_at(reader->error, reader->source, mark.at,
                        "no instruction has so many operands");
      mark.end = mark.at + 1;
      LIST_PUSH(&reader->marks, mark);
    }
  }
  return true;
}

// A line whose operands are not settled yet is replaced as a hole is. Lines keep their numbers.
static Program *assemble(const SketchReader *reader, const char *filler, Error *error) {
  const char *source = reader->source->text;
  Text text FREED_BY(text_free) = {0};
  size_t done = 0;
  for (const SketchMark *mark = reader->marks.items;
       mark < reader->marks.items + reader->marks.count; mark++) {
    if (mark->at < done)
      continue;
    if (mark->statement >= done) {
      text_add(&text, "%.*s%s%u: ", (int)(mark->statement - done), source + done, own_label,
               mark->line);
      done = mark->statement;
    }
    if (mark->holes || !mark->is_settled) {
      text_add(&text, "%s ", filler);
      done = mark->statement_end;
      continue;
    }
    const char *operand =
        text_string(&reader->stand_ins.items[mark->stand_in].text[mark->is_varied]);
    text_add(&text, "%.*s%s", (int)(mark->at - done), source + done, operand);
    if (!strcmp(operand, own_label))
      text_add(&text, "%u", mark->line);
    done = mark->end;
  }
  text_add(&text, "%s\n", source + done);
  const Source replaced = {reader->source->name, text.bytes, text.length, NULL};
  Program *program = program_assemble(reader->machine, &replaced, reader->linkage, error);
  return program;
}

static bool fail_on_line(const SketchReader *reader, uint32_t line, const char *message) {
  const char *text = reader->source->text;
  size_t at = 0;
  for (; line > 1 && text[at + strcspn(text + at, "\n")]; line--)
    at += strcspn(text + at, "\n") + 1;
  return error_at(reader->error, reader->source, at + strspn(text + at, " \t"), "%s", message);
}

// An error on a line that was changed is shown on the line as it was written.
static bool fail_as(const SketchReader *reader, const Error *error) {
  *reader->error = *error;
  for (size_t i = 0; i < reader->marks.count; i++)
    if (reader->marks.items[i].line == error->line)
      return error_at(reader->error, reader->source, reader->marks.items[i].statement, "%s",
                      error->message);
  return false;
}

// An instruction that does nothing, or else a halt. The first may want a word after it.
static bool choose_filler(SketchReader *reader) {
  Error errors[2] = {0};
  for (uint32_t attempt = 0; attempt < 3; attempt++)
    for (uint32_t row = 0; row < reader->machine->op_count; row++) {
      const Op *op = &reader->machine->ops[row];
      if (op->kind != (attempt < 2 ? OP_NOP : OP_HALT))
        continue;
      text_free(&reader->filler);
      text_add(&reader->filler, "%s%s", op->mnemonic, attempt == 1 ? " hole" : "");
      Program *program = assemble(reader, reader->filler.bytes, &errors[1]);
      program_free(program);
      if (program)
        return true;
      bool on_mark = false;
      for (size_t i = 0; i < reader->marks.count; i++)
        on_mark |= reader->marks.items[i].line == errors[1].line;
      errors[0] = on_mark && errors[0].message[0] ? errors[0] : errors[1];
    }
  return fail_as(reader, &errors[0]);
}

// Takes the first operands with which the line is in the core, or else the first that assemble.
static bool settle_line(SketchReader *reader, SketchMark *marks, uint32_t count) {
  const size_t kinds = reader->stand_ins.count;
  size_t tries = 1;
  for (uint32_t i = 0; i < count; i++) {
    tries *= kinds;
    marks[i].is_settled = true;
  }
  Error errors[2];
  size_t fallback = tries;
  for (size_t number = 0; number <= tries; number++) {
    if (number == tries && fallback == tries)
      return fail_as(reader, &errors[0]);
    size_t digits = number < tries ? number : fallback;
    for (uint32_t i = 0; i < count; i++, digits /= kinds)
      marks[count - 1 - i].stand_in = (uint32_t)(digits % kinds);
    Program *program = assemble(reader, reader->filler.bytes, &errors[number > 0]);
    const bool is_in_core = program && !program->outside_core;
    fallback = program && fallback == tries ? number : fallback;
    program_free(program);
    if (is_in_core)
      break;
  }
  return true;
}

// The instruction that a line is part of. Two lines may make one.
static uint32_t index_of_line(const Program *program, uint32_t line) {
  uint32_t index = 0;
  while (index + 1 < program->code.count && program->line[index + 1] <= line)
    index++;
  return index;
}

// No field changes with a port's number.
static uint8_t open_field(const SketchReader *reader, SketchMark *mark, const Program *program) {
  const StandIn *stand_in = &reader->stand_ins.items[mark->stand_in];
  const uint32_t index = index_of_line(program, mark->line);
  const Insn *insn = &program->code.at[index];
  if (!strcmp(stand_in->text[0].bytes, stand_in->text[1].bytes))
    return OPEN_DST;
  mark->is_varied = true;
  Program *varied = assemble(reader, reader->filler.bytes, &(Error){0});
  mark->is_varied = false;
  const Insn other =
      varied && varied->code.count == program->code.count ? varied->code.at[index] : *insn;
  program_free(varied);
  return !operand_same(insn->dst, other.dst)
             ? OPEN_DST | (reader->machine->ops[insn->op].a_is_dst ? OPEN_A : 0)
         : !operand_same(insn->a, other.a)                ? OPEN_A
         : !operand_same(insn->b, other.b)                ? OPEN_B
         : op_has_target(&reader->machine->ops[insn->op]) ? OPEN_TARGET
                                                          : 0;
}

// Another row of the same mnemonic may take another kind of operand.
static void widen_rows(const Machine *machine, SketchLine *line) {
  const Op *own = &machine->ops[line->insn.op];
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (!strcmp(op->mnemonic, own->mnemonic) &&
        (line->open & OPEN_DST || line->insn.dst.kind & op->dst) &&
        (line->open & OPEN_A || line->insn.a.kind & op->a))
      line->rows |= UINT64_C(1) << row;
  }
}

// Filling the holes moves the labels, so a program must not depend on where they are.
static bool keeps_labels_apart(const SketchReader *reader, const Program *program,
                               const Sketch *lines) {
  Program *without = assemble(reader, "", &(Error){0});
  uint32_t line = 0;
  for (uint32_t i = 0; without && i < without->code.count && !line; i++) {
    const uint32_t index = index_of_line(program, without->line[i]);
    const Insn *moved = &without->code.at[i];
    const SketchLine *own = &lines->at[index];
    const bool is_alone = program->line[index] == without->line[i] && moved->op == own->insn.op &&
                          (!index || program->line[index - 1] != without->line[i]);
    if (is_alone && ((!(own->open & OPEN_A) && !operand_same(moved->a, own->insn.a)) ||
                     (!(own->open & OPEN_B) && !operand_same(moved->b, own->insn.b))))
      line = without->line[i];
  }
  program_free(without);
  return !line ||
         fail_on_line(reader, line,
                      "a sketch cannot use a label as a value, since filling the holes moves it");
}

// A machine's printer adds its own closing loop.
static uint32_t count_without_ending(const Program *program) {
  const Code *code = &program->code;
  const Op *ops = program->machine->ops;
  return code->count - (program->machine->jump_length && code->count > 1 &&
                        ops[code->at[code->count - 2].op].kind == OP_HALT &&
                        ops[code->at[code->count - 1].op].kind == OP_JUMP &&
                        code->at[code->count - 1].target + 2U >= code->count);
}

static bool build(const SketchReader *reader, const Program *program, Sketch *sketch) {
  const Source *source = reader->source;
  if (program->outside_core)
    return error_in(reader->error, source->name, "cannot search this sketch: %s",
                    program->outside_core);
  if (program->data_count)
    return error_in(reader->error, source->name, "a sketch cannot have data of its own");
  Sketch lines;
  sketch_from_code(&program->code, &lines);
  uint32_t holes[MAX_CODE] = {0};
  uint32_t open = 0;
  uint32_t total = lines.count;
  for (SketchMark *mark = reader->marks.items; mark < reader->marks.items + reader->marks.count;
       mark++) {
    const uint32_t index = index_of_line(program, mark->line);
    SketchLine *line = &lines.at[index];
    if (!lines.count || (mark->holes && program->line[index] != mark->line))
      continue; // in a comment of several lines
    open += mark->holes ? mark->holes : !line->open;
    total += mark->holes ? mark->holes - 1 : 0;
    if (open > MAX_OPEN_LINES || total > MAX_CODE)
      return error_at(reader->error, source, mark->at,
                      "a sketch may have %d instructions, and %d with a '?'", MAX_CODE,
                      MAX_OPEN_LINES);
    holes[index] = mark->holes;
    line->open |= mark->holes ? OPEN_ALL : open_field(reader, mark, program);
    if (line->open && !mark->holes)
      widen_rows(reader->machine, line);
  }
  if (!keeps_labels_apart(reader, program, &lines))
    return false;
  const uint32_t count = count_without_ending(program);
  uint16_t places[MAX_CODE + 1];
  *sketch = (Sketch){0};
  for (uint32_t i = 0; i < count; i++) {
    places[i] = (uint16_t)sketch->count;
    for (uint32_t k = 0; k < holes[i] || !k; k++)
      sketch->at[sketch->count++] = holes[i] ? sketch_hole() : lines.at[i];
  }
  for (SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++)
    line->insn.target =
        line->insn.target < count ? places[line->insn.target] : (uint16_t)sketch->count;
  return true;
}

static bool read_sketch(SketchReader *reader, Sketch *sketch) {
  const char *const *registers = reader->machine->register_names;
  add_stand_in(reader, false, registers[0], registers[1]);
  add_stand_in(reader, true, registers[0], registers[1]);
  add_stand_in(reader, false, own_label, "2048");
  add_stand_in(reader, false, "0", "2");
  add_stand_in(reader, false, "2048", "2050");
  const size_t general = reader->stand_ins.count;
  if (!read_marks(reader) || !choose_filler(reader))
    return false;
  while (reader->stand_ins.count > general + MOST_NAMED_WORDS)
    for (uint32_t i = 0, last = (uint32_t)--reader->stand_ins.count; i < 2; i++)
      text_free(&reader->stand_ins.items[last].text[i]);
  for (size_t first = 0, end = 0; first < reader->marks.count; first = end) {
    SketchMark *marks = reader->marks.items;
    while (end < reader->marks.count && marks[end].line == marks[first].line)
      end++;
    if (!marks[first].holes && !settle_line(reader, marks + first, (uint32_t)(end - first)))
      return false;
  }
  Error error;
  Program *program = assemble(reader, reader->filler.bytes, &error);
  const bool read = program ? build(reader, program, sketch) : fail_as(reader, &error);
  program_free(program);
  return read;
}

bool sketch_read(const Machine *machine, const Source *source, const Linkage *linkage,
                 Sketch *sketch, Error *error) {
  SketchReader reader = {.machine = machine, .source = source, .linkage = linkage, .error = error};
  const bool read = read_sketch(&reader, sketch);
  for (size_t i = 0; i < 2 * reader.stand_ins.count; i++)
    text_free(&reader.stand_ins.items[i / 2].text[i % 2]);
  free(reader.stand_ins.items);
  free(reader.marks.items);
  text_free(&reader.filler);
  return read;
}
