// uthash, set to allocate from the arena that a variable named hash_arena points to.
#pragma once

#include <stdint.h>

#include "base/arena.h"

static inline uint64_t hash_mix(uint64_t hash, uint64_t value) {
    // The two are not treated alike, or equal ones would cancel.
    hash = (hash + 1) * 0x9E3779B97F4A7C15U + value;
    hash = (hash ^ hash >> 31) * 0xBF58476D1CE4E5B9U;
    hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 29;
}

#define uthash_malloc(size) arena_alloc(hash_arena, size)
#define uthash_free(memory, size) ((void)0)
#define HASH_FUNCTION(key, length, hash) HASH_FNV(key, length, hash)
#include <uthash.h>
