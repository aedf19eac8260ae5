// Source text, and positions in it.
#pragma once

#include "base/buffer.h"
#include "base/vector.h"
#include "base/warnings.h"

enum { SOURCE_NULS = 2 };

typedef struct Source {
    Arena *arena;
    const char *name;
    char *text; // followed by SOURCE_NULS, as flex needs
    uint32_t length;
    bool is_library;
    VECTOR(uint32_t) line_starts; // filled in on first use
    uint32_t latest_line;         // that was looked up; the next is likely to be near it
} Source;

// One reading of a file, of a macro's body or of a function's.
typedef struct Frame {
    Source *source;
    const char *shown_name; // SOURCELINE changes this and line_shift
    int line_shift;
    const char *macro;          // NULL for a file
    bool is_function;           // and `macro` is its name
    const struct Frame *caller; // NULL for the main file
    uint32_t call_offset;
    WarningSet warnings_off; // so that a site knows them, however late its warning comes
} Frame;

typedef struct Site {
    const Frame *frame; // NULL when no line is to blame
    uint32_t offset;
} Site;

// Takes over `text`.
Source *source_new(const char *name, Buffer text);

// The index, from 0, of the line that holds `offset`.
uint32_t source_line_index(Source *source, uint32_t offset);
uint32_t source_line_start(Source *source, uint32_t offset);
uint32_t source_line_end(const Source *source, uint32_t offset);

// Appends source text as UTF-8, with blanks for control codes. Returns the characters added.
size_t source_add_display_text(Buffer *out, const char *text, size_t length);

// The line number that users are shown.
int site_line(Site site);
Site site_caller(Site site);

// The user's own line that led to `site`, which may be inside the library.
Site site_outside_library(Site site);
