// Allocation that never returns NULL. Large, optional tables use plain malloc and shrink instead.
#ifndef BASE_ALLOC_H
#define BASE_ALLOC_H

#include <stddef.h>

// The handler must not return. Without one, running out of memory aborts.
void alloc_on_failure(void (*handler)(void));
// Calls the handler, for code that learns from a library that memory has run out.
_Noreturn void alloc_fail(void);

void *alloc_zeroed(size_t count, size_t size);
void *alloc_aligned(size_t count, size_t size); // zeroed, aligned for any vector
void *alloc_resize(void *block, size_t count, size_t size);
void *alloc_copy(const void *items, size_t count, size_t size);
char *alloc_string(const char *text);
// A hint that this thread is about to allocate and touch so much, which is quicker in huge pages.
void alloc_expect(size_t bytes);

// Makes room for element number `count` of a growing array.
void *alloc_grow(void *items, size_t count, size_t *capacity, size_t size);

// After the name of a local variable: has `function` free it however its block is left.
#define FREED_BY(function) __attribute__((cleanup(function)))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// A growing array, which starts as {0}. Its owner frees `items`.
// NOLINTBEGIN(bugprone-macro-parentheses): `Item` is a type
#define LIST_OF(Item)                                                                              \
  struct {                                                                                         \
    Item *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }
// NOLINTEND(bugprone-macro-parentheses)

// Appends to a list, or to any struct with its three fields.
#define LIST_PUSH(list, item)                                                                      \
  ((list)->items =                                                                                 \
       alloc_grow((list)->items, (list)->count, &(list)->capacity, sizeof *(list)->items),         \
   (list)->items[(list)->count++] = (item))

// Gives a list that was copied by assignment items of its own.
#define LIST_OWN(list)                                                                             \
  ((list)->items = alloc_copy((list)->items, (list)->count, sizeof *(list)->items),                \
   (list)->capacity = (list)->count)

#endif
