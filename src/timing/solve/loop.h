// Follows a loop from the states that are waiting in it, until all have left.
#pragma once

#include "timing/solve/explorer.h"

void loop_follow(Explorer *x, const Loop *loop);
