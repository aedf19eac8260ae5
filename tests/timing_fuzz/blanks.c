// Each blank, and each comment that marks a loop, puts a *probe* on the instruction after it.
#include "blanks.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TARGETS = 8 };

typedef enum Topic {
    TOPIC_A,
    TOPIC_X,
    TOPIC_Y,
    TOPIC_B, // these two stand where X and Y do
    TOPIC_C,
    TOPIC_MODE,
    TOPIC_PHASE,
    TOPIC_BEAM,
    TOPIC_DECIMAL,
    TOPIC_ACCCON,
    TOPIC_TRIPS,
    TOPIC_CALL,
    TOPIC_BYTE,
    TOPIC_POINTER,
    TOPIC_TARGET,
} Topic;

typedef struct Blank {
    Topic subject;
    uint32_t line;
    const char *name;  // of a loop
    unsigned address;  // of a byte or pointer
    const char *label; // that follows it at the same address, or NULL
    bool is_seen, is_spoilt;
    uint32_t low, high;
    uint16_t targets[MOST_TARGETS];
    unsigned target_count;
    // Work in progress, outside a handler and inside one.
    uint32_t trips[2];
    uint64_t call_start[2];
    uint16_t call_stack[2]; // 0 unless a call is in progress
} Blank;

typedef enum ProbeKind { PROBE_VALUE, PROBE_TRIP, PROBE_LEFT } ProbeKind;

typedef struct Probe {
    ProbeKind kind;
    uint32_t blank, next;
} Probe;

static const char *const subject_names[] = {[TOPIC_A] = "A,",          [TOPIC_X] = "X,",
                                            [TOPIC_Y] = "Y,",          [TOPIC_B] = "B,",
                                            [TOPIC_C] = "C,",          [TOPIC_MODE] = "MODE,",
                                            [TOPIC_PHASE] = "PHASE,",  [TOPIC_BEAM] = "BEAM,",
                                            [TOPIC_DECIMAL] = "D,",    [TOPIC_ACCCON] = "ACCCON,",
                                            [TOPIC_TRIPS] = "TRIPS,",  [TOPIC_CALL] = "CALL,",
                                            [TOPIC_BYTE] = "BYTE,",    [TOPIC_POINTER] = "POINTER,",
                                            [TOPIC_TARGET] = "TARGET,"};

static bool is_blank(const char *text) {
    return starts_with(text, "ASSUME ") && strchr(text, '?');
}

static Topic subject_of(const char *text) {
    Topic subject = TOPIC_A;
    while (subject < TOPIC_TARGET && !starts_with(text + strlen("ASSUME "), subject_names[subject]))
        subject++;
    return subject;
}

static bool has_address(Topic subject) {
    return subject == TOPIC_BYTE || subject == TOPIC_POINTER;
}

// Any ASSUME would start the analysis, which this build does not need.
Draft blanks_leave_out(Arena *arena, const Draft *draft) {
    Draft bare = draft_copy(arena, draft);
    EACH (Line, line, bare.lines) {
        if (is_blank(line->text) && has_address(subject_of(line->text))) {
            const char *address = strchr(line->text, ',') + 1;
            line->text =
                arena_printf(arena, "PRINT %.*s", (int)(strrchr(address, ',') - address), address);
        } else if (starts_with(line->text, "ASSUME ")) {
            line->text = "";
        }
    }
    return bare;
}

// False if data comes first.
static bool add_probe(Blanks *blanks, const Draft *draft, uint32_t line, ProbeKind kind,
                      uint32_t blank) {
    const Program *program = blanks->program;
    uint32_t instruction = 0;
    while (instruction < program->instructions.count &&
           program->instructions.items[instruction].line < line)
        instruction++;
    if (instruction == program->instructions.count)
        return false;
    for (; line < program->instructions.items[instruction].line; line++) {
        const char *text = draft->lines.items[line].text;
        if (text[0] && !strchr(".\\", text[0]) && !starts_with(text, "ASSUME "))
            return false;
        if (text[0] == '.' && kind == PROBE_VALUE)
            blanks->blanks.items[blank].label = text + 1;
    }
    PUSH(blanks->arena, blanks->probes, (Probe){kind, blank, blanks->first_probe[instruction]});
    blanks->first_probe[instruction] = blanks->probes.count;
    return true;
}

static bool add_loop_probe(Blanks *blanks, const Draft *draft, ProbeKind kind, uint32_t blank) {
    const char *marker =
        arena_printf(blanks->arena, "\\ %s %s", kind == PROBE_TRIP ? "trip" : "left",
                     blanks->blanks.items[blank].name);
    for (uint32_t line = 0; line < draft->lines.count; line++)
        if (!strcmp(draft->lines.items[line].text, marker))
            return add_probe(blanks, draft, line, kind, blank);
    return false;
}

