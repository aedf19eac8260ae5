// Most ASSUMEs are about one moment. Three are about a stretch of time:
//
// CALL is timed until the depth of calls is back where it was.
// TRIPS counts arrivals until its routine returns, or comes to the head of a loop that is no
// smaller. There is no other way to start the loop again, and every loop inside it is smaller.
// BEAM has no video to be compared with, so the first one in a call says where the beam is, and
// the others must agree with it. A read of a device may be a wait, and lets them start afresh.
#include "assemble/testing/assumed.h"

#include <inttypes.h>

typedef struct OpenCall {
    const Assumption *given;
    uint64_t start;
    uint32_t depth; // while it is in progress
} OpenCall;

typedef struct OpenRun {
    const Assumption *given;
    uint32_t trips, depth;
} OpenRun;

typedef struct Assumed {
    // By ASSUME TRIPS: the rank of the nearest label before it that is jumped to, plus 1; or 0.
    uint32_t *loop_ranks;
    VECTOR(OpenCall) calls;
    VECTOR(OpenRun) runs;
    bool has_beam;
    uint64_t beam_reads;               // the count of device reads when the beam was fixed
    uint32_t beam_offset, beam_spread; // from the clock to its earliest position
} Assumed;

// The ASSUMEs of one byte are consecutive. Starts from NULL, and ends with it.
static const Assumption *next_at(const Rig *rig, uint32_t byte, const Assumption *given) {
    const Layout *layout = rig->layout;
    uint32_t index = given ? (uint32_t)(given - layout->assumptions.items) + 1
                           : layout->cells.items[byte].assumption - 1;
    return index < layout->assumptions.count &&
                   layout->assumptions.items[index].place == FIRST_CELL + byte
               ? &layout->assumptions.items[index]
               : NULL;
}

#define EACH_AT(given, rig, byte)                                                                  \
    for (const Assumption *given = next_at(rig, byte, NULL); given;                                \
         (given) = next_at(rig, byte, given))

void assumed_prepare(Rig *rig) {
    const Layout *layout = rig->layout;
    rig->assumed = NEW(layout->arena, Assumed);
    rig->assumed->loop_ranks = NEW_ARRAY(layout->arena, uint32_t, layout->assumptions.count);
    EACH (const Cell, cell, layout->cells) {
        if (cell->kind != CELL_OPCODE || !cell->reference ||
            !rig->processor->jumps((Cpu)cell->cpu, cell->value))
            continue;
        Reference label = layout->references[cell->reference];
        Place place = layout_resolve(layout, label);
        uint32_t rank = label.offset ? 0 : label.rank;
        if (place < FIRST_CELL)
            continue;
        EACH_AT(given, rig, place - FIRST_CELL) {
            uint32_t *nearest = &rig->assumed->loop_ranks[given - layout->assumptions.items];
            if (rank <= given->rank)
                *nearest = MAX(*nearest, rank + 1);
        }
    }
}

void assumed_begin_call(Rig *rig) {
    rig->assumed->calls.count = rig->assumed->runs.count = 0;
    rig->assumed->has_beam = false;
}

static void refute(Rig *rig, const Assumption *given, const char *fact) {
    Assembler *a = rig->a;
    if (!a->result->diagnostics.errors)
        diag_error(&a->result->diagnostics, a->round.sites.items[given->tag],
                   "this ASSUME is false: %s", fact);
}

static bool allows(const Assumption *given, uint64_t value) {
    return value >= given->low && value <= given->high;
}

static void check_value(Rig *rig, const Assumption *given, const char *name, unsigned value) {
    if (!allows(given, value))
        refute(rig, given, arena_printf(rig->a->arena, "%s is %u (&%X)", name, value, value));
}

static unsigned byte_named(Rig *rig, const Assumption *given, unsigned offset) {
    return *board_byte(&rig->board,
                       (given->about.address + (unsigned)given->about.offset + offset) %
                           ADDRESS_COUNT);
}

static void check_control(Rig *rig, const Assumption *given) {
    unsigned bits = rig->board.machine->family->control_bits;
    for (unsigned value = given->low; value <= given->high; value++)
        if (!((value ^ rig->board.acccon) & bits))
            return;
    refute(rig, given, arena_printf(rig->a->arena, "ACCCON is &%02X", rig->board.acccon));
}

