#include "machine/bbc.h"

#include "machine/bbc_video.h"

enum { SHADOW_FOR_CPU = 0x04 };

static bool within(unsigned address, unsigned first, unsigned last) {
    return address >= first && address <= last;
}

unsigned model_b_speed(unsigned address, bool is_write, unsigned control) {
    (void)is_write, (void)control;
    bool slow = within(address, 0xFC00, 0xFE1F) || within(address, 0xFE40, 0xFE7F) ||
                within(address, 0xFEC0, 0xFEDF);
    return slow ? SPEED_SLOW : SPEED_FAST;
}

unsigned master_speed(unsigned address, bool is_write, unsigned acccon) {
    if ((acccon & ACCCON_TST && !is_write) || (acccon & ACCCON_IFJ && address < SHEILA_START))
        return SPEED_FAST;
    if (within(address, 0xFE28, 0xFE2B) || within(address, 0xFE80, 0xFE9F) ||
        within(address, 0xFEC0, 0xFEDF))
        return SPEED_FAST | SPEED_SLOW | SPEED_DISPUTED;
    return model_b_speed(address, is_write, acccon);
}

unsigned second_processor_speed(unsigned address, bool is_write, unsigned control) {
    (void)address, (void)is_write, (void)control;
    return SPEED_FAST;
}

static unsigned model_b_latches(unsigned address) {
    return within(address, ROMSEL, ROMSEL + 15) ? LATCH_BANK : 0;
}

static unsigned master_latches(unsigned address) {
    return within(address, ROMSEL, ROMSEL + 3)   ? LATCH_BANK
           : within(address, ACCCON, ACCCON + 3) ? LATCH_CONTROL
                                                 : 0;
}

// Where the Master has ACCCON, the Model B has a mirror of ROMSEL.
static unsigned b_and_master_latches(unsigned address) {
    return model_b_latches(address) | master_latches(address);
}

static unsigned no_latches(unsigned address) {
    (void)address;
    return 0;
}

static unsigned acccon_after(unsigned old, unsigned written) {
    (void)old;
    return written;
}

const Family model_b_family = {MOS_HOST_FAMILY, .video = &bbc_video, .paged = {0x8000, 0xC000},
                               .latches_at = model_b_latches};

#define MASTER_PAGING                                                                              \
    .paged = {0x3000, 0xE000}, .control_after = acccon_after,                                      \
    .control_bits = ACCCON_IFJ | ACCCON_TST | SHADOW_FOR_CPU,                                      \
    .control_clear_at_entry = ACCCON_IFJ | ACCCON_TST | SHADOW_FOR_CPU,                            \
    .shadow_bit = SHADOW_FOR_CPU, .shadow = {0x3000, 0x8000}

const Family master_family = {MOS_HOST_FAMILY, MASTER_PAGING, .video = &bbc_video,
                              .latches_at = master_latches, .control_is_readable = true};

const Family b_and_master_family = {MOS_HOST_FAMILY, MASTER_PAGING, .video = &bbc_video,
                                    .latches_at = b_and_master_latches};

const Family second_processor_family = {MOS_FAMILY, .rom_start = 0x10000, .latches_at = no_latches};
