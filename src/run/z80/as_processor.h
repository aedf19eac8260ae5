// The Z80 as tests call it.
#pragma once

#include "run/processor.h"

extern const Processor z80_processor;
