// Finds the forms that another form can always stand in for.
#ifndef SEARCH_STRAIGHT_EQUALS_H
#define SEARCH_STRAIGHT_EQUALS_H

#include "search/straight/forms.h"

// Of equal forms the first stays.
void drop_equal_forms(const Split *split, FormList *forms);

#endif
