// Which feature answers each request, and what the editor is told that the server can do.
#pragma once

#include "lsp/request.h"

// The result of `initialize`.
extern const char server_description[];

bool method_is_known(const char *method);
// Fills in the request's document and extent, and has it answered. The method must be known.
void method_answer(const char *method, Request *request);
