// The lines that both texts start and end with are paired first. Between them the two are read side
// by side, and where they part, the nearest place where they agree again is looked for.
#include "lsp/line_map.h"

#include <string.h>

enum { FARTHEST_LOOK = 100 };

typedef struct Pairing {
    Source *older, *newer;
    LineMap map;
    uint32_t old_end, new_end; // the lines from these on are paired already
} Pairing;

static bool are_twins(const Pairing *pairing, uint32_t old_line, uint32_t new_line) {
    if (old_line >= pairing->old_end || new_line >= pairing->new_end)
        return false;
    Extent a = line_extent(pairing->older, old_line), b = line_extent(pairing->newer, new_line);
    return a.end - a.start == b.end - b.start &&
           !memcmp(pairing->older->text + a.start, pairing->newer->text + b.start, a.end - a.start);
}

static bool pair(Pairing *pairing, uint32_t old_line, uint32_t new_line) {
    if (!are_twins(pairing, old_line, new_line))
        return false;
    pairing->map.to_new[old_line] = new_line;
    pairing->map.to_old[new_line] = old_line;
    return true;
}

// It takes two lines in a row, as one alone is often the same by chance.
static bool catch_up(const Pairing *pairing, uint32_t *old_line, uint32_t *new_line) {
    for (uint32_t distance = 1; distance <= FARTHEST_LOOK; distance++) {
        for (uint32_t removed = 0; removed <= distance; removed++) {
            uint32_t a = *old_line + removed, b = *new_line + distance - removed;
            if (are_twins(pairing, a, b) && are_twins(pairing, a + 1, b + 1)) {
                *old_line = a;
                *new_line = b;
                return true;
            }
        }
    }
    return false;
}

static uint32_t *unpaired_lines(Arena *arena, uint32_t count) {
    return memset(NEW_ARRAY(arena, uint32_t, count), 0xFF, count * sizeof(uint32_t));
}

LineMap line_map_make(Arena *arena, Source *older, Source *newer) {
    uint32_t old_count = line_count(older), new_count = line_count(newer), first = 0;
    Pairing p = {older,
                 newer,
                 {unpaired_lines(arena, old_count), unpaired_lines(arena, new_count)},
                 old_count,
                 new_count};
    while (pair(&p, first, first))
        first++;
    while (MIN(p.old_end, p.new_end) > first && pair(&p, p.old_end - 1, p.new_end - 1)) {
        p.old_end--;
        p.new_end--;
    }
    for (uint32_t a = first, b = first; a < p.old_end && b < p.new_end;) {
        if (pair(&p, a, b) || p.old_end - a == p.new_end - b) {
            a++;
            b++;
        } else if (!catch_up(&p, &a, &b)) {
            break;
        }
    }
    return p.map;
}

static uint32_t count_unpaired(Source *source, const uint32_t *twins) {
    uint32_t count = 0, lines = line_count(source);
    for (uint32_t line = 0; line < lines; line++) {
        Extent extent = line_extent(source, line);
        count += twins[line] == NO_LINE &&
                 strspn(source->text + extent.start, " \t") < extent.end - extent.start;
    }
    return count;
}

uint32_t line_map_distance(Arena *arena, Source *older, Source *newer) {
    LineMap map = line_map_make(arena, older, newer);
    uint32_t removed = count_unpaired(older, map.to_new), added = count_unpaired(newer, map.to_old);
    return MAX(removed, added);
}
