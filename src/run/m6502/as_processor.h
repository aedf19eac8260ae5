// The 6502 family, for code that works with any CPU.
#pragma once

#include "run/processor.h"

extern const Processor m6502_processor;
