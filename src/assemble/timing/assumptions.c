#include "assemble/timing/assumptions.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"

typedef struct Form {
    const char *name;
    Subject subject;
    uint8_t reg;
    int32_t least, most;
} Form;

static const Form forms[] = {
    {"A", ABOUT_REGISTER, REG_A, 0, 255},
    {"X", ABOUT_REGISTER, REG_X, 0, 255},
    {"Y", ABOUT_REGISTER, REG_Y, 0, 255},
    {"PHASE", ABOUT_PHASE, 0, 0, 1},
    {"BEAM", ABOUT_BEAM, 0, 0, FRAME_CYCLES - 1},
    {"D", ABOUT_DECIMAL, 0, 0, 1},
    {"ACCCON", ABOUT_CONTROL, 0, 0, 255},
    {"TRIPS", ABOUT_TRIPS, 0, 1, 0xFFFFFF},
    {"CALL", ABOUT_CALL, 0, 0, INT32_MAX},
    {"BYTE", ABOUT_BYTE, 0, 0, 255},
    {"POINTER", ABOUT_POINTER, 0, 0, 0xFFFF},
    {"TARGET", ABOUT_TARGET, 0, 0, 0xFFFF},
    {"ENTRY", ABOUT_ENTRY, 0, 0, 0},
    {"INTERRUPT", ABOUT_INTERRUPT, 0, 0, 0},
};

// A loop that is counted in one byte goes round no more often than this.
enum { MOST_BYTE_TRIPS = 256 };

static const Form *form_of(const Assumption *given) {
    const Form *form = forms;
    while (form->subject != given->subject || form->reg != given->reg)
        form++;
    return form;
}

static const Form *form_named(const Expr *word) {
    for (size_t i = 0; i < COUNT_OF(forms) && word && word->kind == EXPR_SYMBOL; i++)
        if (text_same_word(word->name->text, forms[i].name))
            return &forms[i];
    return NULL;
}

static bool read_address(Assembler *a, const Expr *expr, Assumption *given) {
    Value value = evaluate(a, expr);
    int32_t address = 0;
    if (!as_integer_in(a, expr, value, 0, 0xFFFF, "an address", &address))
        return false;
    given->about = record_reference(a, value);
    given->low = given->high = (uint32_t)address;
    return true;
}

static bool read_beam_step(Assembler *a, const Expr *expr, Assumption *given) {
    int32_t step = 0;
    if (!as_integer_in(a, expr, evaluate(a, expr), 1, FRAME_CYCLES, "the step", &step))
        return false;
    given->keeps_column = step == LINE_CYCLES && (given->high - given->low) % LINE_CYCLES == 0;
    if (!given->keeps_column)
        error_at(a, expr, "the step must be %d, and low and high must be whole lines apart",
                 LINE_CYCLES);
    return given->keeps_column;
}

static bool read_range(Assembler *a, const Expr *expr, Assumption *given) {
    int32_t low = 0, most = form_of(given)->most;
    const Expr *step = expr && expr->next ? expr->next->next : NULL;
    if (!expr || (step && (given->subject != ABOUT_BEAM || step->next))) {
        error_at(a, NULL, "expected ASSUME %s, %slow [, high]", form_of(given)->name,
                 given->subject >= ABOUT_BYTE ? "address, " : "");
        return false;
    }
    if (!as_integer_in(a, expr, evaluate(a, expr), form_of(given)->least, most, "the value", &low))
        return false;
    int32_t high = low;
    if (expr->next &&
        !as_integer_in(a, expr->next, evaluate(a, expr->next), low, most, "the high end", &high))
        return false;
    given->low = (uint32_t)low;
    given->high = (uint32_t)high;
    return !step || read_beam_step(a, step, given);
}

void assumptions_run(Assembler *a, const Expr *arguments) {
    if (!record_require(a))
        return;
    const Form *form = form_named(arguments);
    if (!form) {
        Diagnostic *error = error_at(a, arguments, "ASSUME starts with one of");
        for (size_t i = 0; error && i < COUNT_OF(forms); i++)
            buffer_printf(&error->message, "%s %s", i ? "," : "", forms[i].name);
        return;
    }
    Assumption given = {.subject = form->subject, .reg = form->reg};
    const Expr *expr = arguments->next;
    if (given.subject >= ABOUT_ENTRY && expr) {
        error_at(a, expr, "ASSUME %s takes no value", form->name);
    } else if (given.subject >= ABOUT_ENTRY) {
        record_assumption(a, &given);
    } else if (given.subject == ABOUT_TARGET && expr) {
        for (; expr; expr = expr->next)
            record_assumption(a, read_address(a, expr, &given) ? &given : NULL);
    } else if (given.subject >= ABOUT_BYTE && expr) {
        record_assumption(
            a, read_address(a, expr, &given) && read_range(a, expr->next, &given) ? &given : NULL);
    } else {
        record_assumption(a, read_range(a, expr, &given) ? &given : NULL);
    }
}

static const char *range_text(Arena *arena, uint32_t low, uint32_t high) {
    return low == high ? arena_printf(arena, "%u", low)
                       : arena_printf(arena, "from %u to %u", low, high);
}

static void report_contradiction(Assembler *a, const Assumption *given) {
    diag_error(&a->result->diagnostics, a->round.sites.items[given->tag],
               "this contradicts the code: %s is %s here",
               given->subject == ABOUT_POINTER ? "a byte of the POINTER"
               : given->found_column           ? "the beam's column"
                                               : form_of(given)->name,
               given->found_column ? range_text(a->arena, given->found_low % LINE_CYCLES,
                                                given->found_low % LINE_CYCLES + given->found_high -
                                                    given->found_low)
                                   : range_text(a->arena, given->found_low, given->found_high));
}

static void warn_of_shared_label(Assembler *a, const Assumption *given) {
    Diagnostic *warning = diag_warning(
        &a->result->diagnostics, WARN_TRIPS_OF_TWO_LOOPS, a->round.sites.items[given->tag],
        "two loops come back to this label, and ASSUME TRIPS counts the arrivals of both together");
    diag_note_at(warning, record_site(a, given->outer_jump),
                 "to count this outer loop by itself, give it a label of its own before the other");
}

void assumptions_check(Assembler *a) {
    EACH (const Assumption, given, a->round.layout.assumptions) {
        if (given->certainly_refuted || (given->refuted && !given->met))
            report_contradiction(a, given);
        else if (given->outer_jump && given->high <= MOST_BYTE_TRIPS &&
                 analysis_reaches(a->round.analysis, given->outer_jump))
            warn_of_shared_label(a, given);
    }
}