void blanks_prepare(Blanks *blanks, Arena *arena, const Draft *draft, const Program *program) {
    *blanks = (Blanks){.arena = arena, .draft = draft, .program = program};
    blanks->first_probe = NEW_ARRAY(arena, uint32_t, program->instructions.count);
    char *printed = program->assembly.printed.data;
    for (uint32_t line = 0; line < draft->lines.count; line++) {
        const char *text = draft->lines.items[line].text;
        if (!is_blank(text))
            continue;
        uint32_t index = blanks->blanks.count;
        PUSH(arena, blanks->blanks, (Blank){.subject = subject_of(text), .line = line});
        Blank *blank = &LAST(blanks->blanks);
        if (has_address(blank->subject))
            blank->address = (unsigned)strtoul(printed, &printed, 10) & 0xFFFF;
        if (blank->subject != TOPIC_TRIPS) {
            blank->is_spoilt = !add_probe(blanks, draft, line, PROBE_VALUE, index);
            continue;
        }
        blank->name = strchr(text, '?') + 2;
        blank->is_spoilt = !add_loop_probe(blanks, draft, PROBE_LEFT, index) ||
                           (!add_loop_probe(blanks, draft, PROBE_TRIP, index) &&
                            !add_probe(blanks, draft, line, PROBE_TRIP, index));
    }
}

void blanks_begin_run(Blanks *blanks, uint32_t first_beam) {
    blanks->first_beam = first_beam;
    blanks->beam = (BeamOffsets){0};
    blanks->jumped_to[0] = blanks->jumped_to[1] = NULL;
    blanks->was_in_interrupt = false;
    blanks->acccon = 0;
}

static void see(Blank *blank, uint32_t value) {
    blank->low = blank->is_seen ? MIN(blank->low, value) : value;
    blank->high = blank->is_seen ? MAX(blank->high, value) : value;
    blank->is_seen = true;
}

static void see_target(Blank *blank, uint16_t target) {
    for (unsigned i = 0; i < blank->target_count; i++)
        if (blank->targets[i] == target)
            return;
    blank->is_seen = true;
    if (blank->target_count == MOST_TARGETS)
        blank->is_spoilt = true;
    else
        blank->targets[blank->target_count++] = target;
}

// As it was before the step.
static unsigned byte_before(const Runner *runner, const Step *step, unsigned address) {
    for (const Touch *touch = step->touches; touch < step->touches + step->touch_count; touch++)
        if (touch->address == address)
            return touch->previous;
    return runner->board.memory[board_location(&runner->board, address & 0xFFFF)];
}

static void see_value(Blanks *blanks, Blank *blank, const Runner *runner, const Step *step) {
    switch (blank->subject) {
    case TOPIC_PHASE: see(blank, (uint32_t)(step->start % runner->board.machine->phases)); break;
    case TOPIC_DECIMAL: see(blank, step->before.is_decimal); break;
    case TOPIC_ACCCON: see(blank, blanks->acccon); break;
    case TOPIC_BYTE: see(blank, byte_before(runner, step, blank->address)); break;
    case TOPIC_POINTER:
        see(blank, byte_before(runner, step, blank->address) |
                       byte_before(runner, step, blank->address + 1) << 8);
        break;
    case TOPIC_TARGET: see_target(blank, step->next_address); break;
    case TOPIC_BEAM: {
        uint32_t *offset = &blanks->beam.by_entry[runner->entries_left];
        uint32_t frame = runner_frame(runner);
        blanks->has_lost_beam = blanks->has_lost_beam && *offset;
        if (!*offset)
            *offset = blanks->first_beam + frame - (uint32_t)(step->start % frame);
        see(blank, runner_beam(runner, &blanks->beam, step));
        blank->is_spoilt = blank->is_spoilt || blank->high >= frame || blanks->has_lost_beam;
        break;
    }
    case TOPIC_CALL:
        blank->is_spoilt = blank->is_spoilt || step->transfer != TRANSFER_CALL;
        blank->call_start[blanks->was_in_interrupt] = step->start - blanks->interrupted_time;
        blank->call_stack[blanks->was_in_interrupt] = step->before.stack;
        break;
    case TOPIC_MODE:
        see(blank, blanks->demand == DEMAND_EVERY_LINE   ? 2
                   : blanks->demand == DEMAND_TEXT_LINES ? 3
                                                         : 4);
        break;
    case TOPIC_B:
    case TOPIC_C: see(blank, runner->registers >> 8 * (blank->subject - TOPIC_Y) & 0xFF); break;
    default: see(blank, runner->registers >> 8 * (blank->subject - TOPIC_A) & 0xFF); break;
    }
}

