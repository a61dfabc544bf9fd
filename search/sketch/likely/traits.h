// The traits of routings and fillings, and the bits of surprise that each adds. They change how
// soon a program is found, never what a search claims. docs/internals/sketches.md says how they
// were fitted.
#ifndef SEARCH_SKETCH_LIKELY_TRAITS_H
#define SEARCH_SKETCH_LIKELY_TRAITS_H

// *Data* is what comes from a read in a loop. Counters and addresses seldom do.
#define ROUTING_TRAITS(X)                                                                          \
  /* Of written lines: */                                                                          \
  X(UNSET, 4.5)             /* it reads a register or memory that nothing writes */                \
  X(COPY, 0.8)              /* the same, where that only makes the line a copy */                  \
  X(WASTED, 6.9)            /* nothing reads its result */                                         \
  X(FLAGS_ONLY, 1.1)        /* only its flags are read */                                          \
  X(UNCHANGING_RESULT, 1.0) /* it gives the same in each round of a loop */                        \
  X(UNCHANGING_EFFECT, 0.7) /* it branches on the same, or writes the same */                      \
  X(DATA_ADDRESS, 3.5)      /* it takes an address from data */                                    \
  X(DATA_LOOP, 2.5)         /* it jumps back on data */                                            \
  X(DATA_BRANCH, -1.1)      /* it jumps forward on data */                                         \
  X(LOAD_UNWRITTEN, 0.4)    /* it loads or pops what feeds no output */                            \
  /* Of an open line's kind, where computing a register has none: */                               \
  X(COMPARISON, 4.7)                                                                               \
  X(LOAD, 0.6)                                                                                     \
  X(LOAD_BEFORE_BRANCH, 3.4) /* where a computation would have set the branch's flags */           \
  X(TRANSFER, 5.0)                                                                                 \
  X(JUMP, 6.0)                                                                                     \
  /* Of its result: */                                                                             \
  X(WANTED, 0.4)            /* a written line reads it */                                          \
  X(WANTED_WITH_FLAGS, 0.6) /* and a branch its flags */                                           \
  X(READ_NEXT, -0.9)        /* the next line reads it */                                           \
  X(CARRIED, -0.9)          /* it lasts until the line's next turn */                              \
  X(RESETS, -1.4)           /* a written line steps it on, in a loop that is still to come */      \
  X(DISTURBS, 1.2)          /* the same, in a loop that lies behind */                             \
  X(MIXES, 3.0)             /* it is data, in a register that otherwise holds none */              \
  X(CLOBBERS, 2.0)          /* it might as well have gone to an idle register */                   \
  /* Of each read that the routing gives it: */                                                    \
  X(READS_WRITTEN, 3.3)   /* a written line's result */                                            \
  X(READS_OPEN, 2.5)      /* an open line's */                                                     \
  X(READS_OWN, -1.4)      /* its own destination */                                                \
  X(READS_PREVIOUS, -0.8) /* the result of the line before */                                      \
  X(READS_LATER, 1.0)     /* that of a line after it, in the round before */

// A register that the routing has the filling read adds nothing.
#define FILLING_TRAITS(X)                                                                          \
  /* Of each operand: */                                                                           \
  X(REGISTER, 3.6)                                                                                 \
  X(CARRIED, -0.6)         /* the line's own result of the round before */                         \
  X(LIVE, -0.7)            /* a written line reads it later */                                     \
  X(PREVIOUS, -0.9)        /* the result of the line before */                                     \
  X(CHANGING, -0.7)        /* in the line's loop */                                                \
  X(DATA_FOR_ADDRESS, 3.6) /* data, where the result feeds an address */                           \
  X(PLAIN_FOR_DATA, 0.8)   /* anything but data, where the routing gives the line data */          \
  X(TWICE, 2.8)            /* the same register as the other operand */                            \
  X(ABSENT, 1.8)                                                                                   \
  X(ZERO, 2.1)                                                                                     \
  X(STEP, 0.9)         /* 1 or -1 */                                                               \
  X(WRITTEN, 2.5)      /* a number of the sketch, or its negation */                               \
  X(POOL, 3.6)         /* or -2 */                                                                 \
  X(NEAR_POOL, 5.0)    /* from -4 to 4 */                                                          \
  X(BEYOND_POOL, 6.3)  /* up to 16 */                                                              \
  X(FAR, 6.3)          /* beyond that, */                                                          \
  X(FAR_DOUBLING, 0.6) /* and for each doubling of its size */                                     \
  X(FAR_NEGATIVE, 2.0)                                                                             \
  /* Of the operation, where moving, adding and subtracting have none: */                          \
  X(PRODUCT, 1.7)    /* or a division */                                                           \
  X(OPERATION, 2.7)  /* any other */                                                               \
  X(OTHER_FORM, 3.9) /* one that the machine's document lacks */

typedef enum {
#define X(name, bits) ROUTING_##name,
  ROUTING_TRAITS(X)
#undef X
      ROUTING_TRAIT_COUNT
} RoutingTrait;

typedef enum {
#define X(name, bits) FILLING_##name,
  FILLING_TRAITS(X)
#undef X
      FILLING_TRAIT_COUNT
} FillingTrait;

#endif
