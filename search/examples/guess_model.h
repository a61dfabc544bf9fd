// Turns a right guess into machine programs. It is printed as a model, which goes through the same
// parser and compiler as a user's.
#ifndef SEARCH_EXAMPLES_GUESS_MODEL_H
#define SEARCH_EXAMPLES_GUESS_MODEL_H

#include "search/engine.h"
#include "search/examples/climb.h"

// How the guess is printed for this machine: its lists share the memory.
GuessSetting guess_setting(Climber *climber, const ClimbTask *task, const Guess *guess,
                           const Machine *machine);
void guess_to_model(const Guess *guess, const GuessSetting *setting, Model *model);
// Appends the inputs on which the model ends well, with its answers.
void guess_answers(const Model *model, const Spec *spec, const Cases *inputs, Cases *answered);

// Makes starts of the model's variants that pass the tests. False if the driver took none.
// If it `explains`, the user is told why, unless there is a program already.
bool guess_compile(const Model *model, const Exploration *exploration, const Cases *tests,
                   uint32_t most_starts, bool explains, Worker *worker);

#endif