static void run_probe(Blanks *blanks, const Probe *probe, const Runner *runner, const Step *step) {
    Blank *blank = &blanks->blanks.items[probe->blank];
    uint32_t *trips = &blank->trips[blanks->was_in_interrupt];
    const char *jumped_to = blanks->jumped_to[blanks->was_in_interrupt];
    if (probe->kind == PROBE_TRIP) {
        ++*trips;
    } else if (probe->kind == PROBE_LEFT) {
        blank->is_spoilt = blank->is_spoilt || !*trips;
        see(blank, *trips);
        *trips = 0;
    } else if (blank->label && blanks->has_skipped[blanks->was_in_interrupt]) {
        blank->is_spoilt = true;
    } else if (!blank->label || !jumped_to || strcmp(blank->label, jumped_to) != 0) {
        see_value(blanks, blank, runner, step);
    }
}

static void end_calls(Blanks *blanks, const Runner *runner, const Step *step) {
    EACH (Blank, blank, blanks->blanks) {
        bool level = blanks->was_in_interrupt;
        if (blank->call_stack[level] != step->after.stack)
            continue;
        see(blank,
            (uint32_t)(runner->board.clock - blanks->interrupted_time - blank->call_start[level]));
        blank->call_stack[level] = 0;
    }
}

// An ASSUME just before a label does not apply to a jump that names the label.
static const char *label_jumped_to(const Blanks *blanks, const Step *step, int32_t instruction) {
    if (instruction == NO_INSTRUCTION ||
        (step->transfer != TRANSFER_BRANCH && step->transfer != TRANSFER_JUMP))
        return NULL;
    const char *text =
        blanks->draft->lines.items[blanks->program->instructions.items[instruction].line].text;
    const char *gap = strrchr(text, strchr(text, ',') ? ',' : ' ');
    return gap && !strchr(text, ':') ? gap + 1 : NULL;
}

void blanks_observe(Blanks *blanks, const Runner *runner, const Step *step, int32_t instruction) {
    if (instruction != NO_INSTRUCTION)
        for (uint32_t next = blanks->first_probe[instruction]; next;
             next = blanks->probes.items[next - 1].next)
            run_probe(blanks, &blanks->probes.items[next - 1], runner, step);
    if (step->transfer == TRANSFER_RETURN || step->transfer == TRANSFER_STAND_IN)
        end_calls(blanks, runner, step);
    if (blanks->was_in_interrupt || step->transfer == TRANSFER_INTERRUPT)
        blanks->interrupted_time += runner->board.clock - step->start;
    if (step->transfer == TRANSFER_INTERRUPT) {
        blanks->has_lost_beam = blanks->beam.by_entry[runner->entries_left];
    } else {
        blanks->jumped_to[blanks->was_in_interrupt] = label_jumped_to(blanks, step, instruction);
        blanks->has_skipped[blanks->was_in_interrupt] =
            runner->monitors.is_return && !runner->monitors.is_plain_return;
    }
    blanks->was_in_interrupt = runner->monitors.open_interrupts;
    blanks->acccon = runner->board.acccon;
    blanks->demand = runner->board.demand;
}

// Nothing true can be said of a loop or a call that the run never finished.
void blanks_end_run(Blanks *blanks) {
    EACH (Blank, blank, blanks->blanks)
        if (blank->trips[0] || blank->trips[1] || blank->call_stack[0] || blank->call_stack[1])
            blank->is_spoilt = true;
}

// NULL unless exactly one instruction is there, with a label.
static const char *label_at(const Program *program, unsigned address) {
    unsigned count = 0;
    EACH (const Emitted, instruction, program->instructions)
        count += instruction->entry->address == address;
    EACH (const Label, label, program->assembly.labels)
        if (label->address == address && count == 1)
            return label->name;
    return NULL;
}

static const char *filled(const Blanks *blanks, const Blank *blank, const char *text) {
    if (!blank->is_seen || blank->is_spoilt)
        return "";
    Buffer out = {.arena = blanks->arena};
    buffer_add(&out, text, strcspn(text, "?"));
    if (blank->subject != TOPIC_TARGET)
        buffer_printf(&out, blank->low == blank->high ? "%u" : "%u, %u", blank->low, blank->high);
    for (unsigned i = 0; i < blank->target_count; i++) {
        const char *label = label_at(blanks->program, blank->targets[i]);
        if (!label)
            return "";
        buffer_printf(&out, "%s%s", i ? ", " : "", label);
    }
    return buffer_text(&out);
}

Draft blanks_fill(const Blanks *blanks, const Draft *draft) {
    Draft whole = draft_copy(blanks->arena, draft);
    EACH (const Blank, blank, blanks->blanks)
        whole.lines.items[blank->line].text =
            filled(blanks, blank, draft->lines.items[blank->line].text);
    return whole;
}
