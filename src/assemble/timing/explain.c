#include "assemble/timing/explain.h"

#include "assemble/core/record.h"

enum { MOST_RUNS = 10 };

// For example "lines 3-5, 9-10".
static const char *path_lines(Assembler *a, Path path) {
    Buffer text = {.arena = a->arena};
    int runs = 0;
    for (uint32_t i = 0; i < path.count && runs < MOST_RUNS; runs++) {
        int first = site_line(site_outside_library(record_site(a, path.items[i].place))),
            last = first;
        for (i++; i < path.count; i++) {
            const Stride *before = &path.items[i - 1];
            int line = site_line(site_outside_library(record_site(a, path.items[i].place)));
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

static const char *reason_for(unsigned causes) {
    if (causes & CAUSE_CONTENDED)
        return "video may hold up the Electron's RAM here";
    if (causes & CAUSE_DISPUTED)
        return "emulators disagree on whether this address is slow";
    if (causes & CAUSE_PATCHED)
        return "the program patches this instruction; ASSUME BYTE can say with what";
    if (causes & CAUSE_CROSSING)
        return "this may or may not cross a page; align the data, or ASSUME a range for the index";
    if (causes & CAUSE_DECIMAL)
        return "the decimal flag may be set or clear here; use CLD or ASSUME D";
    return "this is stretched to 1 MHz from an unknown phase; ASSUME PHASE, or start after a slow "
           "access";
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
        diag_note_at(error, record_site(a, quick.place), "%u or %u cycles: %s", quick.cycles,
                     slower.cycles,
                     quick.taken != slower.taken ? "the paths part at this branch"
                     : causes                    ? reason_for(causes)
                                                 : "the time spent here varies");
        return;
    }
}

static void explain_beam(Assembler *a, const Asked *asked, Answer answer) {
    Diagnostics *all = &a->result->diagnostics;
    Span span = answer.span;
    if (span.exists)
        diag_error(all, asked->site,
                   "the beam is not at one position here: it is from %u:%u to %u:%u",
                   span.min / LINE_CYCLES, span.min % LINE_CYCLES, span.max / LINE_CYCLES,
                   span.max % LINE_CYCLES);
    else
        diag_note(diag_error(all, asked->site, "the beam's position is not known here"), "%s",
                  answer.obstacle == OBSTACLE_LIMIT
                      ? "the program is past the analysis's limit; use PAD_TO from a label"
                      : "every path must come from a RASTER_ENTER, VSYNC_NARROW or ASSUME BEAM, in "
                        "one time; in a loop use PAD_TO");
}

void explain_unanswerable(Assembler *a, const Asked *asked) {
    static const char *const obstacles[] = {
        [OBSTACLE_LOOP] = "nothing known ends this loop; put ASSUME TRIPS, low, high at its label",
        [OBSTACLE_CALL] =
            "this calls code outside the source; put ASSUME CALL, low, high before it",
        [OBSTACLE_JUMP] = "where this goes is not known; put ASSUME TARGET, label, ... before it",
        [OBSTACLE_RETURN] =
            "this returns to a caller that was not followed, and that may go on to the end",
        [OBSTACLE_LIMIT] = "the analysis reached its limit here; measure a shorter span",
    };
    Diagnostics *all = &a->result->diagnostics;
    const char *name = !asked->pad                          ? function_info[asked->function].name
                       : asked->question.kind == ASK_PERIOD ? "the loop's period"
                                                            : "the time up to this pad";
    Answer answer = analysis_answer(a->round.analysis, asked->question, !all->overflowed);
    Span span = answer.span;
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
        diag_note_at(error, record_site(a, answer.culprit), "%s", obstacles[answer.obstacle]);
    } else {
        Diagnostic *error =
            diag_error(all, asked->site, "%s is not one number: it is from %u to %u", name,
                       span.min, span.max);
        if (!error)
            return;
        diag_note(error, "fastest, %u cycles: %s", span.min, path_lines(a, answer.fastest));
        diag_note(error, "slowest, %u cycles: %s", span.max, path_lines(a, answer.slowest));
        note_parting(a, error, answer.fastest, answer.slowest);
    }
}

void explain_surprise(Assembler *a, const Asked *asked) {
    Answer answer = analysis_answer(a->round.analysis, asked->question, true);
    Path path = asked->function == FN_MINCYCLES ? answer.fastest : answer.slowest;
    for (unsigned cause = CAUSE_CROSSING; cause; cause >>= 1) {
        EACH (const Stride, stride, path) {
            if (!(stride->causes & cause))
                continue;
            diag_note_at(asked->failure, record_site(a, stride->place),
                         "this takes %u cycles, as %s", stride->cycles,
                         cause == CAUSE_STRETCH ? "it is stretched to 1 MHz"
                         : stride->taken
                             ? "the branch crosses a page; FITPAGE would keep the block in one"
                             : "its index crosses a page");
            return;
        }
    }
}
