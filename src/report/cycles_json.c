// The cycle counts for tools, with one entry on each line. docs/listing.md gives the fields.
#include "report/causes.h"
#include "report/figures.h"
#include "report/json.h"
#include "report/report.h"

static void add_site(Buffer *out, Site site) {
    buffer_add_text(out, "\"file\": ");
    json_add_string(out, site.frame->shown_name);
    json_add_number(out, ", \"line\": ", (unsigned)MAX(site_line(site), 0));
}

static void add_note(Buffer *out, Site site, const char *text) {
    buffer_add_byte(out, '{');
    if (site.frame) {
        add_site(out, site);
        buffer_add_text(out, ", ");
    }
    buffer_add_text(out, "\"text\": ");
    json_add_string(out, text);
    buffer_add_byte(out, '}');
}

static void add_bounds(Buffer *out, Span span) {
    json_add_number(out, "{\"min\": ", span.min);
    if (span.max == UNBOUNDED)
        buffer_add_text(out, ", \"max\": null");
    else
        json_add_number(out, ", \"max\": ", span.max);
}

static void add_doubt(Buffer *out, const TraceEntry *entry, const Doubt *doubt) {
    buffer_add_text(out, ", \"why\": ");
    add_note(out, note_site(&doubt->why, entry), doubt->why.text);
    if (!has_likely(doubt))
        return;
    buffer_add_text(out, ", \"likely\": ");
    add_bounds(out, doubt->likely);
    buffer_add_text(out, ", \"if\": [");
    for (uint32_t i = 0; i < doubt->if_count; i++) {
        buffer_add_text(out, i ? ", " : "");
        add_note(out, note_site(&doubt->ifs[i], entry), doubt->ifs[i].text);
    }
    buffer_add_text(out, "]}");
}

static void add_measurement(Buffer *out, const char *name, Measured measured) {
    buffer_printf(out, ", \"%s\": {\"runs\": ", name);
    add_count(out, measured.runs);
    if (measured.runs) {
        json_add_number(out, ", \"min\": ", measured.min);
        json_add_number(out, ", \"max\": ", measured.max);
        buffer_add_text(out, ", \"sum\": ");
        add_count(out, measured.sum);
    }
    buffer_add_byte(out, '}');
}

static void add_time(Buffer *out, const char *before, Span span, Measured measured,
                     const TraceEntry *entry, const Doubt *doubt) {
    if (!span.exists)
        return;
    buffer_add_text(out, before);
    add_bounds(out, span);
    if (doubt)
        add_doubt(out, entry, doubt);
    if (measured.runs)
        add_measurement(out, "measured", measured);
    buffer_add_byte(out, '}');
}

static void add_context(Buffer *out, const TraceEntry *entry) {
    const Context *context = &entry->context;
    Beam beam = context->beam;
    Profile profile = entry->profile ? *entry->profile : (Profile){0};
    if (entry->profile)
        add_measurement(out, "measured", profile.cost);
    if (profile.call.runs)
        add_measurement(out, "measured_call", profile.call);
    if (context->is_unreached)
        buffer_add_text(out, ", \"unreached\": true");
    if (context->starts_total)
        buffer_add_text(out, ", \"starts_total\": true");
    if (context->phase >= 0)
        json_add_number(out, ", \"phase\": ", (unsigned)context->phase);
    add_time(out, ", \"total\": ", context->total, profile.total, entry, entry->total_doubt);
    add_time(out, ", \"period\": ", context->period, profile.period, entry, entry->period_doubt);
    add_time(out, ", \"routine\": ", context->routine, profile.routine, entry,
             entry->routine_doubt);
    if (beam.kind != BEAM_POSITION && beam.kind != BEAM_COLUMN)
        return;
    json_add_number(out, ", \"beam\": {\"column\": ", beam.first % context->line_cycles);
    json_add_number(out, ", \"spread\": ", beam.spread);
    if (beam.kind == BEAM_POSITION) {
        json_add_number(out, ", \"line\": ", beam.first / context->line_cycles);
        json_add_number(out, ", \"last_line\": ", context->last_beam / context->line_cycles);
    }
    buffer_add_byte(out, '}');
}

static void add_entry(Buffer *out, const TraceEntry *entry) {
    json_add_number(out, "\n{\"address\": ", entry->address);
    buffer_add_text(out, ", \"bytes\": \"");
    for (uint32_t i = 0; entry->bytes && i < entry->length * 2; i++)
        buffer_add_byte(out, "0123456789abcdef"[entry->bytes[i / 2] >> (i % 2 ? 0 : 4) & 15]);
    buffer_add_text(out, "\", ");
    add_site(out, entry->site);
    json_add_number(out, ", \"min\": ", entry->cost.min);
    json_add_number(out, ", \"max\": ", entry->cost.max);
    if (entry->machine) {
        buffer_add_text(out, ", \"machine\": ");
        json_add_string(out, entry->machine->name);
    }
    buffer_add_text(out, ", \"causes\": [");
    for (unsigned bit = 0; bit < CAUSE_COUNT; bit++) {
        if (entry->cost.causes >> bit & 1) {
            buffer_add_text(out, entry->cost.causes & ((1U << bit) - 1) ? ", " : "");
            json_add_string(out, cause_names[bit].word);
        }
    }
    buffer_add_text(out, "], \"callers\": [");
    for (Site site = site_caller(entry->site); site.frame; site = site_caller(site)) {
        buffer_add_byte(out, '{');
        add_site(out, site);
        buffer_add_text(out, site.frame->caller ? "}, " : "}");
    }
    buffer_add_byte(out, ']');
    add_context(out, entry);
    buffer_add_byte(out, '}');
}

static void add_entries(Buffer *out, const Assembly *assembly, bool are_instructions) {
    const char *separator = "";
    EACH (const TraceEntry, entry, assembly->trace) {
        if (entry_runs(entry) && (entry->kind == TRACE_INSTRUCTION) == are_instructions) {
            buffer_add_text(out, separator);
            add_entry(out, entry);
            separator = ",";
        }
    }
}

static void add_failure(Buffer *out, const Diagnostics *diagnostics) {
    const char *separator = "\n";
    buffer_add_text(out, "\"failed\": true, \"errors\": [");
    EACH (Diagnostic *, each, diagnostics->list) {
        if ((*each)->severity == SEVERITY_ERROR) {
            buffer_add_text(out, separator);
            add_note(out, (*each)->site, buffer_text(&(*each)->message));
            separator = ",\n";
        }
    }
    buffer_add_text(out, "\n], ");
}

void report_cycles_json(const Assembly *assembly, Buffer *out) {
    buffer_add_text(out, "{\"format\": 1, ");
    if (assembly->diagnostics.errors)
        add_failure(out, &assembly->diagnostics);
    buffer_add_text(out, "\"instructions\": [");
    add_entries(out, assembly, true);
    buffer_add_text(out, "\n], \"data\": [");
    add_entries(out, assembly, false);
    buffer_add_text(out, "\n]}\n");
}
