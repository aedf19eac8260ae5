#include "lsp/sketch.h"

#include "base/hash.h"
#include "timing/program/layout.h"

static uint64_t add_text(uint64_t hash, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)text[i]) * 0x100000001B3U;
    return hash_mix(hash, length);
}

// The bytes are in it too, since they may come from a binary file, a line's number or the clock.
static uint64_t take_fingerprint(const Build *build) {
    uint64_t hash = 0;
    EACH (const BuiltFile, file, build->files) {
        hash = add_text(hash, file->path, strlen(file->path));
        EACH (const Stmt, statement, file->indexed->program->statements)
            hash = add_text(hash, file->indexed->source->text + statement->start,
                            statement->end - statement->start);
    }
    EACH (const Cell, cell, build->assembly.layout->cells)
        hash = hash_mix(hash, (uint32_t)cell->address << 8 | cell->value);
    return hash | 1;
}

Build *sketch_make(const Workshop *workshop, const Recipe *recipe) {
    Build *build = build_new(workshop, recipe);
    build->options.is_sketch = true;
    build_run(workshop, build);
    if (!build->assembly.is_whole || workshop->was_cancelled) {
        build_free(build);
        return NULL;
    }
    build->fingerprint = take_fingerprint(build);
    return build;
}

uint32_t sketch_carry(const BuiltFile *from, const BuiltFile *to, uint32_t offset) {
    const Stmt *statement = build_statement_at(from, offset - 1);
    size_t index = (size_t)(statement - from->indexed->program->statements.items);
    return to->indexed->program->statements.items[index].start + (offset - statement->start);
}
