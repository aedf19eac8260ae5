#include "machine/machine.h"

#include "base/text.h"

enum { DISPUTED = SPEED_FAST | SPEED_SLOW | SPEED_DISPUTED };

static bool within(unsigned address, unsigned first, unsigned last) {
    return address >= first && address <= last;
}

static unsigned model_b_speed(unsigned address, bool is_write, unsigned acccon) {
    (void)is_write, (void)acccon;
    bool slow = within(address, 0xFC00, 0xFE1F) || within(address, 0xFE40, 0xFE7F) ||
                within(address, 0xFEC0, 0xFEDF);
    return slow ? SPEED_SLOW : SPEED_FAST;
}

static unsigned master_speed(unsigned address, bool is_write, unsigned acccon) {
    if ((acccon & ACCCON_TST && !is_write) || (acccon & ACCCON_IFJ && address < 0xFE00))
        return SPEED_FAST;
    if (within(address, 0xFE28, 0xFE2B) || within(address, 0xFE80, 0xFE9F) ||
        within(address, 0xFEC0, 0xFEDF))
        return DISPUTED;
    return model_b_speed(address, is_write, acccon);
}

static unsigned electron_speed(unsigned address, bool is_write, unsigned acccon) {
    (void)is_write, (void)acccon;
    if (within(address, 0xFC00, 0xFDFF))
        return DISPUTED;
    return address < 0x8000 || within(address, 0xFE00, 0xFEFF) ? SPEED_SLOW : SPEED_FAST;
}

static unsigned contended_electron_speed(unsigned address, bool is_write, unsigned acccon) {
    return electron_speed(address, is_write, acccon) | (address < 0x8000 ? SPEED_CONTENDED : 0);
}

static unsigned second_processor_speed(unsigned address, bool is_write, unsigned acccon) {
    (void)address, (void)is_write, (void)acccon;
    return SPEED_FAST;
}

const Machine machines[] = {
    {"b", model_b_speed, CPU_6502, 2, {2, 3}, IO_START, 0, false},
    {"bplus", model_b_speed, CPU_6502, 2, {2, 3}, IO_START, 0, false},
    {"master", master_speed, CPU_65C12, 2, {2, 3}, IO_START, 0, true},
    {"compact", master_speed, CPU_65C12, 2, {2, 3}, IO_START, 0, true},
    {"electron", electron_speed, CPU_6502, 2, {2, 3}, 0, 0, false},
    {"electron-contended", contended_electron_speed, CPU_6502, 2, {2, 3}, 0, 80, false},
    {"tube", second_processor_speed, CPU_65C12, 1, {1}, 0xFFFF, 0, false},
    {"turbo", second_processor_speed, CPU_R65C02, 1, {1}, 0xFFFF, 0, false},
};

const size_t machine_count = COUNT_OF(machines);

const Machine *machine_named(const char *name) {
    for (size_t i = 0; i < machine_count; i++)
        if (text_same_word(machines[i].name, name))
            return &machines[i];
    return NULL;
}

const char *machine_names(Arena *arena) {
    Buffer names = {.arena = arena};
    for (size_t i = 0; i < machine_count; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", machines[i].name);
    return buffer_text(&names);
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
