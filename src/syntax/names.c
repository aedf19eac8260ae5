// uthash would take as much memory as all the rest of a name, and a source has thousands.
#include "syntax/names.h"

#include <string.h>

#include "base/text.h"

enum { FEWEST_BUCKETS = 256, NAMES_PER_BUCKET = 2, GROWTH = 8 };

static Name **bucket_for(const Names *names, const char *text, size_t length) {
    uint32_t hash = 0x811C9DC5U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)text[i]) * 0x01000193U;
    return &names->buckets[(hash ^ hash >> 16) & (names->bucket_count - 1)];
}

static void add_to_bucket(Names *names, Name *name) {
    Name **bucket = bucket_for(names, name->text, name->length);
    name->same_bucket = *bucket;
    *bucket = name;
}

static void grow(Names *names) {
    names->bucket_count = names->buckets ? names->bucket_count * GROWTH : FEWEST_BUCKETS;
    names->buckets = NEW_ARRAY(names->arena, Name *, names->bucket_count);
    for (Name *name = names->first; name; name = name->next)
        add_to_bucket(names, name);
}

Name *names_intern(Names *names, const char *text, size_t length) {
    if (names->count >= names->bucket_count * NAMES_PER_BUCKET)
        grow(names);
    for (Name *name = *bucket_for(names, text, length); name; name = name->same_bucket)
        if (name->length == length && memcmp(name->text, text, length) == 0)
            return name;
    Name *name = arena_alloc(names->arena, offsetof(Name, text) + length + 1);
    memcpy(name->text, text, name->length = (uint32_t)length);
    add_to_bucket(names, name);
    names->last = *(names->count++ ? &names->last->next : &names->first) = name;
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
