// Hands the traced instructions to the timing rules.
#pragma once

#include "assemble/assembly.h"

void costs_add_to_trace(Assembly *result);
