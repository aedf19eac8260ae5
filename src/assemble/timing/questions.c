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
