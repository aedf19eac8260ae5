#include "assemble/core/record.h"

#include <math.h>

#include "assemble/core/messages.h"

enum { CELL_WORK = 12 };

static bool is_recording(const Assembler *a) {
    return a->records && a->pass.is_final && !a->pass.stopped;
}

static uint32_t rank_here(const Assembler *a) {
    return a->pass.rank_address == a->pass.address ? a->pass.rank : 0;
}

Value record_named(Assembler *a, double number, Reference reference) {
    Value value = value_number(number);
    value.origin = a->round.references.count;
    PUSH(a->arena, a->round.references, reference);
    spend(a, sizeof reference / 2);
    return value;
}

Value record_here(Assembler *a) {
    if (!a->records)
        return value_number(a->pass.address);
    return record_named(a, a->pass.address,
                        (Reference){a->pass.address, a->pass.clears + 1, 0, rank_here(a)});
}

Value record_offset(Assembler *a, Value label, double offset) {
    Reference reference = a->round.references.items[label.origin];
    double sum = label.number + offset;
    if (!(fabs(reference.offset + offset) < MEMORY_SIZE))
        return value_number(sum);
    // Adding to HI(label) does not move the place that it names.
    if (label.number == (double)reference.address + reference.offset)
        reference.offset += (int32_t)offset;
    return record_named(a, sum, reference);
}

Reference record_reference(const Assembler *a, Value value) {
    Reference named = a->round.references.items[value.origin];
    bool is_whole = value.origin && value.number == (double)named.address + named.offset;
    return is_whole ? named : (Reference){.address = (uint32_t)(int64_t)value.number & 0xFFFF};
}

void record_label(Assembler *a) {
    if (is_recording(a))
        layout_add_label(&a->round.layout, a->pass.address, rank_here(a),
                         !a->reading->frame.source->is_library);
}

static uint32_t add_site(Assembler *a) {
    PUSH(a->arena, a->round.sites, site_at(a, a->statement->start));
    return a->round.sites.count - 1;
}

static void add_cells(Assembler *a, CellKind kind, uint32_t start, uint32_t end, uint32_t origin) {
    Cell cell = {.address = (uint16_t)start,
                 .kind = (uint8_t)kind,
                 .machine = (uint8_t)(a->pass.machine - machines),
                 .cpu = (uint8_t)machine_cpu(a->pass.machine, a->pass.cpu),
                 .twin_cpu = (uint8_t)machine_twin_cpu(a->pass.machine, a->pass.cpu),
                 .tag = add_site(a),
                 .reference = origin};
    spend(a, (size_t)(end - start) * CELL_WORK);
    layout_add(&a->round.layout, cell, a->round.image->bytes + start, end - start);
}

void record_make_room(Assembler *a) {
    if (!a->records)
        return;
    RESERVE(a->arena, a->round.layout.cells, room_for(a->pass.cells_due));
    RESERVE(a->arena, a->round.sites, room_for(a->pass.sites_due));
}

void record_bytes(Assembler *a, CellKind kind, uint32_t start, uint32_t origin) {
    a->pass.sites_due++;
    a->pass.cells_due += a->pass.address - start;
    if (is_recording(a))
        add_cells(a, kind, start, a->pass.address, origin);
}

void record_instruction(Assembler *a, const Opcode *opcode, uint32_t start, uint32_t origin) {
    if (a->records && a->pass.address - start == mode_info[opcode->mode].size)
        record_bytes(a, CELL_OPCODE, start, origin);
}

void record_clear(Assembler *a, uint32_t start, uint32_t end) {
    a->pass.clears++;
    if (is_recording(a)) {
        layout_clear(&a->round.layout, start, end);
        spend(a, (end - start) / 4);
    }
}

// The code is analysed where it was assembled. Its copy is only data.
void record_copy(Assembler *a, uint32_t start, uint32_t end, uint32_t to) {
    if (is_recording(a))
        layout_save(&a->round.layout, start, end, NULL, COPIED_IMAGE | a->pass.clears);
    record_clear(a, to, to + end - start);
    a->pass.cells_due += end - start;
    if (is_recording(a))
        add_cells(a, CELL_DATA, to, to + end - start, 0);
}

void record_save(Assembler *a, uint32_t start, uint32_t end, Value entry, uint32_t load) {
    if (!is_recording(a))
        return;
    Layout *layout = &a->round.layout;
    layout->has_saves = true;
    layout_save(layout, start, end, a->round.image->bytes, a->result->saves.count + 1);
    if ((load & 0xFFFF) != start)
        PUSH(a->arena, layout->displaced_loads,
             (DisplacedLoad){{load & 0xFFFF, (load & 0xFFFF) + end - start},
                             {start, a->pass.clears + 1, 0, 0}});
    if (entry.kind != VALUE_NUMBER || !(fabs(entry.number) <= UINT32_MAX))
        return;
    Reference reference = record_reference(a, entry);
    reference.generation = reference.generation ? reference.generation : a->pass.clears + 1;
    uint32_t offset = (((uint32_t)(int64_t)entry.number - load) & 0xFFFF);
    if ((load & 0xFFFF) != start && offset < end - start)
        layout_add_displaced_entry(layout, start + offset);
    if ((load & 0xFFFF) == start || offset >= end - start || entry.origin)
        PUSH(a->arena, layout->entries, reference);
}

void record_pass_rank(Assembler *a) {
    a->pass.rank = rank_here(a) + 1;
    a->pass.rank_address = a->pass.address;
}

void record_assumption(Assembler *a, const Assumption *assumption) {
    uint32_t rank = rank_here(a);
    record_pass_rank(a);
    if (!assumption || !is_recording(a))
        return;
    Assumption placed = *assumption;
    placed.address = a->pass.address;
    placed.rank = rank;
    placed.tag = add_site(a);
    PUSH(a->arena, a->round.layout.assumptions, placed);
    spend(a, sizeof placed);
}

Site record_site(const Assembler *a, Place place) {
    const Cell *cell = layout_cell(&a->round.layout, place);
    return cell ? a->round.sites.items[cell->tag] : (Site){0};
}

bool record_require(Assembler *a) {
    if (a->records)
        return true;
    a->round.wants_record = a->pass.stopped = true;
    return false;
}
