#include "target/machine.h"

#include "base/text.h"

enum { DISPUTED = SPEED_FAST | SPEED_SLOW | SPEED_DISPUTED };

static bool within(unsigned address, unsigned first, unsigned last) {
    return address >= first && address <= last;
}

static unsigned model_b_speed(unsigned address) {
    bool slow = within(address, 0xFC00, 0xFE1F) || within(address, 0xFE40, 0xFE7F) ||
                within(address, 0xFEC0, 0xFEDF);
    return slow ? SPEED_SLOW : SPEED_FAST;
}

static unsigned master_speed(unsigned address) {
    if (within(address, 0xFE28, 0xFE2B) || within(address, 0xFE80, 0xFE9F) ||
        within(address, 0xFEC0, 0xFEDF))
        return DISPUTED;
    return model_b_speed(address);
}

static unsigned electron_speed(unsigned address) {
    if (within(address, 0xFC00, 0xFDFF))
        return DISPUTED;
    return address < 0x8000 || within(address, 0xFE00, 0xFEFF) ? SPEED_SLOW : SPEED_FAST;
}

static unsigned contended_electron_speed(unsigned address) {
    return electron_speed(address) | (address < 0x8000 ? SPEED_CONTENDED : 0);
}

static unsigned second_processor_speed(unsigned address) {
    (void)address;
    return SPEED_FAST;
}

const Machine machines[] = {
    {"b", CPU_6502, model_b_speed, 2, {2, 3}, 0},
    {"bplus", CPU_6502, model_b_speed, 2, {2, 3}, 0},
    {"master", CPU_65C12, master_speed, 2, {2, 3}, 0},
    {"compact", CPU_65C12, master_speed, 2, {2, 3}, 0},
    {"electron", CPU_6502, electron_speed, 2, {2, 3}, 0},
    {"electron-contended", CPU_6502, contended_electron_speed, 2, {2, 3}, 80},
    {"tube", CPU_65C12, second_processor_speed, 1, {1}, 0},
    {"turbo", CPU_R65C02, second_processor_speed, 1, {1}, 0},
};

const size_t machine_count = COUNT_OF(machines);

const Machine *machine_named(const char *name) {
    for (size_t i = 0; i < machine_count; i++)
        if (text_same_word(machines[i].name, name))
            return &machines[i];
    return NULL;
}

const Machine *machine_implied_by(Cpu cpu) {
    const Machine *machine = machines;
    while (machine->cpu != cpu)
        machine++;
    return machine;
}

Cpu machine_cpu(const Machine *machine, Cpu cpu) {
    return cpu == CPU_6502 ? machine->cpu : cpu;
}
