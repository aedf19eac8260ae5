#include "assemble/timing/advice.h"

#include "assemble/core/record.h"

// NOLINTBEGIN(bugprone-suspicious-missing-comma): each text has its own designator
static const char *const obstacles[] = {
    [OBSTACLE_LOOP] = "nothing known ends this loop; put ASSUME TRIPS, low, high at its label",
    [OBSTACLE_CALL] = "this calls code outside the source; put ASSUME CALL, low, high before it",
    [OBSTACLE_LEAVES] = "this goes on into code outside the source; put ASSUME CALL, low, high "
                        "before the call that leads here",
    [OBSTACLE_JUMP] = "where this goes is not known; put ASSUME TARGET, label, ... before it",
    [OBSTACLE_OPCODE] =
        "this opcode is patched with an unknown value; put ASSUME BYTE, P%, low, high before it",
    [OBSTACLE_DATA] =
        "this may run on into data; if it never does, put ASSUME TARGET, label before it",
    [OBSTACLE_RETURN] = "this routine returns to a caller that is not known, which may go on to "
                        "the end; put ASSUME TARGET before the jump that comes here",
    [OBSTACLE_RESTART] =
        "the program starts again here, with a new stack; measure from here instead",
    [OBSTACLE_RECURSION] = "this call is recursive; put ASSUME CALL, low, high before it",
    [OBSTACLE_ENDLESS] = "this call never returns",
    [OBSTACLE_WAIT] = "this waits for an interrupt; measure from after it",
    [OBSTACLE_LIMIT] = "this is too long or too deeply nested to count; measure a shorter span",
};
// NOLINTEND(bugprone-suspicious-missing-comma)

static bool drop_ending(const char *text, size_t *length, const char *ending) {
    size_t size = strlen(ending);
    bool has_it = *length > size && !strncmp(text + *length - size, ending, size);
    *length -= has_it ? size : 0;
    return has_it;
}

Note advice_at(Assembler *a, Place place, const char *text) {
    Note note = {.site = record_site(a, place), .text = text};
    const char *order = a->options->wants_index ? strstr(text, "put ASSUME ") : NULL;
    if (!order)
        return note;
    const char *statement = order + strlen("put ");
    size_t length = strlen(statement);
    bool follows_label = drop_ending(statement, &length, " at its label");
    if (follows_label || drop_ending(statement, &length, " before it")) {
        drop_ending(statement, &length, ", ...");
        note.fix = (Fix){arena_copy(a->arena, statement, length), note.site, follows_label};
    }
    return note;
}

// Where a jump goes, if its operand is a label.
static Site target_site(const Assembler *a, Place jump) {
    const Layout *layout = &a->round.layout;
    const Cell *cell = layout_cell(layout, jump);
    return cell && cell->reference
               ? record_site(a, layout_resolve(layout, layout->references[cell->reference]))
               : (Site){0};
}

static const char *how_to_aim(Assembler *a, Place store) {
    StoreForm form = analysis_store_form(a->round.analysis, store);
    if (form.is_call)
        return "ASSUME BYTE can say what that holds where it is used";
    if (form.pair)
        return arena_printf(a->arena, "put ASSUME %s, low, high before it", form.pair);
    if (form.has_pointer)
        return arena_printf(a->arena, "put ASSUME POINTER, &%02X, low, high before it",
                            form.operand);
    if (form.index && !form.is_patched)
        return arena_printf(a->arena, "put ASSUME %s, low, high before it", form.index);
    return "put ASSUME POINTER, P% + 1, low, high before it";
}

Note advice_on_hope(Assembler *a, Hope hope) {
    const char *text = "this does not run on into data";
    const char *subject = hope.kind > HOPE_HANDLER_MISSES                              ? NULL
                          : analysis_store_form(a->round.analysis, hope.place).is_call ? "call"
                                                                                       : "store";
    switch ((HopeKind)hope.kind) {
    case HOPE_STORE_MISSES:
    case HOPE_HANDLER_MISSES:
        text = arena_printf(a->arena, "this %s%s does not change &%02X", subject,
                            hope.kind == HOPE_HANDLER_MISSES ? ", in an interrupt handler," : "",
                            hope.address);
        break;
    case HOPE_SYSTEM_MISSES:
        text = arena_printf(a->arena, "the MOS's interrupts do not change &%02X after this",
                            hope.address);
        break;
    case HOPE_TARGETS: text = "this goes only to the labels that the source has for it"; break;
    case HOPE_AVOIDS_DATA: break;
    }
    return advice_at(a, hope.place, text);
}

Note advice_to_prove(Assembler *a, Hope hope) {
    const char *text = obstacles[hope.kind == HOPE_TARGETS ? OBSTACLE_JUMP : OBSTACLE_DATA];
    if (hope.kind <= HOPE_HANDLER_MISSES)
        text = arena_printf(a->arena, "this %s%s may change &%02X, which the count depends on; %s",
                            analysis_store_form(a->round.analysis, hope.place).is_call ? "call"
                                                                                       : "store",
                            hope.kind == HOPE_HANDLER_MISSES ? ", in an interrupt handler," : "",
                            hope.address, how_to_aim(a, hope.place));
    else if (hope.kind == HOPE_SYSTEM_MISSES)
        text = arena_printf(a->arena,
                            "the MOS's interrupts may change &%02X, which the count depends on; "
                            "put SEI before this",
                            hope.address);
    return advice_at(a, hope.place, text);
}

Note advice_on_excuse(Assembler *a, const Excuse *excuse) {
    // A loop that a store has robbed of its counter needs no ASSUME TRIPS.
    EACH (const Hope, hope, excuse->hopes)
        if (hope->kind <= HOPE_SYSTEM_MISSES &&
            (excuse->obstacle == OBSTACLE_LOOP || excuse->obstacle == OBSTACLE_OPCODE))
            return advice_to_prove(a, *hope);
    const Cell *cell = layout_cell(&a->round.layout, excuse->culprit);
    if (excuse->obstacle == OBSTACLE_OPCODE && cell && cell->kind == CELL_DATA &&
        cell->cpu != cell->twin_cpu)
        return advice_at(a, excuse->culprit,
                         "this opcode may do different things on the B and the Master");
    Note note = advice_at(a, excuse->culprit, obstacles[excuse->obstacle]);
    if (note.fix.follows_label) // the culprit is the loop's jump back
        note.fix.site = target_site(a, excuse->culprit);
    return note;
}
