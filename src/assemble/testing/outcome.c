#include "assemble/testing/outcome.h"

#include <inttypes.h>

#include "assemble/core/scope.h"
#include "assemble/testing/mishaps.h"
#include "assemble/testing/readouts.h"

enum { MOST_VARIABLES = 12, MOST_ROUTINES = 12 };

// Loop variables, macros' arguments and the test's own symbols: the innermost, outermost first.
static const char *variables_text(Assembler *a) {
    const Symbol *shown[MOST_VARIABLES];
    unsigned count = 0;
    for (uint32_t depth = scope_depth(a) + 1; depth--;)
        for (const Symbol *symbol = scope_at(a, depth)->transient; symbol && count < MOST_VARIABLES;
             symbol = symbol->sibling)
            if (value_is_known(symbol->value))
                shown[count++] = symbol;
    Buffer text = {.arena = a->arena};
    while (count--)
        buffer_printf(&text, "%s%s = %s", text.length ? ", " : ", with ", shown[count]->name->text,
                      value_text(a->arena, shown[count]->value));
    return buffer_text(&text);
}

static void explain(Assembler *a, Diagnostic *error) {
    const Rig *rig = a->rig;
    Site call = site_outside_library(rig->call.site);
    readouts_note(a, error);
    diag_note(error, "in TEST \"%s\"%s", rig->test.name, variables_text(a));
    if (call.frame && (call.frame != error->site.frame || call.offset != error->site.offset))
        diag_note(error, "%s the CALL at %s:%d", rig->call.has_returned ? "after" : "during",
                  call.frame->shown_name, site_line(call));
    mishap_note_history(rig, error);
}

void outcome_check(Assembler *a) {
    const Diagnostics *diagnostics = &a->result->diagnostics;
    if (diagnostics->errors && !a->pass.stopped) {
        Diagnostic **first = diagnostics->list.items;
        while ((*first)->severity != SEVERITY_ERROR)
            first++;
        explain(a, *first);
        a->pass.stopped = true;
    }
    a->rig->test.readouts.count = 0;
}

void outcome_report(Assembler *a, bool has_passed) {
    const TestState *test = &a->rig->test;
    Buffer *out = &a->result->test_report;
    buffer_printf(out, "%s %s\n", has_passed ? "passed" : "FAILED", test->name);
    if (!has_passed)
        return;
    for (uint32_t i = 0; i < MIN(test->called.count, MOST_ROUTINES); i++) {
        Measured took = test->called.items[i].took;
        buffer_printf(out, "       %s: %" PRIu64 " call%s, %s cycles\n", test->called.items[i].name,
                      took.runs, plural((long long)took.runs),
                      span_text(a->arena, (Span){took.min, took.max, true}));
    }
    if (test->called.count > MOST_ROUTINES)
        buffer_printf(out, "       and %u more routines\n", test->called.count - MOST_ROUTINES);
    if (!test->excused.text)
        return;
    buffer_printf(out, "       its runs go beyond the listing's counts, as it %s\n", test->excuse);
    buffer_printf(out, "       %s:%d: %s\n", test->excused.site.frame->shown_name,
                  site_line(test->excused.site), test->excused.text);
}
