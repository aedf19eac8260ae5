#include "timing/program/reach.h"

// More values than this in a store to another file's code are a copy, and no patch.
enum { MOST_PATCH_VALUES = 8 };

void address_find_extent(Sets *sets, Address *address) {
    Extent *extent = &address->extent;
    extent->pages = address->high.set;
    if (set_is_single(address->low.set | address->high.set) && !address->index.set) {
        *extent = extent_of(address->high.set << 8 | address->low.set);
        return;
    }
    set_split_sums(sets, address->low.set, address->index.set, &extent->uncarried,
                   &extent->carried);
    if (address->wraps && extent->carried != NO_BYTE) {
        extent->uncarried = set_union(sets, extent->uncarried, extent->carried);
        extent->carried = NO_BYTE;
    }
    const SetInfo *pages = set_info(sets, extent->pages),
                  *uncarried = set_info(sets, extent->uncarried),
                  *carried = set_info(sets, extent->carried);
    extent->first = pages->min * 256U + (uncarried->count ? uncarried->min : 256U + carried->min);
    extent->last = pages->max * 256U + (carried->count ? 256U + carried->max : uncarried->max);
    extent->count = (uint32_t)pages->count * (uncarried->count + carried->count);
    if (extent->first > ADDRESS_MASK) {
        extent->first &= ADDRESS_MASK;
        extent->last &= ADDRESS_MASK;
    }
}

Set extent_pages(Sets *sets, const Extent *extent) {
    Set next = extent->carried == NO_BYTE ? NO_BYTE : set_add(sets, extent->pages, 1);
    return extent->uncarried == NO_BYTE ? next : set_union(sets, extent->pages, next);
}

Set extent_in_page(Sets *sets, const Extent *extent, unsigned page) {
    Set own = set_has(sets, extent->pages, page) ? extent->uncarried : NO_BYTE;
    if (extent->carried == NO_BYTE || !set_has(sets, extent->pages, (page - 1) & 0xFF))
        return own;
    return set_union(sets, own, extent->carried);
}

unsigned extent_next(Sets *sets, const Extent *extent, unsigned from) {
    if (extent->last <= ADDRESS_MASK)
        from = MAX(from, extent->first);
    for (; from <= MIN(extent->last, ADDRESS_MASK); from = (from | 0xFF) + 1) {
        unsigned low = set_next(sets, extent_in_page(sets, extent, from >> 8), from & 0xFF);
        if (low < 256)
            return (from & ~0xFFU) | low;
    }
    return ADDRESS_MASK + 1;
}

bool extent_meets(Sets *sets, const Extent *extent, Area area) {
    return extent->count == 1 ? area_holds(area, extent->first)
                              : extent_next(sets, extent, area.first) < area.end;
}

static bool aims_at_code(Program *program, const Store *store) {
    if (store->reference && !store->is_patched)
        return program_is(program, program_label(program, store->reference), MARK_CODE);
    if (store->pointer_labels && !(store->pointer_hints & HINT_SECONDHAND))
        return true;
    return !store->has_vague_pointer &&
           program_is(program, store_place(program, store, store->extent.first), MARK_CODE);
}

static bool is_stray(Program *program, const Store *store) {
    bool names_data =
        store->reference ? !program_is(program, program_label(program, store->reference), MARK_CODE)
                         : !store->pointer_labels;
    return names_data &&
           program_is(program, store_place(program, store, store->extent.first), MARK_CODE);
}

Store reach_of_store(Program *program, Place by, Place host, const Address *address,
                     const Byte *value, bool is_speculative) {
    Domain *domain = &program->domain;
    const Sets *sets = &domain->sets;
    Store store = {
        .by = by,
        .host = host,
        .extent = address->extent,
        .reference = address->reference,
        .value = value->set,
        .value_labels = value->labels,
        .value_hints = store_hints(domain, value),
        .pointer_labels = list_union(&domain->lists, address->low.labels, address->high.labels),
        .pointer_hints = address->low.hints | address->high.hints,
        .is_computed = address->is_computed,
        .is_patched = address->is_patched,
        .is_indexed = address->index.set != 0,
    };
    if (store.extent.count == 1 &&
        !(is_speculative && store.is_computed && is_stray(program, &store)))
        return store;
    store.aim = AIM_DATA;
    if (store.extent.count == 1)
        return store;
    store.has_vague_pointer =
        set_count(sets, address->low.set) * set_count(sets, address->high.set) > FEW_ADDRESSES;
    store.is_vague = store.has_vague_pointer || set_count(sets, address->index.set) > FEW_ADDRESSES;
    store.aim = address_is_unknown(sets, address) ? AIM_UNKNOWN
                : aims_at_code(program, &store)   ? AIM_CODE
                                                  : AIM_DATA;
    return store;
}

bool stores_are_equal(const Store *a, const Store *b) {
    return a->by == b->by && a->value == b->value && a->extent.pages == b->extent.pages &&
           a->extent.uncarried == b->extent.uncarried && a->extent.carried == b->extent.carried &&
           a->host == b->host && a->reference == b->reference &&
           a->value_labels == b->value_labels && a->pointer_labels == b->pointer_labels &&
           a->value_hints == b->value_hints && a->pointer_hints == b->pointer_hints &&
           a->aim == b->aim && a->is_computed == b->is_computed && a->is_patched == b->is_patched &&
           a->is_vague == b->is_vague && a->is_indexed == b->is_indexed &&
           a->has_vague_pointer == b->has_vague_pointer;
}

bool store_is_loading(const Program *program, const Store *store, Place place) {
    if (!store->is_computed || place < FIRST_CELL)
        return false;
    bool is_copy = set_count(&program->domain.sets, store->value) > MOST_PATCH_VALUES;
    // A file that runs where it was loaded moves itself to where it was assembled.
    if (program_cell(program, place)->image == program_cell(program, store->host)->image)
        return is_copy && program_is(program, store->by, TRAIT_DISPLACED);
    return program_is(program, place, MARK_CODE) && (!store_names_code(store) || is_copy);
}
