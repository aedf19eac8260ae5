// What the facts say of a whole page is gathered when it changes, as a *row*. Most loads need no
// more than that. The bytes are gone through one by one only if some are tracked or hold addresses.
#include "timing/solve/table.h"

#include <string.h>

#include "base/hash.h"
#include "timing/solve/view.h"

// A load from more pages than this gives an unknown byte.
enum { MOST_PAGES = 4 };

typedef struct RowKey {
    uint32_t generation; // of the label, which says which bank or overlay is meant
    Place host;          // or else this does
    uint32_t page_and_flags;
} RowKey;

typedef struct Row {
    RowKey key;
    uint16_t epoch;
    bool has_doubts;
    Bits unknown, varying;
    List hopes;
    Bits special; // those that are part of a label's address
    Set values[256];
    // The latest load from it, and the latest that had to look at the bytes one by one:
    Set last_lows, last_values;
    Extent last_extent;
    Byte last_byte;
    // The latest that was searched for a page of devices:
    Place searched_from;
    uint32_t searched_count;
    bool holds_device;
    UT_hash_handle hh;
} Row;

static void fill_row(Stepper *s, const View *view, unsigned page, Row *row) {
    row->unknown = row->varying = row->special = (Bits){0};
    row->has_doubts = false;
    Place hoped[256];
    unsigned hope_count = 0;
    row->last_lows = row->last_values = NO_BYTE;
    for (unsigned low = 0; low < 256; low++) {
        unsigned address = page << 8 | low;
        Place place = view_place(s, view, address);
        Byte byte = facts_peek(s->facts, place, s->is_hopeful);
        row->values[low] = byte.set;
        row->has_doubts |= facts_of(s->facts, place)->vague_by != 0;
        if (byte.set == ANY_BYTE)
            bits_add(&row->unknown, low);
        if (!set_is_single(byte.set) || facts_of(s->facts, place)->is_written)
            bits_add(&row->varying, low);
        if (byte.hopes)
            hoped[hope_count++] = place;
        if (byte.labels || byte.hints || byte.hopes)
            bits_add(&row->special, low);
    }
    row->hopes = hope_count > MOST_DISPENSABLE ? OVERFULL_LIST : 0;
    for (unsigned i = 0; i < hope_count && row->hopes != OVERFULL_LIST; i++)
        row->hopes =
            list_union(&s->domain->lists, row->hopes, facts_read(s->facts, hoped[i], true).hopes);
}

static Row *row_for(Stepper *s, const View *view, unsigned page) {
    Arena *hash_arena = s->program->arena;
    bool is_plain = !s->facts->has_overlaps[page] && !area_holds(s->family->banks, page << 8);
    RowKey key = {is_plain || !view->reference ? 0 : view->reference->generation,
                  is_plain || view->reference ? 0 : view->host,
                  page << 8 | (unsigned)view->may_be_shadow | (unsigned)view->may_be_any_bank << 1 |
                      (unsigned)view->may_be_file << 2 | (unsigned)s->is_hopeful << 3 |
                      (unsigned)(view->is_labelled && !is_plain) << 4};
    Row *row = NULL;
    unsigned hash =
        (unsigned)hash_mix(key.generation, (uint64_t)key.host << 32 | key.page_and_flags);
    HASH_FIND_BYHASHVALUE(hh, s->facts->rows, &key, sizeof key, hash, row);
    if (!row) {
        row = NEW(hash_arena, Row);
        row->key = key;
        HASH_ADD_BYHASHVALUE(hh, s->facts->rows, key, sizeof key, hash, row);
    }
    if (row->epoch == s->facts->epoch)
        return row;
    if (row->epoch <= s->facts->changed_in[page])
        fill_row(s, view, page, row);
    // Either may have run on into a page that has changed.
    row->last_extent.count = row->searched_count = 0;
    row->epoch = s->facts->epoch;
    return row;
}

