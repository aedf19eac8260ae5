// Runs the built-in Z80 beside libz80ex, and prints each difference.
//
//     check_z80 opcodes      every opcode from many states: registers, flags, memory, ports, time
//     check_z80 interrupts   every opcode with an interrupt waiting, in each mode
//     check_z80 table        prints the table in the form of cpc-nops.tsv
//     check_z80 run FILE N   runs FILE at &4000 for N NOPs on a CPC, and prints its port writes
//
// libz80ex knows nothing of the CPC, so the gate array's waits are added at the times that it gives
// for its own accesses. That shares nothing with the table or with machine/cpc.c.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <z80ex/z80ex.h>

#include "base/hash.h"
#include "run/z80/z80.h"

enum { STATES = 100, DJNZ = 0x10, ORIGIN = 0x4000, MOST_REPORTS = 20 };

// What one instruction did outside the CPU.
typedef struct Effects {
    uint64_t writes; // a sum of hashes, as the two may write in different orders
    unsigned port, port_value, port_nops;
} Effects;

typedef struct Bench {
    Board board;
    Z80 ours;
    Z80EX_CONTEXT *theirs;
    uint8_t memory[ADDRESS_COUNT]; // theirs
    Effects our_effects, their_effects;
    Step step;
    uint64_t seed;
    unsigned t_states, waits; // of their instruction so far, without the prefix in hand
    int last_access;
    bool is_djnz;
    unsigned failures;
} Bench;

static uint8_t random_byte(Bench *bench) {
    static const uint8_t edges[] = {0, 0, 1, 1, 0x0F, 0x7F, 0x80, 0xFF};
    uint64_t bits = hash_mix(1, bench->seed++);
    return bits & 0x100 ? edges[bits & 7] : (uint8_t)bits;
}

static uint8_t port_input(unsigned port) {
    return (uint8_t)hash_mix(2, port);
}

// libz80ex gives two operand reads one time, and gives DJNZ's a T-state early.
static unsigned wait_for_gate_array(Bench *bench, bool is_fetch) {
    int reported = (int)bench->t_states + z80ex_op_tstate(bench->theirs);
    int when = reported + (reported == bench->last_access ? 3 : bench->is_djnz && !is_fetch);
    bench->last_access = reported;
    bench->waits += -((unsigned)when + bench->waits) % 4;
    return (unsigned)when + bench->waits;
}

static Z80EX_BYTE their_read(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int is_fetch, void *context) {
    Bench *bench = context;
    (void)cpu;
    wait_for_gate_array(bench, is_fetch);
    return bench->memory[address];
}

static void their_write(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *context) {
    Bench *bench = context;
    (void)cpu;
    wait_for_gate_array(bench, false);
    bench->memory[address] = value;
    bench->their_effects.writes += hash_mix(address, value);
}

static void their_output(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *context) {
    Bench *bench = context;
    (void)cpu;
    bench->their_effects.port = port;
    bench->their_effects.port_value = value;
    bench->their_effects.port_nops = wait_for_gate_array(bench, false) / 4 + 1;
}

static Z80EX_BYTE their_input(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *context) {
    their_output(cpu, port, port_input(port), context);
    return port_input(port);
}

static Z80EX_BYTE their_vector(Z80EX_CONTEXT *cpu, void *context) {
    (void)cpu, (void)context;
    return 0xFF;
}

static void our_output(void *context, unsigned port, uint8_t value) {
    Bench *bench = context;
    bench->our_effects.port = port;
    bench->our_effects.port_value = value;
    bench->our_effects.port_nops = (unsigned)bench->board.clock;
    board_set_paging(&bench->board, 0, 0); // they have no banks
}

static uint8_t our_input(void *context, unsigned port) {
    our_output(context, port, port_input(port));
    return port_input(port);
}

static void our_step(void *context, const Step *step) {
    Bench *bench = context;
    bench->step = *step;
    bench->board.is_stopping = true;
    for (const Touch *touch = step->touches; touch < step->touches + step->touch_count; touch++)
        if (touch->kind == TOUCH_WRITE || touch->kind == TOUCH_PUSH ||
            touch->kind == TOUCH_PUSH_CONTROL)
            bench->our_effects.writes +=
                hash_mix(touch->address, bench->board.memory[touch->address]);
}

