// How reports name each Cause, in the order of its bits.
#pragma once

typedef struct CauseName {
    char mark;
    const char *word, *meaning;
} CauseName;

enum { CAUSE_COUNT = 7 };

static const CauseName cause_names[CAUSE_COUNT] = {
    {'s', "stretch", "stretched to 1 MHz"},
    {'p', "crossing", "a page is, or may be, crossed"},
    {'d', "decimal", "decimal mode on a CMOS part"},
    {'?', "disputed", "emulators disagree on how long this takes"},
    {'v', "contended", "video may hold the RAM"},
    {'m', "patched", "the program modifies this instruction"},
    {'b', "machines", "the B and the Master take different times"},
};
