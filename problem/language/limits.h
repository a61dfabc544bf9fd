// The limits on formulas and models, as docs/specs.md and docs/models.md state them.
#ifndef PROBLEM_LANGUAGE_LIMITS_H
#define PROBLEM_LANGUAGE_LIMITS_H

enum {
  MAX_NESTING = 200, // of parentheses, statements, initialisers and macros
  MAX_FORMULA_BYTES = 65536,
  MAX_FORMULA_NODES = 4096,

  MAX_MODEL_BYTES = 256 << 10,
  MAX_MODEL_TOKENS = 100000, // once macros are expanded
  MAX_MODEL_NAMES = 2000,    // macros; and variables, functions and constants in sight at once
  MAX_MODEL_CASES = 1000,    // labels of all switches
  MAX_MODEL_RANK = 16,
  MAX_EXPRESSION_DEPTH = 1000,

  // Of one run. A run of the most rounds takes about a tenth of a second.
  MAX_MODEL_CELLS = 1 << 20, // elements of all arrays, and the variables of waiting calls
  MAX_MODEL_CALLS = 10000,   // that wait at once
  MAX_MODEL_ROUNDS = 10000000,
};

#endif
