// Cuts a model's domain into *shapes*. A shape is a number of values read and a range for each,
// such as "3, then three values in 1..99". The shapes may overlap, and may hold inputs that an
// `assume` rejects. What proofs rest on is that they leave nothing out: every input that the model
// reads to its end lies in a shape of its length, and every input on which it comes to a flaw
// begins some shape.
#ifndef PROBLEM_CASES_SHAPES_H
#define PROBLEM_CASES_SHAPES_H

#include "base/alloc.h"
#include "problem/language/flat.h"

// A range with negative values holds signed words, and any other unsigned ones.
typedef struct {
  int64_t min, max;
  uint64_t read; // its number in FlatCode.reads
} ShapeSlot;

typedef struct {
  size_t first; // in InputShapes.slots
  uint32_t length;
  bool is_rejected; // it ends at an `assume` that fails, or at a flaw
} InputShape;

enum { MOST_READ_CLASSES = 6 };

// The different ranges that one call of `input` has in the shapes, if its value steers the reading.
// A length has many single values. The values of a list that a 0 ends have two classes.
typedef struct {
  bool steers;
  bool is_length;
  uint32_t count;
  struct {
    int64_t min, max;
    uint32_t uses;
  } items[MOST_READ_CLASSES]; // the most used first
} ReadClasses;

typedef struct {
  InputShape *items; // by length
  size_t count, capacity;
  LIST_OF(ShapeSlot) slots;
  // A *level* is the shapes of one length, with the rejected ones that have no level of their own.
  LIST_OF(size_t) level_ends;
  bool is_complete; // otherwise there are too many, and those from `open_length` on are missing
  uint32_t open_length;
  ReadClasses *classes; // for each of FlatCode.reads
} InputShapes;

InputShapes shapes_find(const FlatCode *code);
void shapes_free(InputShapes *shapes);

#endif
