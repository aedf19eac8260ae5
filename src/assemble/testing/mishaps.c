#include "assemble/testing/mishaps.h"

#include <inttypes.h>

#include "assemble/core/record.h"

enum { INSTRUCTION_WIDTH = 14, LONGEST_ERROR_TEXT = 60 };

static Diagnostics *diagnostics_of(const Rig *rig) {
    return &rig->a->result->diagnostics;
}

static uint64_t remembered(const Rig *rig) {
    return MIN(rig->call.steps, HISTORY_LENGTH);
}

// 0 is the latest.
static const Past *past(const Rig *rig, uint64_t age) {
    return &rig->history[(rig->call.steps - 1 - age) % HISTORY_LENGTH];
}

static Site site_of(const Rig *rig, const Past *step) {
    return step->byte ? record_site(rig->a, FIRST_CELL + step->byte - 1) : (Site){0};
}

// Of the latest instruction of the source to have run, or else of the CALL.
static Site latest_site(const Rig *rig) {
    for (uint64_t age = 0; age < remembered(rig); age++)
        if (site_of(rig, past(rig, age)).frame)
            return site_of(rig, past(rig, age));
    return rig->call.site;
}

void mishap_breach(Rig *rig) {
    static const char *const advice[STANDING_COUNT] = {
        [STANDING_ENTRY] = "ASSUME ENTRY or ASSUME TARGET can say where code is entered",
        [STANDING_INTERRUPTS] = "ASSUME INTERRUPT can say what is a handler",
        [STANDING_POINTERS] = "reserve a buffer with SKIP, or ASSUME where the address can be",
        [STANDING_OUTSIDE] = "code that the source did not assemble counts as outside",
        [STANDING_IN_PLACE] = "in a test, LOAD brings in an overlay, and BANK pages in a bank",
        [STANDING_STACK] = "look for a push with no pull, or a pull with no push",
    };
    Diagnostic *error = diag_error(diagnostics_of(rig), latest_site(rig),
                                   "a standing assumption is false: %s", rig->monitors.breach.what);
    diag_note(error, "%s", advice[rig->monitors.breach.standing]);
}

Note mishap_describe_verdict(const Rig *rig) {
    const Referee *referee = rig->referee;
    const Verdict *verdict = &referee->verdict;
    Site site = verdict->query ? rig->query_sites.items[verdict->query - referee->claims.queries]
                               : referee->claims.entries[verdict->instruction]->site;
    return (Note){.site = site_outside_library(site), .text = verdict_text(rig->a->arena, referee)};
}

void mishap_contradiction(Rig *rig) {
    Note found = mishap_describe_verdict(rig);
    Diagnostic *error =
        diag_error(diagnostics_of(rig), found.site, "a proved count is false: %s", found.text);
    diag_note(error,
              "no assumption was seen to fail, so please report this as a fault in beamlock");
}

// An error at the CALL, with a note at the instruction that led to it.
static Diagnostic *fail_call(Rig *rig, const char *text, const char *culprit) {
    Diagnostic *error = diag_error(diagnostics_of(rig), rig->call.site, "%s", text);
    if (rig->call.steps)
        diag_note_at(error, latest_site(rig), "%s", culprit);
    return error;
}

void mishap_no_code(Rig *rig, unsigned address) {
    Diagnostic *error = fail_call(
        rig, arena_printf(rig->a->arena, "this CALL goes to &%X, where there is no code", address),
        "it goes there from here");
    if (placement_is_assembled(rig->placement, address))
        diag_note(error, "what was assembled there is not paged in; BANK and LOAD can see to that");
    else if (rig->call.steps && address - past(rig, 0)->address - 1 < LONGEST_CODE)
        diag_note(error, "the routine runs off its end");
    else
        diag_note(error, "a test has no operating system; STUB &%X stands in for a routine there",
                  address);
}

void mishap_wrong_cpu(Rig *rig) {
    diag_note(fail_call(rig,
                        "this CALL starts in code for one CPU, and reaches code for a later one",
                        "this is for the later CPU"),
              "say which MACHINE the program is for");
}

// By Acorn's custom, an error's number and text follow the opcode.
void mishap_break(Rig *rig, unsigned address) {
    Buffer message = {.arena = rig->a->arena}, text = {.arena = rig->a->arena};
    unsigned at = address + 2;
    for (; at < MIN(address + LONGEST_ERROR_TEXT, ADDRESS_COUNT); at++) {
        uint8_t byte = *board_byte(&rig->board, at);
        if (byte < ' ' || byte > '~')
            break;
        buffer_add_byte(&text, byte);
    }
    buffer_printf(&message, "this CALL meets a BRK at &%X", address);
    if (text.length && at < ADDRESS_COUNT && !*board_byte(&rig->board, at))
        buffer_printf(&message, ": error %u, \"%s\"", *board_byte(&rig->board, address + 1),
                      text.data);
    fail_call(rig, message.data, "it is here");
}

void mishap_return_from_interrupt(Rig *rig) {
    diag_note(fail_call(rig, "this CALL ends as an interrupt handler does, and not as a routine",
                        "it ends here"),
              "a test has no interrupts; call the routine that does the handler's work");
}

void mishap_jam(Rig *rig) {
    unsigned address = rig->call.next_address;
    fail_call(rig,
              arena_printf(rig->a->arena, "this CALL jams the CPU, with opcode &%02X at &%X",
                           *board_byte(&rig->board, address), address),
              "this ran last");
}

void mishap_endless(Rig *rig) {
    Diagnostic *error =
        fail_call(rig,
                  arena_printf(rig->a->arena, "this CALL has not returned after %" PRIu64 " cycles",
                               rig->test.call_limit),
                  "it has got to here");
    if (rig->call.unanswered_device)
        diag_note(error, "it reads the device at &%X, which gives 0 unless a REPLY says otherwise",
                  rig->call.unanswered_device);
    diag_note(error, "if it does return, allow it longer with CALL_LIMIT");
}

static void note_past(const Rig *rig, Diagnostic *error, const Past *step) {
    Buffer text = {.arena = rig->a->arena}, state = {.arena = rig->a->arena};
    if (step->is_stand_in)
        buffer_add_text(&text, "(STUB)");
    else
        rig->processor->add_instruction(&text, rig->part, step->code, step->address);
    rig->processor->add_state(&state, step->after);
    if (site_of(rig, step).frame) {
        Site site = site_outside_library(site_of(rig, step));
        buffer_printf(&state, "  %s:%d", site.frame->shown_name, site_line(site));
    }
    diag_note(error, "  %04X  %-*s %2u  %s", step->address, INSTRUCTION_WIDTH, text.data,
              step->cycles, state.data);
}

void mishap_note_history(const Rig *rig, Diagnostic *error) {
    if (rig->call.steps)
        diag_note(error, "the last instructions run, with their cycles and what they left:");
    for (uint64_t age = remembered(rig); age--;)
        note_past(rig, error, past(rig, age));
}
