#include "machine/bbc_video.h"

#include "machine/mos.h"

enum { CRTC_START = 0xFE00, CRTC_END = 0xFE08, ULA_CONTROL = 0xFE20, ULA_FAST_CLOCK = 0x10 };
enum { VDU_MODE = 22 };

// As the MOS sets them under *TV 0,1. Mode 7 is interlaced even then.
static const ScreenMode modes[] = {
    {{127, 80, 98, 0x28, 38, 0, 32, 35, 0x00, 7, 1}},
    {{127, 80, 98, 0x28, 38, 0, 32, 35, 0x00, 7, 1}},
    {{127, 80, 98, 0x28, 38, 0, 32, 35, 0x00, 7, 1}},
    {{127, 80, 98, 0x28, 30, 2, 25, 28, 0x00, 9, 1}},
    {{63, 40, 49, 0x24, 38, 0, 32, 35, 0x00, 7, 2}},
    {{63, 40, 49, 0x24, 38, 0, 32, 35, 0x00, 7, 2}},
    {{63, 40, 49, 0x24, 30, 2, 25, 28, 0x00, 9, 2}},
    {{63, 40, 51, 0x24, 30, 2, 25, 28, 0x93, 18, 2}},
};

static VideoPort port_at(unsigned address) {
    if (address >= CRTC_START && address < CRTC_END)
        return address & 1 ? PORT_DATA : PORT_SELECT;
    return address == ULA_CONTROL ? PORT_CLOCK : PORT_NONE;
}

static unsigned clock_after(unsigned written) {
    return written & ULA_FAST_CLOCK ? 1 : 2;
}

static bool prints_at(unsigned address) {
    return address == OSWRCH || address == OSASCI;
}

static bool may_set_mode_at(unsigned address) {
    return address != OSBYTE && address != OSWORD && address != OSRDCH && address != OSNEWL;
}

static unsigned parameters_of(unsigned code) {
    static const uint8_t counts[] = {[1] = 1,  [17] = 1, [18] = 2, [19] = 5, [22] = 1, [23] = 9,
                                     [24] = 8, [25] = 5, [28] = 4, [29] = 4, [31] = 2};
    return code < sizeof counts ? counts[code] : 0;
}

const Video bbc_video = {
    .port_at = port_at,
    .clock_after = clock_after,
    .modes = modes,
    .mode_count = sizeof modes / sizeof *modes,
    .prints_at = prints_at,
    .may_set_mode_at = may_set_mode_at,
    .parameters_of = parameters_of,
    .mode_code = VDU_MODE,
};
