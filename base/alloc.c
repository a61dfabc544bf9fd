#include "base/alloc.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { VECTOR_ALIGNMENT = 64, HUGE_PAGE = 2 << 20, LARGEST_HEAP_BLOCK = 32 << 20 };

static void (*failure_handler)(void);

void alloc_on_failure(void (*handler)(void)) {
  failure_handler = handler;
}

void alloc_fail(void) {
  if (failure_handler)
    failure_handler();
  abort();
}

static void *checked(void *block) {
  if (!block)
    alloc_fail();
  return block;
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

// Allocates a block, asks for huge pages for it, and frees it. The two settings make the C library
// keep the block in its heap, where it serves the next allocations.
void alloc_expect(size_t bytes) {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
  mallopt(M_TRIM_THRESHOLD, 2 * LARGEST_HEAP_BLOCK);
  void *block = NULL;
  if (posix_memalign(&block, HUGE_PAGE, bytes) == 0)
    madvise(block, bytes, MADV_HUGEPAGE);
  free(block);
#else
  (void)bytes;
#endif
}
