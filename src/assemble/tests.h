// Runs the TEST blocks of a program that has been assembled.
#pragma once

#include "assemble/core/assembler.h"

void tests_run(Assembler *a);
