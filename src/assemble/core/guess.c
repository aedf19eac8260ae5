#include "assemble/core/guess.h"

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"

typedef struct Guess {
    uint64_t key;
    Value value;
    UT_hash_handle hh;
} Guess;

uint64_t guess_key(const Assembler *a, const Expr *expr) {
    return hash_mix(hash_mix(scope_current(a)->path, a->reading->path + a->statement->start),
                    expr->offset);
}

static Guess *find(const Assembler *a, uint64_t key) {
    Guess *guess = NULL;
    HASH_FIND_BYHASHVALUE(hh, a->guesses, &key, sizeof key, (unsigned)key, guess);
    return guess;
}

const Value *guess_find(const Assembler *a, uint64_t key) {
    const Guess *guess = find(a, key);
    return guess ? &guess->value : NULL;
}

void guess_set(Assembler *a, uint64_t key, Value value) {
    guess_set_at(a, key, value, site_at(a, a->statement->start));
}

void guess_set_at(Assembler *a, uint64_t key, Value value, Site site) {
    Arena *hash_arena = a->lasting;
    Guess *guess = find(a, key);
    if (guess && value_same(guess->value, value))
        return;
    if (!guess) {
        guess = NEW(hash_arena, Guess);
        guess->key = key;
        HASH_ADD_BYHASHVALUE(hh, a->guesses, key, sizeof key, (unsigned)key, guess);
    }
    spend(a, sizeof *guess);
    guess->value = value_copy(hash_arena, value);
    guess->value.origin = 0; // references do not outlive their round
    a->round.unsettled = site;
}
