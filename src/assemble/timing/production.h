// Reads what the raster library has SHAREd about its handlers, into the result's Production.
#pragma once

#include "assemble/timing/questions.h"

// Does so once in a round, and measures the handlers. The analysis must have run.
void production_read(Assembler *a);
// The answer to FREECYCLES.
Value production_free_cycles(Assembler *a, const Asked *asked);

// The library macro that the user's own code called to come to this site, or NULL.
const char *library_macro_at(Site site);
// The label at a handler, or else its address.
const char *production_name(Assembler *a, uint32_t address);
