#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/heap.h"

enum { CHUNK_SIZE = 64 * 1024, ALIGNMENT = 8 };

typedef struct ArenaBlock {
    struct ArenaBlock *next, *previous;
} ArenaBlock;

static void *link_block(Arena *arena, ArenaBlock *block, size_t size) {
    if (!block) {
        fputs("beamlock: error: out of memory\n", stderr);
        exit(1);
    }
    heap_note_block(block, size);
    *block = (ArenaBlock){.next = arena->blocks};
    if (block->next)
        block->next->previous = block;
    arena->blocks = block;
    return block + 1;
}

static void unlink_block(Arena *arena, const ArenaBlock *block) {
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
    if (block->next)
        block->next->previous = block->previous;
}

void *arena_alloc(Arena *arena, size_t size) {
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (size > arena->free_size || !arena->free_space) {
        if (size > CHUNK_SIZE / 4)
            return arena_zeroed(arena, size);
        arena->free_space = link_block(arena, malloc(sizeof(ArenaBlock) + CHUNK_SIZE), CHUNK_SIZE);
        arena->free_size = CHUNK_SIZE;
    }
    void *memory = arena->free_space;
    arena->free_space += size;
    arena->free_size -= size;
    return memset(memory, 0, size);
}

void *arena_resize(Arena *arena, void *memory, size_t size) {
    ArenaBlock *block = memory ? (ArenaBlock *)memory - 1 : NULL;
    if (block)
        unlink_block(arena, block);
    return link_block(arena, realloc(block, sizeof(ArenaBlock) + size), size);
}

void *arena_zeroed(Arena *arena, size_t size) {
    return memset(arena_resize(arena, NULL, size), 0, size);
}

void arena_release(Arena *arena, void *memory) {
    if (!memory)
        return;
    unlink_block(arena, (ArenaBlock *)memory - 1);
    free((ArenaBlock *)memory - 1);
}

char *arena_copy(Arena *arena, const void *bytes, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    if (length)
        memcpy(copy, bytes, length);
    return copy;
}

void arena_free(Arena *arena) {
    for (ArenaBlock *block = arena->blocks, *next = NULL; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (Arena){0};
}
