// The command line: BeebAsm's flags and beamlock's own.
#pragma once

#include "assemble/core/assembly.h"
#include "disc/disc.h"

typedef enum Request {
    REQUEST_BUILD,
    REQUEST_SERVE,
    REQUEST_HELP,
    REQUEST_VERSION,
    REQUEST_LIBRARY,
    REQUEST_LIBRARY_FILE
} Request;

typedef enum Report {
    REPORT_LISTING,
    REPORT_JSON,
    REPORT_RASTER_MAP,
    REPORT_VICE_LABELS,
    REPORT_SOURCE_MAP,
    REPORT_COUNT
} Report;

typedef struct ReportFile {
    const char *flag, *path; // both NULL if it is not wanted
} ReportFile;

typedef struct Options {
    Request request;
    AssemblyOptions assembly;
    DiscOptions disc;
    ReportFile reports[REPORT_COUNT];
    const char *labels_path, *depfile_path, *library_name; // each may be NULL
    bool reads_standard_input; // which the caller must then supply as the source
    bool dumps_globals, dumps_paths, writes_inf, writes_amsdos, summarises, visual_c,
        expands_listing;
} Options;

// Reports anything that is wrong with the arguments.
Options options_parse(int count, const char *const *arguments, Diagnostics *diagnostics);
