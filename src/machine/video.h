// How a family wires up its 6845, and what its operating system puts in the chip.
#pragma once

#include "machine/crtc.h"

// What a program can set: the chip's registers, and after them the CPU cycles in one character.
enum { VIDEO_CLOCK = CRTC_TIMING_REGISTERS, VIDEO_SETTINGS };

typedef enum VideoPort { PORT_NONE, PORT_SELECT, PORT_DATA, PORT_CLOCK } VideoPort;

typedef struct ScreenMode {
    uint8_t settings[VIDEO_SETTINGS];
} ScreenMode;

typedef struct Video {
    VideoPort (*port_at)(unsigned address);
    unsigned (*clock_after)(unsigned written); // to PORT_CLOCK

    const ScreenMode *modes; // a mode's number is taken modulo their count
    uint8_t mode_count;
    // A mode is selected by printing `mode_code` and then its number. These are NULL if every mode
    // has the same frame.
    bool (*prints_at)(unsigned address);
    bool (*may_set_mode_at)(unsigned address); // any other call to the operating system
    unsigned (*parameters_of)(unsigned code);  // the bytes that are printed after a control code
    uint8_t mode_code;
} Video;

// For a frame that is only drawn.
static inline VideoPort video_has_no_port(unsigned address) {
    (void)address;
    return PORT_NONE;
}
