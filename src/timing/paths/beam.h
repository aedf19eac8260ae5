// Where the beam is at each node, carried forward from each ASSUME BEAM.
#pragma once

#include "timing/paths/paths.h"

// Some positions: from `first` to `first + spread`, and the same on each later line up to `later`
// cycles on. For a BEAM_COLUMN the line is not known.
typedef struct Ray {
    BeamKind kind;
    uint32_t first, spread, later;
} Ray;

typedef struct Beams {
    Paths *paths;
    uint32_t line, frame; // in cycles
    bool loses_line;      // as a frame ends, since not all are of one length
    Ray **rays;           // by sheet and node; NULL for a sheet where the beam is never known
} Beams;

// `rays` is left NULL if the program has no ASSUME BEAM. Also judges those that it has.
Beams beams_follow(Paths *paths);
Ray beams_at(const Beams *beams, Place place);
