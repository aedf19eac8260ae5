// Memory with one lifetime: everything taken from an arena is freed together.
#pragma once

#include <stddef.h>

typedef struct Arena {
    struct ArenaBlock *blocks;
    char *free_space;
    size_t free_size;
} Arena;

// Zeroed memory. Running out ends the program with a message.
void *arena_alloc(Arena *arena, size_t size);

// Like realloc, for memory that is NULL or came from this function. New space is not zeroed.
void *arena_resize(Arena *arena, void *memory, size_t size);
// A new block of the same kind, filled with zeros.
void *arena_zeroed(Arena *arena, size_t size);
// Gives back early what came from either of those, or does nothing to NULL.
void arena_release(Arena *arena, void *memory);

// A copy with a NUL after it.
char *arena_copy(Arena *arena, const void *bytes, size_t length);

void arena_free(Arena *arena);

#define NEW(arena, type) ((type *)arena_alloc(arena, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_alloc(arena, sizeof(type) * (count)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
