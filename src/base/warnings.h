// The names of the warnings, by which a user turns them off. docs/warnings.md explains each one.
#pragma once

#include <stdint.h>

#include "base/arena.h"

// clang-format off
#define WARNINGS(X) \
    X(AFTER_ELSE, "after-else") \
    X(AFTER_NEXT, "after-next") \
    X(BARE_LABEL, "bare-label") \
    X(BASIC_ABBREVIATION, "basic-abbreviation") \
    X(BASIC_TAB, "basic-tab") \
    X(BASIC_VERSION, "basic-version") \
    X(BOOT_FILE, "boot-file") \
    X(BYTE_OF_SIGN, "byte-of-sign") \
    X(CHARACTER, "character") \
    X(DISC_NAME, "disc-name") \
    X(FRAME_LENGTH, "frame-length") \
    X(HANDLER_OVERLAP, "handler-overlap") \
    X(HANDLER_POSITION, "handler-position") \
    X(HIDDEN_SYMBOL, "hidden-symbol") \
    X(IGNORED_OPTION, "ignored-option") \
    X(INF_LENGTH, "inf-length") \
    X(INTERRUPTS_OFF, "interrupts-off") \
    X(LABEL_BEFORE_ELSE, "label-before-else") \
    X(LAST_TRIP, "last-trip") \
    X(LARGE_BYTE, "large-byte") \
    X(LATE_WAIT, "late-wait") \
    X(MACRO_NAME, "macro-name") \
    X(MISSPELT_ELIF, "misspelt-elif") \
    X(NO_LOCK, "no-lock") \
    X(NO_SAVE, "no-save") \
    X(NOTHING_TO_DRAW, "nothing-to-draw") \
    X(OPTION_VALUE, "option-value") \
    X(REGISTER_NAME, "register-name") \
    X(ROM_WRITE, "rom-write") \
    X(STRING_BYTE, "string-byte") \
    X(TEXT_FILE, "text-file") \
    X(UNLISTED_DATA, "unlisted-data") \
    X(TRIPS_OF_TWO_LOOPS, "trips-of-two-loops") \
    X(USER, "user") \
    X(WDC_ONLY, "wdc-only")

#define WARNING_CONSTANT(constant, name) WARN_##constant,
typedef enum Warning { WARNINGS(WARNING_CONSTANT) WARNING_COUNT } Warning;
// clang-format on

typedef uint64_t WarningSet;
_Static_assert(WARNING_COUNT <= 64, "a WarningSet has a bit for each warning");

static inline WarningSet warning_bit(Warning warning) {
    return (WarningSet)1 << warning;
}

const char *warning_name(Warning warning);
// WARNING_COUNT if none has this name.
Warning warning_named(const char *name);
// The warning of this name, or every one for "all". Empty for any other text.
WarningSet warnings_named(const char *name);
// The error for a name that no warning has.
const char *warning_unknown_text(Arena *arena, const char *name);
