#include "report/figures.h"

#include <inttypes.h>
#include <string.h>

void add_span(Buffer *out, Span span) {
    if (!span.exists)
        return;
    buffer_add_decimal(out, span.min);
    if (span.max == span.min)
        return;
    buffer_add_byte(out, span.max == UNBOUNDED ? '+' : '-');
    if (span.max != UNBOUNDED)
        buffer_add_decimal(out, span.max);
}

void add_likely(Buffer *out, const Doubt *doubt) {
    if (has_likely(doubt)) {
        add_span(out, doubt->likely);
        buffer_add_byte(out, '?');
    }
}

void add_measured(Buffer *out, Measured measured) {
    add_span(out, (Span){measured.min, measured.max, measured.runs > 0});
}

void add_count(Buffer *out, uint64_t count) {
    buffer_printf(out, "%" PRIu64, count);
}

void add_address(Buffer *out, uint32_t address) {
    buffer_add_hex(out, address, address < MEMORY_SIZE ? 4 : 5);
}

void add_display_string(Buffer *out, const char *text) {
    source_add_display_text(out, text, strlen(text));
}

void add_place(Buffer *out, Site site) {
    add_display_string(out, site.frame->shown_name);
    buffer_add_byte(out, ':');
    buffer_add_decimal(out, (unsigned)MAX(site_line(site), 0));
}

void add_cycles(Buffer *out, const Figures *figures) {
    Span cycles = figures->cycles;
    if (figures->is_branch && cycles.max != cycles.min) {
        buffer_add_decimal(out, cycles.min);
        buffer_add_byte(out, '/');
        buffer_add_decimal(out, cycles.max);
    } else {
        add_span(out, cycles);
    }
}

void add_beam(Buffer *out, const Context *context) {
    Beam beam = context->beam;
    if (beam.kind == BEAM_POSITION) {
        buffer_add_decimal(out, beam.first / context->line_cycles);
        buffer_fill(out, '+', context->last_beam != beam.first);
    } else if (beam.kind == BEAM_COLUMN) {
        buffer_add_byte(out, '*');
    } else {
        return;
    }
    buffer_add_byte(out, ':');
    buffer_add_decimal(out, beam.first % context->line_cycles);
    if (beam.spread) {
        buffer_add_byte(out, '~');
        buffer_add_decimal(out, beam.spread);
    }
}

static bool may_jump_to(const TraceEntry *entry, uint32_t address) {
    const Opcode *opcode = entry->opcode;
    if (!opcode || (opcode->mnemonic != OP_JMP && !opcode_is_branch(opcode)))
        return false;
    if (entry->cost.causes & CAUSE_PATCHED)
        return true;
    if (opcode_is_branch(opcode))
        return (int)(entry->address + entry->length) + (int8_t)entry->bytes[entry->length - 1] ==
               (int)address;
    return opcode->mode != MODE_ABS ||
           (uint32_t)(entry->bytes[1] | entry->bytes[2] << 8) == address;
}

// A call includes its routine.
static Measured measured_of(const Profile *profile) {
    return profile->call.runs ? profile->call : profile->cost;
}

void gather_profile(Figures *figures, const TraceEntry *entry) {
    if (!entry->profile)
        return;
    if (!figures->is_profiled)
        figures->measured.runs = entry->profile->cost.runs;
    figures->is_profiled = true;
    figures->measured.sum += measured_of(entry->profile).sum;
}

// A folded call has the total of its last instruction, if every way to its end goes through that,
// and if the total does not start afresh on the way, where the reader could not see it.
static Figures folded_call_figures(const TraceEntry *call, Figures figures) {
    bool restarts = false, has_other_way_out = false, is_last_a_way_out = false;
    for (const TraceEntry *inner = call + 1; inner <= call + call->expansion; inner++) {
        if (!entry_runs(inner))
            continue;
        figures.causes |= inner->cost.causes;
        gather_profile(&figures, inner);
        restarts |= figures.first && inner->context.starts_total;
        if (!figures.first)
            figures.first = inner;
        if (figures.last && inner->context.is_unreached)
            continue;
        figures.last = inner;
        has_other_way_out |= is_last_a_way_out;
        is_last_a_way_out = may_jump_to(inner, call->address + call->length);
        has_other_way_out |= is_last_a_way_out && opcode_is_conditional(inner->opcode);
    }
    if (has_other_way_out || restarts)
        figures.last = NULL;
    return figures;
}

Figures figures_of(const TraceEntry *entry, bool is_folded) {
    Figures figures = {.address = entry->address, .length = entry->length};
    if (entry->kind == TRACE_CALL) {
        figures.cycles = entry->context.total;
        figures.cycles_doubt = entry->total_doubt;
        return is_folded ? folded_call_figures(entry, figures) : figures;
    }
    if (entry->kind != TRACE_LABEL)
        figures.bytes = entry->bytes;
    if (entry_runs(entry)) {
        figures.cycles = (Span){entry->cost.min, entry->cost.max, true};
        figures.is_branch = entry->z80_form ? entry->z80_form->taken.count
                                            : entry->opcode && opcode_is_conditional(entry->opcode);
        figures.causes = entry->cost.causes;
        figures.first = figures.last = entry;
    }
    if (entry->profile) {
        figures.is_profiled = true;
        figures.measured = measured_of(entry->profile);
        figures.measured.runs = entry->profile->cost.runs; // even those that did not return
    }
    return figures;
}
