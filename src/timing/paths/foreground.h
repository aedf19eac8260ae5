// Follows main code from each entry point, through its calls, to find how it has set up the video
// and for how long it turns interrupts off once a part is running.
#pragma once

#include "timing/paths/setup.h"

typedef VECTOR(const Setup *) Setups;

typedef struct Foreground {
    const Setup **at_cues;  // by cue; NULL if main code does not come there
    Setups at_rest;         // while a part runs, wherever main code goes round a loop or returns
    const Setup *at_anchor; // as it first comes to an ASSUME BEAM of its own
    bool is_cut_short;
} Foreground;

// Adds the Blackouts to the production.
Foreground foreground_follow(Paths *paths, const Habits *habits, const Video *video,
                             Production *production);

// The registers that an instruction may write, as far as the code before it in its handler shows.
typedef struct DataWrite {
    Place place;
    Selection selected;
} DataWrite;

typedef VECTOR(DataWrite) DataWrites;

// Lists all the writes to the 6845's data that may be made from the sheet on.
DataWrites foreground_list_writes(Paths *paths, const Habits *habits, const Video *video,
                                  uint32_t sheet);
