#include "assemble/core/trace.h"

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"
#include "cpu/m6502/disassemble.h"
#include "cpu/z80/disassemble.h"

enum { LISTED_BYTES = 3, BYTES_WIDTH = 11 };

bool trace_is_verbose(const Assembler *a) {
    if (!a->pass.is_final || a->options->verbosity != VERBOSITY_FROM_SOURCE)
        return a->pass.is_final && a->options->verbosity == VERBOSITY_VERBOSE;
    const Symbol *symbol = a->verbose_name->binding;
    return symbol && symbol->value.kind == VALUE_NUMBER && symbol->value.number != 0;
}

static bool is_tracing(const Assembler *a) {
    return a->pass.is_final && a->options->wants_trace;
}

void trace_make_room(Assembler *a) {
    if (a->options->wants_trace)
        RESERVE(a->arena, a->result->trace, room_for(a->pass.entries_due));
}

static TraceEntry *add_entry(Assembler *a, TraceKind kind, uint32_t start) {
    a->pass.entries_due++;
    if (!is_tracing(a))
        return NULL;
    TraceEntry entry = {.kind = kind,
                        .site = site_at(a, a->statement->start),
                        .end = a->statement->end,
                        .address = start,
                        .length = a->pass.address - start};
    spend(a, sizeof entry / 4 + entry.length);
    PUSH(a->arena, a->result->trace, entry);
    return &LAST(a->result->trace);
}

static TraceEntry *add_bytes(Assembler *a, TraceKind kind, uint32_t start) {
    TraceEntry *entry = add_entry(a, kind, start);
    if (entry)
        entry->bytes =
            (const uint8_t *)arena_copy(a->arena, a->round.image->bytes + start, entry->length);
    return entry;
}

void trace_data(Assembler *a, uint32_t start) {
    add_bytes(a, TRACE_DATA, start);
}

// Starts a line of the -v listing, or returns NULL if there is none.
static Buffer *list_bytes(Assembler *a, uint32_t start, uint32_t most) {
    if (!trace_is_verbose(a))
        return NULL;
    Buffer *out = &a->result->printed;
    buffer_add_text(out, "     ");
    buffer_add_hex(out, start, start < MEMORY_SIZE ? 4 : 5);
    buffer_fill(out, ' ', most ? 3 : 0);
    for (uint32_t i = 0; i < MIN(most, a->pass.address - start); i++) {
        buffer_fill(out, ' ', i > 0);
        buffer_add_hex(out, a->round.image->bytes[start + i], 2);
    }
    spend(a, 30);
    return out;
}

static void pad_bytes(Buffer *out, uint32_t length) {
    buffer_fill(out, ' ', BYTES_WIDTH - (length ? length * 3 - 1 : 0));
}

static void list_named(Assembler *a, const char *format, const Name *name) {
    if (trace_is_verbose(a)) {
        buffer_printf(&a->result->printed, format, name->text);
        spend(a, 30 + name->length);
    }
}

void trace_label(Assembler *a, const Name *name) {
    TraceEntry *entry = add_entry(a, TRACE_LABEL, a->pass.address);
    if (entry) {
        entry->name = name->text;
        entry->depth = scope_depth(a);
    }
    list_named(a, ".%s\n", name);
}

void trace_remark(Assembler *a, const char *text) {
    TraceEntry *entry = add_entry(a, TRACE_REMARK, a->pass.address);
    if (entry)
        entry->remark = text;
}

uint32_t trace_call(Assembler *a, const Name *macro, bool is_built_in) {
    TraceEntry *entry = add_entry(a, TRACE_CALL, a->pass.address);
    if (macro)
        list_named(a, "Macro %s:\n", macro);
    if (!entry)
        return 0;
    entry->is_built_in = is_built_in;
    return a->result->trace.count;
}

