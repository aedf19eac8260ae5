// BeebAsm's results rest on its having exactly two passes, so a round keeps both.
#include "assemble/rounds.h"

#include <math.h>
#include <stdlib.h>

#include "assemble/core/functions.h"
#include "assemble/core/host_files.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/redefinition.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"
#include "assemble/core/unknown_names.h"
#include "assemble/directives/pages.h"
#include "assemble/directives/settings.h"
#include "assemble/directives/shares.h"
#include "assemble/extensions.h"
#include "assemble/include.h"
#include "assemble/schedule/settle.h"
#include "assemble/schedule/words.h"
#include "assemble/tests.h"
#include "assemble/timing/answers.h"
#include "assemble/timing/figures.h"
#include "assemble/timing/frame_checks.h"
#include "assemble/timing/pads.h"
#include "assemble/timing/rom.h"
#include "assemble/watch.h"

enum { MOST_ROUNDS = 100 };

// A literal as in source, or 0x for hex, or a negative decimal.
static bool read_number(Assembler *a, const char *text, double *number) {
    bool negative = text[0] == '-';
    text += negative;
    if (text[0] == '0' && text_upper(text[1]) == 'X')
        text = arena_printf(a->arena, "&%s", text + 2);
    if (!*text || parse_number(text, strlen(text), number))
        return false;
    *number = negative ? -*number : *number;
    return true;
}

static void define_from_command_line(Assembler *a, Definition definition) {
    size_t length = name_length(definition.text);
    const char *rest = definition.text + length, *problem = NULL;
    Name *name = names_intern(&a->language.names, definition.text, length);
    Value value = value_number(-1);
    if (!length || (*rest != '=' && (*rest || definition.is_string)))
        problem = "expected a name, '=' and a value";
    else if (definition.is_string)
        value = value_string(a->arena, rest + 1, strlen(rest + 1), NULL);
    else if (*rest && !read_number(a, rest + 1, &value.number))
        problem = "the value is not a number; -S defines a string";
    else if (name->binding)
        redefinition_note_symbol(
            a, error_at(a, NULL, "-D %s: that name is already defined", definition.text),
            name->binding);
    if (problem)
        error_at(a, NULL, "-%c %s: %s", definition.is_string ? 'S' : 'D', definition.text, problem);
    else if (!name->binding)
        scope_define(a, name, value);
}

static void run_pass(Assembler *a, bool is_final) {
    static const struct {
        const char *name;
        double value;
        SymbolKind kind;
    } built_in[] = {{"PI", M_PI, SYMBOL_PLAIN},
                    {"TRUE", -1, SYMBOL_PLAIN},
                    {"FALSE", 0, SYMBOL_PLAIN},
                    {"P%", 0, SYMBOL_HERE},
                    {"CPU", 0, SYMBOL_CPU}};
    a->pass = (Pass){.is_final = is_final, .machine = machine_implied_by(CPU_6502)};
    if (a->options->machine)
        select_machine(a, a->options->machine);
    for (int c = 0; c < 256; c++)
        a->pass.character_map[c] = (uint8_t)c;
    random_seed(a, (uint32_t)a->start_time);
    memset(a->round.image->marks, 0, MEMORY_SIZE);
    scopes_start_pass(a);
    files_start_pass(a);
    for (size_t i = 0; i < COUNT_OF(built_in) && !is_final; i++) {
        Symbol *symbol = scope_define(a, names_get(&a->language.names, built_in[i].name),
                                      value_number(built_in[i].value));
        symbol->kind = (uint8_t)built_in[i].kind;
        symbol->is_built_in = true;
    }
    if (!is_final) {
        EACH (const Definition, definition, a->options->definitions)
            define_from_command_line(a, *definition);
        scopes_keep_as_given(a);
        a->pass.stopped = a->result->diagnostics.errors;
    }
    if (!a->pass.stopped)
        include_file(a, a->options->source, NULL);
    pages_end_pass(a);
    pads_end_pass(a);
    schedule_end_pass(a);
    rom_end_pass(a);
}

// The code is whole by now, so whatever the analysis finds wrong with it is a failed check.
static void answer_questions(Assembler *a) {
    Diagnostics *diagnostics = &a->result->diagnostics;
    uint32_t before = diagnostics->list.count;
    answers_find(a);
    schedules_settle(a);
    if (!a->round.unsettled.frame && !a->pass.stopped) {
        rom_check(a);
        frame_checks_run(a);
    }
    for (uint32_t i = before; i < diagnostics->list.count; i++)
        diag_mark_as_check(diagnostics->list.items[i]);
}

