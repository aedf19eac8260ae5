#include "assemble/testing/parts.h"

// The operating system's copy of ROMSEL, from which programs learn their bank.
enum { ROMSEL_COPY = 0xF4 };

static bool is_sideways(unsigned address) {
    return address - BANK_START < BANK_SIZE;
}

static uint32_t part_for(Parts *parts, const Cell *cell) {
    for (uint32_t i = parts->all.count; i; i--) {
        const Part *part = &parts->all.items[i - 1];
        if (part->image == cell->image && (cell->image || part->generation == cell->born) &&
            is_sideways(part->low) == is_sideways(cell->address))
            return i;
    }
    PUSH(parts->layout->arena, parts->all,
         (Part){.image = cell->image,
                .generation = cell->born,
                .low = cell->address,
                .high = cell->address,
                .usual_bank = NO_BANK});
    return parts->all.count;
}

// A part joins the bank of the one before it, unless that has no room. A Master's RAM comes first.
static void choose_banks(Parts *parts) {
    static const int order[BANK_COUNT] = {4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11};
    unsigned used = 0;
    const Part *first_in_bank = parts->all.items;
    EACH (Part, part, parts->all) {
        if (!is_sideways(part->low))
            continue;
        for (const Part *other = first_in_bank; other < part; other++) {
            if (is_sideways(other->low) && other->low <= part->high && part->low <= other->high) {
                first_in_bank = part;
                used++;
                break;
            }
        }
        part->usual_bank = order[used % BANK_COUNT];
    }
}

Parts parts_find(const Layout *layout, Board *board, Placement *placement) {
    Parts parts = {.layout = layout,
                   .board = board,
                   .placement = placement,
                   .part_of = NEW_ARRAY(layout->arena, uint32_t, layout->cells.count)};
    for (uint32_t i = 0; i < layout->cells.count; i++) {
        const Cell *cell = &layout->cells.items[i];
        if (cell->kind == CELL_FILL && !cell->image)
            continue;
        parts.part_of[i] = part_for(&parts, cell);
        // A patch that was made before the SAVE is already in the cell that it replaced.
        if (cell->older && parts.part_of[cell->older - FIRST_CELL] == parts.part_of[i])
            continue;
        Part *part = &parts.all.items[parts.part_of[i] - 1];
        PUSH(layout->arena, part->cells, i);
        part->low = MIN(part->low, cell->address);
        part->high = MAX(part->high, cell->address);
    }
    choose_banks(&parts);
    return parts;
}

static Part *part_of_cell(const Parts *parts, uint32_t cell) {
    return parts->part_of[cell] ? &parts->all.items[parts->part_of[cell] - 1] : NULL;
}

Part *parts_named_by(const Parts *parts, Reference label) {
    Place place = label.generation ? layout_resolve(parts->layout, label) : 0;
    return place >= FIRST_CELL ? part_of_cell(parts, place - FIRST_CELL) : NULL;
}

// The part that is in place at a location, or NULL.
static Part *parts_at(const Parts *parts, uint32_t location) {
    uint32_t held = parts->placement->held[location];
    return held ? part_of_cell(parts, held - 1) : NULL;
}

uint32_t parts_location(const Parts *parts, const Part *part, unsigned address) {
    return part && part->bank != NO_BANK && is_sideways(address)
               ? bank_location((unsigned)part->bank, address)
               : board_location(parts->board, address);
}

void parts_load(Parts *parts, Part *part) {
    EACH (const uint32_t, index, part->cells) {
        const Cell *cell = &parts->layout->cells.items[*index];
        uint32_t location = parts_location(parts, part, cell->address);
        Part *displaced = parts_at(parts, location);
        if (displaced)
            displaced->displaced_at = location + 1;
        parts->board->memory[location] = cell->value;
        placement_put(parts->placement, *index, location);
    }
    part->displaced_at = 0;
    parts->work += part->cells.count;
}

void parts_bring_in(Parts *parts, Part *part, unsigned address) {
    if (parts_at(parts, parts_location(parts, part, address)) != part ||
        (part->displaced_at && parts_at(parts, part->displaced_at - 1) != part))
        parts_load(parts, part);
}

void parts_page_in(Parts *parts, unsigned bank) {
    board_set_paging(parts->board, (uint8_t)bank, parts->board->acccon);
    if (!parts_at(parts, ROMSEL_COPY))
        parts->board->memory[ROMSEL_COPY] = (uint8_t)bank;
}

static void load_at_start(Parts *parts, Part *part) {
    part->bank = parts->board->paging == PAGING_NONE || parts->board->paging == PAGING_CPC
                     ? NO_BANK
                     : part->usual_bank;
    parts_load(parts, part);
    if (part->bank != NO_BANK)
        parts_page_in(parts, (unsigned)part->bank);
}

void parts_load_all(Parts *parts, uint32_t generation) {
    for (uint32_t i = parts->all.count; i--;)
        if (parts->all.items[i].generation > generation)
            load_at_start(parts, &parts->all.items[i]);
    EACH (Part, part, parts->all)
        if (part->generation <= generation)
            load_at_start(parts, part);
}
