// Typed growable arrays that live in an arena.
#pragma once

#include <stdint.h>

#include "base/arena.h"

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }

static inline void *vector_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size) {
    *capacity = *capacity ? *capacity * 2 : 16;
    return arena_resize(arena, items, *capacity * item_size);
}

// Appends an item. Pointers into the vector do not survive it.
#define PUSH(arena, vector, ...)                                                                   \
    do {                                                                                           \
        if ((vector).count == (vector).capacity)                                                   \
            (vector).items =                                                                       \
                vector_grow(arena, (vector).items, &(vector).capacity, sizeof((vector).items[0])); \
        (vector).items[(vector).count] = __VA_ARGS__;                                              \
        (vector).count++;                                                                          \
    } while (0)

// Makes room for so many in all, which must be no fewer than it has.
#define RESERVE(arena, vector, wanted)                                                             \
    do {                                                                                           \
        (vector).capacity = (wanted);                                                              \
        (vector).items =                                                                           \
            arena_resize(arena, (vector).items, (vector).capacity * sizeof((vector).items[0]));    \
    } while (0)

// Gives back the room to grow.
#define TRIM(arena, vector)                                                                        \
    do {                                                                                           \
        if ((vector).items)                                                                        \
            RESERVE(arena, vector, (vector).count);                                                \
    } while (0)

#define LAST(vector) ((vector).items[(vector).count - 1])

#define EACH(type, item, vector)                                                                   \
    for (type *item = (vector).items; item && item < (vector).items + (vector).count; item++)

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
