#include "assemble/core/snippet.h"

typedef struct Snippet {
    const Program *programs[PARSE_EXPRESSION + 1];
    char *text;
    UT_hash_handle hh;
} Snippet;

const Program *snippet_parse(Assembler *a, const char *text, uint32_t length, ParseGoal goal) {
    Arena *hash_arena = a->lasting;
    Snippet *snippet = NULL;
    spend(a, length);
    HASH_FIND(hh, a->snippets, text, length, snippet);
    if (!snippet) {
        snippet = NEW(hash_arena, Snippet);
        snippet->text = arena_alloc(hash_arena, (size_t)length + 2);
        memcpy(snippet->text, text, length);
        HASH_ADD_KEYPTR(hh, a->snippets, snippet->text, length, snippet);
    }
    if (!snippet->programs[goal]) {
        spend(a, 300 + (size_t)length * 20);
        // The lexer may leave a NUL in what it reads, so the key is not given to it.
        char *scratch = arena_alloc(hash_arena, (size_t)length + 2);
        snippet->programs[goal] =
            parse(&a->language, memcpy(scratch, text, length), length, goal, false);
    }
    return snippet->programs[goal];
}
