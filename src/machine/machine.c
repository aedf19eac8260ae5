#include "machine/machine.h"

#include "base/text.h"
#include "machine/electron.h"

enum { MASTER = 2 };

// clang-format off
const Machine machines[] = {
    {"b", &model_b_family, model_b_speed, CPU_6502, 2, {2, 3}, IO_START, NULL, NULL},
    {"bplus", &model_b_family, model_b_speed, CPU_6502, 2, {2, 3}, IO_START, NULL, NULL},
    [MASTER] = {"master", &master_family, master_speed, CPU_65C12, 2, {2, 3}, IO_START, NULL, NULL},
    {"compact", &master_family, master_speed, CPU_65C12, 2, {2, 3}, IO_START, NULL, NULL},
    {"electron", &electron_family, electron_speed, CPU_6502, 2, {2, 3}, 0, NULL, NULL},
    {"electron-contended", &electron_family, contended_electron_speed, CPU_6502, 2, {2, 3}, 0,
     &electron_ram, NULL},
    {"tube", &second_processor_family, second_processor_speed, CPU_65C12, 1, {1}, 0xFFFF, NULL, NULL},
    {"turbo", &second_processor_family, second_processor_speed, CPU_R65C02, 1, {1}, 0xFFFF, NULL, NULL},
    {.name = "cpc", .family = &cpc_family, .speed = cpc_speed, .phases = 1, .slow_cycles = {1},
     .slow_from = 0xFFFF},
    {"b+master", &b_and_master_family, model_b_speed, CPU_6502, 2, {2, 3}, IO_START, NULL,
     &machines[MASTER]},
};
// clang-format on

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

Cpu machine_twin_cpu(const Machine *machine, Cpu cpu) {
    return machine_cpu(machine->twin ? machine->twin : machine, cpu);
}
