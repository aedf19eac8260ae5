// From a place in the text to what the name there means, and from a meaning to its mentions.
#pragma once

#include "lsp/edits.h"
#include "lsp/request.h"

// A mention, in the build that it is from.
typedef struct Sighting {
    View *view;
    const Mention *mention;
} Sighting;

typedef VECTOR(Sighting) Sightings;

Extent mention_extent(const Mention *mention);

// The name at the request's position. Its mention is NULL unless that has a meaning.
Sighting meanings_at(const Request *request, Views *views);
// Each mention of the name's family, once, in every project that reads a file that has one.
Sightings meanings_family(const Request *request, Views *views, Sighting name);

// Such as "&1900 (6400)". Adds nothing if it has no value.
void meaning_add_value(Buffer *out, const Meaning *meaning);
// The statement that defines a macro or a function.
void meaning_add_heading(Buffer *out, const Mention *definition);
