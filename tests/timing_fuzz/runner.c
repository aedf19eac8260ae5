#include <stdlib.h>
#include <string.h>

#include "host.h"

enum { USUAL_STEPS = 5000, LONG_STEPS = 500000, ENDLESS_STEPS = 1000, NOISE_SLACK = 4096 };

unsigned runner_label(const Assembly *assembly, const char *name) {
    EACH (const Label, label, assembly->labels)
        if (!strcmp(label->name, name))
            return label->address;
    return 0;
}

Runner *runner_new(Arena *arena, const Host *host) {
    Runner *runner = NEW(arena, Runner);
    runner->host = host;
    if (!assemble_text(arena, read_part(arena, host->system), (AssemblyOptions){0},
                       &runner->system)) {
        fputs(diag_text(&runner->system.diagnostics, (DiagnosticStyle){0}), stderr);
        exit(2);
    }
    runner->placement = placement_new(arena, &runner->board);
    runner->noise = arena_alloc(arena, LOCATION_COUNT + NOISE_SLACK);
    Random random = {0};
    for (size_t i = 0; i < LOCATION_COUNT + NOISE_SLACK; i++)
        runner->noise[i] = (uint8_t)(random_next(&random) & (random_one_in(&random, 4) ? 7 : 0xFF));
    runner->choose = runner_label(&runner->system, "choose");
    runner->enter = runner_label(&runner->system, "enter");
    runner->first = runner_label(&runner->system, "first");
    runner->target = runner_label(&runner->system, "target");
    runner->load_file = runner_label(&runner->system, "load_file");
    runner->board.is_trapped[runner->load_file] = host->load_file;
    runner->board.is_trapped[runner->choose] = true;
    return runner;
}

void runner_free(Runner *runner) {
    arena_free(&runner->system.arena);
}

uint8_t runner_random_byte(Runner *runner) {
    return (uint8_t)random_next(&runner->random);
}

void runner_put_word(Runner *runner, unsigned address, unsigned word) {
    *board_byte(&runner->board, address) = (uint8_t)word;
    *board_byte(&runner->board, address + 1) = (uint8_t)(word >> 8);
}

// From what is saved, which is the same with and without the ASSUMEs.
unsigned runner_random_address(Runner *runner) {
    const Assembly *assembly = &runner->program->assembly;
    uint32_t choice = random_below(&runner->random, UINT32_MAX);
    if (!assembly->saves.count)
        return 0;
    const Save *save = &assembly->saves.items[choice % assembly->saves.count];
    return save->region.start + choice / assembly->saves.count % MAX((uint32_t)save->length, 1);
}

void runner_load(Runner *runner, const Save *save, uint32_t location) {
    memcpy(runner->board.memory + location, save->bytes,
           MIN(save->length, LOCATION_COUNT - location));
    placement_load(runner->placement, (uint32_t)(save - runner->program->assembly.saves.items) + 1,
                   save->region.start, location);
}

// Stands for outside code, which may leave anything in the registers and in RAM that is not
// assembled.
static void enter_next(Runner *runner) {
    Board *board = &runner->board;
    runner->is_finished = board->is_stopping = !runner->entries_left;
    if (runner->is_finished)
        return;
    runner_put_word(runner, runner->target, runner->entries[--runner->entries_left]);
    runner->host->enter(runner);
    board->clock += random_below(&runner->random, 2);
    board->demand = runner->demand;
    board_set_beam(board, runner->first_beam + (runner->first_beam + board_phase(board)) % 2);
}

static bool stand_in(void *context, unsigned address) {
    Runner *runner = context;
    if (address == runner->choose)
        enter_next(runner);
    else
        runner->host->load_file(runner);
    return true;
}

static uint8_t read_device(void *runner, unsigned address) {
    (void)address;
    return runner_random_byte(runner);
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
    runner->registers = runner->host->registers(runner);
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
        runner->entries[count++] = runner_label(assembly, "start");
    runner->entries_left = count;
}

void runner_fill_memory(Runner *runner) {
    const Save *system = runner->system.saves.items;
    Board *board = &runner->board;
    memcpy(board->memory, runner->noise + random_below(&runner->random, NOISE_SLACK),
           runner->host->memory_size);
    memcpy(board->memory + system->region.start, system->bytes, system->length);
    placement_reset(runner->placement, runner->program->bytes.items, runner->program->bytes.count);
}

uint32_t runner_beam(const Runner *runner, const BeamOffsets *offsets, const Step *step) {
    const Board *board = &runner->board;
    return board->machine->shared_ram
               ? board_beam(board, step->start)
               : (uint32_t)((step->start + offsets->by_entry[runner->entries_left]) %
                            runner_frame(runner));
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
    runner->most_steps = runner_label(&program->assembly, "long")      ? LONG_STEPS
                         : runner_label(&program->assembly, "forever") ? ENDLESS_STEPS
                                                                       : USUAL_STEPS;
    runner->is_finished = false;
    runner->interrupt_gap = interrupt_gaps[random_below(&runner->random, COUNT_OF(interrupt_gaps))];

    board_reset(board, first->machine);
    board->hooks = (Hooks){runner, read_device, NULL, stand_in, watch};
    board->disputed_is_slow = random_one_in(&runner->random, 2);
    runner->demand = random_one_in(&runner->random, 4) ? DEMAND_TEXT_LINES : DEMAND_EVERY_LINE;
    board->clock = random_below(&runner->random, FRAME_CYCLES);
    runner->host->begin_run(runner, first->cpu);
    list_entries(runner);
    monitors_reset(&runner->monitors, runner->placement);
    runner->host->run(runner);
    return runner->is_finished;
}
