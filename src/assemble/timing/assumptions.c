#include "assemble/timing/assumptions.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"

typedef struct Form {
    const char *name;
    Subject subject;
    int32_t least, most;
    uint8_t reg, high_reg; // the latter only of a pair
} Form;

static const Form forms[] = {
    {"PHASE", ABOUT_PHASE, 0, 1, 0, 0},         {"BEAM", ABOUT_BEAM, 0, FRAME_CYCLES - 1, 0, 0},
    {"D", ABOUT_DECIMAL, 0, 1, 0, 0},           {"ACCCON", ABOUT_CONTROL, 0, 255, 0, 0},
    {"TRIPS", ABOUT_TRIPS, 1, 0xFFFFFF, 0, 0},  {"CALL", ABOUT_CALL, 0, INT32_MAX, 0, 0},
    {"BYTE", ABOUT_BYTE, 0, 255, 0, 0},         {"POINTER", ABOUT_POINTER, 0, 0xFFFF, 0, 0},
    {"TARGET", ABOUT_TARGET, 0, 0xFFFF, 0, 0},  {"ENTRY", ABOUT_ENTRY, 0, 0, 0, 0},
    {"INTERRUPT", ABOUT_INTERRUPT, 0, 0, 0, 0}, {"MODE", ABOUT_MODE, 0, 0, 0, 0},
};

// A loop that is counted in one byte goes round no more often than this.
enum { MOST_BYTE_TRIPS = 256 };

// Those that one machine has.
typedef struct Forms {
    Form items[MOST_REGISTERS + COUNT_OF(forms)];
    unsigned count;
} Forms;

static Forms forms_for(const Machine *machine) {
    const Isa *isa = machine->family->isa;
    Forms all = {0};
    for (uint8_t reg = FIRST_CPU_REGISTER; reg < isa->register_count; reg++)
        if (isa->registers[reg].name && !isa->registers[reg].is_flag)
            all.items[all.count++] =
                (Form){isa->registers[reg].name, ABOUT_REGISTER, 0, 255, reg, 0};
    for (const RegisterPair *pair = isa->pairs; pair && pair->name; pair++)
        all.items[all.count++] =
            (Form){pair->name, ABOUT_REGISTER, 0, 0xFFFF, pair->low, pair->high};
    for (const Form *form = forms; form < forms + COUNT_OF(forms); form++) {
        bool is_for_6502 = form->subject == ABOUT_PHASE || form->subject == ABOUT_DECIMAL ||
                           form->subject == ABOUT_CONTROL;
        if ((is_for_6502 && machine_has_z80(machine)) ||
            (form->subject == ABOUT_MODE && !machine->shared_ram))
            continue;
        all.items[all.count++] = *form;
        if (form->subject == ABOUT_MODE)
            LAST(all).most = machine->shared_ram->last_mode;
        if (form->subject == ABOUT_BEAM && machine->family->line_cycles)
            LAST(all).most = machine->family->line_cycles * machine->family->frame_lines - 1;
    }
    return all;
}

static const char *subject_name(const Isa *isa, const Assumption *given) {
    if (given->subject == ABOUT_REGISTER)
        return isa->registers[given->reg].name;
    const Form *form = forms;
    while (form->subject != given->subject)
        form++;
    return form->name;
}

static const Form *form_named(const Forms *all, const Expr *word) {
    for (size_t i = 0; i < all->count && word && word->kind == EXPR_SYMBOL; i++)
        if (text_same_word(word->name->text, all->items[i].name))
            return &all->items[i];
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

static unsigned line_cycles(const Assembler *a) {
    return a->pass.machine->family->line_cycles ? a->pass.machine->family->line_cycles
                                                : LINE_CYCLES;
}

static bool read_beam_step(Assembler *a, const Expr *expr, Assumption *given) {
    int32_t step = 0;
    unsigned line = line_cycles(a);
    if (!as_integer_in(a, expr, evaluate(a, expr), 1, FRAME_CYCLES, "the step", &step))
        return false;
    given->keeps_column = (unsigned)step == line && (given->high - given->low) % line == 0;
    if (!given->keeps_column)
        error_at(a, expr, "the step must be %u, and low and high must be whole lines apart", line);
    return given->keeps_column;
}

static bool read_range(Assembler *a, const Form *form, const Expr *expr, Assumption *given) {
    int32_t low = 0, most = form->most;
    const Expr *step = expr && expr->next ? expr->next->next : NULL;
    if (!expr || (step && (given->subject != ABOUT_BEAM || step->next))) {
        error_at(a, NULL, "expected ASSUME %s, %slow [, high]", form->name,
                 given->subject >= ABOUT_BYTE ? "address, " : "");
        return false;
    }
    if (!as_integer_in(a, expr, evaluate(a, expr), form->least, most, "the value", &low))
        return false;
    int32_t high = low;
    if (expr->next &&
        !as_integer_in(a, expr->next, evaluate(a, expr->next), low, most, "the high end", &high))
        return false;
    given->low = (uint32_t)low;
    given->high = (uint32_t)high;
    return !step || read_beam_step(a, step, given);
}

// A pair is followed as two bytes. Of a range that spans pages, that keeps only the high byte's.
static void assume_pair(Assembler *a, const Form *form, const Expr *expr, Assumption given) {
    bool is_read = read_range(a, form, expr, &given);
    Assumption high = {.subject = ABOUT_REGISTER,
                       .reg = form->high_reg,
                       .low = given.low >> 8,
                       .high = given.high >> 8};
    given.low = high.low == high.high ? given.low & 0xFF : 0;
    given.high = high.low == high.high ? given.high & 0xFF : 0xFF;
    record_assumption(a, is_read ? &high : NULL);
    record_assumption(a, is_read ? &given : NULL);
}

void assumptions_run(Assembler *a, const Expr *arguments) {
    if (!record_require(a))
        return;
    Forms all = forms_for(a->pass.machine);
    const Form *form = form_named(&all, arguments);
    if (!form) {
        Diagnostic *error = error_at(a, arguments, "ASSUME starts with one of");
        for (size_t i = 0; error && i < all.count; i++)
            buffer_printf(&error->message, "%s %s", i ? "," : "", all.items[i].name);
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
            a, read_address(a, expr, &given) && read_range(a, form, expr->next, &given) ? &given
                                                                                        : NULL);
    } else if (form->high_reg) {
        assume_pair(a, form, expr, given);
    } else {
        record_assumption(a, read_range(a, form, expr, &given) ? &given : NULL);
    }
}

static const char *range_text(Arena *arena, uint32_t low, uint32_t high) {
    return low == high ? arena_printf(arena, "%u", low)
                       : arena_printf(arena, "from %u to %u", low, high);
}

static void report_contradiction(Assembler *a, const Assumption *given) {
    const Family *family = a->pass.machine->family;
    unsigned line = line_cycles(a);
    diag_error(&a->result->diagnostics, a->round.sites.items[given->tag],
               "this contradicts the code: %s is %s here",
               given->subject == ABOUT_POINTER ? "a byte of the POINTER"
               : given->found_column           ? "the beam's column"
                                               : subject_name(family->isa, given),
               given->found_column
                   ? range_text(a->arena, given->found_low % line,
                                given->found_low % line + given->found_high - given->found_low)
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
