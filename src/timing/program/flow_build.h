// Builds a routine's flow graph from its outline.
#pragma once

#include "timing/program/flow.h"

const Flow *flow_build(Program *program, Outline *outline);
