// One stored byte cannot show which of two overlays is being copied, as both may have it. So the
// bytes are grouped in *blocks*, each emitted in one piece, and a block takes over its locations
// when the last byte of its code has been stored. Until then a byte fills only an empty location.
#include "run/placement.h"

typedef struct ByteLinks {
    uint16_t address;
    uint32_t next_at_address; // plus 1
    uint32_t block;
    bool is_stored; // the latest store at its address was of its value
} ByteLinks;

typedef struct Block {
    uint32_t first, count;
    uint32_t missing; // bytes of its code that are not stored
} Block;

Placement *placement_new(Arena *arena, const Board *board) {
    Placement *placement = NEW(arena, Placement);
    placement->arena = arena;
    placement->board = board;
    return placement;
}

void placement_reset(Placement *placement, const MarkedByte *bytes, uint32_t count) {
    EACH (const uint32_t, location, placement->used)
        placement->held[*location] = 0;
    EACH (const ByteLinks, links, placement->links)
        placement->first_at[links->address] = 0;
    placement->used.count = placement->links.count = placement->blocks.count = 0;
    placement->bytes = bytes;
    for (uint32_t i = 0; i < count; i++) {
        uint16_t address = bytes[i].address;
        if (!i || address != bytes[i - 1].address + 1 || bytes[i].save != bytes[i - 1].save)
            PUSH(placement->arena, placement->blocks, (Block){.first = i});
        LAST(placement->blocks).count++;
        LAST(placement->blocks).missing += (bytes[i].marks & MARK_CODE) != 0;
        PUSH(
            placement->arena, placement->links,
            (ByteLinks){address, placement->first_at[address], placement->blocks.count - 1, false});
        if (bytes[i].marks & MARK_ASSEMBLED)
            placement->first_at[address] = i + 1;
    }
}

void placement_put(Placement *placement, uint32_t index, uint32_t location) {
    if (!placement->held[location])
        PUSH(placement->arena, placement->used, location);
    placement->held[location] = index + 1;
}

void placement_load(Placement *placement, uint32_t save, unsigned start, uint32_t location) {
    EACH (const Block, block, placement->blocks) {
        if (placement->bytes[block->first].save != save)
            continue;
        for (uint32_t i = block->first; i < block->first + block->count; i++) {
            uint32_t at = location + placement->bytes[i].address - start;
            if (at < LOCATION_COUNT)
                placement_put(placement, i, at);
        }
    }
}

static void place_block(Placement *placement, const Block *block) {
    for (uint32_t i = block->first; i < block->first + block->count; i++)
        placement_put(placement, i, board_location(placement->board, placement->bytes[i].address));
}

void placement_note_write(Placement *placement, const Touch *write) {
    for (uint32_t next = placement->first_at[write->address]; next;) {
        uint32_t index = next - 1;
        ByteLinks *links = &placement->links.items[index];
        Block *block = &placement->blocks.items[links->block];
        bool is_stored = placement->bytes[index].value == write->value;
        next = links->next_at_address;
        if (is_stored && !placement->held[write->location])
            placement_put(placement, index, write->location);
        if (is_stored == links->is_stored || !(placement->bytes[index].marks & MARK_CODE))
            continue;
        links->is_stored = is_stored;
        block->missing = is_stored ? block->missing - 1 : block->missing + 1;
        if (!block->missing)
            place_block(placement, block);
    }
}

bool placement_expects(const Placement *placement, unsigned address, uint8_t value) {
    uint32_t next = placement->first_at[address];
    while (next && placement->bytes[next - 1].value != value)
        next = placement->links.items[next - 1].next_at_address;
    return next;
}

bool placement_is_assembled(const Placement *placement, unsigned address) {
    return placement->first_at[address];
}
