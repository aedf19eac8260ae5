#include "assemble/directives/pages.h"

#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/directives/instruction.h"

enum { PAGE_SIZE = 256, ROUNDS_BEFORE_GROWING = 8 };

static void open_block(Assembler *a, uint64_t key) {
    PUSH(a->arena, a->pass.page_blocks,
         (PageBlock){site_at(a, a->statement->start), key, a->pass.address});
    spend(a, sizeof(PageBlock));
}

void pages_run_samepage(Assembler *a, const Expr *arguments) {
    (void)arguments;
    open_block(a, 0);
}

void pages_run_fitpage(Assembler *a, const Expr *arguments) {
    (void)arguments;
    uint64_t key = guess_key(a, &(Expr){0});
    const Value *size = guess_find(a, key);
    uint32_t room = PAGE_SIZE - a->pass.address % PAGE_SIZE;
    if (size && size->number > room && size->number <= PAGE_SIZE)
        instruction_fill_gap(a, room);
    open_block(a, key);
}

void pages_run_endpage(Assembler *a, const Expr *arguments) {
    (void)arguments;
    if (!a->pass.page_blocks.count) {
        error_at(a, NULL, "ENDPAGE has no SAMEPAGE or FITPAGE before it");
        return;
    }
    PageBlock block = a->pass.page_blocks.items[--a->pass.page_blocks.count];
    if (!a->pass.is_final || a->pass.address <= block.start)
        return;
    // A branch measures its crossing from the byte after it.
    uint32_t size = a->pass.address - block.start + (a->pass.branch_end == a->pass.address);
    const Value *earlier = block.key ? guess_find(a, block.key) : NULL;
    // A size that depends on where the block lands settles once it may only grow.
    if (block.key &&
        !(earlier && a->round.number > ROUNDS_BEFORE_GROWING && earlier->number > size))
        guess_set_at(a, block.key, value_number(size), block.site);
    uint32_t room = PAGE_SIZE - block.start % PAGE_SIZE;
    if (size > PAGE_SIZE)
        diag_mark_as_check(diag_error(&a->result->diagnostics, block.site,
                                      "this block needs %u bytes, which is more than a page",
                                      size));
    else if (size > room)
        diag_mark_as_check(diag_error(
            &a->result->diagnostics, block.site,
            "this block at &%04X runs %u byte%s into the next page; FITPAGE would move it",
            block.start, size - room, plural(size - room)));
}

void pages_end_pass(Assembler *a) {
    if (a->pass.page_blocks.count && !a->pass.stopped)
        diag_error(&a->result->diagnostics, LAST(a->pass.page_blocks).site,
                   "this block has no ENDPAGE");
}