static void measure_expansion(TraceEntry *call) {
    for (const TraceEntry *inner = call + 1; inner <= call + call->expansion;
         inner += 1 + inner->expansion) {
        if (inner->is_scattered ||
            (inner->length && inner->address != call->address + call->length)) {
            call->is_scattered = true;
            call->length = 0;
            return;
        }
        call->length += inner->length;
    }
}

void trace_return(Assembler *a, const Name *macro, uint32_t call) {
    if (macro)
        list_named(a, "End macro %s\n", macro);
    if (call) {
        TraceEntry *entry = &a->result->trace.items[call - 1];
        entry->expansion = a->result->trace.count - call;
        measure_expansion(entry);
    }
}

uint32_t trace_loop(Assembler *a) {
    if (!is_tracing(a))
        return 0;
    uint32_t here = a->result->trace.count;
    spend(a, sizeof(Unrolled) / 4);
    PUSH(a->arena, a->result->unrolled, (Unrolled){.first = here, .end = here});
    return a->result->unrolled.count;
}

void trace_trip(Assembler *a, uint32_t loop) {
    if (!loop)
        return;
    Unrolled *unrolled = &a->result->unrolled.items[loop - 1];
    unrolled->last = unrolled->end;
    unrolled->end = a->result->trace.count;
    if (!unrolled->trips++)
        unrolled->second = unrolled->end;
}

void trace_instruction(Assembler *a, uint32_t start, const Opcode *opcode, Mnemonic as_written) {
    uint32_t length = a->pass.address - start;
    if (!(a->options->wants_trace || trace_is_verbose(a)) || length != mode_info[opcode->mode].size)
        return;
    TraceEntry *entry = add_bytes(a, TRACE_INSTRUCTION, start);
    if (entry) {
        entry->opcode = opcode;
        entry->machine = a->pass.machine;
        entry->cpu = machine_cpu(a->pass.machine, a->pass.cpu);
    }
    Buffer *out = list_bytes(a, start, LISTED_BYTES);
    if (!out)
        return;
    pad_bytes(out, length);
    disassemble(out, opcode, as_written, a->round.image->bytes + start, start);
    buffer_add_byte(out, '\n');
}

void trace_z80_instruction(Assembler *a, uint32_t start, const Z80Form *form) {
    TraceEntry *entry = add_bytes(a, TRACE_INSTRUCTION, start);
    if (entry) {
        entry->z80_form = form;
        entry->machine = a->pass.machine;
        entry->cost =
            (Cost){.min = cpc_time(&form->cycles, 0).nops, .max = cpc_time_taken(form).nops};
        entry->context.phase = -1;
    }
    Buffer *out = list_bytes(a, start, Z80_LONGEST);
    if (!out)
        return;
    pad_bytes(out, form->size);
    buffer_fill(out, ' ', 3);
    z80_disassemble(out, form, a->round.image->bytes + start, start);
    buffer_add_byte(out, '\n');
}

void trace_number(Assembler *a, uint32_t start) {
    Buffer *out = list_bytes(a, start, 4);
    if (out)
        buffer_add_byte(out, '\n');
}

void trace_string(Assembler *a, uint32_t start) {
    uint32_t length = a->pass.address - start;
    Buffer *out = list_bytes(a, start, LISTED_BYTES);
    if (out)
        buffer_add_text(out, length > LISTED_BYTES ? " ...\n" : length ? " \n" : "\n");
}

void trace_binary_file(Assembler *a, uint32_t start, const char *name) {
    uint32_t length = a->pass.address - start;
    trace_data(a, start);
    Buffer *out = list_bytes(a, start, LISTED_BYTES);
    if (!out)
        return;
    if (length > LISTED_BYTES)
        buffer_add_text(out, " ... ");
    else
        pad_bytes(out, length);
    buffer_printf(out, "INCBIN \"%s\"\n", name);
}

void trace_fill(Assembler *a, uint32_t start) {
    add_entry(a, TRACE_FILL, start);
    Buffer *out = a->statement->kind == STMT_SKIP ? list_bytes(a, start, 0) : NULL;
    if (out)
        buffer_add_byte(out, '\n');
}
