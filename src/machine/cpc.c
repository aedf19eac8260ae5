// The gate array lets go of WAIT for one T-state in four. Each kind of machine cycle looks at WAIT
// at its own point, so it acts as if it could begin on only one phase of that four-phase clock. An
// instruction's time is found by walking its cycles, and moving up to that phase before each.
#include "machine/cpc.h"

const Family cpc_family = {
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
