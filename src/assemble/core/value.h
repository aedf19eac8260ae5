// What an expression gives.
#pragma once

#include "syntax/tree.h"

typedef enum ValueKind {
    VALUE_NUMBER,
    VALUE_STRING,
    VALUE_UNKNOWN, // on pass 1, it needs a symbol that is not defined yet
    VALUE_FAILED,  // the reason has been reported; whatever uses it stays quiet
} ValueKind;

typedef struct Value {
    union {
        double number;
        const String *string;
        const Name *missing;
    };
    ValueKind kind;
    union {
        uint32_t argument; // when unknown through a macro's argument: that one's index, plus 1
        uint32_t origin;   // for a number made from a label: an index into the round's references
    };
} Value;

static inline Value value_number(double number) {
    return (Value){.number = number, .kind = VALUE_NUMBER};
}

// A part of an address, such as its high byte, still counts as taking that address.
static inline Value derived_from(Value whole, Value part) {
    part.origin = whole.origin;
    return part;
}

static inline Value value_failed(void) {
    return (Value){.kind = VALUE_FAILED};
}

static inline bool value_is_known(Value value) {
    return value.kind <= VALUE_STRING;
}

// Copies the bytes. What `from` (or NULL) records of its conversion carries over.
Value value_string(Arena *arena, const char *bytes, size_t length, const String *from);
Value value_join(Arena *arena, const String *left, const String *right);
Value value_copy(Arena *arena, Value value);

int string_compare(const String *left, const String *right);
bool value_same(Value left, Value right);

// A string as the user typed it, for the host.
const char *string_for_host(const String *string);

// As PRINT and STR$ write it.
const char *number_text(char text[32], double number);
// As a message shows it.
const char *value_text(Arena *arena, Value value);
