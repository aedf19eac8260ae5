// Each way of breaking a standing assumption fires its monitor, and the marks that allow the same
// thing keep it quiet. The marks are given here, so that no analysis is involved. The programs run
// under the timing fuzzer's stand-in MOS.
#include <string.h>

#include "../timing_fuzz/host.h"

enum { RUNS = 8, QUIET = STANDING_COUNT };

typedef struct Case {
    int standing;       // that fires, or QUIET
    unsigned here;      // the marks of the byte at that label
    unsigned there;     // likewise
    unsigned allowance; // more marks for `there`, with which nothing may fire
    const char *source; // which follows the label `start`
} Case;

#define HOOK "SEI : LDA #LO(there) : STA &204 : LDA #HI(there) : STA &205 : CLI\n"
#define WAIT "LDX #0 : .wait DEX : BNE wait : SEI : RTS\n"
#define AIM(address) "LDA #LO(" address ") : STA &60 : LDA #HI(" address ") : STA &61 : LDY #0\n"
#define BANK "\nSAVE \"MAIN\", start, P% : ORG &8000 : .there RTS : SAVE \"BANK4\", there, P%"
#define OTHER_BANK "\nCLEAR there, P% : ORG there : NOP : SAVE \"BANK5\", there, P%"

static const Case cases[] = {
    {STANDING_ENTRY, 0, 0, MARK_ENTRY, "RTS : .entry_1 .there RTS"},
    {STANDING_ENTRY, MARK_LOST_JUMP, 0, MARK_LANDING, AIM("there") ".here JMP (&60) : .there RTS"},
    {STANDING_ENTRY, MARK_LOST_JUMP, MARK_ENTRY, MARK_LANDING,
     AIM("there") "SED : .here JMP (&60) : .there CLD : RTS"},
    {STANDING_ENTRY, MARK_LOST_JUMP, MARK_ENTRY | MARK_UNFORESEEN, MARK_LANDING,
     AIM("there") ".here JMP (&60) : .there RTS"},
    {STANDING_ENTRY, MARK_UNKNOWN_OPCODE, 0, 0, "LDA #&8D : STA here : .here LDA &FE21 : RTS"},

    {STANDING_INTERRUPTS, 0, 0, MARK_HANDLER, HOOK WAIT ".there LDA &FC : RTI"},
    {STANDING_INTERRUPTS, 0, MARK_HANDLER, 0, HOOK WAIT ".there INY : LDA &FC : RTI"},
    {STANDING_INTERRUPTS, MARK_TAKEN_AS_QUIET, 0, 0, "LDX #0 : .wait DEX : BNE wait : .here RTS"},
    {QUIET, MARK_TAKEN_AS_QUIET, 0, 0, "LDX #0 : .wait DEX : BNE wait : SEI : NOP : .here RTS"},
    {STANDING_INTERRUPTS, 0, 0, 0,
     "CLI :" WAIT "SAVE \"MAIN\", start, P% : ORG &2A0 : EQUB 1 : SAVE \"LOW\", &2A0, P%"},

    {STANDING_POINTERS, MARK_UNKNOWN_POINTER, 0, MARK_EXPOSED,
     AIM("there") ".here STA (&60),Y : RTS : .there EQUB 1"},
    {STANDING_POINTERS, MARK_UNKNOWN_POINTER, 0, 0, AIM("&110") ".here STA (&60),Y : RTS"},
    // Only the dummy cycle is at a device.
    {STANDING_POINTERS, MARK_UNKNOWN_POINTER, 0, 0, AIM("&FEFF") "INY : .here LDA (&60),Y : RTS"},
    {STANDING_POINTERS, MARK_SPARES_CODE, 0, 0, "LDA #&E8 : .here STA there : .there NOP : RTS"},
    {QUIET, MARK_SPARES_CODE, 0, 0, "INC there : LDA #&EA : .here STA there : .there NOP : RTS"},

    {STANDING_OUTSIDE, 0, 0, MARK_EXPOSED,
     "LDX #LO(there-1) : LDY #HI(there-1) : JSR &FFF1 : RTS : .there EQUB 99"},
    // These put a SED, and then two pulls, in memory that is not the source's.
    {STANDING_OUTSIDE, 0, 0, 0, "LDA #&F8 : STA &500 : LDA #&60 : STA &501 : JSR &500 : CLD : RTS"},
    {STANDING_OUTSIDE, 0, 0, 0,
     "LDA #&68 : STA &500 : STA &501 : LDA #&60 : STA &502 : JSR &500 : RTS"},
    {QUIET, 0, 0, 0, "CLI : JSR &FFEE : JSR print : RTS : .print JMP &FFEE"},

    {STANDING_IN_PLACE, 0, 0, 0, "LDA #5 : STA &FE30 : JSR there : RTS" BANK},
    {STANDING_IN_PLACE, 0, 0, 0, "LDA #5 : STA &FE30 : LDA there : RTS" BANK},
    {STANDING_IN_PLACE, 0, 0, 0,
     "LDA #5 : STA &FE30 : .names_there LDA there : RTS" BANK OTHER_BANK},
    {QUIET, 0, 0, 0, "LDA #4 : STA &FE30 : .names_there LDA there : RTS" BANK OTHER_BANK},
    {QUIET, 0, 0, 0, "LDA #5 : STA &FE30 : LDA &8000 : LDA #4 : STA &FE30 : JSR there : RTS" BANK},
    {STANDING_IN_PLACE, 0, 0, 0,
     "LDA #4 : STA &FE30 : JMP there : SAVE \"MAIN\", start, P%\n"
     "ORG &8000 : .there LDA #5 : STA &FE30 : RTS : SAVE \"BANK4\", there, P%\n"
     "CLEAR there, P% : ORG there : LDA #0 : BIT 999 : RTS : SAVE \"BANK5\", there, P%"},
    {STANDING_IN_PLACE, 0, 0, 0, "JMP there : SAVE \"MAIN\", start, P% : ORG &500 : .there RTS"},
    {QUIET, 0, 0, 0,
     "LDA #&60 : STA there : JMP there : SAVE \"MAIN\", start, P% : ORG &500 : .there RTS"},

    {STANDING_STACK, 0, 0, 0, ".again PHA : JMP again"},
    {STANDING_STACK, 0, 0, 0, ".again PLA : JMP again"},
    {STANDING_STACK, 0, 0, MARK_STACK_SLOT, "PHP : TSX : .there INC &101,X : PLA : RTS"},
    {QUIET, 0, 0, 0, "PHA : TSX : INC &101,X : PLA : RTS"},
    {STANDING_STACK, 0, 0, 0, "SEI : TSX : DEX : DEX : TXS : RTS"},
    {STANDING_STACK, 0, 0, 0,
     "LDX #&20 : TXS : PHA : SAVE \"MAIN\", start, P% : ORG &120 : EQUB 1 : SAVE \"LOW\", &120, "
     "P%"},
};

