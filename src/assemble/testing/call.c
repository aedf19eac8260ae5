// After each step the monitors check the standing assumptions, the referee checks the counts, and
// the ASSUMEs of the next instruction are checked before it runs. The first error ends the call.
//
// The counts are proved for the program as it calls its own routines. A test may go further: call
// a routine that is no entry point, with inputs that the program never gives it. From then on it
// has an *excuse*, and a time outside the proved ones is remarked on, but is no error.
#include "assemble/testing/call.h"

#include "assemble/testing/assumed.h"
#include "assemble/testing/mishaps.h"

enum { STEPS_PER_UNIT_OF_WORK = 4 };

static bool has_failed(const Rig *rig) {
    return rig->a->result->diagnostics.errors;
}

static uint8_t read_device(void *context, unsigned address) {
    Rig *rig = context;
    int reply = stand_in_reply(stand_in_at(&rig->stand_ins, address));
    rig->call.device_reads++;
    if (reply == NOT_GIVEN)
        rig->call.unanswered_device = address;
    return (uint8_t)MAX(reply, 0);
}

static void write_device(void *context, unsigned address, uint8_t value) {
    Rig *rig = context;
    stand_in_receive(&rig->stand_ins, stand_in_at(&rig->stand_ins, address), value);
}

static bool stand_in_for_routine(void *context, unsigned address) {
    Rig *rig = context;
    const Processor *processor = rig->processor;
    StandIn *stub = stand_in_at(&rig->stand_ins, address);
    stand_in_receive(&rig->stand_ins, stub, (uint8_t)processor->get(rig->cpu, 0));
    for (unsigned i = 0; i < MOST_ARGUMENTS; i++)
        if (stub->results[i] != NOT_GIVEN)
            processor->set_argument(rig->cpu, i, (unsigned)stub->results[i]);
    int reply = stand_in_reply(stub);
    if (reply != NOT_GIVEN)
        processor->set_argument(rig->cpu, 0, (unsigned)reply);
    uint64_t *clock = &rig->board.clock;
    if (stub->cycles == NOT_GIVEN) {
        *clock = MAX(*clock + processor->return_cycles, assumed_end_of_call(rig));
    } else {
        *clock += (unsigned)stub->cycles - processor->call_cycles;
    }
    processor->leave(rig->cpu);
    return true;
}

static void remember(Rig *rig, const Step *step, uint32_t byte) {
    Past *past = &rig->history[rig->call.steps++ % HISTORY_LENGTH];
    past->after = step->after;
    past->cycles = (uint32_t)(rig->board.clock - step->start);
    past->byte = byte;
    past->address = step->address;
    past->is_stand_in = step->transfer == TRANSFER_STAND_IN;
    memcpy(past->code, rig->board.memory + MIN(step->location, LOCATION_COUNT - LONGEST_CODE),
           LONGEST_CODE);
    past->code[0] = step->opcode;
    for (const Touch *touch = step->touches; touch < step->touches + step->touch_count; touch++)
        if (touch->kind == TOUCH_WRITE && !board_is_rom(&rig->board, touch->address))
            rig->is_written[touch->location] = true;
}

static void check_source_step(Rig *rig, const Step *step, uint32_t byte) {
    const ByteFacts *facts = &rig->facts[byte];
    const Cell *cell = &rig->layout->cells.items[byte];
    if (facts->data && !facts->data->profile)
        facts->data->profile = NEW(rig->a->arena, Profile);
    if (facts->data)
        measured_add(&facts->data->profile->cost, rig->board.clock - step->start);
    if (cell->kind == CELL_OPCODE && cell->cpu > rig->part)
        mishap_wrong_cpu(rig);
    if (cell->assumption)
        assumed_check_departure(rig, byte, step);
    if (&machines[cell->machine] != rig->board.machine && !rig->test.excuse)
        rig->test.excuse = "runs code that is for another machine";
}

// `step` is NULL for the routine's first instruction, and `rank` is then that of its label.
static void check_arrival(Rig *rig, unsigned address, const Step *step, uint32_t rank) {
    uint32_t location = board_location(&rig->board, address), held = rig->placement->held[location];
    const Cell *cell = held ? &rig->layout->cells.items[held - 1] : NULL;
    rig->call.next_address = address;
    if (rig->board.is_trapped[location])
        return;
    if ((!cell || cell->kind == CELL_FILL) && !rig->is_written[location])
        mishap_no_code(rig, address);
    else if (cell && rig->layout->assumptions.count)
        assumed_check_arrival(rig, held - 1, step ? assumed_rank(rig, step, held - 1) : rank);
}

static void judge_counts(Rig *rig) {
    if (rig->test.excuse && !rig->test.excused.text)
        rig->test.excused = mishap_describe_verdict(rig);
    else if (!rig->test.excuse && !has_failed(rig))
        mishap_contradiction(rig);
    rig->referee->verdict.is_contradicted = false;
}

