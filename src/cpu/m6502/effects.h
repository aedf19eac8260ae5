// The 6502 family as the timing analysis sees it.
#pragma once

#include "cpu/isa.h"

enum { REG_A = FIRST_CPU_REGISTER, REG_X, REG_Y, FLAG_C, FLAG_Z, FLAG_D, FLAG_V, FLAG_N, REG_END };

extern const Isa m6502_isa;
