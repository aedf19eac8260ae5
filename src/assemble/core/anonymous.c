#include "assemble/core/anonymous.h"

#include <string.h>

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"

enum { NAMING_WORK = 40 };

static size_t slot_of(const Name *signs) {
    return (strlen(signs->text) - 1) * 2 + (signs->text[0] == '+');
}

static Name *numbered(Assembler *a, const Name *signs, uint32_t depth, uint32_t number) {
    char text[48];
    snprintf(text, sizeof text, "%s%u:%u", signs->text, depth, number);
    spend(a, NAMING_WORK);
    return names_get(&a->language.names, text);
}

Name *anonymous_define(Assembler *a, const Name *signs) {
    Scope *scope = scope_current(a);
    if (!scope->anonymous_counts)
        scope->anonymous_counts = NEW_ARRAY(a->arena, uint32_t, (size_t)2 * MOST_SIGNS);
    spend(a, sizeof(Name));
    return numbered(a, signs, scope_depth(a), ++scope->anonymous_counts[slot_of(signs)]);
}

Value anonymous_find(Assembler *a, const Expr *signs) {
    bool is_forward = signs->name->text[0] == '+';
    if (is_forward && !a->pass.is_final)
        return (Value){.missing = signs->name, .kind = VALUE_UNKNOWN};
    const Scope *scope = scope_current(a);
    for (uint32_t depth = scope_depth(a) + 1; depth--; scope -= depth > 0) {
        uint32_t count =
            scope->anonymous_counts ? scope->anonymous_counts[slot_of(signs->name)] : 0;
        const Symbol *symbol = numbered(a, signs->name, depth, count + is_forward)->binding;
        if (symbol)
            return symbol->value;
    }
    error_at(a, signs, "there is no label .%s %s this", signs->name->text,
             is_forward ? "after" : "before");
    return value_failed();
}
