// beamlock --lsp: the Language Server Protocol, on standard input and output.
#pragma once

#include "lsp/build.h"

// Runs until the editor ends it. Returns whether it was asked to shut down first.
bool server_run(FlagReader *read_flags);
