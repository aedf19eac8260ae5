// The requests that the server answers. Each has a file of its own, or shares one with its kin.
#pragma once

#include "lsp/request.h"

void answer_inlay_hints(Request *request);
void answer_code_lenses(Request *request);
void answer_hover(Request *request);
void answer_code_actions(Request *request);
void answer_definition(Request *request);
void answer_references(Request *request);
void answer_highlights(Request *request);
void answer_prepare_rename(Request *request);
void answer_rename(Request *request);
void answer_completion(Request *request);
void answer_document_symbols(Request *request);
// The two commands:
void answer_time(Request *request);
void answer_raster_map(Request *request);
