#include "base/invariant.h"

#include <stdlib.h>

static void (*failure_handler)(const char *place, const char *condition);

void invariant_on_failure(void (*handler)(const char *place, const char *condition)) {
  failure_handler = handler;
}

void invariant_failed(const char *place, const char *condition) {
  if (failure_handler)
    failure_handler(place, condition);
  abort();
}
