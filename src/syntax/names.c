#include "syntax/names.h"

#include "base/text.h"

Name *names_intern(Names *names, const char *text, size_t length) {
    Arena *hash_arena = names->arena;
    Name *name = NULL;
    HASH_FIND(hh, names->table, text, (unsigned)length, name);
    if (!name) {
        name = arena_alloc(hash_arena, sizeof(Name) + length + 1);
        memcpy(name->text, text, length);
        HASH_ADD_KEYPTR(hh, names->table, name->text, (unsigned)length, name);
    }
    return name;
}

Name *names_get(Names *names, const char *text) {
    return names_intern(names, text, strlen(text));
}

size_t name_length(const char *text) {
    size_t length = 0;
    while (text_is_word(text[length]) && !text_is_digit(text[0]))
        length++;
    return length + (length && (text[length] == '%' || text[length] == '$'));
}
