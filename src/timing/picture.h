// Runs the model of the 6845 for some frames, with a program's writes to it, and judges the result.
//
// Time 0 is a vsync, and the chip starts as it is then in a steady frame. A handler's timer takes
// no notice of the chip, so its writes come again after exactly one frame's time, whatever they do.
#pragma once

#include "timing/paths/setup.h"

typedef VECTOR(VideoWrite) VideoWrites;

typedef struct Trial {
    const Video *video;
    uint32_t line, frame;       // in cycles
    const Setup *start;         // as the program locks to the frame
    const Setup *rest;          // as main code leaves it after that; or NULL
    const VideoWrites *earlier; // of a part that runs first; or NULL
    const VideoWrites *writes;  // in each frame, in order of time
    bool is_one_frame;          // they may not come again
} Trial;

// The first write in the setup whose value the frame's length depends on but is not known, or 0.
Place picture_unknown_write(const Setup *setup);
bool picture_depends_on(unsigned setting);

// What is wrong with the frame that `start` gives by itself.
FrameFault picture_judge_start(const Trial *trial);
// Where the screen mode or the time of a write is in doubt, there is a fault only if each way of
// settling the doubt gives one. Unless `pulses` is NULL, it is given the frame to draw.
FrameFault picture_judge(Arena *arena, const Trial *trial, Pulses *pulses);
