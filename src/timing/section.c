// What BALANCE and INTERLEAVE need to know of the code that they rearrange.
#include "timing/paths/span.h"
#include "timing/results.h"

typedef struct Tally {
    Analysis *analysis;
    Section section;
    Time from_phase[MOST_PHASES];
    uint32_t ways_in;
} Tally;

static void note_way_in(void *context, Spot spot, Time time) {
    Tally *tally = context;
    Section *section = &tally->section;
    const Paths *paths = &tally->analysis->proved;
    Ray *const *rays = tally->analysis->beams.rays;
    Ray ray = rays && rays[spot.sheet] ? rays[spot.sheet][spot.node] : (Ray){.kind = BEAM_UNKNOWN};
    unsigned phase = paths_node(paths, spot)->phase;
    bool is_phase_known = phase < MOST_PHASES;
    if (is_phase_known)
        time_include(paths->lists, &tally->from_phase[phase], time);
    if (!tally->ways_in++) {
        section->first_phase = is_phase_known ? phase : 0;
        section->position = ray.first;
        section->has_one_phase = section->has_one_position = true;
    }
    section->has_one_phase &= phase == section->first_phase;
    section->has_one_position &=
        ray.kind == BEAM_POSITION && !ray.spread && !ray.later && ray.first == section->position;
}

Section analysis_section(Analysis *analysis, Place first, Place last) {
    Tally tally = {.analysis = analysis};
    for (int phase = 0; phase < MOST_PHASES; phase++)
        tally.from_phase[phase] = NO_TIME;
    Time time = span_of_region(&analysis->proved, first, last, note_way_in, &tally);
    tally.section.time = time_span(time);
    tally.section.is_stretched = time.is_stretched;
    for (int phase = 0; phase < MOST_PHASES; phase++)
        tally.section.from_phase[phase] = time_span(tally.from_phase[phase]);
    return tally.section;
}

Fetched analysis_fetch(Analysis *analysis, Place place) {
    Program *program = &analysis->solver.program;
    const Facts *facts = &analysis->solver.facts;
    Decoded decoded;
    if (!decode_assembled(program, place, &decoded))
        return (Fetched){0};
    Fetched fetched = {.instruction = decoded.instruction,
                       .has_patched_opcode = facts_of(facts, place)->is_written};
    for (int i = 1; i < decoded.instruction->size; i++)
        fetched.has_patched_operand |=
            facts_of(facts, layout_step(program->layout, place, i))->is_written;
    // After a prefix, a later byte is the opcode.
    fetched.has_patched_opcode |= decoded.instruction->prefix_size && fetched.has_patched_operand;
    if (decoded.instruction->control == CONTROL_BRANCH ||
        decoded.instruction->control == CONTROL_JUMP)
        fetched.target = program_address(program, decode_target(program, &decoded).place);
    return fetched;
}
