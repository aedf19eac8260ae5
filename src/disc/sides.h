// The one side of an .ssd image, or the two of a .dsd, whose tracks alternate in the file.
#pragma once

#include <stdbool.h>

#include "base/buffer.h"

typedef struct Sides {
    Buffer images[2]; // each as dfs.h has it
    unsigned count;
} Sides;

bool sides_is_double(const char *path);
// Splits a template and makes each side ready to be added to. Returns NULL, or what is wrong.
const char *sides_adopt(Sides *sides, Buffer file, bool is_double);
// Gives the second side an empty catalogue, for as many tracks as the first has.
void sides_format_second(Sides *sides, const char *title);
Buffer sides_join(const Sides *sides);
