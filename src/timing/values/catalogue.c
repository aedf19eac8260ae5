// uthash would add 56 bytes to each row, and most rows are shorter than that.
#include "timing/values/catalogue.h"

#include "base/hash.h"

enum { FEWEST_SLOTS = 256, GROWTH = 4 };

typedef struct CatalogueSlot {
    uint32_t hash;
    uint32_t row; // its number plus 1; or 0
} CatalogueSlot;

static uint32_t hash_words(const uint32_t *words, uint32_t count) {
    uint64_t sum = count;
    for (uint32_t i = 0; i < count; i++)
        sum = (sum + words[i]) * 0x9E3779B97F4A7C15U;
    return (uint32_t)hash_mix(sum, count);
}

// The slot that holds the row, or the empty one where it would go.
static CatalogueSlot *find_slot(const Catalogue *catalogue, uint32_t hash, Items wanted) {
    for (uint32_t at = hash;; at++) {
        CatalogueSlot *slot = &catalogue->slots[at & (catalogue->slot_count - 1)];
        if (!slot->row)
            return slot;
        const Items *row = &catalogue->rows.items[slot->row - 1];
        if (slot->hash == hash && row->count == wanted.count &&
            memcmp(row->items, wanted.items, wanted.count * sizeof(uint32_t)) == 0)
            return slot;
    }
}

static void grow(Catalogue *catalogue) {
    CatalogueSlot *old = catalogue->slots;
    uint32_t old_count = catalogue->slot_count;
    catalogue->slot_count = MAX(old_count * GROWTH, FEWEST_SLOTS);
    catalogue->slots = arena_zeroed(catalogue->arena, catalogue->slot_count * sizeof *old);
    for (uint32_t i = 0; i < old_count; i++)
        if (old[i].row)
            *find_slot(catalogue, old[i].hash, catalogue->rows.items[old[i].row - 1]) = old[i];
    arena_release(catalogue->arena, old);
}

uint32_t catalogue_find(const Catalogue *catalogue, const uint32_t *words, uint32_t count) {
    return catalogue->slots
               ? find_slot(catalogue, hash_words(words, count), (Items){words, count})->row - 1
               : NOT_CATALOGUED;
}

uint32_t catalogue_add(Catalogue *catalogue, const uint32_t *words, uint32_t count) {
    if (catalogue->rows.count >= catalogue->slot_count / 4 * 3)
        grow(catalogue);
    uint32_t hash = hash_words(words, count);
    CatalogueSlot *slot = find_slot(catalogue, hash, (Items){words, count});
    if (!slot->row) {
        size_t size = count * sizeof *words;
        PUSH(catalogue->arena, catalogue->rows,
             (Items){memcpy(arena_alloc(catalogue->arena, size), words, size), count});
        *slot = (CatalogueSlot){hash, catalogue->rows.count};
    }
    return slot->row - 1;
}
