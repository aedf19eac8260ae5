#include "timing/store.h"

#include "base/hash.h"
#include "timing/entry.h"

// A byte with more values than this is no sign that any one of them is meant.
enum { MOST_CHOICES = 32 };
enum { MOST_PAGES = 8, STACK_END = 0x200, PAGED_START = 0x3000, ROM_START = 0x8000 };
enum { VECTORS_START = 0x200, VECTORS_END = 0x236, NMI_PAGE = 0x0D, CPU_VECTORS = 0xFFFA };

static bool is_code(const Analysis *flow, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    return cell && cell->kind <= CELL_OPERAND;
}

static bool interrupt_may_change(const Analysis *flow, const State *state, Place place) {
    return is_marked(flow, place, MARK_HANDLER_WRITES)
               ? state->flags[FLAG_I] != MAY_BE_SET
               : flow->handler_calls_unknown && state->flags[FLAG_I] == MAY_BE_CLEAR &&
                     !is_code(flow, place);
}

void store_allow_interrupts(Analysis *flow, State *state) {
    for (int i = state->tracked_count; i--;)
        if (interrupt_may_change(flow, state, state->tracked[i].place))
            state_untrack(state, state->tracked[i].place);
}

static void untrack_paged_memory(const Analysis *flow, State *state) {
    for (int i = state->tracked_count; i--;)
        if (layout_address(flow->layout, state->tracked[i].place) >= PAGED_START)
            state_untrack(state, state->tracked[i].place);
}

static void write_io(Analysis *flow, State *state, unsigned address, Byte byte, bool certain) {
    if (flow->tier == TIER_LIVE && address >= SHEILA_START && flow->layout->assumptions.count)
        PUSH(flow->arena, flow->device_writes,
             (DeviceWrite){flow->nodes.count - 1, (uint16_t)address, byte.set});
    if ((address & ~7U) == ROMSEL)
        untrack_paged_memory(flow, state);
    if ((address & ~3U) != ACCCON || !machine_at(flow, state->place)->has_acccon)
        return;
    unsigned settings = certain ? 0 : state->acccon;
    EACH_BYTE (value, &flow->sets, byte.set)
        settings |= 1U << (value / ACCCON_IFJ & 3);
    state->acccon = (uint8_t)settings;
    if (set_info(&flow->sets, byte.set)->count <= MOST_CHOICES)
        state->meant |= (uint8_t)(entry_departures(state) & MAY_HAVE_ACCCON_BITS);
}

static bool may_set_decimal(const Analysis *flow, Set opcodes) {
    enum { PLP = 0x28, SED = 0xF8 };
    return set_next(&flow->sets, opcodes, PLP) == PLP || set_next(&flow->sets, opcodes, SED) == SED;
}

// Notes what a store says about the whole program.
static void note_store(Analysis *flow, const State *state, Place place, unsigned address,
                       Byte byte) {
    const SetInfo *values = set_info(&flow->sets, byte.set);
    flow->table_epoch +=
        is_marked(flow, place, MARK_BELIEVED) && !is_marked(flow, place, MARK_WRITTEN);
    learn(flow, place, MARK_WRITTEN, MARK_BELIEVED);
    if (state->in_handler)
        learn(flow, place, MARK_HANDLER_WRITES, MARK_TRACKED);
    bool is_chosen = values->count <= MOST_CHOICES;
    const Cell *cell = layout_cell(flow->layout, place);
    if (cell && cell->kind == CELL_OPCODE &&
        (may_set_decimal(flow, cell->value) || (is_chosen && may_set_decimal(flow, byte.set))))
        learn(flow, place, MARK_MAY_SET_DECIMAL, MARK_LIVE);
    if (address < 0x100 && is_chosen &&
        set_next(&flow->sets, byte.set, (IO_START >> 8) - 1) < IO_END >> 8)
        learn(flow, place, MARK_MAY_POINT_AT_IO, MARK_READ_AS_POINTER);
    if ((byte.source & 3) == SOURCE_ADDRESS) {
        bool is_vector = (address >= VECTORS_START && address < VECTORS_END) ||
                         address >> 8 == NMI_PAGE || address >= CPU_VECTORS;
        flow->spots[byte.source >> 2].marks |=
            is_vector ? MARK_ESCAPED | MARK_HANDLER : MARK_STORED;
    }
}

static Place write_one(Analysis *flow, State *state, unsigned address, Place place, Byte byte,
                       bool certain, bool is_named) {
    if (address >= IO_START && address < IO_END) {
        write_io(flow, state, address, byte, certain);
        return NO_PLACE;
    }
    note_store(flow, state, place, address, byte);
    bool which_bank = !is_named && place < FIRST_CELL && flow->layout->newest[address];
    for (Place cell = which_bank ? flow->layout->newest[address] : 0; cell;
         cell = layout_cell(flow->layout, cell)->older) {
        note_store(flow, state, cell, address, byte);
        state_untrack(state, cell);
        flow->steps += layout_cell(flow->layout, cell)->age % 16 == 15;
    }
    if (interrupt_may_change(flow, state, place) || which_bank || address >> 8 == 1 ||
        (place < FIRST_CELL && address >= ROM_START)) {
        state_untrack(state, place);
        return NO_PLACE;
    }
    if (!certain) {
        const Tracked *old =
            is_marked(flow, place, MARK_TRACKED) ? state_tracked(state, place) : NULL;
        byte = old ? (Byte){set_union(&flow->sets, old->byte.set, byte.set), 0} : UNKNOWN_BYTE;
    }
    if (certain)
        flow->spots[place].marks |= MARK_TRACKED;
    if (is_marked(flow, place, MARK_TRACKED))
        state_track(state, place, byte);
    return certain ? place : NO_PLACE;
}

