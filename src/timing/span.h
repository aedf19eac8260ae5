// Times between places, and round loops.
#pragma once

#include "timing/walk.h"

// Over the program's live code alone.
Span span_live_period(Analysis *flow, Place label);
