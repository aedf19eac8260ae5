#include "base/warnings.h"

#include "base/text.h"

enum { MOST_SLIPS = 2 };

#define WARNING_NAME(constant, name) name,
static const char *const names[WARNING_COUNT] = {WARNINGS(WARNING_NAME)};

const char *warning_name(Warning warning) {
    return names[warning];
}

Warning warning_named(const char *name) {
    Warning warning = 0;
    while (warning < WARNING_COUNT && !text_same_word(name, names[warning]))
        warning++;
    return warning;
}

WarningSet warnings_named(const char *name) {
    Warning warning = warning_named(name);
    if (warning < WARNING_COUNT)
        return warning_bit(warning);
    return text_same_word(name, "all") ? ~(WarningSet)0 : 0;
}

const char *warning_unknown_text(Arena *arena, const char *name) {
    for (Warning warning = 0; warning < WARNING_COUNT; warning++)
        if (text_distance(name, names[warning]) <= MOST_SLIPS)
            return arena_printf(arena, "there is no warning '%s'; did you mean '%s'?", name,
                                names[warning]);
    return arena_printf(
        arena, "there is no warning '%.40s'; a warning's name is in the brackets at its end", name);
}
