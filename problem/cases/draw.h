// Makes inputs of the declared lengths, ranges and order, and steers them to meet conditions.
#ifndef PROBLEM_CASES_DRAW_H
#define PROBLEM_CASES_DRAW_H

#include "problem/cases/domain.h"

// These replace `words`, and do not ask `assume`. With a model they try to meet it, and an input is
// numbered by its call of `input`.
void draw_input(const Spec *spec, Random *random, Words *words);

typedef enum { LENGTH_LEAST, LENGTH_SHORT, LENGTH_MOST } LengthChoice;
enum { EVERY_INPUT = -1 };

// Input number `chosen`, or every input but the lengths, holds the value in its range that is
// nearest to `value`. The others are generic. NO_CHOICE leaves all of them generic.
enum { NO_CHOICE = -2 };
void draw_corner(const Spec *spec, LengthChoice length, int32_t chosen, int64_t value,
                 Random *random, Words *words);

// DRAW_SIZED makes lists of one length, of modest values that show no pattern.
typedef enum {
  DRAW_GENERIC,
  DRAW_MIXED,
  DRAW_SMALL,
  DRAW_MAGNITUDES,
  DRAW_RUNS,
  DRAW_MULTIPLES,
  DRAW_CORNER,
  DRAW_SIZED,
} DrawStyle;

// How one input is being drawn.
typedef struct {
  const Spec *spec;
  Random *random;
  Words *words; // so far
  DrawStyle style;
  int64_t factor;      // of DRAW_MULTIPLES; the variant of DRAW_SIZED
  LengthChoice length; // this and the rest are for DRAW_CORNER
  int32_t chosen;
  int64_t value; // also the length of DRAW_SIZED
} Drawing;

Drawing drawing_random(const Spec *spec, Random *random, Words *words);
int64_t draw_length(const Drawing *drawing, const Input *input);
// `in_array` counts the values just before this one that belong to an array.
int64_t draw_styled(const Drawing *drawing, const Input *input, int32_t number, size_t in_array);
void draw_for_model(const Drawing *drawing);

// Whether the drawing asks for certain lengths and values, and not for a random mixture.
static inline bool drawing_is_exact(const Drawing *drawing) {
  return drawing->style == DRAW_CORNER || drawing->style == DRAW_SIZED;
}

static inline int64_t input_clamp(const Input *input, int64_t value) {
  return value < input->min ? input->min : value > input->max ? input->max : value;
}

// A value for the input that is often special: a corner, a literal, small, a power of two.
int64_t draw_value(const Spec *spec, const Input *input, Random *random);
bool input_is_length(const Spec *spec, uint32_t index);

// Two nodes of a formula that should be equal; `right` may be EQUALS_ZERO.
enum { EQUALS_ZERO = -1 };
typedef struct {
  const Formula *formula;
  int64_t left, right;
} Equation;

// Changes values until `assume` holds and so does `equation`, which may be NULL. An input on which
// `assume` has no value is accepted, so that the error comes to light.
bool seek_input(const Spec *spec, const Equation *equation, uint32_t tries, Random *random,
                Words *words);
// Replaces `words` by a witness, changed in ways that keep `assume` true.
void seek_near_witness(const Spec *spec, Random *random, Words *words);
// Fills spec->witnesses. False if no input that meets `assume` could be found.
bool seek_witnesses(Spec *spec);
// The same for a model, whose witnesses also reach its rare branches. False at a flaw too.
bool seek_model_witnesses(Spec *spec, Deadline deadline, Error *error);

#endif
