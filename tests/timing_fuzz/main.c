// The timing fuzzer. It writes random programs from everyday idioms, runs each on the built-in CPU,
// and holds every time that it measures against what the analysis claimed. A run outside a proved
// count, with no monitor having fired, is a fault.
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/heap.h"
#include "host.h"
#include "trial.h"

static const char usage[] =
    "usage: timing_fuzz [--seed N] [--count N] [OPTION...]\n"
    "  --family NAME  6502, insets, electron or z80 (6502)\n"
    "  --seed N       the first program (1)\n"
    "  --count N      how many programs (1000)\n"
    "  --allowance N  the analysis's allowances, as a percentage (100)\n"
    "  --unrelated    check instead that adding unrelated code changes no answer\n"
    "  --faults N     stop after that many faults (5)\n"
    "  --whole        do not shrink a program that fails\n"
    "  --print        print every program\n"
    "  --verbose      say why each run or program was set aside, and which were slow\n";

enum { HANG_SECONDS = 120 };
static const double SLOW_SECONDS = 0.05;

// The programs for one kind of machine.
typedef struct Kind {
    const char *name, *first_rule;
    const Host *host;
    const char *idioms[9]; // ending with NULL
    bool asks_no_spans;
} Kind;

#define IDIOMS_6502 "program", "loops", "memory", "code", "system", "breaches", "unrelated"
static const Kind kinds[] = {
    {"6502", "program", &acorn_host, {IDIOMS_6502}, false},
    {"insets", "insets_program", &acorn_host, {IDIOMS_6502, "insets"}, true},
    {"electron", "electron_program", &acorn_host, {IDIOMS_6502, "electron"}, false},
    {"z80", "z80_program", &cpc_host, {"z80"}, false},
};

typedef struct Settings {
    const Kind *kind;
    unsigned seed, count, most_faults;
    bool keeps_whole, prints;
} Settings;

static bool read_options(char **words, Settings *settings, Bench *bench) {
    const struct {
        const char *name;
        unsigned *number;
        bool *flag;
    } options[] = {
        {"--seed", &settings->seed, NULL},
        {"--count", &settings->count, NULL},
        {"--faults", &settings->most_faults, NULL},
        {"--allowance", &bench->allowance_percent, NULL},
        {"--unrelated", NULL, &bench->adds_unrelated_code},
        {"--verbose", NULL, &bench->is_verbose},
        {"--whole", NULL, &settings->keeps_whole},
        {"--print", NULL, &settings->prints},
    };
    for (; *words; words++) {
        size_t i = 0;
        if (!strcmp(*words, "--family") && words[1]) {
            words++;
            while (i < COUNT_OF(kinds) && strcmp(*words, kinds[i].name) != 0)
                i++;
            if (i == COUNT_OF(kinds))
                return false;
            settings->kind = &kinds[i];
            continue;
        }
        while (i < COUNT_OF(options) && strcmp(*words, options[i].name) != 0)
            i++;
        if (i == COUNT_OF(options) || (options[i].number && !words[1]))
            return false;
        if (options[i].flag) {
            *options[i].flag = true;
            continue;
        }
        char *end;
        *options[i].number = (unsigned)strtoul(*++words, &end, 10);
        if (*end || !*options[i].number)
            return false;
    }
    return !bench->adds_unrelated_code || settings->kind->host == &acorn_host;
}

static void print_fault(Arena *arena, const Bench *bench, uint32_t seed, Outcome outcome) {
    Line *line = &outcome.source.lines.items[outcome.line];
    printf("\\ FAULT with seed %u", seed);
    if (bench->allowance_percent)
        printf(" and allowance %u", bench->allowance_percent);
    printf(": at \"%s\" %s\n", line->text, outcome.text);
    line->text = arena_printf(arena, "%-28s\\ <-- here", line->text);
    puts(draft_text(arena, &outcome.source, true).data);
}

// A signal handler can be given nothing, and may not call printf.
static char last_words[64];

static void die_with_seed(int signal_number) {
    (void)signal_number;
    _exit(write(STDOUT_FILENO, last_words, strlen(last_words)) < 0 ? 2 : 1);
}

