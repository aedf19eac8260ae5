// Times between places, and round loops.
#pragma once

#include "timing/walk.h"

Answer span_answer(Analysis *flow, Question question, bool with_paths);
// With `may_search`, a loop that the whole search followed only loosely is followed by itself.
Span span_listed_period(Analysis *flow, Place head, bool may_search);
