#include "assemble/timing/explain.h"

#include <stdlib.h>

#include "assemble/core/record.h"
#include "assemble/timing/advice.h"
#include "timing/frame.h"

enum { MOST_RUNS = 10, MOST_HOPES = 5, MOST_SHARES = 6 };

// Generated code has no line.
static int line_of(Assembler *a, Place place) {
    Site site = record_site(a, place);
    return site.frame ? site_line(site_outside_library(site)) : 0;
}

// For example "lines 3-5, 9-10".
static const char *path_lines(Assembler *a, Path path) {
    Buffer text = {.arena = a->arena};
    int runs = 0;
    for (uint32_t i = 0; i < path.count && runs < MOST_RUNS; runs++) {
        int first = line_of(a, path.items[i].place), last = first;
        for (i++; i < path.count; i++) {
            const Stride *before = &path.items[i - 1];
            int line = line_of(a, path.items[i].place);
            if (line != last &&
                (before->taken || line < last || path.items[i].place - before->place > 3))
                break;
            last = line;
        }
        buffer_printf(&text, "%s%d", runs ? ", " : "lines ", first);
        if (last != first)
            buffer_printf(&text, "-%d", last);
    }
    buffer_add_text(&text, runs == MOST_RUNS ? ", ..." : "");
    return text.data;
}

static void add_note(Diagnostic *error, Note note) {
    if (note.site.frame)
        diag_note_at(error, note.site, "%s", note.text);
    else
        diag_note(error, "in generated code: %s", note.text);
    if (error)
        LAST(error->notes).fix = note.fix;
}

const char *explain_causes(Assembler *a, Place place, unsigned causes) {
    const char *index = analysis_store_form(a->round.analysis, place).index;
    if (causes & CAUSE_CONTENDED && !(causes & CAUSE_DISPUTED))
        return "video may hold up the Electron's RAM here; the wait is known only where the beam "
               "is, and the mode (ASSUME MODE)";
    if (causes & CAUSE_DISPUTED)
        return "emulators disagree on how slow this access is";
    if (causes & CAUSE_MACHINES)
        return "the B and the Master take different times over this instruction";
    if (causes & CAUSE_PATCHED)
        return "the program patches this instruction; put ASSUME BYTE, P% + 1, low, high before it";
    if (causes & CAUSE_CROSSING && index)
        return arena_printf(a->arena,
                            "this may or may not cross a page; align the data, or put ASSUME %s, "
                            "low, high before it",
                            index);
    if (causes & CAUSE_CROSSING)
        return "this may or may not cross a page";
    if (causes & CAUSE_DECIMAL)
        return "the decimal flag may be set or clear here; use CLD, or put ASSUME D, flag before "
               "it";
    return "this is stretched to 1 MHz from an unknown phase; start after a slow access, or put "
           "ASSUME PHASE, phase before it";
}

static void note_parting(Assembler *a, Diagnostic *error, Path fast, Path slow) {
    uint32_t same = 0;
    while (same < MIN(fast.count, slow.count) && fast.items[same].place == slow.items[same].place)
        same++;
    if (same && same < MAX(fast.count, slow.count)) {
        diag_note_at(error, record_site(a, fast.items[same - 1].place),
                     "the paths part at this branch or jump");
        return;
    }
    for (uint32_t i = 0; i < same; i++) {
        Stride quick = fast.items[i], slower = slow.items[i];
        if (quick.cycles == slower.cycles)
            continue;
        unsigned causes = quick.causes | slower.causes;
        const char *reason = quick.taken != slower.taken ? "the paths part at this branch"
                             : slower.is_trips
                                 ? "this loop's trips vary in number or in time; put ASSUME "
                                   "TRIPS, low, high at its label"
                             : causes ? explain_causes(a, quick.place, causes)
                                      : "the time spent here varies";
        add_note(error, advice_at(a, quick.place,
                                  arena_printf(a->arena, "%u or %u cycles: %s", quick.cycles,
                                               slower.cycles, reason)));
        return;
    }
}

Diagnostic *explain_lost_beam(Assembler *a, Site site) {
    Diagnostic *error =
        diag_error(&a->result->diagnostics, site, "the beam's position is not known here");
    diag_note(error,
              "every path must come from a RASTER_ENTER, VSYNC_NARROW or ASSUME BEAM, in one "
              "time; in a loop use PAD_TO");
    return error;
}

