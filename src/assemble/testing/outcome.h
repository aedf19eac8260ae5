// How a test ends: at its first error, with what is needed to find the cause; or with its times.
#pragma once

#include "assemble/core/assembler.h"

// To follow each statement of a test.
void outcome_check(Assembler *a);
// Adds the test's lines to the report.
void outcome_report(Assembler *a, bool has_passed);
