#include "assemble/timing/questions.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"

bool question_read_place(Assembler *a, const Expr *expr, Reference *reference) {
    Value value = evaluate(a, expr);
    int32_t address = 0;
    if (!as_integer_in(a, expr, value, 0, MEMORY_SIZE, "an address", &address))
        return false;
    *reference = record_reference(a, value);
    return true;
}

void question_add(Assembler *a, const Expr *call, Asked asked) {
    asked.function = call->function;
    asked.failure = a->round.failed_assertion;
    asked.site = site_at(a, a->in_snippet ? a->statement->start : call->offset);
    PUSH(a->arena, a->round.asked, asked);
    spend(a, sizeof asked);
}

static bool divides_a_line(Assembler *a, const Expr *divisor) {
    Value value = evaluate(a, divisor);
    unsigned line = a->pass.machine->family->line_cycles;
    return value.kind == VALUE_NUMBER && value.number >= 1 && value.number <= line &&
           line % (unsigned)value.number == 0;
}

Value question_ask(Assembler *a, const Expr *call) {
    if (!record_require(a))
        return value_failed();
    Function function = call->function;
    Asked asked = {.question.kind = function == FN_PERIOD                              ? ASK_PERIOD
                                    : function == FN_BEAM || function == FN_FREECYCLES ? ASK_BEAM
                                                                                       : ASK_SPAN,
                   .key = guess_key(a, call)};
    if (!guess_find(a, asked.key))
        guess_set(a, asked.key, value_number(0));
    if (a->pass.is_final) {
        const Expr *second = call->first->next;
        asked.wants_only_column = function == FN_BEAM && second && divides_a_line(a, second);
        if (!question_read_place(a, call->first, &asked.question.from) ||
            (asked.question.kind == ASK_SPAN &&
             !question_read_place(a, second, &asked.question.to)))
            return value_failed();
        question_add(a, call, asked);
    }
    return *guess_find(a, asked.key);
}

// The guess is how things stand at P%, which does not change with the argument. So a chain of
// delays settles together.
Value question_ask_of_ram(Assembler *a, const Expr *call) {
    enum { LONGEST = 1 << 20, STEPS_TO_A_UNIT = 4 };
    const Machine *machine = a->pass.machine;
    int32_t number = 0;
    if (machine->slow_from) {
        error_at(a, call, "%s is for the Electron, whose RAM is slow",
                 function_info[call->function].name);
        return value_failed();
    }
    if (!record_require(a) ||
        !as_integer_in(a, call->first, evaluate(a, call->first), 0, LONGEST, "the count", &number))
        return value_failed();
    Reference here = record_reference(a, record_here(a));
    Asked asked = {.question = {.kind = ASK_BEAM, .from = here}, .key = guess_key(a, call)};
    if (!guess_find(a, asked.key))
        guess_set(a, asked.key, value_number(0));
    if (a->pass.is_final)
        question_add(a, call, asked);
    spend(a, (uint32_t)number / STEPS_TO_A_UNIT);
    RamClock clock = ram_clock_unpack((uint32_t)guess_find(a, asked.key)->number);
    return value_number((call->function == FN_RAMTIME ? ram_clock_time : ram_clock_count)(
        machine, clock, (uint32_t)number));
}
