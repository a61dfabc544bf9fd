// part.h for a spec with a model. Its parts are the model's shapes, and a level holds the shapes of
// one length. Where there are too many shapes to list, a last level stands for the missing ones.
#ifndef VERIFY_MODEL_PARTS_H
#define VERIFY_MODEL_PARTS_H

#include "verify/part.h"

uint32_t model_last_level(const SpecModel *model);
bool model_part_next(const SpecModel *model, PartCursor *cursor, DomainPart *part);
void model_part_at_level(const SpecModel *model, uint32_t level, Random *random, DomainPart *part);
void model_part_around(const SpecModel *model, const Words *input, DomainPart *part);
uint32_t model_level_of_length(const SpecModel *model, size_t length);

// The inputs up to that level, as in "n ≤ 5". Nothing if they all have one length.
void model_describe_level(const SpecModel *model, uint32_t level, Text *text);
// Adds, after `separator`, the ranges within `radius` of the simplest values.
void model_describe_box(const SpecModel *model, uint32_t level, int64_t radius,
                        const char *separator, Text *text);

#endif
