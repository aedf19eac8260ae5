// Finds the name that a mistyped one was most likely meant to be.
#pragma once

#include "base/diagnostics.h"

typedef struct Nearest {
    const char *wanted;
    const char *best; // NULL until a candidate is near enough
    unsigned distance;
} Nearest;

Nearest nearest_to(const char *wanted);
void nearest_consider(Nearest *nearest, const char *candidate);
// Adds "did you mean" to the message, if there is a message and a name to give.
void nearest_suggest(Nearest nearest, Diagnostic *diagnostic);
