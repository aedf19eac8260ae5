// Interned names: one Name per spelling, so that later stages compare and look up by pointer.
#pragma once

#include "base/hash.h"

typedef struct Name {
    // These belong to the assembler.
    struct Symbol *binding; // the innermost symbol in scope
    struct Macro *macro, *library_macro;
    UT_hash_handle hh;
    char text[];
} Name;

typedef struct Names {
    Arena *arena;
    Name *table;
} Names;

Name *names_intern(Names *names, const char *text, size_t length);
Name *names_get(Names *names, const char *text);

// The length of the name that `text` starts with, or 0.
size_t name_length(const char *text);