// The built-in video goes where the source says that it is.
static void move_video(Rig *rig, const Assumption *given) {
    uint32_t position = given->low + (given->low + board_phase(&rig->board)) % 2;
    if (position > given->high)
        refute(rig, given, "a column is odd just when the phase is 1, and it is not so here");
    else if (!allows(given, board_beam(&rig->board, rig->board.clock)))
        board_set_beam(&rig->board, position);
}

static void check_beam(Rig *rig, const Assumption *given) {
    Assumed *all = rig->assumed;
    uint32_t line = machine_has_z80(rig->board.machine) ? CPC_LINE_NOPS : LINE_CYCLES,
             frame = line * FRAME_LINES;
    uint32_t now = (uint32_t)(rig->board.clock % frame), spread = given->high - given->low;
    uint32_t offset = (given->low + frame - now) % frame;
    uint32_t later = (offset + frame - all->beam_offset) % frame;
    bool is_fixed = all->has_beam && all->beam_reads == rig->call.device_reads;
    if (is_fixed && later > all->beam_spread && frame - later > spread) {
        uint32_t position = (all->beam_offset + now) % frame;
        refute(rig, given,
               arena_printf(rig->a->arena, "by the ASSUME BEAM before it, the beam is at %u:%u",
                            position / line, position % line));
    } else if (!is_fixed || spread < all->beam_spread) {
        all->has_beam = true;
        all->beam_reads = rig->call.device_reads;
        all->beam_offset = offset;
        all->beam_spread = spread;
    }
}

static void check_moment(Rig *rig, const Assumption *given) {
    switch (given->subject) {
    case ABOUT_REGISTER: {
        const char *name = rig->board.machine->family->isa->registers[given->reg].name;
        check_value(rig, given, name,
                    rig->processor->get(rig->cpu, (unsigned)rig_register_named(rig, name)));
        break;
    }
    case ABOUT_PHASE:
        if (rig->board.machine->phases > 1)
            check_value(rig, given, "the phase", board_phase(&rig->board));
        break;
    case ABOUT_DECIMAL:
        check_value(rig, given, "the decimal flag", rig->processor->state(rig->cpu).is_decimal);
        break;
    case ABOUT_BYTE: check_value(rig, given, "the byte", byte_named(rig, given, 0)); break;
    case ABOUT_POINTER:
        check_value(rig, given, "the pointer",
                    byte_named(rig, given, 0) | byte_named(rig, given, 1) << 8);
        break;
    case ABOUT_CONTROL: check_control(rig, given); break;
    case ABOUT_BEAM:
        check_beam(rig, given);
        if (rig->board.machine->shared_ram)
            move_video(rig, given);
        break;
    case ABOUT_MODE:
        if (rig->board.machine->shared_ram)
            rig->board.demand = rig->board.machine->shared_ram->demand_in(given->low);
        break;
    default: break;
    }
}

static uint32_t loop_bytes_at(const Rig *rig, uint32_t byte) {
    int32_t instruction = rig->facts[byte].instruction;
    if (instruction == NO_INSTRUCTION)
        return 0;
    const Context *context = &rig->referee->claims.entries[instruction]->context;
    return context->period.exists ? context->loop_bytes : 0;
}

static void end_run(Rig *rig, OpenRun *run) {
    if (run->trips < run->given->low)
        refute(rig, run->given,
               arena_printf(rig->a->arena, "the loop made only %u trip%s", run->trips,
                            plural(run->trips)));
    Assumed *all = rig->assumed;
    memmove(run, run + 1, (size_t)(&LAST(all->runs) - run) * sizeof *run);
    all->runs.count--;
}

// Ends the runs of the loops that an arrival at this byte shows to have been left.
static void end_runs(Rig *rig, uint32_t byte, uint32_t rank) {
    Assumed *all = rig->assumed;
    uint32_t depth = referee_depth(rig->referee), bytes = loop_bytes_at(rig, byte);
    for (uint32_t i = all->runs.count; i-- && all->runs.items[i].depth == depth;) {
        const Assumption *given = all->runs.items[i].given;
        uint32_t head = given->place - FIRST_CELL;
        if (head == byte ? rank + 1 < all->loop_ranks[given - rig->layout->assumptions.items]
                         : bytes && bytes >= loop_bytes_at(rig, head))
            end_run(rig, &all->runs.items[i]);
    }
}

