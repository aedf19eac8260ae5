// Interned names: one Name per spelling, so that later stages compare and look up by pointer.
#pragma once

#include <stdbool.h>

#include "base/hash.h"

typedef struct Name {
    // These belong to the assembler.
    struct Symbol *binding; // the innermost symbol in scope
    struct Macro *macro, *library_macro;
    struct UserFunction *function;
    struct Name *next, *same_bucket;
    uint32_t length;
    // These change how a source is parsed, so they outlast the rounds.
    bool is_macro_name;  // even if it starts like IF or MACRO
    bool hides_built_in; // a FUNCTION has this name, and so has a built-in one
    char text[];
} Name;

typedef struct Names {
    Arena *arena;
    Name *first, *last; // in the order that they were met
    Name **buckets;
    uint32_t count, bucket_count;
} Names;

Name *names_intern(Names *names, const char *text, size_t length);
Name *names_get(Names *names, const char *text);

// The length of the name that `text` starts with, or 0.
size_t name_length(const char *text);
