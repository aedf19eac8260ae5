// Routines that share code have loops that are the same, vertex for vertex. Those share a
// *pattern*.
#pragma once

#include "timing/program/flow.h"

// Sets each loop's `pattern`.
void patterns_find(Program *program, Flow *flow);
