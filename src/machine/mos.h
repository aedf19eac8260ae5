// Acorn's operating system, which the BBC Micro, the Electron and the second processors all run.
#pragma once

#include "cpu/m6502/effects.h"
#include "machine/family.h"

enum { IO_START = 0xFC00, SHEILA_START = 0xFE00, IO_END = 0xFF00 };
enum { OSRDCH = 0xFFE0, OSASCI = 0xFFE3, OSNEWL = 0xFFE7, OSWRCH = 0xFFEE };
enum { OSWORD = 0xFFF1, OSBYTE = 0xFFF4 };
enum { LINE_CYCLES = 128, FRAME_LINES = 312, FRAME_CYCLES = LINE_CYCLES * FRAME_LINES };

bool mos_is_workspace(unsigned address);
VectorKind mos_vector_at(unsigned address);
bool mos_call_writes_blocks(unsigned address);

// The fields of a Family that all of these machines share.
#define MOS_FAMILY                                                                                 \
    .isa = &m6502_isa, .devices = {IO_START, IO_END}, .first_video_device = SHEILA_START,          \
    .is_workspace = mos_is_workspace, .vector_at = mos_vector_at,                                  \
    .call_writes_blocks = mos_call_writes_blocks, .block_low = REG_X, .block_high = REG_Y,         \
    .argument = REG_A

#define MOS_HOST_FAMILY                                                                            \
    MOS_FAMILY, .banks = {0x8000, 0xC000}, .rom_start = 0x8000, .line_cycles = LINE_CYCLES,        \
                .frame_lines = FRAME_LINES