static unsigned our_register(const Z80 *cpu, Z80_REG_T name) {
    static const uint8_t pairs[] = {ARG_AF, ARG_BC, ARG_DE, ARG_HL};
    static const uint8_t others[] = {ARG_A, ARG_B, ARG_D, ARG_H};
    switch (name) {
    case regIX: return z80_pair(cpu, ARG_IX);
    case regIY: return z80_pair(cpu, ARG_IY);
    case regPC: return cpu->pc;
    case regSP: return cpu->sp;
    case regI: return cpu->bytes[ARG_I];
    case regR:
    case regR7: return cpu->bytes[ARG_R];
    case regIM: return cpu->interrupt_mode;
    case regIFF1:
    case regIFF2: return cpu->is_interruptible;
    default:
        return name <= regHL ? z80_pair(cpu, pairs[name])
                             : (unsigned)cpu->others[others[name - regAF_]] << 8 |
                                   cpu->others[others[name - regAF_] + 1];
    }
}

static void put_code(Bench *bench, const uint8_t code[Z80_LONGEST]) {
    for (unsigned i = 0; i < Z80_LONGEST; i++) {
        uint16_t address = (uint16_t)(bench->ours.pc + i);
        bench->memory[address] = bench->board.memory[address] = code[i];
    }
}

static void expect(Bench *bench, const Z80Form *form, const char *what, uint64_t ours,
                   uint64_t theirs) {
    if (ours != theirs && bench->failures++ < MOST_REPORTS)
        printf("page %d, opcode %02X: %s is %llX, not %llX\n", form->page, form->opcode, what,
               (unsigned long long)ours, (unsigned long long)theirs);
}

static void compare_states(Bench *bench, const Z80Form *form) {
    static const char *const names[] = {"AF",  "BC",  "DE", "HL", "AF'",  "BC'",
                                        "DE'", "HL'", "IX", "IY", "PC",   "SP",
                                        "I",   "R",   "R7", "IM", "IFF1", "IFF2"};
    for (Z80_REG_T name = regAF; name <= regIFF2; name++) {
        unsigned mask = name == regR ? 0x7F : name == regR7 ? 0x80 : 0xFFFF;
        // They leave the program counter at a HALT until the interrupt has been taken.
        if (name != regPC || z80ex_doing_halt(bench->theirs) == bench->ours.is_halted)
            expect(bench, form, names[name], our_register(&bench->ours, name) & mask,
                   z80ex_get_reg(bench->theirs, name) & mask);
    }
    expect(bench, form, "what is written", bench->our_effects.writes, bench->their_effects.writes);
}

static void step_ours(Bench *bench) {
    bench->our_effects = bench->their_effects = (Effects){0};
    bench->board.clock = 0;
    z80_run(&bench->ours, NEVER);
}

// Runs `code` on both, and compares all that it did.
static void step_both(Bench *bench, const Z80Form *blamed, const uint8_t code[Z80_LONGEST]) {
    Z80Form form = z80_decode(code);
    put_code(bench, code);
    step_ours(bench);
    bench->t_states = bench->waits = 0;
    bench->last_access = -1;
    bench->is_djnz = form.opcode == DJNZ &&
                     (form.page == PAGE_MAIN || form.page == PAGE_DD || form.page == PAGE_FD);
    do
        bench->t_states += (unsigned)z80ex_step(bench->theirs);
    while (z80ex_last_op_type(bench->theirs));
    unsigned total = bench->t_states + bench->waits;
    compare_states(bench, blamed);
    expect(bench, blamed, "the time", bench->board.clock, (total + 3) / 4);
    expect(bench, blamed, "the spare time", bench->ours.spare, -total % 4);
    expect(bench, blamed, "the port", bench->our_effects.port, bench->their_effects.port);
    expect(bench, blamed, "its byte", bench->our_effects.port_value,
           bench->their_effects.port_value);
    expect(bench, blamed, "its time", bench->our_effects.port_nops, bench->their_effects.port_nops);
}

static void shuffle(Bench *bench, const Z80Form *form) {
    Z80 *cpu = &bench->ours;
    for (unsigned i = ARG_B; i <= ARG_R; i++)
        cpu->bytes[i] = random_byte(bench);
    for (unsigned i = ARG_B; i <= ARG_F; i++)
        cpu->others[i] = random_byte(bench);
    cpu->sp = (uint16_t)(random_byte(bench) << 8 | cpu->others[ARG_B]);
    cpu->interrupt_mode = random_byte(bench) % 3;
    cpu->is_interruptible = random_byte(bench) & 1;
    cpu->is_halted = false;
    bench->board.irq_from = NEVER;
    z80ex_reset(bench->theirs);
    for (Z80_REG_T name = regAF; name <= regIFF2; name++)
        z80ex_set_reg(bench->theirs, name, (Z80EX_WORD)our_register(cpu, name));
    // A JP gives both the same hidden latch.
    step_both(bench, form, (uint8_t[]){0xC3, random_byte(bench), random_byte(bench), 0});
}

