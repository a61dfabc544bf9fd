// Finds the instructions that a program may not need.
#ifndef VERIFY_NOTES_H
#define VERIFY_NOTES_H

#include "verify/verify.h"

Notes notes_find(const Contract *contract, const Program *program, const Cases *cases);

#endif
