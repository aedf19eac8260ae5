// Gives each different row of words a number, in the order that they are met.
#pragma once

#include "base/vector.h"

typedef struct Items {
    const uint32_t *items;
    uint32_t count;
} Items;

// It starts with just its arena set.
typedef struct Catalogue {
    Arena *arena;
    VECTOR(Items) rows; // by number
    struct CatalogueSlot *slots;
    uint32_t slot_count;
} Catalogue;

enum { NOT_CATALOGUED = UINT32_MAX };

uint32_t catalogue_find(const Catalogue *catalogue, const uint32_t *words, uint32_t count);
// Keeps a copy of the row, if it is new.
uint32_t catalogue_add(Catalogue *catalogue, const uint32_t *words, uint32_t count);