static void run_round(Assembler *a, int number) {
    Assembly *result = a->result;
    arena_free(a->arena);
    *result = (Assembly){
        .diagnostics.arena = a->arena, .printed.arena = a->arena, .progress.arena = a->arena};
    diag_turn_off(&result->diagnostics, a->options->warnings_off);
    a->round = (Round){.image = NEW(a->arena, Image), .number = number};
    PUSH(a->arena, a->round.references, (Reference){0});
    if (a->records)
        layout_init(&a->round.layout, a->arena);
    scopes_start_round(a);
    run_pass(a, false);
    if (a->pass.stopped)
        return;
    explain_early_uses(a);
    include_check_presumed_macros(a);
    if (a->round.skipped_code || a->pass.stopped)
        return;
    trace_make_room(a);
    record_make_room(a);
    run_pass(a, true);
    if (a->pass.stopped)
        return;
    // The analysis is the costly part of a round, so it waits until the shared values hold still.
    if (!shares_answer(a))
        return;
    result->lacks_answers =
        a->options->is_sketch &&
        (answers_are_wanted(a) || a->round.blocks.count || a->round.rom_blocks.count);
    if (result->lacks_answers)
        result->diagnostics = (Diagnostics){.arena = a->arena};
    else
        answer_questions(a);
}

void assemble(const AssemblyOptions *options, Arena *arena, Assembly *result) {
    const char *epoch = getenv("SOURCE_DATE_EPOCH");
    Assembler *a = NEW(arena, Assembler);
    a->options = options;
    a->lasting = a->language.names.arena = arena;
    a->arena = &result->arena;
    a->result = result;
    a->call_extension = extension_call;
    a->records = options->wants_costs;
    time_t now = options->start_time ? options->start_time : time(NULL);
    a->start_time = epoch ? (time_t)strtoll(epoch, NULL, 10) : now;
    a->work_limit = options->work_limit;
    a->is_watched = options->wants_index || options->cancel.is_wanted;
    a->verbose_name = names_get(&a->language.names, "VERBOSE");
    a->language.packs_instructions =
        !options->wants_trace && !a->is_watched && options->verbosity != VERBOSITY_VERBOSE;
    keywords_init(&a->language.keywords);
    encoder_init(&a->language.encoder);
    language_choose_cpu(&a->language, options->machine && machine_has_z80(options->machine));
    for (int round = 1;; round++) {
        run_round(a, round);
        if (a->round.wants_new_parse) {
            files_forget_parses(a);
            a->snippets = NULL;
            continue;
        }
        if (a->round.wants_record) {
            a->records = true;
            continue;
        }
        bool is_over = !a->round.unsettled.frame || a->pass.stopped || a->round.skipped_code;
        if (is_over && result->diagnostics.errors && !a->is_thorough &&
            a->work < a->work_limit / 4) {
            a->is_thorough = true;
            continue;
        }
        if (is_over)
            break;
        if (round >= MOST_ROUNDS) {
            result->diagnostics = (Diagnostics){.arena = a->arena};
            diag_error(
                &result->diagnostics, a->round.unsettled,
                "this does not settle: its size and a value that it uses keep changing each other");
            break;
        }
    }
    files_list_inputs(a);
    result->is_for_cpc = a->language.z80;
    watch_finish(a);
    result->is_whole =
        !a->pass.stopped && !a->round.skipped_code && diag_only_checks_failed(&result->diagnostics);
    if (!result->is_whole)
        return;
    bool saves_memory = false;
    EACH (const Save, save, result->saves)
        saves_memory = saves_memory || save->kind == SAVE_MEMORY;
    if (a->pass.emitted && !saves_memory && !result->diagnostics.errors)
        diag_warning(&result->diagnostics, WARN_NO_SAVE, (Site){0},
                     "the source has no SAVE, so its code is not written anywhere");
    if (options->wants_regions)
        image_list_regions(a);
    result->layout = options->wants_costs ? &a->round.layout : NULL;
    if (options->wants_costs)
        (options->is_sketch ? figures_sketch_trace : figures_describe_trace)(a);
    result->timing_steps = a->timing_steps;
    if (options->runs_tests && !result->diagnostics.errors)
        tests_run(a);
}