static Set values_in(Sets *sets, Row *row, Set lows) {
    if (bits_meet(set_bits(sets, lows), &row->unknown))
        return ANY_BYTE;
    if (lows != row->last_lows) {
        Bits bits = {0};
        EACH_BYTE (low, sets, lows) {
            if (set_is_single(row->values[low]))
                bits_add(&bits, row->values[low]);
            else
                bits_include(&bits, set_bits(sets, row->values[low]));
        }
        row->last_lows = lows;
        row->last_values = set_from_bits(sets, &bits);
    }
    return row->last_values;
}

// The labels, hints and hopes of the bytes that may be read; and their values, if `state` is given.
static Byte read_each(Stepper *s, const State *state, const View *view, const Extent *extent) {
    Domain *domain = s->domain;
    Byte all = {.set = NO_BYTE},
         own = {0}; // the second is of the table itself, up to the next label
    Place first = view_place(s, view, extent->first),
          own_end = first >= FIRST_CELL ? program_end_of_data(s->program, first, true) : 0;
    bool has_plain = false; // some byte is no part of a label's address
    EACH_ADDRESS (at, &domain->sets, extent) {
        Place place = view_place(s, view, at);
        if (extent->count > FEW_ADDRESSES && (place < first || place >= own_end)) {
            has_plain = true;
            break;
        }
        const Byte *tracked = state ? state_find(state, at) : NULL;
        Byte byte = tracked                         ? *tracked
                    : extent->count > FEW_ADDRESSES ? facts_peek(s->facts, place, s->is_hopeful)
                                                    : facts_read(s->facts, place, s->is_hopeful);
        if (tracked)
            view_note_tracked(s, state, at);
        byte.hopes = extent->count > FEW_ADDRESSES ? 0 : byte.hopes; // the rows have them all
        if ((place >= first && place < own_end) || extent->count <= MOST_CHOICES) {
            byte_inherit(domain, &own, &byte);
            own.hints |= byte_chooses_device(domain, &byte) ? HINT_DEVICE : 0;
        }
        byte_inherit(domain, &all, &byte);
        all.set = state ? set_union(&domain->sets, all.set, byte.set) : all.set;
        has_plain = has_plain || !(byte.hints & HINT_LABEL);
    }
    all.hints |= own.hints;
    if (!has_plain)
        return all;
    // An index that may run off the end of a table of routines says nothing of where a jump goes.
    return (Byte){.set = own.labels ? ANY_BYTE : all.set,
                  .labels = own.labels,
                  .hopes = all.hopes,
                  .hints = (uint8_t)(own.hints & ~(own.labels ? 0 : HINT_LABEL))};
}

// Whether the table's own bytes, up to the next label, include a page of devices.
static bool search_for_device(Stepper *s, Place first, uint32_t count) {
    for (Place place = first;
         first >= FIRST_CELL && place - first < count && place < s->program->place_count; place++) {
        if (place > first && (program_cell(s->program, place)->is_labelled ||
                              program_is(s->program, place, MARK_CODE)))
            break;
        if (set_is_single(facts_of(s->facts, place)->values) &&
            set_has(&s->domain->sets, s->domain->device_pages, facts_of(s->facts, place)->values))
            return true;
    }
    return false;
}

static bool holds_device_page(Stepper *s, const View *view, const Extent *extent, Row *row) {
    Place first = view_place(s, view, extent->first);
    if (first != row->searched_from || extent->count != row->searched_count)
        row->holds_device = search_for_device(s, first, extent->count);
    row->searched_from = first;
    row->searched_count = extent->count;
    return row->holds_device;
}

// So that a branch on the byte that was read says something of the index, as at the end of a
// string.
static void derive_from_index(Stepper *s, State *state, const Address *address, Row *rows[2],
                              Byte *byte) {
    if (!address->index.symbol || !set_is_single(address->low.set) ||
        !set_is_single(address->high.set) || address->wraps || byte->hopes ||
        set_is_single(byte->set))
        return;
    state->derivation =
        (Derivation){.result = stepper_name(s, byte)->symbol,
                     .input = address->index.symbol,
                     .inputs = address->index.set,
                     .shift = address->index.shift,
                     .table_start = (uint8_t)address->low.set,
                     .pages = {rows[0] ? rows[0]->values : NULL, rows[1] ? rows[1]->values : NULL}};
}