static void check_step(Rig *rig, const Step *step, uint32_t byte) {
    CallState *call = &rig->call;
    uint32_t depth = referee_depth(rig->referee);
    bool is_source = byte && step->size;
    referee_watch(rig->referee, step,
                  is_source ? rig->facts[byte - 1].instruction : NO_INSTRUCTION);
    if (is_source)
        check_source_step(rig, step, byte - 1);
    if (referee_depth(rig->referee) < depth)
        assumed_check_return(rig);
    call->has_returned =
        step->next_address == call->return_address && step->after.stack == call->stack_on_return;
    if (!call->has_returned && !has_failed(rig))
        check_arrival(rig, step->next_address, step, 0);
    // A false ASSUME is the better explanation, so it comes first.
    if (rig->referee->verdict.is_contradicted)
        judge_counts(rig);
}

static void watch(void *context, const Step *step) {
    Rig *rig = context;
    uint32_t byte = rig->placement->held[step->location];
    remember(rig, step, byte);
    monitors_watch(&rig->monitors, step);
    if (step->transfer == TRANSFER_BREAK)
        mishap_break(rig, step->address);
    else if (step->transfer == TRANSFER_INTERRUPT_RETURN && step->after.stack < step->before.stack)
        mishap_return_from_interrupt(rig);
    else if (rig->monitors.breach.what)
        mishap_breach(rig);
    else
        check_step(rig, step, byte);
    rig->board.is_stopping = rig->call.has_returned || has_failed(rig);
}

static unsigned address_of(Reference label) {
    return (label.address + (unsigned)label.offset) % ADDRESS_COUNT;
}

// Its index, plus 1; or 0.
static uint32_t byte_at(const Rig *rig, unsigned address) {
    return rig->placement->held[board_location(&rig->board, address)];
}

void call_prepare(Rig *rig, Reference routine) {
    unsigned address = address_of(routine);
    Part *part = parts_named_by(&rig->parts, routine);
    if (part && part->bank != NO_BANK)
        parts_page_in(&rig->parts, (unsigned)part->bank);
    if (part)
        parts_bring_in(&rig->parts, part, address);
    uint32_t byte = byte_at(rig, address);
    const Cell *cell = byte ? &rig->layout->cells.items[byte - 1] : NULL;
    if (cell && (&machines[cell->machine] != rig->board.machine || cell->cpu != rig->part))
        rig_change_machine(rig, &machines[cell->machine], (Cpu)cell->cpu);
    rig->processor->clear(rig->cpu);
}

static void look_for_excuse(Rig *rig, uint32_t byte, const char *name) {
    const Board *board = &rig->board;
    if (rig->test.excuse || !byte)
        return;
    if (!(rig->placement->bytes[byte - 1].marks & MARK_ENTRY))
        rig->test.excuse = arena_printf(rig->a->arena, "calls %s, which is no entry point", name);
    else if (rig->processor->state(rig->cpu).is_decimal)
        rig->test.excuse = "calls in decimal mode";
    else if (board->acccon & board->machine->family->control_clear_at_entry)
        rig->test.excuse = "calls with ACCCON's IFJ, TST or X bit set";
}

static void wait_for_phase(Rig *rig, uint32_t byte, uint32_t rank) {
    int32_t phase = rig->test.phase;
    if (phase == NOT_GIVEN && byte)
        phase = assumed_phase(rig, byte - 1, rank);
    rig->board.clock += ((unsigned)MAX(phase, 0) - rig->board.clock - rig->processor->call_cycles) &
                        (rig->board.machine->phases - 1U);
}

void call_routine(Rig *rig, Reference routine, const char *name) {
    const Processor *processor = rig->processor;
    Board *board = &rig->board;
    CallState *call = &rig->call;
    unsigned address = address_of(routine);
    uint32_t byte = byte_at(rig, address), rank = routine.offset ? 0 : routine.rank;
    if (byte && !routine.generation)
        rank = rig->layout->cells.items[byte - 1].label_rank;
    look_for_excuse(rig, byte, name);
    wait_for_phase(rig, byte, rank);
    *call = (CallState){.site = call->site,
                        .start = board->clock,
                        .stack_on_return = processor->state(rig->cpu).stack};
    call->return_address = processor->call(rig->cpu, address);
    board->hooks = (Hooks){rig, read_device, write_device, stand_in_for_routine, watch};
    rig->stand_ins.call++;
    monitors_note_call(&rig->monitors, call->stack_on_return);
    referee_begin_run(rig->referee);
    referee_note_call(rig->referee, call->stack_on_return);
    assumed_begin_call(rig);
    check_arrival(rig, address, NULL, rank);
    Stop stop =
        has_failed(rig) ? STOP_ASKED : processor->run(rig->cpu, call->start + rig->test.call_limit);
    if (stop == STOP_JAMMED)
        mishap_jam(rig);
    else if (stop == STOP_OUT_OF_TIME)
        mishap_endless(rig);
    call->took = board->clock - call->start;
    spend(rig->a, call->steps / STEPS_PER_UNIT_OF_WORK + rig->parts.work);
    rig->parts.work = 0;
}
