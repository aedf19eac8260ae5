// Which of the source's bytes each location holds. Banks and overlays put several at one address,
// and code that is copied to where it runs is not there until the copy is made.
//
// A byte comes into place when the caller loads its file, or when the program stores its value at
// its address. It stays there, however it is patched, until another takes the location.
#pragma once

#include "base/vector.h"
#include "run/board.h"
#include "run/marks.h"

typedef struct Placement {
    Arena *arena;
    const Board *board;
    const MarkedByte *bytes;
    VECTOR(struct ByteLinks) links; // one for each of `bytes`
    VECTOR(struct Block) blocks;
    VECTOR(uint32_t) used; // locations, so that they are quick to clear
    // Each of these is an index into `bytes`, plus 1; or 0.
    uint32_t first_at[ADDRESS_COUNT];
    uint32_t held[LOCATION_COUNT];
} Placement;

Placement *placement_new(Arena *arena, const Board *board);
// Starts again with nothing in place. `bytes` must last until the next call.
void placement_reset(Placement *placement, const MarkedByte *bytes, uint32_t count);

// The file with that number, which was saved from `start`, has been put at `location`.
void placement_load(Placement *placement, uint32_t save, unsigned start, uint32_t location);
// The same for one of the bytes.
void placement_put(Placement *placement, uint32_t index, uint32_t location);
void placement_note_write(Placement *placement, const Touch *write);

// Whether any bank or overlay has an assembled byte at the address: with that value, or with any.
bool placement_expects(const Placement *placement, unsigned address, uint8_t value);
bool placement_is_assembled(const Placement *placement, unsigned address);

// NULL if none is there.
static inline const MarkedByte *placement_byte(const Placement *placement, uint32_t location) {
    return placement->held[location] ? &placement->bytes[placement->held[location] - 1] : NULL;
}

static inline unsigned placement_marks(const Placement *placement, uint32_t location) {
    const MarkedByte *byte = placement_byte(placement, location);
    return byte ? byte->marks : 0;
}
