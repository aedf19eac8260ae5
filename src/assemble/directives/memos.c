#include "assemble/directives/memos.h"

#include "assemble/core/evaluate.h"

typedef struct Memo {
    Value value;
    UT_hash_handle hh;
} Memo;

static Memo *find(Assembler *a, const String *key) {
    Memo *memo = NULL;
    spend(a, key->length);
    HASH_FIND(hh, a->pass.memos, key->bytes, key->length, memo);
    return memo;
}

void memos_run_remember(Assembler *a, const Expr *arguments) {
    Arena *hash_arena = a->arena;
    const String *key = string_now(a, arguments);
    Value value = evaluate_now(a, arguments->next);
    if (!key)
        return;
    Memo *memo = find(a, key);
    if (!memo) {
        memo = NEW(hash_arena, Memo);
        spend(a, sizeof *memo);
        HASH_ADD_KEYPTR(hh, a->pass.memos, key->bytes, key->length, memo);
    }
    memo->value = value;
}

Value memos_recall(Assembler *a, const Expr *call) {
    const String *key = string_now(a, call->first);
    if (!key)
        return value_failed();
    const Memo *memo = find(a, key);
    return memo ? memo->value : evaluate(a, call->first->next);
}
