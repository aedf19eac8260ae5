// A piece with a stretched access has a time for each phase that it may start in, but the analysis
// sees it only in the phases that it has now. The others are guessed, on the low side: if a plan
// relies on a guess, the next round measures it.
#include "assemble/schedule/measure.h"

#include "assemble/core/record.h"
#include "assemble/timing/advice.h"
#include "assemble/timing/explain.h"

static bool is_exact(Span span) {
    return span.exists && span.min == span.max;
}

static Section section_of(Assembler *a, const Block *block, const Piece *piece) {
    return analysis_section(a->round.analysis, block->atoms.items[piece->atom].first,
                            block->atoms.items[piece[1].atom - 1].end - 1);
}

// Whatever phase a stretched piece starts in, it ends in the same one.
static void guess_other_phases(Piece *piece, unsigned phases) {
    unsigned known = (unsigned)__builtin_ctz(piece->seen);
    for (unsigned phase = 0; phase < phases; phase++) {
        uint32_t longer = piece->cycles[known] + (known + phases - phase) % phases;
        if (!(piece->seen >> phase & 1))
            piece->cycles[phase] = longer > piece->plain + phases ? longer - phases : longer;
    }
}

static bool learn(Piece *piece, const Section *section, unsigned phases) {
    if (!section->is_stretched) {
        for (unsigned phase = 0; phase < phases; phase++)
            piece->cycles[phase] = section->time.min;
        return is_exact(section->time);
    }
    unsigned fresh = 0;
    for (unsigned phase = 0; phase < phases; phase++) {
        Span time = section->from_phase[phase];
        if (!time.exists)
            continue;
        if (!is_exact(time))
            return false;
        if (piece->seen >> phase & 1 && piece->cycles[phase] != time.min)
            piece->seen = 0; // it has moved across a page
        piece->cycles[phase] = time.min;
        fresh |= 1U << phase;
    }
    piece->seen |= (uint8_t)fresh;
    if (piece->seen)
        guess_other_phases(piece, phases);
    for (unsigned phase = 0; !piece->seen && phase < phases; phase++)
        piece->cycles[phase] = section->time.min;
    return section->time.max - section->time.min < phases;
}

static void report_inexact(Assembler *a, const Block *block, const Piece *piece, Span time) {
    const Atom *first = &block->atoms.items[piece->atom],
               *last = &block->atoms.items[piece[1].atom - 1];
    Diagnostic *error = diag_error(
        &a->result->diagnostics, first->site, "%s needs an exact time for %s, but that %s",
        block_word(block), first == last ? "this" : "the loop or branches that start here",
        time.max == UNBOUNDED ? "has no upper bound"
                              : arena_printf(a->arena, "is from %u to %u", time.min, time.max));
    if (time.max == UNBOUNDED) {
        Excuse excuse = {0};
        analysis_region(a->round.analysis, first->first, last->end - 1, &excuse);
        Note note = advice_on_excuse(a, &excuse);
        if (note.site.frame && note.text)
            diag_note_at(error, note.site, "%s", note.text);
        return;
    }
    for (Place place = first->first; place < last->end; place++) {
        Cost cost = analysis_describe(a->round.analysis, place).cost;
        const Instruction *instruction = analysis_fetch(a->round.analysis, place).instruction;
        if (cost.min != cost.max && instruction && instruction->control != CONTROL_BRANCH &&
            (cost.causes != CAUSE_STRETCH || first == last)) {
            diag_note_at(error, record_site(a, place), "%s", explain_causes(a, place, cost.causes));
            return;
        }
    }
    diag_note(error, "a loop needs a known count. Branches need a BALANCE round them, inside any "
                     "loop or routine, and labels for their targets");
}

bool measure_pieces(Assembler *a, const Block *block) {
    Schedule *schedule = block->schedule;
    for (Piece *piece = schedule->pieces.items; piece < &LAST(schedule->pieces); piece++) {
        Section section = section_of(a, block, piece);
        spend(a, 20);
        if (!section.time.exists)
            continue;
        if (piece->kind == PIECE_BRANCH) {
            piece->taken[piece->route] = section.time.max;
            section.time.max = section.time.min = piece->plain;
        }
        if (!learn(piece, &section, block->machine->phases)) {
            report_inexact(a, block, piece, section.time);
            return false;
        }
    }
    return true;
}

void measure_note_phase(Assembler *a, const Block *block, Diagnostic *error) {
    for (Place place = block->first_cell; place < block->end_cell; place++) {
        Cost cost = analysis_describe(a->round.analysis, place).cost;
        if (cost.min != cost.max && cost.causes & (CAUSE_STRETCH | CAUSE_MACHINES)) {
            diag_note_at(error, site_outside_library(record_site(a, place)), "%s",
                         explain_causes(a, place, cost.causes));
            return;
        }
    }
}
