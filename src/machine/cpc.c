// The gate array lets go of WAIT for one T-state in four. Each kind of machine cycle looks at WAIT
// at its own point, so it acts as if it could begin on only one phase of that four-phase clock. An
// instruction's time is found by walking its cycles, and moving up to that phase before each.
#include "machine/cpc.h"

#include "cpu/z80/effects.h"

enum { INTERRUPT_JUMP = 0x38, LONGEST_NOPS = 7 };
enum {
    KM_WAIT_CHAR = 0xBB06,
    KM_READ_CHAR = 0xBB09,
    TXT_OUTPUT = 0xBB5A,
    MC_WAIT_FLYBACK = 0xBD19
};

// No phase carries over from one instruction to the next, so to the analysis a NOP is a bus cycle.
static void describe(unsigned part, unsigned opcode, Instruction *out) {
    (void)part;
    Z80Form form = z80_form((Z80Page)(opcode >> 8), opcode & 0xFF);
    z80_describe(&form, out);
    if (!form.size)
        return;
    uint8_t least = cpc_time(&form.cycles, 0).nops;
    out->cycle_count = cpc_time_taken(&form).nops;
    for (unsigned i = 0; i < out->cycle_count; i++)
        out->cycles[i] = (BusCycle){.address = BUS_PROGRAM, .only_if = i < least ? 0 : IF_TAKEN};
    for (unsigned variant = 0; variant < VARIANT_COUNT; variant++)
        out->plain_cycles[variant] = variant & IF_TAKEN ? out->cycle_count : least;
}

static const Isa cpc_isa = {Z80_ISA, .longest_cycles = LONGEST_NOPS, .describe = describe};

static unsigned no_latches(unsigned address) {
    (void)address;
    return 0;
}

// The gate array's port has bit 15 clear. From &80 up, a value switches the ROMs or the RAM.
static bool port_pages(unsigned port_high, unsigned value) {
    return !(port_high & 0x80) && value >= 0x80;
}

static bool is_workspace(unsigned address) {
    return area_holds((Area){0xA700, 0xC000}, address);
}

static VectorKind vector_at(unsigned address) {
    return address == INTERRUPT_JUMP + 1 || address == INTERRUPT_JUMP + 2 ? VECTOR_INTERRUPT
                                                                          : VECTOR_NONE;
}

static bool call_writes_blocks(unsigned address) {
    return address != KM_WAIT_CHAR && address != KM_READ_CHAR && address != TXT_OUTPUT &&
           address != MC_WAIT_FLYBACK;
}

// The firmware's frame is drawn, but writes are not followed: CPCs have five kinds of CRTC.
static const ScreenMode firmware_mode = {{63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7, 1}};

static const Video cpc_video = {
    .port_at = video_has_no_port, .modes = &firmware_mode, .mode_count = 1};

const Family cpc_family = {
    .video = &cpc_video,
    .isa = &cpc_isa,
    .banks = {0x4000, 0x8000},
    .paged = {0, 0x10000},
    .latches_at = no_latches,
    .port_pages = port_pages,
    .is_workspace = is_workspace,
    .vector_at = vector_at,
    .call_writes_blocks = call_writes_blocks,
    .calls_enable_interrupts = true,
    .rom_start = 0x10000,
    .line_cycles = CPC_LINE_NOPS,
    .frame_lines = CPC_FRAME_LINES,
};

static unsigned wait_before(Z80CycleKind kind, unsigned t_state) {
    unsigned phase = 0; // a memory cycle looks in its second T-state
    switch (kind) {
    case CYCLE_INTERNAL: return 0;
    case CYCLE_INPUT:
    case CYCLE_OUTPUT: phase = 3; break;      // in its third
    case CYCLE_ACKNOWLEDGE: phase = 2; break; // in its fourth
    default: break;
    }
    return (phase - t_state) % CPC_T_STATES_PER_NOP;
}

CpcTime cpc_time(const Z80Cycles *cycles, unsigned spare) {
    // T-states count from the start of the NOP before, which is taken off again at the end.
    unsigned t_state = CPC_T_STATES_PER_NOP - spare;
    for (unsigned i = 0; i < cycles->count; i++)
        t_state += wait_before(cycles->items[i].kind, t_state) + cycles->items[i].t_states;
    unsigned left = wait_before(CYCLE_FETCH, t_state);
    return (CpcTime){(uint8_t)((t_state + left) / CPC_T_STATES_PER_NOP - 1), (uint8_t)left};
}

unsigned cpc_speed(unsigned address, bool is_write, unsigned control) {
    (void)address, (void)is_write, (void)control;
    return SPEED_FAST;
}
