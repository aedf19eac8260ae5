#include "timing/cost.h"

#include <limits.h>
#include <string.h>

#include "base/vector.h"

enum { STACK = 0x100, ORDINARY_RAM = 0x3000, ORDINARY_ROM = 0x8000, VECTORS = 0xFFFE };

// One way that an instruction can run.
typedef struct Case {
    unsigned final, uncarried; // addresses F and U of the table
    bool crossed, taken, decimal;
} Case;

typedef struct Clock {
    unsigned phase, cycles;
} Clock;

// The Speed of one letter of the table, or 0 for a cycle that does not happen in this case.
static unsigned cycle_speed(const Instruction *in, const Case *run, char letter, unsigned fetch) {
    unsigned address = (in->address + MIN(fetch, mode_info[in->opcode->mode].size)) & 0xFFFF;
    if (((letter == 'u' || letter == 'p') && !run->crossed) || (letter == 't' && !run->taken))
        return 0;
    switch (letter) {
    case 'Z': address = 0; break;
    case 'S': address = STACK; break;
    case 'V': address = VECTORS; break;
    case 'U':
    case 'u': address = run->uncarried; break;
    case 'I': address = run->crossed ? address : run->final; break;
    case 'N':
        address = in->cpu == CPU_6502 ? (run->final & 0xFF00) | ((run->final + 1) & 0xFF)
                                      : (run->final + 1) & 0xFFFF;
        break;
    case 'R':
    case 'F':
    case 'W': address = run->final; break;
    default: break;
    }
    return in->machine->speed(address);
}

static void tick(const Machine *machine, Clock *clock, bool slow) {
    clock->cycles += slow ? machine->slow_cycles[clock->phase] : 1U;
    clock->phase = slow ? 0 : (clock->phase + 1) % machine->phases;
}

static void add_case(Cost *cost, const Instruction *in, const Case *run) {
    const Machine *machine = in->machine;
    const char *letters = opcode_cycles(in->opcode, in->cpu);
    unsigned speeds[10], count = 0, all = 0;
    for (unsigned i = 0; letters[i]; i++) {
        speeds[count] = cycle_speed(in, run, letters[i], i);
        count += speeds[count] != 0;
    }
    if (run->decimal)
        speeds[count++] = cycle_speed(in, run, 'P', 3);
    for (unsigned phase = 0; phase < machine->phases; phase++) {
        // A cycle that waits never ends sooner than one that does not, so these are the extremes.
        Clock best = {phase, 0}, worst = {phase, 0};
        for (unsigned i = 0; i < count; i++) {
            tick(machine, &best, !(speeds[i] & SPEED_FAST));
            tick(machine, &worst, speeds[i] & SPEED_SLOW);
            all |= speeds[i];
        }
        cost->min = MIN(cost->min, best.cycles);
        cost->max =
            MAX(cost->max, worst.cycles + (all & SPEED_CONTENDED ? machine->longest_stall : 0U));
    }
    cost->causes |=
        (all & SPEED_SLOW ? CAUSE_STRETCH : 0U) | (all & SPEED_DISPUTED ? CAUSE_DISPUTED : 0U) |
        (all & SPEED_CONTENDED ? CAUSE_CONTENDED : 0U) | (run->decimal ? CAUSE_DECIMAL : 0U);
}

static void add_access(Cost *cost, const Instruction *in, unsigned base, unsigned index) {
    unsigned final = (base + index) & 0xFFFF, uncarried = (base & 0xFF00) | (final & 0xFF);
    Case run = {.final = final, .uncarried = uncarried, .crossed = final != uncarried};
    add_case(cost, in, &run);
    if (run.crossed && strpbrk(opcode_cycles(in->opcode, in->cpu), "up"))
        cost->causes |= CAUSE_CROSSING;
    run.decimal = in->may_be_decimal && in->cpu != CPU_6502 &&
                  (in->opcode->mnemonic == OP_ADC || in->opcode->mnemonic == OP_SBC);
    if (run.decimal)
        add_case(cost, in, &run);
}

// Speed changes only at multiples of four, and not within a page below the I/O area.
static void add_indexes(Cost *cost, const Instruction *in, unsigned base) {
    Mode mode = in->opcode->mode;
    bool indexed =
        mode == MODE_ABS_X || mode == MODE_ABS_Y || mode == MODE_IND_Y || mode == MODE_IND_ABS_X;
    unsigned step = base + 0x100 >= IO_START ? 3 : 0xFF;
    for (unsigned index = 0; index <= (indexed ? 0xFFU : 0); index += step)
        add_access(cost, in, base, index);
}

static void add_addresses(Cost *cost, const Instruction *in) {
    static const unsigned kinds_of_page[] = {
        ORDINARY_RAM >> 8, 0x7F, ORDINARY_ROM >> 8, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF};
    bool any_low = in->bytes[1] == PATCHED_BYTE, any_high = in->bytes[2] == PATCHED_BYTE;
    for (size_t i = 0; i < (any_high ? COUNT_OF(kinds_of_page) : 1); i++) {
        unsigned page = any_high ? kinds_of_page[i] : (unsigned)in->bytes[2];
        // An index visits the rest of the page, so a few starting points stand for all.
        unsigned step = page != 0xFE                                                       ? 0xFF
                        : in->opcode->mode == MODE_ABS || in->opcode->mode == MODE_IND_ABS ? 1
                                                                                           : 51;
        for (unsigned low = 0; low <= (any_low ? 0xFFU : 0); low += step)
            add_indexes(cost, in, page << 8 | (any_low ? low : (unsigned)in->bytes[1]));
    }
}

static void add_branch(Cost *cost, const Instruction *in) {
    unsigned size = mode_info[in->opcode->mode].size, next = in->address + size;
    int offset = in->bytes[size - 1];
    bool crosses = offset == PATCHED_BYTE || ((next + (unsigned)(int8_t)offset) ^ next) & 0xFF00;
    if (opcode_is_conditional(in->opcode) || offset == PATCHED_BYTE)
        add_case(cost, in, &(Case){0});
    add_case(cost, in, &(Case){.taken = true, .crossed = crosses});
    cost->causes |= crosses ? CAUSE_CROSSING : 0U;
}

static void add_instruction(Cost *cost, const Instruction *in) {
    Mode mode = in->opcode->mode;
    if (opcode_is_branch(in->opcode)) {
        add_branch(cost, in);
    } else if (mode_info[mode].size == 3) {
        add_addresses(cost, in);
    } else {
        add_indexes(cost, in, ORDINARY_RAM + 1);
        add_indexes(cost, in, ORDINARY_ROM + 1);
    }
}

// A patched opcode may become any instruction of the same length.
static void add_every_opcode(Cost *cost, const Instruction *in) {
    Instruction other = *in;
    for (other.opcode = opcode_table; other.opcode < opcode_table + opcode_count; other.opcode++)
        if (opcode_cycles(other.opcode, in->cpu) &&
            mode_info[other.opcode->mode].size == mode_info[in->opcode->mode].size)
            add_instruction(cost, &other);
}

Cost cost_of(const Instruction *instruction) {
    Cost cost = {.min = UINT_MAX};
    if (instruction->bytes[0] == PATCHED_BYTE) {
        add_every_opcode(&cost, instruction);
        cost.causes = 0;
    } else {
        add_instruction(&cost, instruction);
    }
    for (size_t i = 0; i < COUNT_OF(instruction->bytes); i++)
        if (instruction->bytes[i] == PATCHED_BYTE)
            cost.causes |= CAUSE_PATCHED;
    return cost;
}
