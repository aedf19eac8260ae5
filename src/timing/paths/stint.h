// When a handler ends. Its graph is added up from its first ASSUME BEAM, which is where its own
// code starts. A later ASSUME BEAM, such as the one that ends a wait, makes the time known again.
#pragma once

#include "timing/paths/lapse.h"

// The sheet that starts at the handler, or NO_SHEET.
enum { NO_SHEET = INT32_MAX };
uint32_t stint_sheet(const Paths *paths, const Handler *handler);

// Fills in what is found of the handler, and of the waits that it comes to.
void stint_measure(Paths *paths, const Habits *habits, Production *production, Handler *handler);