static void note_varying_code(Diagnostic *error, bool is_sure) {
    diag_note(error,
              "%s, and a pad has only one length; in a handler, RASTER_WAIT line, column waits "
              "for the beam after code of any length",
              is_sure ? "the code before this pad varies in length"
                      : "the code before this pad may vary in length");
}

static void explain_beam(Assembler *a, const Asked *asked, Answer answer) {
    Diagnostics *all = &a->result->diagnostics;
    unsigned line =
        a->pass.machine->family->line_cycles ? a->pass.machine->family->line_cycles : LINE_CYCLES;
    Span span = answer.span, column = frame_column(a->round.analysis, asked->question.from);
    Diagnostic *error = NULL;
    if (span.exists) {
        error = diag_error(all, asked->site,
                           "the beam is not at one position here: it is from %u:%u to %u:%u",
                           span.min / line, span.min % line, span.max / line, span.max % line);
    } else if (column.exists && column.min == column.max) {
        error = diag_error(
            all, asked->site,
            "the beam's position is not known here: its column is %u, on more than one line",
            column.min);
        if (asked->pad)
            diag_note(error, "in a loop use PAD_TO or PAD_LOOP");
        else
            diag_note(error, "BEAM(...) MOD %u needs only the column", line);
    } else if (column.exists && asked->wants_only_column) {
        error =
            diag_error(all, asked->site, "the beam is not in one column here: it is from %u to %u",
                       column.min, column.max % line);
    } else {
        error = explain_lost_beam(a, asked->site);
    }
    if (asked->pad && !a->language.z80)
        note_varying_code(error, span.exists || column.min < column.max);
}

static void note_hopes(Assembler *a, Diagnostic *error, const Excuse *excuse) {
    Span likely = excuse->likely;
    if (!likely.exists)
        return;
    diag_note(error, "it is likely to be %s, but that is not proved:",
              likely.min == likely.max
                  ? arena_printf(a->arena, "%u", likely.min)
                  : arena_printf(a->arena, "from %u to %u", likely.min, likely.max));
    for (uint32_t i = 0, shown = 0; i < excuse->hopes.count && shown < MOST_HOPES; i++) {
        uint32_t earlier = 0;
        while (excuse->hopes.items[earlier].place != excuse->hopes.items[i].place)
            earlier++;
        shown += earlier == i;
        if (earlier == i)
            add_note(error, advice_to_prove(a, excuse->hopes.items[i]));
    }
}

void explain_unanswerable(Assembler *a, const Asked *asked) {
    Diagnostics *all = &a->result->diagnostics;
    const char *name = !asked->pad                          ? function_info[asked->function].name
                       : asked->question.kind == ASK_PERIOD ? "the loop's period"
                                                            : "the time up to this pad";
    Answer answer = analysis_answer(a->round.analysis, asked->question, !all->overflowed);
    Span span = answer.span;
    bool is_after_code = asked->pad && asked->question.kind == ASK_SPAN && !a->language.z80;
    if (asked->question.kind == ASK_BEAM) {
        explain_beam(a, asked, answer);
    } else if (!span.exists) {
        diag_error(all, asked->site, "%s has no path: %s", name,
                   asked->question.kind == ASK_PERIOD
                       ? "the code at this label never comes back to it"
                       : "the code at the first address never reaches the second");
    } else if (span.max == UNBOUNDED) {
        Diagnostic *error = diag_error(all, asked->site, "%s has no upper bound; it is at least %u",
                                       name, span.min);
        if (answer.excuse.likely.exists)
            note_hopes(a, error, &answer.excuse);
        else if (error)
            add_note(error, advice_on_excuse(a, &answer.excuse));
        if (is_after_code)
            note_varying_code(error, false);
    } else {
        Diagnostic *error =
            diag_error(all, asked->site, "%s is not one number: it is from %u to %u", name,
                       span.min, span.max);
        if (!error)
            return;
        diag_note(error, "fastest, %u cycles: %s", span.min, path_lines(a, answer.fastest));
        diag_note(error, "slowest, %u cycles: %s", span.max, path_lines(a, answer.slowest));
        note_parting(a, error, answer.fastest, answer.slowest);
        note_hopes(a, error, &answer.excuse);
        if (is_after_code)
            note_varying_code(error, true);
    }
}

