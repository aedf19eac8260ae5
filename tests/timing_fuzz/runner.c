#include "runner.h"

#include <stdlib.h>
#include <string.h>

enum {
    USUAL_STEPS = 5000,
    LONG_STEPS = 500000,
    ENDLESS_STEPS = 1000,
    NOISE_SLACK = 4096,
    WILD_POINTERS = 0x70,
    WILD_POINTER_COUNT = 4,
    MOS_TARGET = 0xF6,
    BRKV = 0x202,
    IRQ1V = 0x204,
    WRCHV = 0x20E,
};

static unsigned label_address(const Assembly *assembly, const char *name) {
    EACH (const Label, label, assembly->labels)
        if (!strcmp(label->name, name))
            return label->address;
    return 0;
}

Runner *runner_new(Arena *arena) {
    Runner *runner = NEW(arena, Runner);
    if (!assemble_text(arena, read_part(arena, "mos.asm"), (AssemblyOptions){0}, &runner->mos)) {
        fputs(diag_text(&runner->mos.diagnostics, (DiagnosticStyle){0}), stderr);
        exit(2);
    }
    runner->placement = placement_new(arena, &runner->board);
    runner->noise = arena_alloc(arena, LOCATION_COUNT + NOISE_SLACK);
    Random random = {0};
    for (size_t i = 0; i < LOCATION_COUNT + NOISE_SLACK; i++)
        runner->noise[i] = (uint8_t)(random_next(&random) & (random_one_in(&random, 4) ? 7 : 0xFF));
    runner->choose = label_address(&runner->mos, "choose");
    runner->enter = label_address(&runner->mos, "enter");
    runner->osfile = label_address(&runner->mos, "osfile");
    runner->board.is_trapped[runner->choose] = runner->board.is_trapped[runner->osfile] = true;
    return runner;
}

void runner_free(Runner *runner) {
    arena_free(&runner->mos.arena);
}

static uint8_t random_byte(Runner *runner) {
    return (uint8_t)random_next(&runner->random);
}

static void put_word(Runner *runner, unsigned address, unsigned word) {
    *board_byte(&runner->board, address) = (uint8_t)word;
    *board_byte(&runner->board, address + 1) = (uint8_t)(word >> 8);
}

static unsigned word_at(Runner *runner, unsigned address) {
    return *board_byte(&runner->board, address & 0xFFFF) |
           (unsigned)*board_byte(&runner->board, (address + 1) & 0xFFFF) << 8;
}

static void load(Runner *runner, const Save *save, uint32_t location) {
    memcpy(runner->board.memory + location, save->bytes,
           MIN(save->length, LOCATION_COUNT - location));
    placement_load(runner->placement, (uint32_t)(save - runner->program->assembly.saves.items) + 1,
                   save->region.start, location);
}

// Returns the bank that the program starts in, or any.
static unsigned load_files(Runner *runner) {
    unsigned first_bank = random_below(&runner->random, BANK_COUNT);
    unsigned start = label_address(&runner->program->assembly, "start");
    EACH (const Save, save, runner->program->assembly.saves) {
        unsigned address = save->load & 0xFFFF;
        if (starts_with(save->name, "BANK") && address >= BANK_START) {
            unsigned bank = (unsigned)strtoul(save->name + strlen("BANK"), NULL, 10);
            load(runner, save, bank_location(bank, address));
            first_bank = start >= BANK_START ? bank : first_bank;
        } else if (starts_with(save->name, "SHADOW") && address >= SHADOW_START) {
            load(runner, save, SHADOW_LOCATIONS + address - SHADOW_START);
        } else if (!starts_with(save->name, "OVER")) {
            load(runner, save, address);
        }
    }
    return first_bank;
}

static void load_overlay(Runner *runner) {
    unsigned name = word_at(runner, runner->cpu.x | (unsigned)runner->cpu.y << 8);
    EACH (const Save, save, runner->program->assembly.saves)
        if (starts_with(save->name, "OVER") && name < IO_START &&
            !memcmp(board_byte(&runner->board, name), save->name, strlen(save->name)))
            load(runner, save, save->load & 0xFFFF);
    runner->board.clock += 100 + random_below(&runner->random, 50);
    m6502_return(&runner->cpu);
}

// Most are into the screen. The others may be at a variable, in the program, or anywhere at all.
static unsigned wild_pointer(Runner *runner) {
    Random *random = &runner->random;
    const Program *program = runner->program;
    if (!random_one_in(random, 12))
        return 0x3000 + random_below(random, 0x4000);
    switch (random_below(random, 5)) {
    case 0: return random_below(random, 0x10);
    case 1: return 0x900 + random_below(random, 8);
    case 2:
    case 3: return program->bytes.items[random_below(random, program->bytes.count)].address;
    default: return random_one_in(random, 2) ? 0xFE40 : random_below(random, ADDRESS_COUNT);
    }
}

