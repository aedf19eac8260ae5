// The standard streams, where hosts differ.
#pragma once

#include <stdbool.h>
#include <stdio.h>

// Whether standard error should be in colour.
bool terminal_wants_colour(void);

// Standard input, set to give its bytes unchanged.
FILE *terminal_binary_input(void);
