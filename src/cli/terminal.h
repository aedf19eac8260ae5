// What standard error can show.
#pragma once

#include <stdbool.h>

bool terminal_wants_colour(void);
