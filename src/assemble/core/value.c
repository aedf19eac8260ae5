#include "assemble/core/value.h"

#include <math.h>
#include <stdio.h>

Value value_string(Arena *arena, const char *bytes, size_t length, const String *from) {
    String *string = NEW(arena, String);
    *string = (String){.bytes = arena_copy(arena, bytes, length), .length = (uint32_t)length};
    if (from)
        string->conversion = from->conversion;
    return (Value){.string = string, .kind = VALUE_STRING};
}

Value value_join(Arena *arena, const String *left, const String *right) {
    char *bytes = arena_alloc(arena, (size_t)left->length + right->length + 1);
    memcpy(bytes, left->bytes, left->length);
    memcpy(bytes + left->length, right->bytes, right->length);
    Conversion a = left->conversion, b = right->conversion;
    String *string = NEW(arena, String);
    *string = (String){
        bytes,
        left->length + right->length,
        NULL,
        {MAX(a.replaced, b.replaced), MAX(a.foreign, b.foreign), MAX(a.ambiguous, b.ambiguous)}};
    if (left->as_typed || right->as_typed)
        string->as_typed =
            arena_printf(arena, "%s%s", string_for_host(left), string_for_host(right));
    return (Value){.string = string, .kind = VALUE_STRING};
}

Value value_copy(Arena *arena, Value value) {
    return value.kind == VALUE_STRING ? value_join(arena, value.string, &(String){.bytes = ""})
                                      : value;
}

int string_compare(const String *left, const String *right) {
    int order = memcmp(left->bytes, right->bytes, MIN(left->length, right->length));
    return order ? order : (left->length > right->length) - (left->length < right->length);
}

bool value_same(Value left, Value right) {
    if (left.kind != right.kind || !value_is_known(left))
        return left.kind == right.kind;
    return left.kind == VALUE_STRING ? !string_compare(left.string, right.string)
                                     : !islessgreater(left.number, right.number);
}

const char *string_for_host(const String *string) {
    return string->as_typed ? string->as_typed : string->bytes;
}

const char *number_text(char text[32], double number) {
    if (fabs(number) <= UINT32_MAX && number == floor(number))
        snprintf(text, 32, "%lld", (long long)number);
    else
        snprintf(text, 32, "%g", number);
    return text;
}

const char *value_text(Arena *arena, Value value) {
    char text[32];
    if (value.kind == VALUE_STRING)
        return arena_printf(arena, "\"%.60s\"", string_for_host(value.string));
    if (value.number > 255 && value.number <= UINT32_MAX && value.number == floor(value.number))
        return arena_printf(arena, "%s (&%X)", number_text(text, value.number),
                            (unsigned)value.number);
    return arena_printf(arena, "%s", number_text(text, value.number));
}
