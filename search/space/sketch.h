// A sketch is a program with holes. A goal that has one ranges over the ways to fill them.
//
// Each line is an instruction of which some fields may be *open*. A *hole* is a line that is open
// altogether, and that may also be left out. A jump to a line that is left out goes to the next.
#ifndef SEARCH_SPACE_SKETCH_H
#define SEARCH_SPACE_SKETCH_H

#include "search/space/space.h"

enum { MAX_OPEN_LINES = 24 };

enum { OPEN_DST = 1, OPEN_A = 2, OPEN_B = 4, OPEN_TARGET = 8, OPEN_ALL = 15 };

typedef struct {
  Insn insn;     // its target is an index of a line; what is open is ignored
  uint64_t rows; // a bit for each row that the line may be; a hole keeps to the space's rows too
  uint8_t open;
  bool optional;
} SketchLine;

struct Sketch {
  uint32_t count;
  SketchLine at[MAX_CODE];
  // Only the likely fillings are tried, and each stage gives up soon after its estimated cost. Such
  // a search keeps a budget, and rules nothing out.
  bool quick;
};

static inline SketchLine sketch_hole(void) {
  return (SketchLine){.rows = UINT64_MAX, .open = OPEN_ALL, .optional = true};
}

static inline SketchLine sketch_line(Insn insn) {
  return (SketchLine){insn, UINT64_C(1) << insn.op, 0, false};
}

static inline bool sketch_line_is_open(const SketchLine *line) {
  return line->open || line->optional || (line->rows & (line->rows - 1));
}

// Every line is fixed. Put sketch_hole() in the place of some.
void sketch_from_code(const Code *code, Sketch *sketch);
// The registers that the sketch names.
uint32_t sketch_registers(const Sketch *sketch);
// The registers that a filling of the goal's sketch may name.
uint32_t sketch_named_registers(const Goal *goal);
// No filling is longer.
uint32_t sketch_most_length(const Machine *machine, const Sketch *sketch);
uint64_t sketch_digest(const Sketch *sketch);
// Makes the goal speak of the sketch, which must outlive it. A default pool gains the sketch's
// literals and their negations.
void goal_set_sketch(Goal *goal, const Sketch *sketch);

#endif
