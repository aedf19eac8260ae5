// The files of stdlib/, embedded at build time.
#pragma once

typedef struct LibraryFile {
    const char *path; // NULL ends the list
    const unsigned char *text;
} LibraryFile;

extern const LibraryFile library_files[];
