#include "timing/program/layout.h"

enum { ALIVE = INT32_MAX };

void layout_init(Layout *layout, Arena *arena) {
    *layout =
        (Layout){.arena = arena, .newest = NEW_ARRAY(arena, Place, FIRST_CELL), .generation = 1};
}

static void attach_assumptions(Layout *layout, Cell *cell, Place place) {
    for (uint32_t i = layout->assumptions.count; i; i--) {
        Assumption *assumption = &layout->assumptions.items[i - 1];
        if (assumption->place || assumption->address != cell->address)
            return;
        assumption->place = place;
        cell->assumption = i;
    }
}

// The long links form a skew-binary list, in which any cell is a logarithm of steps away.
static void link_to_older(const Layout *layout, Cell *cell, Place place) {
    cell->older = layout->newest[cell->address];
    cell->far_older = place;
    const Cell *older = layout_cell(layout, cell->older);
    if (!older)
        return;
    const Cell *far = layout_cell(layout, older->far_older);
    cell->age = older->age + 1;
    cell->far_older = older->age - far->age == far->age - layout_cell(layout, far->far_older)->age
                          ? far->far_older
                          : cell->older;
}

void layout_add(Layout *layout, Cell first, const uint8_t *bytes, uint32_t length) {
    layout->run += first.address != layout->next_address;
    layout->next_address = first.address + length;
    for (uint32_t i = 0; i < length; i++) {
        Cell cell = first;
        Place place = FIRST_CELL + layout->cells.count;
        cell.address = (uint16_t)(first.address + i);
        cell.value = bytes ? bytes[i] : 0;
        cell.kind = i && first.kind == CELL_OPCODE ? CELL_OPERAND : first.kind;
        cell.born = layout->generation;
        cell.died = ALIVE;
        cell.run = layout->run;
        link_to_older(layout, &cell, place);
        if (!i && layout->pending.address == cell.address) {
            cell.is_labelled = layout->pending.is_labelled;
            cell.starts_total = layout->pending.starts_total;
            cell.label_rank = layout->pending.label_rank;
        }
        if (!i)
            attach_assumptions(layout, &cell, place);
        layout->pending = (Cell){0};
        layout->has_overlaps |= cell.older != 0;
        layout->newest[cell.address] = place;
        PUSH(layout->arena, layout->cells, cell);
    }
}

void layout_add_label(Layout *layout, uint32_t address, uint32_t rank, bool starts_total) {
    starts_total =
        starts_total || (layout->pending.address == address && layout->pending.starts_total);
    layout->pending = (Cell){.address = (uint16_t)address,
                             .is_labelled = true,
                             .starts_total = starts_total,
                             .label_rank = rank};
}

void layout_clear(Layout *layout, uint32_t start, uint32_t end) {
    for (uint32_t address = start; address < end; address++) {
        Cell *cell = layout_cell(layout, layout->newest[address]);
        if (cell && cell->died == ALIVE)
            cell->died = layout->generation;
    }
    layout->generation++;
    layout->run++;
}

// Bytes that were cleared unsaved, from a run that is saved in part, were patched.
static void apply_patches(Layout *layout, Place place, int direction, uint32_t start, uint32_t end,
                          const uint8_t *memory) {
    uint32_t run = layout_cell(layout, place)->run;
    for (place += (Place)direction; place >= FIRST_CELL && place - FIRST_CELL < layout->cells.count;
         place += (Place)direction) {
        Cell *cell = layout_cell(layout, place);
        if (cell->run != run || cell->died == ALIVE || cell->is_saved || cell->address < start ||
            cell->address >= end)
            return;
        cell->value = memory[cell->address];
        cell->image = cell[-direction].image;
        cell->is_saved = true;
    }
}

void layout_save(Layout *layout, uint32_t start, uint32_t end, const uint8_t *memory,
                 uint32_t image) {
    for (uint32_t address = start; address < end; address++) {
        Cell *cell = layout_cell(layout, layout->newest[address]);
        if (cell && cell->died == ALIVE) {
            cell->is_saved = true;
            cell->image = cell->image ? cell->image : image;
            for (int direction = -1; memory && direction <= 1; direction += 2)
                apply_patches(layout, layout->newest[address], direction, start, end, memory);
        }
    }
}

void layout_add_displaced_entry(Layout *layout, uint32_t address) {
    PUSH(layout->arena, layout->displaced_entries,
         (Reference){.address = address, .generation = layout->generation});
}

static Place newest_born_by(const Layout *layout, unsigned address, uint32_t generation) {
    Place place = layout->newest[address];
    for (const Cell *cell; (cell = layout_cell(layout, place)) && cell->born > generation;)
        place = cell->older && layout_cell(layout, cell->far_older)->born > generation
                    ? cell->far_older
                    : cell->older;
    return place;
}

// The one cell at `address` that is alive at some time from `first` to `last`, or the address.
static Place alive_during(const Layout *layout, unsigned address, uint32_t first, uint32_t last) {
    Place found = address;
    for (Place place = newest_born_by(layout, address, last); place;
         place = layout_cell(layout, place)->older) {
        const Cell *cell = layout_cell(layout, place);
        if (cell->died < first)
            break;
        if (found != address)
            return address;
        found = place;
    }
    return found;
}

Place layout_step_beyond_run(const Layout *layout, Place place, int distance) {
    const Cell *cell = layout_cell(layout, place);
    unsigned address = (layout_address(layout, place) + (unsigned)distance) & ADDRESS_MASK;
    return cell ? alive_during(layout, address, cell->born, cell->died) : address;
}

Place layout_resolve(const Layout *layout, Reference reference) {
    unsigned address = (reference.address + (unsigned)reference.offset) & ADDRESS_MASK;
    Place place = reference.generation
                      ? alive_during(layout, address, reference.generation, reference.generation)
                      : address;
    return place >= FIRST_CELL || reference.generation ? place
                                                       : alive_during(layout, address, 0, ALIVE);
}

Place layout_seen_from(const Layout *layout, Place from, unsigned address, const Reference *hint) {
    const Cell *newest = layout_cell(layout, layout->newest[address]),
               *asker = layout_cell(layout, from);
    if (!newest || !newest->older)
        return newest ? layout->newest[address] : address;
    if (hint && hint->generation)
        return alive_during(layout, address, hint->generation, hint->generation);
    if (!asker)
        return address;
    // Code in a bank sees its own bank. Other code could see any of them.
    Place place = alive_during(layout, address, asker->born, asker->died);
    const Cell *cell = layout_cell(layout, place);
    bool in_bank = asker->older || layout->newest[asker->address] != from;
    return cell && cell->died == asker->died && (in_bank || cell->run == asker->run) ? place
                                                                                     : address;
}

Place layout_loaded_at(const Layout *layout, const DisplacedLoad *file, unsigned address) {
    Reference reference = file->start;
    reference.offset = (int32_t)(address - file->loaded.first);
    Place place = area_holds(file->loaded, address) ? layout_resolve(layout, reference) : 0;
    return place >= FIRST_CELL ? place : 0;
}
