// Marks what the bytes alone say of each cell: whether it is code, what leads to it, and whether
// its address is taken.
#pragma once

#include "timing/program/program.h"

void survey_program(Program *program);
