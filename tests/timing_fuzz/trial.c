#include "trial.h"

#include <stdio.h>

#include "blanks.h"

enum { MOST_REPAIRS = 4, LONGEST_ROUTE = 2000 };
enum { STREAM_QUERIES = 1, STREAM_UNRELATED, STREAM_FIRST_RUN };

typedef struct Trial {
    const Bench *bench;
    Arena *arena;
    uint32_t seed;
    Statistics *statistics;
    Outcome outcome;

    // From the runs that fill in the blanks:
    Blanks blanks;
    Queries queries;
    BeamOffsets beams[RUNS];
    uint32_t first_beams[RUNS];
    bool has_unfinished_run;
    int32_t route[LONGEST_ROUTE];
    uint32_t route_length;
} Trial;

static bool make_run(const Trial *trial, const Program *program, uint32_t run, Observer *observe,
                     void *context) {
    Runner *runner = trial->bench->runner;
    runner->first_beam = trial->first_beams[run];
    return runner_run(runner, program, random_stream(trial->seed, STREAM_FIRST_RUN + run), observe,
                      context);
}

static const Diagnostic *first_error(const Program *program) {
    Diagnostic *const *each = program->assembly.diagnostics.list.items;
    while ((*each)->severity != SEVERITY_ERROR)
        each++;
    return *each;
}

static void tell_error(const Trial *trial, const Draft *draft, const Program *program) {
    const Diagnostic *error = first_error(program);
    if (trial->bench->is_verbose)
        printf("seed %u: %s: %s\n", trial->seed, buffer_text(&error->message),
               draft->lines.items[line_of(error->site)].text);
}

static bool build_bare(const Trial *trial, Draft *draft, Program *bare) {
    for (int repairs = 0;; repairs++) {
        Draft lines = blanks_leave_out(trial->arena, draft);
        if (program_build(bare, trial->arena, &lines, (AssemblyOptions){0}))
            return true;
        bool is_repaired =
            repairs < MOST_REPAIRS && draft_lengthen_branches(trial->arena, draft, &bare->assembly);
        if (!is_repaired)
            tell_error(trial, draft, bare);
        arena_free(&bare->assembly.arena);
        if (!is_repaired)
            return false;
    }
}

static bool rehearse_step(void *context, const Runner *runner, const Step *step,
                          int32_t instruction) {
    Trial *trial = context;
    blanks_observe(&trial->blanks, runner, step, instruction);
    trial->outcome.strays += !runner->monitors.byte && step->address < runner->first;
    if (instruction != NO_INSTRUCTION && trial->route_length < LONGEST_ROUTE &&
        !runner->monitors.open_interrupts)
        trial->route[trial->route_length++] = instruction;
    return true;
}

// Makes the runs once before there is any analysis, to fill in the blanks and to choose spans.
static Draft rehearse(Trial *trial, const Draft *draft, const Program *bare) {
    Random random = random_stream(trial->seed, STREAM_QUERIES);
    uint32_t first_beam = random_below(&random, FRAME_CYCLES),
             jitter = random_one_in(&random, 4) ? RUNS : 1;
    blanks_prepare(&trial->blanks, trial->arena, draft, bare);
    for (uint32_t run = 0; run < RUNS; run++) {
        trial->route_length = 0;
        // On an Electron, every other program is in one of the longer frames.
        trial->first_beams[run] =
            first_beam + trial->seed % 2 * FRAME_CYCLES + run % jitter * (trial->seed % 7);
        blanks_begin_run(&trial->blanks, first_beam + run % jitter);
        if (!make_run(trial, bare, run, rehearse_step, trial))
            trial->has_unfinished_run = true;
        blanks_end_run(&trial->blanks);
        trial->beams[run] = trial->blanks.beam;
        if (!trial->bench->asks_no_spans)
            queries_choose(&trial->queries, trial->route, trial->route_length, &random);
    }
    return blanks_fill(&trial->blanks, draft);
}

static bool analyse(const Trial *trial, const Draft *source, Program *program) {
    AssemblyOptions options = {.wants_costs = true,
                               .wants_marks = true,
                               .allowance_percent = trial->bench->allowance_percent};
    return program_build(program, trial->arena, source, options);
}

static bool go_until(void *last_step, const Runner *runner, const Step *step, int32_t instruction) {
    (void)step, (void)instruction;
    return !runner->monitors.breach.what && runner->steps < *(uint32_t *)last_step;
}

// An answer is held to the monitors of the analysis that gave it, so the run is made again.
static void recheck_query(Trial *trial, const Program *program, uint32_t run, Judge *judge) {
    Runner *runner = trial->bench->runner;
    Program marked = queries_mark(&trial->queries, trial->arena, program);
    uint32_t last_step = runner->steps;
    make_run(trial, &marked, run, go_until, &last_step);
    if (!runner->monitors.breach.what)
        return;
    judge->contradiction = (Contradiction){0};
    judge->referee->verdict = (Verdict){0};
}

