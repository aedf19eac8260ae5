// Takes parts out of a failing program for as long as it still fails in the same way: first each
// use of a rule with all that it nests, then each without that, and then single lines.
#include <string.h>

#include "trial.h"

typedef enum Cut { CUT_TREE, CUT_NODE, CUT_LINE, CUT_COUNT } Cut;

static bool is_within(const Draft *draft, uint32_t node, uint32_t ancestor) {
    while (node > ancestor)
        node = draft->parents[node];
    return node == ancestor;
}

// The trips of a loop that has lost a line might no longer be what its comments mark.
static bool is_pinned(const Draft *draft, const Line *line) {
    static const char *const frame[] = {"MACHINE", "ORG", "SAVE", "CLEAR", ".start"};
    for (size_t i = 0; i < COUNT_OF(frame); i++)
        if (starts_with(line->text, frame[i]))
            return true;
    EACH (const Line, other, draft->lines)
        if (other != line && other->node == line->node && starts_with(other->text, "ASSUME TRIPS"))
            return !starts_with(line->text, "ASSUME TRIPS");
    return !line->node && (!strcmp(line->text, "RTS") || !strcmp(line->text, "RET"));
}

// Returns whether anything was left out.
static bool cut(const Draft *draft, Cut kind, uint32_t which, Draft *smaller) {
    smaller->lines.count = 0;
    for (uint32_t i = 0; i < draft->lines.count; i++) {
        const Line *line = &draft->lines.items[i];
        bool is_cut = kind == CUT_TREE   ? is_within(draft, line->node, which)
                      : kind == CUT_NODE ? line->node == which
                                         : i == which && !is_pinned(draft, line);
        if (!is_cut)
            smaller->lines.items[smaller->lines.count++] = *line;
    }
    return smaller->lines.count < draft->lines.count;
}

// A cut that sends the program off into random memory would only confuse the reader.
static bool still_fails(const Bench *bench, const Draft *draft, uint32_t seed,
                        const Outcome *before) {
    Arena arena = {0};
    Draft copy = draft_copy(&arena, draft);
    Outcome now = trial_run(bench, &arena, &copy, seed, &(Statistics){0});
    arena_free(&arena);
    return now.fault == before->fault && (before->strays || !now.strays);
}

Draft trial_shrink(const Bench *bench, Arena *arena, const Draft *draft, uint32_t seed,
                   const Outcome *outcome) {
    Bench quiet = *bench;
    quiet.is_verbose = false;
    Draft best = draft_copy(arena, draft), spare = draft_copy(arena, draft);
    for (uint32_t before = UINT32_MAX; best.lines.count < before;) {
        before = best.lines.count;
        for (Cut kind = CUT_TREE; kind < CUT_COUNT; kind++) {
            uint32_t count = kind == CUT_LINE ? best.lines.count : best.node_count;
            for (uint32_t i = 1; i < count; i++) {
                if (!cut(&best, kind, kind == CUT_LINE ? count - i : i, &spare) ||
                    !still_fails(&quiet, &spare, seed, outcome))
                    continue;
                Draft larger = best;
                best = spare;
                spare = larger;
            }
        }
    }
    return best;
}
