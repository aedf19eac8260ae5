// What the machines of one family share: their memory map, paging, frame and operating system.
#pragma once

#include "cpu/isa.h"
#include "machine/video.h"

enum { MOST_PHASES = 4 };

// What a bus cycle may be. Where several could apply, they are ORed together.
typedef enum Speed {
    SPEED_FAST = 1,
    SPEED_SLOW = 2,
    SPEED_DISPUTED = 4,  // both of the above, because the sources disagree
    SPEED_CONTENDED = 8, // in the machine's SharedRam
} Speed;

// The addresses from `first` up to, but not including, `end`.
typedef struct Area {
    uint32_t first, end;
} Area;

static inline bool area_holds(Area area, unsigned address) {
    return address >= area.first && address < area.end;
}

// A write to a device may choose a bank, set the control latch, or choose a screen mode. The
// control latch is whatever byte changes the bus's speed or brings in shadow memory: ACCCON, on a
// Master.
typedef enum Latch { LATCH_BANK = 1, LATCH_CONTROL = 2, LATCH_VIDEO = 4 } Latch;

// What comes to the address that is stored in a vector.
typedef enum VectorKind { VECTOR_NONE, VECTOR_CALL, VECTOR_INTERRUPT } VectorKind;

typedef struct Family {
    const Isa *isa;
    Area devices, banks;
    Area paged; // what a write to a latch may swap
    uint32_t rom_start;
    uint32_t first_video_device;       // writes from here on appear on the raster map
    uint16_t line_cycles, frame_lines; // 0 if the CPU's cycles are not the video's
    bool has_long_frames;              // every other one has a line more
    const Video *video;                // NULL if it has no picture

    unsigned (*latches_at)(unsigned address);
    // Whether a write to a port, given the port's high byte, chooses a bank. If it does, so
    // does one with a lower port or a higher value. NULL if there are no ports.
    bool (*port_pages)(unsigned port_high, unsigned value);
    unsigned (*control_after)(unsigned old, unsigned written);
    bool control_is_readable;
    uint8_t control_bits;           // those that matter
    uint8_t control_clear_at_entry; // by the standing assumptions
    uint8_t control_clear_in_banks; // while code in a bank is running
    uint8_t shadow_bit;
    Area shadow;

    bool (*is_workspace)(unsigned address); // the operating system's interrupts may change it
    VectorKind (*vector_at)(unsigned address);
    bool (*call_writes_blocks)(unsigned address); // may a call there fill in the program's data?
    bool calls_enable_interrupts;  // a call to the operating system may leave them on
    uint8_t block_low, block_high; // the registers that point to such a block
    uint8_t argument;              // the register that holds a byte to be printed
} Family;