// Returns whether a monitor fired.
static bool perform(Trial *trial, const Program *program) {
    Runner *runner = trial->bench->runner;
    Statistics *statistics = trial->statistics;
    bool has_breach = false;
    queries_answer(&trial->queries, program);
    Judge judge = judge_new(trial->arena, program, &trial->queries, runner);
    for (uint32_t run = 0; run < RUNS && !judge.contradiction.text; run++) {
        judge_begin_run(&judge, &trial->beams[run]);
        bool is_finished = make_run(trial, program, run, judge_observe, &judge);
        if (judge.referee->verdict.query)
            recheck_query(trial, program, run, &judge);
        const Breach *breach = &runner->monitors.breach;
        statistics->runs++;
        statistics->steps += runner->steps;
        statistics->unfinished += !is_finished && !breach->what;
        if (!breach->what)
            continue;
        has_breach = true;
        statistics->breaches[breach->standing]++;
        if (trial->bench->is_verbose)
            printf("seed %u: at &%X %s\n", trial->seed, breach->address, breach->what);
    }
    statistics->programs_with_breach += has_breach;
    judge_tally(&judge, statistics->tallies);
    Contradiction verdict = judge.contradiction;
    if (verdict.text)
        trial->outcome = (Outcome){(Fault)verdict.claim, verdict.text, verdict.line,
                                   trial->outcome.source, trial->outcome.strays};
    return has_breach;
}

// The ASSUMEs are true, so to refuse them is a fault, unless they were seen in a run that broke a
// standing assumption. The monitors need marks to tell that, so the program is built without them.
static void judge_refusal(Trial *trial, const Draft *draft, const Program *refused) {
    Blanks none;
    blanks_prepare(&none, trial->arena, draft, trial->blanks.program);
    Outcome refusal = {FAULT_REFUSED,
                       arena_printf(trial->arena, "a true source is refused: %s",
                                    buffer_text(&first_error(refused)->message)),
                       line_of(first_error(refused)->site), trial->outcome.source,
                       trial->outcome.strays};
    tell_error(trial, &trial->outcome.source, refused);
    trial->statistics->refused++;
    trial->outcome.source = blanks_fill(&none, draft);
    Program program;
    bool is_excused = analyse(trial, &trial->outcome.source, &program) &&
                      (perform(trial, &program) || trial->has_unfinished_run);
    if (!is_excused && trial->outcome.fault == NO_FAULT)
        trial->outcome = refusal;
    arena_free(&program.assembly.arena);
}

// The new code goes after the first line, which names the machine, or at the end.
static Draft with_unrelated_code(const Trial *trial, const Draft *source) {
    Random random = random_stream(trial->seed, STREAM_UNRELATED);
    Draft extra = grammar_write(&trial->bench->grammar, trial->arena, "unrelated", random),
          both = {0};
    uint32_t after = random_one_in(&random, 2) ? 0 : source->lines.count - 1;
    for (uint32_t i = 0; i < source->lines.count; i++) {
        PUSH(trial->arena, both.lines, source->lines.items[i]);
        for (uint32_t k = 0; i == after && k < extra.lines.count; k++)
            PUSH(trial->arena, both.lines, extra.lines.items[k]);
    }
    return both;
}

static void compare_with_more_code(Trial *trial, const Program *program) {
    Outcome *outcome = &trial->outcome;
    Draft larger = with_unrelated_code(trial, &outcome->source);
    Queries asked_again = trial->queries;
    Program other;
    if (analyse(trial, &larger, &other)) {
        queries_answer(&trial->queries, program);
        queries_answer(&asked_again, &other);
        outcome->text = claims_difference(trial->arena, &other, &asked_again, program,
                                          &trial->queries, &outcome->line);
    } else {
        outcome->text = arena_printf(trial->arena, "the source is refused: %s",
                                     buffer_text(&first_error(&other)->message));
        outcome->line = line_of(first_error(&other)->site);
    }
    outcome->fault = outcome->text ? FAULT_CHANGED : NO_FAULT;
    outcome->source = larger;
    arena_free(&other.assembly.arena);
}

Outcome trial_run(const Bench *bench, Arena *arena, Draft *draft, uint32_t seed,
                  Statistics *statistics) {
    Trial *trial = NEW(arena, Trial);
    trial->bench = bench;
    trial->arena = arena;
    trial->seed = seed;
    trial->statistics = statistics;
    trial->outcome = (Outcome){.fault = NO_FAULT, .source = *draft};
    Program bare, program;
    if (!build_bare(trial, draft, &bare)) {
        statistics->unassembled++;
        return trial->outcome;
    }
    statistics->programs++;
    statistics->lines += draft->lines.count;
    trial->outcome.source = rehearse(trial, draft, &bare);
    if (!analyse(trial, &trial->outcome.source, &program))
        judge_refusal(trial, draft, &program);
    else if (bench->adds_unrelated_code)
        compare_with_more_code(trial, &program);
    else
        perform(trial, &program);
    arena_free(&program.assembly.arena);
    arena_free(&bare.assembly.arena);
    return trial->outcome;
}