static void try_interrupt(Bench *bench, const Z80Form *form) {
    unsigned nops = (bench->ours.interrupt_mode == 2 ? 7U : 5U) - (bench->ours.spare >= 2);
    if (!z80ex_int_possible(bench->theirs))
        put_code(bench, (uint8_t[Z80_LONGEST]){0});
    bench->our_effects = bench->their_effects = (Effects){0};
    bench->board.irq_from = bench->board.clock - 1;
    z80_run(&bench->ours, NEVER);
    bool is_taken = z80ex_int(bench->theirs);
    expect(bench, form, "the interrupt", bench->step.transfer == TRANSFER_INTERRUPT, is_taken);
    if (!is_taken)
        return;
    compare_states(bench, form);
    expect(bench, form, "its time", bench->board.clock - bench->step.start, nops);
}

static void check_form(Bench *bench, const Z80Form *form, bool with_interrupt) {
    for (int trial = 0; trial < (with_interrupt ? STATES / 5 : STATES); trial++) {
        shuffle(bench, form);
        uint8_t code[Z80_LONGEST] = {0, random_byte(bench), random_byte(bench), random_byte(bench)};
        z80_write_opcode(form, code);
        step_both(bench, form, code);
        if (with_interrupt)
            try_interrupt(bench, form);
        else if (!bench->ours.is_halted) // BIT 0,(HL) shows the latch
            step_both(bench, form, (uint8_t[]){0xCB, 0x46, 0, 0});
    }
}

static void print_row(const Z80Form *form, const Z80Cycles *cycles) {
    static const char *const prefixes[] = {"", "CB", "ED", "DD", "FD", "DDCB", "FDCB"};
    unsigned t_states = 0;
    printf("%s%02X", prefixes[form->page], form->opcode);
    for (unsigned i = 0; i < cycles->count; i++) {
        printf("%c%c%d", i ? ' ' : '\t', cycles->items[i].kind, cycles->items[i].t_states);
        t_states += cycles->items[i].t_states;
    }
    printf("\t%u\t%d\t%d\n", t_states, cpc_time(cycles, 0).nops, cpc_time(cycles, 0).spare);
}

static void check_every_form(Bench *bench, const char *command) {
    bench->theirs = z80ex_create(their_read, bench, their_write, bench, their_input, bench,
                                 their_output, bench, their_vector, bench);
    bench->board.hooks = (Hooks){
        .context = bench, .read_device = our_input, .write_device = our_output, .watch = our_step};
    for (unsigned address = 0; address < ADDRESS_COUNT; address++)
        bench->memory[address] = bench->board.memory[address] = random_byte(bench);
    unsigned count = 0;
    for (unsigned index = 0; index < Z80_PAGE_COUNT * 256; index++) {
        Z80Form form = z80_form((Z80Page)(index / 256), index % 256);
        if (form.size <= (form.page != PAGE_MAIN)) // a prefix
            continue;
        count++;
        if (strcmp(command, "table") != 0) {
            check_form(bench, &form, !strcmp(command, "interrupts"));
            continue;
        }
        print_row(&form, &form.cycles);
        if (form.taken.count)
            print_row(&form, &form.taken);
    }
    printf("%u opcodes, %u differences\n", count, bench->failures);
    z80ex_destroy(bench->theirs);
}

static void print_output(void *context, unsigned port, uint8_t value) {
    printf("%llu %04X %02X\n", (unsigned long long)((Board *)context)->clock, port, value);
}

static bool run_file(Bench *bench, const char *path, const char *nops) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t length = fread(bench->board.memory + ORIGIN, 1, ADDRESS_COUNT - ORIGIN, file);
    fclose(file);
    bench->board.hooks = (Hooks){.context = &bench->board, .write_device = print_output};
    cpc_chips_start_frame(&bench->ours.chips, &bench->board);
    z80_call(&bench->ours, ORIGIN, 0);
    z80_run(&bench->ours, strtoull(nops, NULL, 10));
    return length;
}

int main(int count, char **arguments) {
    Bench *bench = calloc(1, sizeof *bench);
    if (!bench)
        return EXIT_FAILURE;
    board_reset(&bench->board, machine_named("cpc"));
    z80_init(&bench->ours, &bench->board);
    if (count == 2)
        check_every_form(bench, arguments[1]);
    bool succeeded =
        count == 2 ? !bench->failures : count == 4 && run_file(bench, arguments[2], arguments[3]);
    free(bench);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
