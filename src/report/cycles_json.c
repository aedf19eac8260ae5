#include "report/causes.h"
#include "report/json.h"
#include "report/report.h"

static void add_site(Buffer *out, Site site) {
    buffer_add_text(out, "\"file\": ");
    json_add_string(out, site.frame->shown_name);
    json_add_number(out, ", \"line\": ", (unsigned)MAX(site_line(site), 0));
}

static void add_span(Buffer *out, const char *name, Span span) {
    if (!span.exists)
        return;
    buffer_printf(out, ", \"%s\": {\"min\": %u", name, span.min);
    if (span.max == UNBOUNDED)
        buffer_add_text(out, ", \"max\": null");
    else
        json_add_number(out, ", \"max\": ", span.max);
    buffer_add_byte(out, '}');
}

static void add_context(Buffer *out, const Context *context) {
    Beam beam = context->beam;
    if (context->phase >= 0)
        json_add_number(out, ", \"phase\": ", (unsigned)context->phase);
    add_span(out, "total", context->total);
    add_span(out, "period", context->period);
    add_span(out, "routine", context->routine);
    if (beam.kind != BEAM_POSITION && beam.kind != BEAM_COLUMN)
        return;
    json_add_number(out, ", \"beam\": {\"column\": ", beam.first % LINE_CYCLES);
    json_add_number(out, ", \"spread\": ", beam.spread);
    if (beam.kind == BEAM_POSITION) {
        json_add_number(out, ", \"line\": ", beam.first / LINE_CYCLES);
        json_add_number(out, ", \"last_line\": ", context->last_beam / LINE_CYCLES);
    }
    buffer_add_byte(out, '}');
}

static void add_instruction(Buffer *out, const TraceEntry *entry) {
    json_add_number(out, "\n{\"address\": ", entry->address);
    buffer_add_text(out, ", \"bytes\": \"");
    for (uint32_t i = 0; i < entry->length * 2; i++)
        buffer_add_byte(out, "0123456789abcdef"[entry->bytes[i / 2] >> (i % 2 ? 0 : 4) & 15]);
    buffer_add_text(out, "\", ");
    add_site(out, entry->site);
    json_add_number(out, ", \"min\": ", entry->cost.min);
    json_add_number(out, ", \"max\": ", entry->cost.max);
    buffer_add_text(out, ", \"machine\": ");
    json_add_string(out, entry->machine->name);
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
    add_context(out, &entry->context);
    buffer_add_byte(out, '}');
}

void report_cycles_json(const Assembly *assembly, Buffer *out) {
    const char *separator = "";
    buffer_add_text(out, "{\"format\": 1, \"instructions\": [");
    EACH (const TraceEntry, entry, assembly->trace) {
        if (entry->kind == TRACE_INSTRUCTION) {
            buffer_add_text(out, separator);
            add_instruction(out, entry);
            separator = ",";
        }
    }
    buffer_add_text(out, "\n]}\n");
}
