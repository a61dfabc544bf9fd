// Turns a graph into code: an order for its reads, steps and writes, and a register for each value.
#ifndef SEARCH_STRAIGHT_PLACE_H
#define SEARCH_STRAIGHT_PLACE_H

#include "search/straight/forms.h"

// An output comes from a value, or from one of these.
enum { SOURCE_ZERO = MOST_VALUES, SOURCE_IMMEDIATE };

typedef struct {
  uint8_t source[MAX_OUTPUTS];
  Word immediate[MAX_OUTPUTS];
} Wiring;

typedef void CodeSink(void *context, const Code *code);

// Emits one program, or none if the graph does not fit the machine. It emits more where they may
// differ in behaviour (the graph reads unknown registers), and one for each order under Goal.all.
void place_graph(const Split *split, const Graph *graph, const Wiring *wiring, CodeSink *sink,
                 void *context);

#endif
