// Warns of a frame that cannot work. docs/frame.md says what is checked.
#pragma once

#include "assemble/core/assembler.h"

// For the last round. Also completes the result's production, and gives it its captions.
void frame_checks_run(Assembler *a);