// The addresses whose labels the load takes: of a long table, only those up to the next label.
static Area own_area(const Stepper *s, const View *view, const Extent *extent) {
    if (extent->count <= FEW_ADDRESSES)
        return (Area){extent->first, extent->last + 1};
    Place first = view_place(s, view, extent->first);
    uint32_t length =
        first >= FIRST_CELL ? program_end_of_data(s->program, first, true) - first : 0;
    return (Area){extent->first, extent->first + length};
}

// Other bytes matter only for their values, and one that may be anything can grow no further.
static void believe_row(Stepper *s, const Row *row, unsigned page, Set lows, Area own) {
    Bits believed =
        bits_range((int)own.first - (int)(page << 8), (int)own.end - 1 - (int)(page << 8));
    for (int i = 0; i < 4; i++)
        believed.words[i] |= ~row->unknown.words[i];
    bits_restrict(&believed, set_bits(&s->domain->sets, lows));
    footprint_add_lows(s->believed, ASPECT_CONTENTS, page, &believed);
}

Byte table_load(Stepper *s, State *state, const Address *address) {
    Sets *sets = &s->domain->sets;
    const Extent *extent = &address->extent;
    unsigned first_page = set_info(sets, extent->pages)->min, last_page = extent->last >> 8;
    if (last_page > 0xFF || last_page < first_page || set_count(sets, extent->pages) > MOST_PAGES ||
        (extent->last >= s->family->devices.first && extent->first < s->family->devices.end))
        return byte_of(ANY_BYTE);
    View view = view_of(s, state, address);
    Area own = own_area(s, &view, extent);
    Row *rows[2] = {NULL, NULL};
    Byte byte = byte_of(NO_BYTE);
    bool is_varying = false, is_special = false;
    List hopes = 0;
    for (unsigned page = first_page; page <= last_page; page++) {
        Set lows = extent_in_page(sets, extent, page);
        if (lows == NO_BYTE)
            continue;
        Row *row = rows[page != first_page] = row_for(s, &view, page);
        believe_row(s, row, page, lows, own);
        byte.set = set_union(sets, byte.set, values_in(sets, row, lows));
        is_varying = is_varying || bits_meet(set_bits(sets, lows), &row->varying);
        is_special = is_special || bits_meet(set_bits(sets, lows), &row->special);
        hopes = list_union(&s->domain->lists, hopes, row->hopes);
        s->record->traits.has_doubts |= row->has_doubts;
    }
    uint32_t tracked = state_search(state, extent->first);
    bool is_few = extent->count <= FEW_ADDRESSES,
         has_tracked =
             is_few && tracked < state->count && state->tracked[tracked].key <= extent->last;
    if (is_varying && is_few)
        stepper_note_input(s, extent->first, extent->last);
    Row *row = rows[0] ? rows[0] : rows[1];
    if (has_tracked || is_special) {
        Set values = byte.set;
        if (!has_tracked && memcmp(&row->last_extent, extent, sizeof *extent) != 0) {
            row->last_extent = *extent;
            row->last_byte = read_each(s, NULL, &view, extent);
        }
        byte = has_tracked ? read_each(s, state, &view, extent) : row->last_byte;
        byte.set = byte.set == NO_BYTE ? values : byte.set;
        byte.hopes = is_few ? byte.hopes : hopes;
    } else if (row && set_count(sets, byte.set) > MOST_CHOICES &&
               holds_device_page(s, &view, extent, row)) {
        byte.hints = HINT_DEVICE;
    }
    if (byte.set == ANY_BYTE)
        byte.hopes = 0;
    else if (is_few || byte.labels)
        byte.source = address->index.source;
    if (!s->is_hopeful || !is_special)
        derive_from_index(s, state, address, rows, &byte);
    return byte;
}