// Returns whether it found a fault.
static bool try_seed(const Bench *bench, const Settings *settings, uint32_t seed,
                     Statistics *statistics) {
    Arena arena = {0};
    Draft draft =
        grammar_write(&bench->grammar, &arena, settings->kind->first_rule, random_stream(seed, 0));
    if (settings->prints)
        printf("\\ Seed %u, before its blanks are filled in\n%s\n", seed,
               draft_text(&arena, &draft, true).data);
    fflush(stdout);
    snprintf(last_words, sizeof last_words, "\\ FAULT with seed %u: a crash or a hang\n", seed);
    alarm(HANG_SECONDS);
    clock_t started = clock();
    Outcome outcome = trial_run(bench, &arena, &draft, seed, statistics);
    double seconds = (double)(clock() - started) / CLOCKS_PER_SEC;
    if (bench->is_verbose && seconds > SLOW_SECONDS)
        printf("\\ Seed %u took %.2f s\n", seed, seconds);
    alarm(0);
    if (outcome.fault != NO_FAULT && !settings->keeps_whole) {
        draft = trial_shrink(bench, &arena, &draft, seed, &outcome);
        outcome = trial_run(bench, &arena, &draft, seed, &(Statistics){0});
    }
    if (outcome.fault != NO_FAULT)
        print_fault(&arena, bench, seed, outcome);
    arena_free(&arena);
    return outcome.fault != NO_FAULT;
}

static double percent(uint64_t part, uint64_t whole) {
    return whole ? 100.0 * (double)part / (double)whole : 0;
}

static void print_runs(const Statistics *s) {
    printf("%" PRIu64 " runs of %" PRIu64 " steps on average; %.1f%% were cut short\n", s->runs,
           s->steps / s->runs, percent(s->unfinished, s->runs));
    printf("a monitor fired in %.1f%% of the programs. Of the runs:",
           percent(s->programs_with_breach, s->programs));
    for (size_t i = 0; i < STANDING_COUNT; i++)
        printf("%s %s %.2f%%", i ? "," : "", standing_names[i], percent(s->breaches[i], s->runs));
    printf("\n%-8s %10s %7s %7s %9s %13s\n", "claim", "measured", "finite", "exact", "likely",
           "contradicted");
    for (size_t i = 0; i < CLAIM_COUNT; i++) {
        const Tally *tally = &s->tallies[i];
        printf("%-8s %10" PRIu64 " %6.1f%% %6.1f%% %9" PRIu64 " %13" PRIu64 "\n", claim_names[i],
               tally->measured, percent(tally->finite, tally->measured),
               percent(tally->exact, tally->measured), tally->likely, tally->likely_contradicted);
    }
}

int main(int count, char **words) {
    Settings settings = {.kind = kinds, .seed = 1, .count = 1000, .most_faults = 5};
    Bench bench = {0};
    if (!count || !read_options(words + 1, &settings, &bench)) {
        fputs(usage, stderr);
        return 2;
    }
    signal(SIGSEGV, die_with_seed);
    signal(SIGABRT, die_with_seed);
    signal(SIGALRM, die_with_seed);
    heap_prepare();
    Arena arena = {0};
    for (const char *const *file = settings.kind->idioms; *file; file++)
        grammar_add(&bench.grammar, &arena,
                    read_part(&arena, arena_printf(&arena, "idioms/%s.txt", *file)).data);
    bench.asks_no_spans = settings.kind->asks_no_spans;
    bench.runner = runner_new(&arena, settings.kind->host);

    Statistics s = {0};
    unsigned faults = 0, tried = 0;
    for (; tried < settings.count && faults < settings.most_faults; tried++)
        faults += try_seed(&bench, &settings, settings.seed + tried, &s);
    printf("%u fault%s in %" PRIu64 " programs of %" PRIu64 " lines on average, at %.2f ms each; "
           "%" PRIu64 " more did not assemble, and %" PRIu64 " lost their ASSUMEs\n",
           faults, plural(faults), s.programs, s.lines / MAX(s.programs, 1),
           1000.0 * (double)clock() / CLOCKS_PER_SEC / tried, s.unassembled, s.refused);
    if (s.runs)
        print_runs(&s);
    runner_free(bench.runner);
    arena_free(&arena);
    // Programs that stopped assembling, or stopped running, would show no fault.
    return faults || s.unassembled > tried / 10 + 1 ||
           (s.runs && s.tallies[CLAIM_COST].measured < s.programs);
}
