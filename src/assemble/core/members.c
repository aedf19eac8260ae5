#include "assemble/core/members.h"

#include "assemble/core/scope.h"
#include "assemble/core/unknown_names.h"

enum { PART_WORK = 10 };

// Takes the next name, and any dot after it, from the front of `path`.
static Name *next_part(Assembler *a, const char **path) {
    size_t length = strcspn(*path, ".");
    Name *name = names_intern(&a->language.names, *path, length);
    *path += length + ((*path)[length] == '.');
    spend(a, PART_WORK);
    return name;
}

static const Symbol *find_member(Assembler *a, const Symbol *label, const Name *name) {
    const Symbol *member = scope_members(a, label);
    size_t passed = 0;
    for (; member && member->name != name; member = member->sibling)
        passed++;
    spend(a, passed / 4);
    return member;
}

Value members_evaluate(Assembler *a, const Expr *path) {
    const char *rest = path->name->text;
    Name *name = next_part(a, &rest);
    const Symbol *label = NULL, *symbol = name->binding;
    while (symbol && *rest) {
        label = symbol;
        name = next_part(a, &rest);
        symbol = find_member(a, label, name);
    }
    if (symbol)
        return symbol->value;
    if (!a->pass.is_final)
        return (Value){.missing = path->name, .kind = VALUE_UNKNOWN};
    if (label)
        report_undefined_member(a, path, label, name);
    else
        report_undefined_symbol(a, &(Expr){.offset = path->offset, .name = name});
    return value_failed();
}

bool members_is_reached(Assembler *a, const char *path) {
    const Symbol *symbol = next_part(a, &path)->binding;
    while (symbol && !symbol->reached)
        symbol = symbol->hidden;
    while (symbol && symbol->reached && *path)
        symbol = find_member(a, symbol, next_part(a, &path));
    return symbol && symbol->reached;
}