static void count_trip(Rig *rig, const Assumption *given) {
    Assumed *all = rig->assumed;
    uint32_t depth = referee_depth(rig->referee);
    for (uint32_t i = all->runs.count; i-- && all->runs.items[i].depth == depth;) {
        if (all->runs.items[i].given != given)
            continue;
        if (++all->runs.items[i].trips > given->high)
            refute(rig, given,
                   arena_printf(rig->a->arena, "the loop is starting trip %u", given->high + 1));
        return;
    }
    PUSH(rig->a->arena, all->runs, (OpenRun){given, 1, depth});
}

void assumed_check_arrival(Rig *rig, uint32_t byte, uint32_t rank) {
    if (rig->assumed->runs.count)
        end_runs(rig, byte, rank);
    EACH_AT(given, rig, byte) {
        // One that stands just before its loop's label counts every arrival at that label.
        bool is_before_loop = !rig->assumed->loop_ranks[given - rig->layout->assumptions.items];
        if (given->subject == ABOUT_TRIPS && (given->rank >= rank || is_before_loop))
            count_trip(rig, given);
        else if (given->rank >= rank)
            check_moment(rig, given);
    }
}

uint32_t assumed_rank(const Rig *rig, const Step *step, uint32_t byte) {
    const Layout *layout = rig->layout;
    const Cell *to = &layout->cells.items[byte];
    const MarkedByte *from = rig->monitors.byte;
    // A return to the byte after a call runs on into it.
    if (step->transfer == TRANSFER_NONE || !to->assumption || rig->monitors.is_plain_return ||
        step->transfer == TRANSFER_STAND_IN)
        return 0;
    Reference label =
        layout->references[from ? layout->cells.items[from - rig->placement->bytes].reference : 0];
    // An LDIR that repeats passes none of its ASSUMEs again.
    if (!label.generation && step->next_address == step->address)
        return UINT32_MAX;
    if (!label.generation || label.address + (unsigned)label.offset != to->address)
        return to->label_rank;
    return label.offset ? 0 : label.rank;
}

// A target that is not in the source stands for anywhere outside it.
static bool is_target(const Rig *rig, const Assumption *given, unsigned address) {
    return given->low == address ||
           (!rig->layout->newest[given->low] &&
            !placement_byte(rig->placement, board_location(&rig->board, address)));
}

void assumed_check_departure(Rig *rig, uint32_t byte, const Step *step) {
    const Assumption *missed = NULL;
    bool is_hit = step->transfer == TRANSFER_NONE;
    EACH_AT(given, rig, byte) {
        if (given->subject == ABOUT_TARGET) {
            missed = given;
            is_hit = is_hit || is_target(rig, given, step->next_address);
        } else if (given->subject == ABOUT_CALL && step->transfer != TRANSFER_NONE &&
                   step->transfer != TRANSFER_RETURN) {
            PUSH(rig->a->arena, rig->assumed->calls,
                 (OpenCall){given, step->start, referee_depth(rig->referee)});
        }
    }
    if (missed && !is_hit)
        refute(rig, missed, arena_printf(rig->a->arena, "it goes to &%X", step->next_address));
}

void assumed_check_return(Rig *rig) {
    Assumed *all = rig->assumed;
    uint32_t depth = referee_depth(rig->referee);
    while (all->runs.count && LAST(all->runs).depth > depth)
        end_run(rig, &LAST(all->runs));
    for (; all->calls.count && LAST(all->calls).depth > depth; all->calls.count--) {
        uint64_t took = rig->board.clock - LAST(all->calls).start;
        if (!allows(LAST(all->calls).given, took))
            refute(rig, LAST(all->calls).given,
                   arena_printf(rig->a->arena, "the call took %" PRIu64 " cycles", took));
    }
}

int32_t assumed_phase(const Rig *rig, uint32_t byte, uint32_t rank) {
    EACH_AT(given, rig, byte)
    if (given->rank >= rank && (given->subject == ABOUT_PHASE ||
                                (given->subject == ABOUT_BEAM && rig->board.machine->shared_ram)))
        return (int32_t)given->low % 2;
    return NOT_GIVEN;
}

uint64_t assumed_end_of_call(const Rig *rig) {
    const Assumed *all = rig->assumed;
    return all->calls.count && LAST(all->calls).depth == referee_depth(rig->referee)
               ? LAST(all->calls).start + LAST(all->calls).given->high
               : 0;
}
