#include "assemble/directives/branches.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"

uint8_t branch_offset(Assembler *a, const Expr *operand, uint32_t next, uint32_t *origin) {
    Value value = evaluate(a, operand);
    *origin = value.kind == VALUE_NUMBER ? value.origin : 0;
    a->pass.branch_end = next;
    int32_t target = (int32_t)a->pass.address;
    as_integer(a, operand, value, &target);
    int64_t distance = (int64_t)target - next;
    long long excess = distance < 0 ? -128 - distance : distance - 127;
    if (excess > 0 && a->pass.is_final)
        error_at(a, operand, "branch is %lld byte%s too far", excess, plural(excess));
    return (uint8_t)distance;
}