// Stands for outside code, which may leave anything in the registers and in RAM that is not
// assembled.
static void enter_next(Runner *runner) {
    M6502 *cpu = &runner->cpu;
    runner->is_finished = runner->board.is_stopping = !runner->entries_left;
    if (runner->is_finished)
        return;
    put_word(runner, MOS_TARGET, runner->entries[--runner->entries_left]);
    board_set_paging(&runner->board, runner->board.romsel, 0);
    cpu->a = random_byte(runner);
    cpu->x = random_byte(runner);
    cpu->y = random_byte(runner);
    cpu->p = random_byte(runner) & (uint8_t) ~(M6502_BREAK | M6502_ALWAYS | M6502_DECIMAL);
    cpu->p |= random_one_in(&runner->random, 500) ? M6502_DECIMAL : 0;
    cpu->pc = (uint16_t)runner->enter;
    runner->board.clock += random_below(&runner->random, 2);
}

static bool stand_in(void *context, unsigned address) {
    Runner *runner = context;
    if (address == runner->osfile)
        load_overlay(runner);
    else
        enter_next(runner);
    return true;
}

static uint8_t read_device(void *runner, unsigned address) {
    (void)address;
    return random_byte(runner);
}

// The next interrupt is timed from the end of this one, so that the program always gets on.
static void watch(void *context, const Step *step) {
    Runner *runner = context;
    Board *board = &runner->board;
    const MarkedByte *byte = placement_byte(runner->placement, step->location);
    int32_t instruction = byte && step->size
                              ? runner->program->instruction_at[byte - runner->program->bytes.items]
                              : NO_INSTRUCTION;
    monitors_watch(&runner->monitors, step);
    if (step->transfer == TRANSFER_INTERRUPT)
        board->irq_from = NEVER;
    else if (board->irq_from == NEVER && runner->interrupt_gap && !runner->monitors.open_interrupts)
        board->irq_from = board->clock + random_below(&runner->random, runner->interrupt_gap);
    if (!runner->observe(runner->context, runner, step, instruction) ||
        ++runner->steps == runner->most_steps)
        board->is_stopping = true;
}

// A program that is started twice finds what it left the first time.
static void list_entries(Runner *runner) {
    const Assembly *assembly = &runner->program->assembly;
    unsigned starts = random_one_in(&runner->random, 3) ? 2 : 1, count = 0;
    for (int round = 0; round < 2; round++)
        EACH (const Label, label, assembly->labels) {
            if (!starts_with(label->name, "entry_") || count + starts == MOST_ENTRIES)
                continue;
            unsigned *other = &runner->entries[random_below(&runner->random, count + 1)];
            runner->entries[count++] = *other;
            *other = label->address;
        }
    while (starts--)
        runner->entries[count++] = label_address(assembly, "start");
    runner->entries_left = count;
}

static void prepare_memory(Runner *runner) {
    const Save *mos = runner->mos.saves.items;
    Board *board = &runner->board;
    memcpy(board->memory, runner->noise + random_below(&runner->random, NOISE_SLACK),
           LOCATION_COUNT);
    memcpy(board->memory + mos->region.start, mos->bytes, mos->length);
    put_word(runner, BRKV, runner->choose);
    put_word(runner, IRQ1V, label_address(&runner->mos, "unclaimed_irq"));
    put_word(runner, WRCHV, label_address(&runner->mos, "write_character"));
    for (unsigned i = 0; i < WILD_POINTER_COUNT; i++)
        put_word(runner, WILD_POINTERS + 2 * i, wild_pointer(runner));
    placement_reset(runner->placement, runner->program->bytes.items, runner->program->bytes.count);
    board_set_paging(board, (uint8_t)load_files(runner), 0);
}

bool runner_run(Runner *runner, const Program *program, Random random, Observer *observe,
                void *context) {
    static const unsigned interrupt_gaps[] = {0, 60, 300, 2000};
    if (!program->instructions.count)
        return false;
    const TraceEntry *first = program->instructions.items[0].entry;
    Board *board = &runner->board;
    runner->program = program;
    runner->random = random;
    runner->observe = observe;
    runner->context = context;
    runner->steps = 0;
    runner->most_steps = label_address(&program->assembly, "long")      ? LONG_STEPS
                         : label_address(&program->assembly, "forever") ? ENDLESS_STEPS
                                                                        : USUAL_STEPS;
    runner->is_finished = false;
    runner->interrupt_gap = interrupt_gaps[random_below(&runner->random, COUNT_OF(interrupt_gaps))];

    board_reset(board, first->machine);
    board->hooks = (Hooks){runner, read_device, NULL, stand_in, watch};
    board->disputed_is_slow = random_one_in(&runner->random, 2);
    board->demand = random_one_in(&runner->random, 4) ? DEMAND_TEXT_LINES : DEMAND_EVERY_LINE;
    board->clock = random_below(&runner->random, FRAME_CYCLES);
    m6502_init(&runner->cpu, board, first->cpu);
    runner->cpu.pc = (uint16_t)runner->choose;
    runner->cpu.s = (uint8_t)(0xFF - random_below(&runner->random, 0x40));
    prepare_memory(runner);
    list_entries(runner);
    monitors_reset(&runner->monitors, runner->placement);
    m6502_run(&runner->cpu, NEVER);
    return runner->is_finished;
}