// The part of a path's time that one call, or the code after one label, takes.
typedef struct Share {
    Place place;
    uint64_t cycles;
    uint32_t visits;
    bool is_call;
} Share;

typedef VECTOR(Share) Shares;

static Share *share_for(Assembler *a, Shares *shares, Place place, bool is_call) {
    for (uint32_t i = shares->count; i--;)
        if (shares->items[i].place == place && shares->items[i].is_call == is_call)
            return &shares->items[i];
    PUSH(a->arena, *shares, (Share){.place = place, .is_call = is_call});
    return &LAST(*shares);
}

static Shares share_out(Assembler *a, const Stride *first, const Stride *end) {
    Shares shares = {0};
    unsigned depth = UINT32_MAX;
    for (const Stride *stride = first; stride < end; stride++)
        depth = MIN(depth, stride->depth);
    Place section = first->place, call = first->place;
    for (const Stride *stride = first; stride < end; stride++) {
        const Cell *cell = layout_cell(&a->round.layout, stride->place);
        bool is_own = stride->depth == depth,
             is_call = !is_own || (stride + 1 < end && stride[1].depth > depth);
        section = is_own && cell && cell->starts_total ? stride->place : section;
        call = is_own ? stride->place : call;
        Share *share = share_for(a, &shares, is_call ? call : section, is_call);
        share->cycles += stride->cycles;
        share->visits += is_own && stride->place == share->place;
        if (stride->is_trips)
            share->visits = UINT32_MAX / 2;
    }
    return shares;
}

static int largest_first(const void *left, const void *right) {
    const Share *a = left, *b = right;
    return a->cycles != b->cycles ? (a->cycles < b->cycles) - (a->cycles > b->cycles)
                                  : (a->place > b->place) - (a->place < b->place);
}

static void note_where_time_goes(Assembler *a, Diagnostic *failure, Path path, uint32_t total) {
    Shares shares = path.count ? share_out(a, path.items, path.items + path.count) : (Shares){0};
    if (shares.count < 2 || !total)
        return;
    qsort(shares.items, shares.count, sizeof(Share), largest_first);
    diag_note(failure, "where the %u cycles go, largest first:", total);
    for (const Share *share = shares.items; share < shares.items + MIN(shares.count, MOST_SHARES);
         share++) {
        const char *times = share->visits >= UINT32_MAX / 2 ? ", which loops"
                            : share->visits > 1
                                ? arena_printf(a->arena, ", %u times", share->visits)
                                : "";
        add_note(
            failure,
            advice_at(a, share->place,
                      arena_printf(a->arena, "%u (%u%%) in %s%s", (unsigned)share->cycles,
                                   (unsigned)((share->cycles * 100 + total / 2) / total),
                                   share->is_call ? "this call" : "the code from here", times)));
    }
}

static void note_extra_cycles(Assembler *a, Diagnostic *failure, Path path) {
    for (unsigned cause = CAUSE_CROSSING; cause; cause >>= 1) {
        EACH (const Stride, stride, path) {
            if (!(stride->causes & cause))
                continue;
            add_note(
                failure,
                advice_at(a, stride->place,
                          arena_printf(
                              a->arena, "this takes %u cycles, as %s", stride->cycles,
                              cause == CAUSE_STRETCH ? "it is stretched to 1 MHz"
                              : stride->taken
                                  ? "the branch crosses a page; FITPAGE would keep the block in one"
                                  : "its index crosses a page")));
            return;
        }
    }
}

void explain_surprise(Assembler *a, const Asked *asked, Diagnostic *failure) {
    if (!failure || asked->question.kind == ASK_BEAM)
        return;
    Answer answer = analysis_answer(a->round.analysis, asked->question, true);
    bool is_least = asked->function == FN_MINCYCLES;
    Path path = is_least ? answer.fastest : answer.slowest;
    note_where_time_goes(a, failure, path, is_least ? answer.span.min : answer.span.max);
    note_extra_cycles(a, failure, path);
    note_hopes(a, failure, &answer.excuse);
}

void explain_last_trip(Assembler *a, const Asked *asked) {
    diag_note(diag_warning(
                  &a->result->diagnostics, WARN_LAST_TRIP, asked->site,
                  "this span starts at a loop's label, so it measures only the loop's last trip"),
              "for the whole loop, start at a label on an earlier instruction");
}
