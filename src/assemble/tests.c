// A test runs when the rounds are over, so nothing that it does can reach the program. Its scopes
// are opened again as they were in pass 2, and its statements are executed once, with the rig set.
#include "assemble/tests.h"

#include "assemble/core/functions.h"
#include "assemble/execute.h"
#include "assemble/testing/assumed.h"
#include "assemble/testing/blocks.h"
#include "assemble/testing/outcome.h"

enum { TEST_SEED = 1, TEST_WORK = 20000 };

// A failed test leaves the program whole, so its errors count as failed checks.
static void add_messages(Diagnostics *all, const Diagnostics *own) {
    EACH (Diagnostic *, each, own->list) {
        const char *text = buffer_text(&(*each)->message);
        Diagnostic *copy = (*each)->severity == SEVERITY_ERROR
                               ? diag_error(all, (*each)->site, "%s", text)
                               : diag_warning(all, (*each)->warning, (*each)->site, "%s", text);
        if (copy)
            copy->notes = (*each)->notes;
        diag_mark_as_check(copy);
    }
}

static void execute_block(Assembler *a, const TestBlock *block) {
    Reading body = block->body;
    a->pass.stopped = false;
    a->pass.address = block->address;
    a->pass.machine = block->machine;
    random_seed(a, TEST_SEED);
    a->reading = &body;
    scopes_reopen(a, block->scopes);
    bool has_opened = scope_open(a, SCOPE_BRACES, block->statement, NULL);
    a->reading = NULL;
    if (has_opened)
        execute_reading(a, &body, NULL);
    scopes_close_all(a);
}

// Each test has messages of its own, since a second one about the same line would be dropped.
static bool passes(Assembler *a, const TestBlock *block) {
    Diagnostics *diagnostics = &a->result->diagnostics, before = *diagnostics;
    uint32_t references = a->round.references.count;
    *diagnostics = (Diagnostics){.arena = a->arena, .off = before.off};
    rig_begin_test(a->rig, block->name, block->machine, block->generation);
    spend(a, TEST_WORK);
    execute_block(a, block);
    a->round.references.count = references;
    bool has_passed = !diagnostics->errors;
    outcome_report(a, has_passed);
    add_messages(&before, diagnostics);
    *diagnostics = before;
    return has_passed;
}

// Labels that a test adds to may move the vector, so the layout keeps a copy.
static void keep_references(Assembler *a) {
    size_t size = a->round.references.count * sizeof(Reference);
    a->round.layout.references =
        memcpy(arena_alloc(a->arena, size), a->round.references.items, size);
}

void tests_run(Assembler *a) {
    if (!a->round.tests.count) {
        diag_warning(&a->result->diagnostics, WARN_IGNORED_OPTION, (Site){0},
                     "--test is ignored, as the source has no TEST");
        return;
    }
    const AssemblyOptions *given = a->options;
    AssemblyOptions untraced = *given;
    untraced.wants_trace = untraced.wants_label_paths = untraced.wants_index = false;
    untraced.verbosity = VERBOSITY_QUIET;
    a->options = &untraced;
    a->guesses = NULL;
    a->work = 0;
    a->result->test_report.arena = a->arena;
    keep_references(a);
    a->rig = rig_new(a);
    assumed_prepare(a->rig);
    uint32_t passed = 0, count = a->round.tests.count;
    for (uint32_t i = 0; i < count && a->work <= a->work_limit; i++)
        passed += passes(a, &a->round.tests.items[i]);
    buffer_printf(&a->result->test_report, "%u of %u test%s passed\n", passed, count,
                  plural(count));
    if (passed < count && !a->result->diagnostics.errors)
        diag_mark_as_check(diag_error(&a->result->diagnostics, a->round.tests.items[passed].site,
                                      "the tests are past the limit on work; raise that with "
                                      "--work-limit"));
    rig_publish_profile(a->rig);
    a->options = given;
    a->pass.stopped = false;
}
