// Typed growable arrays that live in an arena.
#pragma once

#include <stdint.h>
#include <string.h>

#include "base/arena.h"

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        uint32_t count, capacity;                                                                  \
    }

static inline void *vector_grow(Arena *arena, void *items, uint32_t *capacity, size_t item_size) {
    enum { FIRST_SIZE = 128 }; // in bytes
    *capacity = *capacity ? *capacity * 2 : (uint32_t)(FIRST_SIZE / item_size + 1);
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

// Leaves the vector with a copy that fits, and `spare` with the emptied room, to be used again.
#define DETACH(arena, vector, spare)                                                               \
    do {                                                                                           \
        size_t size = (vector).count * sizeof((vector).items[0]);                                  \
        (spare) = (vector);                                                                        \
        (spare).count = 0;                                                                         \
        (vector).capacity = (vector).count;                                                        \
        (vector).items =                                                                           \
            size ? memcpy(arena_resize(arena, NULL, size), (spare).items, size) : NULL;            \
    } while (0)

#define LAST(vector) ((vector).items[(vector).count - 1])

#define EACH(type, item, vector)                                                                   \
    for (type *item = (vector).items; item && item < (vector).items + (vector).count; item++)

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
