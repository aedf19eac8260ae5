// Which bytes a load or store may reach, when its address is only partly known.
#pragma once

#include "timing/program/program.h"

// A pointer that may be in more pages than this is unknown. An index or pointer with more than
// FEW_ADDRESSES values is vague: it is probably known less well than the programmer knows it.
enum { MOST_KNOWN_PAGES = 128, FEW_ADDRESSES = 64 };

// The addresses page * 256 + low, for each `uncarried` low; and a page on, for each `carried` one.
typedef struct Extent {
    Set pages, uncarried, carried;
    uint32_t first, last; // `last` passes &FFFF if they wrap round
    uint32_t count;       // at most
} Extent;

// An operand's address: low + 256 * high + index.
typedef struct Address {
    Byte low, high, index;
    bool wraps;
    bool is_computed; // by an index, a pointer or a patch
    bool is_patched;
    const Reference *reference; // the label in the operand, or NULL
    Extent extent;
} Address;

typedef enum Aim {
    AIM_EXACT,
    AIM_CODE,    // one of several addresses, and meant for code
    AIM_DATA,    // one of several, which is taken to miss code
    AIM_UNKNOWN, // by an unknown pointer, so it reaches variables and exposed data only
} Aim;

// What a store may do to memory.
typedef struct Store {
    Place by, host;
    Extent extent;
    const Reference *reference;
    Set value;
    List value_labels, pointer_labels;
    uint8_t value_hints, pointer_hints;
    uint8_t aim;
    bool is_computed, is_patched, is_vague;
    bool is_indexed, has_vague_pointer;
} Store;

static inline Extent extent_of(unsigned address) {
    return (Extent){address >> 8, address & 0xFF, NO_BYTE, address, address, 1};
}

// Those of a value that is being stored.
static inline uint8_t store_hints(const Domain *domain, const Byte *value) {
    return (uint8_t)((value->hints & ~HINT_DEVICE) |
                     (byte_chooses_device(domain, value) ? HINT_DEVICE : 0));
}

void address_find_extent(Sets *sets, Address *address);

static inline bool extent_holds(const Sets *sets, const Extent *extent, unsigned address) {
    unsigned page = address >> 8, low = address & 0xFF;
    return (set_has(sets, extent->pages, page) && set_has(sets, extent->uncarried, low)) ||
           (set_has(sets, extent->pages, (page - 1) & 0xFF) && set_has(sets, extent->carried, low));
}

Set extent_pages(Sets *sets, const Extent *extent);
// The low bytes of its addresses in one page.
Set extent_in_page(Sets *sets, const Extent *extent, unsigned page);
bool extent_meets(Sets *sets, const Extent *extent, Area area);

#define EACH_ADDRESS(address, sets, extent)                                                        \
    for (unsigned address = extent_next(sets, extent, 0); (address) <= ADDRESS_MASK;               \
         (address) = extent_next(sets, extent, (address) + 1))

// The first of its addresses from `from` on, or more than &FFFF.
unsigned extent_next(Sets *sets, const Extent *extent, unsigned from);

static inline bool address_is_unknown(const Sets *sets, const Address *address) {
    return set_count(sets, address->high.set) > MOST_KNOWN_PAGES;
}

// `is_speculative` is for a trip of a loop that may have ended sooner, so that even an exact
// address may be one that the program never uses.
Store reach_of_store(Program *program, Place by, Place host, const Address *address,
                     const Byte *value, bool is_speculative);
bool stores_are_equal(const Store *a, const Store *b);

static inline Place store_place(const Program *program, const Store *store, unsigned address) {
    return program_find(program, store->host, address, store->reference,
                        store->pointer_hints & HINT_LABEL);
}

static inline bool store_names_code(const Store *store) {
    return store->pointer_labels || (store->reference && !store->is_patched);
}

// Whether the store only puts this cell in place, or clears code away once it has been used.
bool store_is_loading(const Program *program, const Store *store, Place place);

static inline List address_hopes(Domain *domain, const Address *address) {
    return list_union(&domain->lists, address->index.hopes,
                      list_union(&domain->lists, address->low.hopes, address->high.hopes));
}
