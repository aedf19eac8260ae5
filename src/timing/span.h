// Times between places, and round loops.
#pragma once

#include "timing/walk.h"

Answer span_answer(Analysis *flow, Question question, bool with_paths);
// A loop that the whole search followed only loosely is followed by itself, for `budget` steps.
Span span_listed_period(Analysis *flow, Place head, uint32_t budget);