static bool until_breach(void *context, const Runner *runner, const Step *step,
                         int32_t instruction) {
    (void)context, (void)step, (void)instruction;
    return !runner->monitors.breach.what;
}

// The first byte that was emitted at a label's address, or NULL.
static MarkedByte *byte_at(Program *program, const char *name) {
    EACH (const Label, label, program->assembly.labels)
        EACH (MarkedByte, byte, program->bytes)
            if (label->address == byte->address && !strcmp(label->name, name))
                return byte;
    return NULL;
}

static void give_marks(Program *program, const Case *given, unsigned allowance) {
    MarkedByte *naming = byte_at(program, "names_there");
    if (naming)
        naming->named = (uint32_t)(byte_at(program, "there") - program->bytes.items) + 1;
    EACH (MarkedByte, byte, program->bytes) {
        byte->marks &= MARK_ASSEMBLED | MARK_CODE | MARK_PLAIN_NUMBER;
        EACH (const Label, label, program->assembly.labels)
            if (label->address == byte->address)
                byte->marks |= (uint32_t)(!strcmp(label->name, "start")   ? MARK_ENTRY
                                          : !strcmp(label->name, "here")  ? given->here
                                          : !strcmp(label->name, "there") ? given->there | allowance
                                                                          : 0);
    }
}

// Several runs, as only some have interrupts.
static int first_to_fire(Runner *runner, Program *program, const Case *given, unsigned allowance) {
    give_marks(program, given, allowance);
    for (uint32_t run = 0; run < RUNS; run++) {
        runner_run(runner, program, random_stream(1, run), until_breach, NULL);
        if (runner->monitors.breach.what)
            return (int)runner->monitors.breach.standing;
    }
    return QUIET;
}

static Draft draft_of(Arena *arena, const char *source) {
    char *text = arena_printf(arena, "ORG &2000 : .start : %s%s", source,
                              strstr(source, "SAVE") ? "" : " : SAVE \"MAIN\", start, P%");
    Draft draft = {0};
    for (char *line = strtok(text, ":\n"); line; line = strtok(NULL, ":\n"))
        PUSH(arena, draft.lines, (Line){line, 0});
    return draft;
}

int main(void) {
    Arena arena = {0};
    Runner *runner = runner_new(&arena, &acorn_host);
    int failures = 0;
    for (const Case *given = cases; given < cases + COUNT_OF(cases); given++) {
        Draft draft = draft_of(&arena, given->source);
        Program program;
        if (!program_build(&program, &arena, &draft, (AssemblyOptions){0}) ||
            first_to_fire(runner, &program, given, 0) != given->standing ||
            (given->allowance &&
             first_to_fire(runner, &program, given, given->allowance) != QUIET)) {
            const char *what = runner->monitors.breach.what;
            printf("%s\n%s  gave: %s\n", given->source,
                   diag_text(&program.assembly.diagnostics, (DiagnosticStyle){0}),
                   what ? what : "nothing");
            failures++;
        }
        arena_free(&program.assembly.arena);
    }
    runner_free(runner);
    arena_free(&arena);
    return failures != 0;
}
