#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { VECTOR_ALIGNMENT = 64 };

static void (*failure_handler)(void);

void alloc_on_failure(void (*handler)(void)) {
  failure_handler = handler;
}

static void *checked(void *block) {
  if (block)
    return block;
  if (failure_handler)
    failure_handler();
  abort();
}

void *alloc_zeroed(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size ? size : 1));
}

void *alloc_aligned(size_t count, size_t size) {
  size_t bytes = 0;
  void *block = NULL;
  if (__builtin_mul_overflow(count, size, &bytes) ||
      posix_memalign(&block, VECTOR_ALIGNMENT, bytes ? bytes : 1))
    block = NULL;
  return memset(checked(block), 0, bytes);
}

void *alloc_resize(void *block, size_t count, size_t size) {
  return checked(reallocarray(block, count ? count : 1, size ? size : 1));
}

void *alloc_copy(const void *items, size_t count, size_t size) {
  void *copy = alloc_resize(NULL, count, size);
  return count ? memcpy(copy, items, count * size) : copy;
}

char *alloc_string(const char *text) {
  return checked(strdup(text));
}

void *alloc_grow(void *items, size_t count, size_t *capacity, size_t size) {
  if (count < *capacity)
    return items;
  *capacity = count * 2 + 8;
  return alloc_resize(items, *capacity, size);
}
