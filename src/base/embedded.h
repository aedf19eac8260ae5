// Files built into the program: the macro library, the parts of the raster map's page, and the
// manual.
#pragma once

typedef struct EmbeddedFile {
    const char *path; // from the root of the project; NULL ends a list
    const unsigned char *text;
} EmbeddedFile;

extern const EmbeddedFile library_files[], page_files[], manual_files[];

// NULL if there is none. Case is ignored.
const EmbeddedFile *embedded_find(const EmbeddedFile *files, const char *path);
