#include "assemble/directives/shares.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"

// One source may hold several programs with CLEAR between them, so each has values of its own.
typedef struct Share {
    Value value;
    uint32_t clears;
    Site site;
    struct Share *later, *latest;
    UT_hash_handle hh;
} Share;

typedef struct Sought {
    const String *name;
    Value otherwise;
    uint32_t clears;
    uint64_t key;
    Site site;
} Sought;

static Share *first_named(const Assembler *a, const String *name) {
    Share *share = NULL;
    HASH_FIND(hh, a->round.shares, name->bytes, name->length, share);
    return share;
}

static const Share *in_force(Assembler *a, const String *name, uint32_t clears) {
    const Share *found = first_named(a, name);
    while (found && found->later && found->later->clears <= clears) {
        found = found->later;
        spend(a, 1);
    }
    return found;
}

void shares_run(Assembler *a, const Expr *arguments) {
    if (!a->pass.is_final)
        return;
    const String *name = as_string(a, arguments, evaluate(a, arguments));
    Value value = evaluate(a, arguments->next);
    if (!name)
        return;
    spend(a, name->length + sizeof(Share));
    Share *first = first_named(a, name);
    if (first && first->latest->clears == a->pass.clears)
        return;
    Arena *hash_arena = a->arena;
    Share *share = NEW(hash_arena, Share);
    *share = (Share){.value = value,
                     .clears = a->pass.clears,
                     .site = site_at(a, a->statement->start),
                     .latest = share};
    if (first)
        first->latest = first->latest->later = share;
    else
        HASH_ADD_KEYPTR(hh, a->round.shares, name->bytes, name->length, share);
}

Value shares_ask(Assembler *a, const Expr *call) {
    uint64_t key = guess_key(a, call);
    const Value *guess = guess_find(a, key);
    Value otherwise = evaluate(a, call->first->next);
    const String *name =
        a->pass.is_final ? as_string(a, call->first, evaluate(a, call->first)) : NULL;
    if (name) {
        PUSH(a->arena, a->round.sought,
             (Sought){name, otherwise, a->pass.clears, key, site_at(a, a->statement->start)});
        spend(a, name->length + sizeof(Sought));
    }
    return guess ? *guess : otherwise;
}

bool shares_answer(Assembler *a) {
    bool is_steady = true;
    EACH (const Sought, sought, a->round.sought) {
        const Share *found = in_force(a, sought->name, sought->clears);
        Value value = found ? found->value : sought->otherwise;
        const Value *earlier = guess_find(a, sought->key);
        is_steady = is_steady && earlier && value_same(*earlier, value);
        guess_set_at(a, sought->key, value, sought->site);
    }
    return is_steady;
}

static bool is_address(Value value) {
    return value.kind == VALUE_NUMBER && value.number >= 0 && value.number <= MEMORY_SIZE;
}

int32_t shares_number(Assembler *a, const char *name, uint32_t address, uint32_t clears) {
    const char *key = arena_printf(a->arena, "%s%u", name, address);
    const Share *found =
        in_force(a, &(String){.bytes = key, .length = (uint32_t)strlen(key)}, clears);
    return found && is_address(found->value) ? (int32_t)found->value.number : -1;
}

SharedNumbers shares_list(Assembler *a, const char *name) {
    SharedNumbers list = {0};
    size_t length = strlen(name);
    for (const Share *first = a->round.shares; first; first = first->hh.next) {
        const char *key = first->hh.key;
        if (first->hh.keylen <= length || memcmp(key, name, length) != 0)
            continue;
        uint32_t address = 0, at = (uint32_t)length;
        for (; at < first->hh.keylen && key[at] >= '0' && key[at] <= '9' && address < MEMORY_SIZE;
             at++)
            address = address * 10 + (uint32_t)(key[at] - '0');
        if (at < first->hh.keylen || address >= MEMORY_SIZE)
            continue;
        for (const Share *share = first; share; share = share->later)
            if (is_address(share->value))
                PUSH(a->arena, list,
                     (SharedNumber){address, (uint32_t)share->value.number, share->clears,
                                    share->site});
    }
    return list;
}
