// What a finished assembly can be written out as.
#pragma once

#include "assemble/assembly.h"

// These two need the trace.
void report_listing(const Assembly *assembly, Buffer *out);
void report_cycles_json(const Assembly *assembly, Buffer *out);

// BeebAsm's -d (globals) and -dd (paths).
void report_label_dump(const Assembly *assembly, bool globals, bool paths, Buffer *out);