// A store at an inexact address stays in data, unless it is aimed at code in the first place.
static bool aims_at_code(const Analysis *flow, const State *state, const Address *address,
                         unsigned first) {
    if (!is_code(flow, state->place))
        return false;
    if (address->hint && address->hint->generation)
        return is_code(flow,
                       layout_resolve(flow->layout, (Reference){address->hint->address,
                                                                address->hint->generation, 0, 0}));
    return set_info(&flow->sets, address->index)->count +
                   set_info(&flow->sets, address->low)->count <=
               128 ||
           (set_is_single(address->low) &&
            is_code(flow, layout_seen_from(flow->layout, state->place, first, NULL)));
}

// A computed store of unknown bytes over opcodes, or of anything into a bank, is loading the code.
static bool is_loading(Analysis *flow, const State *state, const Address *address, unsigned first,
                       Byte byte) {
    if (address->is_direct || (address->hint && !set_is_single(address->index)))
        return false;
    if (is_marked(flow, state->place, MARK_LOADER))
        return true;
    Place place = layout_seen_from(flow->layout, state->place, first, address->hint);
    const Cell *cell = layout_cell(flow->layout, place);
    bool loads = cell ? cell->kind == CELL_OPCODE && byte.set == ANY_BYTE
                      : flow->layout->newest[first] && !address->hint;
    if (loads) {
        flow->spots[state->place].marks |= MARK_LOADER;
        flow->learned = flow->found_loader = true;
    }
    return loads;
}

static void blur_stack(State *state) {
    for (int i = 0; i < state->stacked; i++)
        state->stack[i] = UNKNOWN_BYTE;
}

// Whether this store has been seen before, and cannot touch a device, the stack or a tracked byte.
static bool is_old_news(Analysis *flow, const State *state, const Address *address, Byte byte) {
    const SetInfo *low = set_info(&flow->sets, address->low),
                  *high = set_info(&flow->sets, address->high),
                  *index = set_info(&flow->sets, address->index);
    unsigned first = high->min * 256U + low->min + index->min,
             last = high->max * 256U + low->max + index->max;
    if (address->wraps || first == last || first < STACK_END || last >= IO_START)
        return false;
    for (int i = 0; i < state->tracked_count; i++)
        if (layout_address(flow->layout, state->tracked[i].place) - first <= last - first)
            return false;
    if (state->sign_test.subject >= TESTED_MEMORY)
        return false;
    uint64_t key =
        hash_mix(address_key(flow, state, address),
                 (uint64_t)byte.source << 32 | (uint64_t)byte.set << 1 | state->in_handler);
    TableUse *earlier = &flow->table_uses[key % COUNT_OF(flow->table_uses)];
    bool is_old = earlier->key == key;
    earlier->key = key;
    return is_old;
}

Place store_byte(Analysis *flow, State *state, const Address *address, Byte byte) {
    Byte *slot = NULL;
    if (address_is_stack_slot(state, address, &slot)) {
        if (slot)
            *slot = byte;
        return NO_PLACE;
    }
    if (address_count(&flow->sets, address) > MOST_ADDRESSES ||
        set_info(&flow->sets, address->high)->count > MOST_PAGES) {
        state_untrack_all(state);
        flow->has_unseen_store = true;
        return NO_PLACE;
    }
    uint16_t list[MOST_ADDRESSES];
    unsigned count =
        is_old_news(flow, state, address, byte) ? 0 : address_list(flow, address, list);
    if (!count)
        return NO_PLACE;
    if (address->high == 1 && (state->stack_is_exposed || (list[0] & 0xFF) >= 0xC0 ||
                               (address->indexed_by_x && count > 128)))
        blur_stack(state);
    bool loads = is_loading(flow, state, address, list[0], byte);
    bool spares_code = count > 1 && !aims_at_code(flow, state, address, list[0]), past_code = false;
    Place written = NO_PLACE;
    for (unsigned i = 0; i < count; i++) {
        Place place = layout_seen_from(flow->layout, state->place, list[i], address->hint);
        // Data among instructions, such as EQUB &2C, is code too. A label starts true data again.
        const Cell *cell = layout_cell(flow->layout, place);
        past_code = is_code(flow, place) ||
                    (past_code && cell && !cell->is_labelled && cell->kind == CELL_DATA);
        bool spares_opcode = count > 1 && byte.set == ANY_BYTE && cell && cell->kind == CELL_OPCODE;
        if (loads && flow->layout->newest[list[i]] && (!cell || cell->kind != CELL_FILL))
            state_untrack(state, place);
        else if ((!spares_code || !past_code) && !spares_opcode)
            written = write_one(flow, state, list[i], place, byte, count == 1,
                                address->hint && address->hint->generation);
    }
    return written;
}
