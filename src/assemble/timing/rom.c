#include "assemble/timing/rom.h"

#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/timing/answers.h"
#include "assemble/timing/production.h"
#include "timing/frame.h"

typedef struct RomBlock {
    Site site;
    Place first, end;
} RomBlock;

static Place next_place(const Assembler *a) {
    return FIRST_CELL + a->round.layout.cells.count;
}

void rom_run_start(Assembler *a, const Expr *arguments) {
    (void)arguments;
    if (!record_require(a))
        return;
    if (a->pass.open_rom.frame) {
        error_at(a, NULL, "the ROM before this one has no ENDROM");
        return;
    }
    a->pass.open_rom = site_at(a, a->statement->start);
    if (a->pass.is_final)
        PUSH(a->arena, a->round.rom_blocks, (RomBlock){a->pass.open_rom, next_place(a), 0});
}

void rom_run_end(Assembler *a, const Expr *arguments) {
    (void)arguments;
    if (!a->pass.open_rom.frame)
        error_at(a, NULL, "ENDROM has no ROM before it");
    else if (a->pass.is_final)
        LAST(a->round.rom_blocks).end = next_place(a);
    a->pass.open_rom = (Site){0};
}

void rom_end_pass(Assembler *a) {
    if (a->pass.open_rom.frame && !a->pass.stopped)
        diag_error(&a->result->diagnostics, a->pass.open_rom, "this ROM has no ENDROM");
}

static const RomBlock *block_holding(const Assembler *a, Place place) {
    uint32_t first = 0, end = a->round.rom_blocks.count;
    while (first < end) {
        uint32_t middle = (first + end) / 2;
        const RomBlock *block = &a->round.rom_blocks.items[middle];
        if (place >= block->first && place < block->end)
            return block;
        first = place < block->first ? first : middle + 1;
        end = place < block->first ? middle : end;
    }
    return NULL;
}

// A patch that does not take makes the counts wrong. A write to data may be a test for RAM.
static void report(Assembler *a, KnownStore store, const RomBlock *block) {
    Diagnostics *all = &a->result->diagnostics;
    const Cell *cell = layout_cell(&a->round.layout, store.to);
    Site site = record_site(a, store.to);
    const char *macro = library_macro_at(site);
    Diagnostic *message = NULL;
    if (macro) {
        message =
            diag_error(all, site, "%s writes to its own bytes, so it cannot be in ROM", macro);
        diag_note(message, "%s",
                  text_same_word(macro, "CLOCKSLIDE") ? "CLOCKSLIDE_ROM can"
                                                      : "assemble it for RAM, and copy it there");
    } else if (cell->kind == CELL_OPCODE || cell->kind == CELL_OPERAND) {
        message = diag_error(all, record_site(a, store.by),
                             "this patches the code at &%04X, which is in ROM", cell->address);
    } else {
        message = diag_warning(all, WARN_ROM_WRITE, record_site(a, store.by),
                               "this writes to &%04X, which is in ROM", cell->address);
    }
    diag_note_at(message, block->site, "the ROM starts here");
}

void rom_check(Assembler *a) {
    if (!a->round.rom_blocks.count)
        return;
    if (!a->round.analysis)
        answers_analyse(a);
    KnownStores stores = frame_list_stores(a->round.analysis);
    EACH (const KnownStore, store, stores) {
        const RomBlock *block = block_holding(a, store->to);
        if (block)
            report(a, *store, block);
    }
}
