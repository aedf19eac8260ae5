// What code has done to the video so far: the screen mode that it selected, and each setting that
// it has written since. A Setup never changes once it is made, so that nodes can share one.
#pragma once

#include "timing/paths/lapse.h"

// Besides a byte, a setting may be one of these.
enum { SETTING_UNKNOWN = 0x100, SETTING_OF_MODE };

// A bit for each register of the 6845.
typedef uint32_t Selection;
#define ANY_SELECTION UINT32_MAX

typedef struct Setup {
    uint64_t running; // a bit for each part that may be
    uint16_t values[VIDEO_SETTINGS];
    Place writers[VIDEO_SETTINGS];
    Selection selected;
    int mode; // or NO_MODE
    Place mode_set_by;
    bool is_mode_sure; // no call since then could have selected another
    // Of the control code that is being printed:
    bool awaits_mode;
    uint8_t parameters_left;
} Setup;

const Setup *setup_unknown(Arena *arena);
// These return `setup` itself if nothing changes.
const Setup *setup_after(Program *program, const Video *video, const Setup *setup,
                         const Graph *graph, const Node *node);
// After a jump out of the source, which returns for the routine that made it.
const Setup *setup_after_leaving(Arena *arena, const Setup *setup);
const Setup *setup_join(Arena *arena, const Setup *setup, const Setup *other);
const Setup *setup_replace(Arena *arena, const Setup *setup, const Setup *changed);
bool setups_are_equal(const Setup *a, const Setup *b);
