#include "assemble/core/nearest.h"

#include <string.h>

#include "base/text.h"

Nearest nearest_to(const char *wanted) {
    return (Nearest){wanted, NULL, strlen(wanted) < 3 ? 1 : strlen(wanted) < 6 ? 2 : 3};
}

void nearest_consider(Nearest *nearest, const char *candidate) {
    unsigned distance = text_distance(nearest->wanted, candidate);
    if (distance < nearest->distance && strcmp(nearest->wanted, candidate) != 0) {
        nearest->distance = distance;
        nearest->best = candidate;
    }
}

void nearest_suggest(Nearest nearest, Diagnostic *diagnostic) {
    if (diagnostic && nearest.best)
        buffer_printf(&diagnostic->message, "; did you mean '%s'?", nearest.best);
}
