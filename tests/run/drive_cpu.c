// Lets cpu.test.mjs drive the built-in CPU. Each line of the input is a command, with its numbers
// in decimal:
//   machine NAME                          resets the machine, and clears its memory
//   poke ADDRESS VALUE                    writes even to ROM
//   policy DISPUTED_IS_SLOW DEMAND
//   start PC A X Y S P CLOCK IRQ_AFTER    the interrupt line goes active that many cycles on
//   step IS_WATCHED                       runs one instruction, and any interrupt that it lets in
//   sums OPCODE                           runs OPCODE #n for every A, n, C and D
// The last two print a line of JSON. A device reads as the low byte of its address times 7.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "run/m6502/m6502.h"

enum { MOST_NUMBERS = 8, SUMS_AT = 0x2000 };

typedef struct Rig {
    Board board;
    M6502 cpu;
    uint64_t start;
    Buffer devices, writes;
} Rig;

static void log_device(Rig *rig, unsigned address, int written) {
    buffer_printf(&rig->devices, "%s[%u,%u,%d]", rig->devices.length ? "," : "",
                  (unsigned)(rig->board.clock - rig->start), address, written);
}

static uint8_t read_device(void *rig, unsigned address) {
    log_device(rig, address, -1);
    return (uint8_t)(address * 7);
}

static void write_device(void *rig, unsigned address, uint8_t value) {
    log_device(rig, address, value);
}

static void watch(void *context, const Step *step) {
    Rig *rig = context;
    for (const Touch *touch = step->touches; touch < step->touches + step->touch_count; touch++)
        if (touch->kind == TOUCH_WRITE || touch->kind == TOUCH_PUSH ||
            touch->kind == TOUCH_PUSH_CONTROL)
            buffer_printf(&rig->writes, "%s[%u,%u]", rig->writes.length ? "," : "", touch->address,
                          touch->value);
}

static void step(Rig *rig, bool is_watched) {
    M6502 *cpu = &rig->cpu;
    rig->board.hooks = (Hooks){rig, read_device, write_device, NULL, is_watched ? watch : NULL};
    rig->devices.length = rig->writes.length = 0;
    rig->start = rig->board.clock;
    Stop stop = m6502_run(cpu, rig->board.clock + 1);
    if (cpu->is_interrupt_due)
        m6502_run(cpu, rig->board.clock + 1);
    printf("{\"jammed\":%s,\"pc\":%u,\"a\":%u,\"x\":%u,\"y\":%u,\"s\":%u,\"p\":%u,\"cycles\":%u,"
           "\"devices\":[%.*s],\"writes\":[%.*s]}\n",
           stop == STOP_JAMMED ? "true" : "false", cpu->pc, cpu->a, cpu->x, cpu->y, cpu->s, cpu->p,
           (unsigned)(rig->board.clock - rig->start), (int)rig->devices.length,
           buffer_text(&rig->devices), (int)rig->writes.length, buffer_text(&rig->writes));
}

static void sums(Rig *rig, uint8_t opcode) {
    M6502 *cpu = &rig->cpu;
    *board_byte(&rig->board, SUMS_AT) = opcode;
    for (unsigned i = 0; i < 4 << 16; i++) {
        *board_byte(&rig->board, SUMS_AT + 1) = (uint8_t)i;
        cpu->pc = SUMS_AT;
        cpu->a = (uint8_t)(i >> 8);
        cpu->p = (uint8_t)((i >> 16 & 1 ? M6502_CARRY : 0) | (i >> 17 ? M6502_DECIMAL : 0));
        m6502_run(cpu, rig->board.clock + 1);
        printf("%c%u", i ? ',' : '[', (unsigned)cpu->p << 8 | cpu->a);
    }
    puts("]");
}

static bool obey(Rig *rig, const char *command, char *rest) {
    M6502 *cpu = &rig->cpu;
    if (!strcmp(command, "machine")) {
        const Machine *machine = machine_named(rest);
        if (!machine)
            return false;
        memset(rig->board.memory, 0, sizeof rig->board.memory);
        board_reset(&rig->board, machine);
        m6502_init(cpu, &rig->board, machine->cpu);
        return true;
    }
    long n[MOST_NUMBERS];
    for (size_t i = 0; i < MOST_NUMBERS; i++)
        n[i] = strtol(rest, &rest, 10);
    if (!strcmp(command, "poke")) {
        *board_byte(&rig->board, (uint16_t)n[0]) = (uint8_t)n[1];
    } else if (!strcmp(command, "policy")) {
        rig->board.disputed_is_slow = n[0];
        rig->board.demand = (Demand)n[1];
    } else if (!strcmp(command, "start")) {
        uint8_t *registers[] = {&cpu->a, &cpu->x, &cpu->y, &cpu->s, &cpu->p};
        cpu->pc = (uint16_t)n[0];
        for (size_t i = 0; i < COUNT_OF(registers); i++)
            *registers[i] = (uint8_t)n[i + 1];
        rig->board.clock = (uint64_t)n[6];
        rig->board.irq_from = n[7] < 0 ? NEVER : (uint64_t)(n[6] + n[7]);
    } else if (!strcmp(command, "step")) {
        step(rig, n[0]);
    } else if (!strcmp(command, "sums")) {
        sums(rig, (uint8_t)n[0]);
    } else {
        return false;
    }
    return true;
}

int main(void) {
    Arena arena = {0};
    Rig *rig = NEW(&arena, Rig);
    rig->devices.arena = rig->writes.arena = &arena;
    char command[16], rest[128];
    bool is_understood = true;
    while (is_understood && scanf("%15s %127[^\n]", command, rest) == 2)
        is_understood = obey(rig, command, rest);
    arena_free(&arena);
    return is_understood ? EXIT_SUCCESS : EXIT_FAILURE;
}
