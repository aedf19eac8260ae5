#include "assemble/timing/assumptions.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"

static const struct {
    const char *name;
    int32_t least, most;
} subjects[SUBJECT_COUNT] = {
    [ABOUT_A] = {"A", 0, 255},
    [ABOUT_X] = {"X", 0, 255},
    [ABOUT_Y] = {"Y", 0, 255},
    [ABOUT_PHASE] = {"PHASE", 0, 1},
    [ABOUT_BEAM] = {"BEAM", 0, FRAME_CYCLES - 1},
    [ABOUT_DECIMAL] = {"D", 0, 1},
    [ABOUT_ACCCON] = {"ACCCON", 0, 255},
    [ABOUT_TRIPS] = {"TRIPS", 1, 0xFFFF},
    [ABOUT_CALL] = {"CALL", 0, INT32_MAX},
    [ABOUT_BYTE] = {"BYTE", 0, 255},
    [ABOUT_POINTER] = {"POINTER", 0, 0xFFFF},
    [ABOUT_TARGET] = {"TARGET", 0, 0xFFFF},
    [ABOUT_ENTRY] = {"ENTRY", 0, 0},
    [ABOUT_INTERRUPT] = {"INTERRUPT", 0, 0},
};

static bool read_address(Assembler *a, const Expr *expr, Assumption *given) {
    Value value = evaluate(a, expr);
    int32_t address = 0;
    if (!as_integer_in(a, expr, value, 0, 0xFFFF, "an address", &address))
        return false;
    given->about = record_reference(a, value);
    given->low = given->high = (uint32_t)address;
    return true;
}

static bool read_range(Assembler *a, const Expr *expr, Assumption *given) {
    int32_t low = 0, most = subjects[given->subject].most;
    if (!expr || (expr->next && expr->next->next)) {
        error_at(a, NULL, "expected ASSUME %s, %slow [, high]", subjects[given->subject].name,
                 given->subject >= ABOUT_BYTE ? "address, " : "");
        return false;
    }
    if (!as_integer_in(a, expr, evaluate(a, expr), subjects[given->subject].least, most,
                       "the value", &low))
        return false;
    int32_t high = low;
    if (expr->next &&
        !as_integer_in(a, expr->next, evaluate(a, expr->next), low, most, "the high end", &high))
        return false;
    given->low = (uint32_t)low;
    given->high = (uint32_t)high;
    return true;
}

void assumptions_run(Assembler *a, const Expr *arguments) {
    if (!record_require(a))
        return;
    Assumption given = {0};
    while (given.subject < SUBJECT_COUNT &&
           !(arguments && arguments->kind == EXPR_SYMBOL &&
             text_same_word(arguments->name->text, subjects[given.subject].name)))
        given.subject++;
    if (!arguments || given.subject == SUBJECT_COUNT) {
        Diagnostic *error = error_at(a, arguments, "ASSUME starts with one of");
        for (int i = 0; error && i < SUBJECT_COUNT; i++)
            buffer_printf(&error->message, "%s %s", i ? "," : "", subjects[i].name);
        return;
    }
    const Expr *expr = arguments->next;
    if (given.subject >= ABOUT_ENTRY && expr) {
        error_at(a, expr, "ASSUME %s takes no value", subjects[given.subject].name);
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

void assumptions_check(Assembler *a) {
    EACH (const Assumption, given, a->round.layout.assumptions) {
        if (!given->certainly_refuted && (!given->refuted || given->met))
            continue;
        const char *found = value_text(a->arena, value_number(given->found_low));
        if (given->found_high != given->found_low)
            found = arena_printf(a->arena, "from %s to %u", found, given->found_high);
        diag_error(&a->result->diagnostics, a->round.sites.items[given->tag],
                   "this contradicts the code: %s is %s here",
                   given->subject == ABOUT_POINTER ? "a byte of the POINTER"
                                                   : subjects[given->subject].name,
                   found);
    }
}
