// What a finished assembly can be written out as. Each says what it needs of AssemblyOptions.
#pragma once

#include "assemble/core/assembly.h"
#include "disc/sides.h"

// wants_costs. The listing folds nothing if it `expands`. Unless `rows` is NULL, it receives the
// row, from 0, that stands for each entry of the trace.
void report_listing(const Assembly *assembly, bool expands, Buffer *out, uint32_t *rows);
void report_cycles_json(const Assembly *assembly, Buffer *out);
// wants_costs and wants_timeline:
void report_raster_map(const Assembly *assembly, bool expands, Buffer *out);
// wants_label_paths and wants_trace:
void report_vice_labels(const Assembly *assembly, Buffer *out);
// The format is that of the beeb-vsc debugger.
void report_source_map(const Assembly *assembly, Buffer *out);
// BeebAsm's -d (globals) and -dd (paths, which needs wants_label_paths).
void report_label_dump(const Assembly *assembly, bool globals, bool paths, Buffer *out);
// wants_regions. `disc` is NULL if there is none.
void report_summary(const Assembly *assembly, const Sides *disc, Buffer *out);
