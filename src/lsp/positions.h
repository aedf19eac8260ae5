// The protocol counts lines from 0, and columns in UTF-16 units. The assembler counts bytes.
#pragma once

#include "base/source.h"
#include "lsp/json_value.h"

typedef struct Position {
    uint32_t line, character;
} Position;

// Bytes of a source, from `start` up to `end`.
typedef struct Extent {
    uint32_t start, end;
} Extent;

// Remembers the last place that it found, so that going along one long line takes linear time.
typedef struct Cursor {
    Source *source;
    uint32_t offset;
    Position position;
} Cursor;

Position cursor_find(Cursor *cursor, uint32_t offset);
// A position past the end of its line, or of the text, means that end. False if it is malformed.
bool position_read(Source *source, const Json *position, uint32_t *offset);
bool range_read(Source *source, const Json *range, Extent *extent);

void position_add(Buffer *out, Position position);
void range_add(Buffer *out, Position start, Position end);

uint32_t line_count(Source *source);
// Without its line end, or a byte-order mark.
Extent line_extent(Source *source, uint32_t line);
// The letters, digits and underscores at or just before `offset`, with a name's final $ or %.
Extent word_around(const Source *source, uint32_t offset);
