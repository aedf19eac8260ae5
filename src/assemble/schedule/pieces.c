// Two atoms are *glued* if code that was put between them would be run twice, be jumped over, or
// move a byte that the source finds by counting (BCC P% + 4). A piece is a run of glued atoms.
// BALANCE leaves a forward branch or jump unglued, since those are what it works on.
#include "assemble/schedule/pieces.h"

#include "assemble/core/record.h"
#include "assemble/schedule/liveness.h"

typedef struct Cutter {
    Assembler *a;
    const Block *block;
    uint32_t length;
    BlockByte *bytes;
    bool *is_glued; // by atom, to what is before it; and one more for the end
} Cutter;

static uint32_t atom_start(const Cutter *c, uint32_t atom) {
    const Block *block = c->block;
    return atom < block->atoms.count ? block->atoms.items[atom].first - block->first_cell
                                     : c->length;
}

// Glues all from the byte at `first` to the one at `last`. Returns whether that is news.
static bool glue(Cutter *c, uint32_t first, uint32_t last) {
    bool is_news = false;
    for (uint32_t atom = c->bytes[first].atom + 1; atom <= c->bytes[last].atom; atom++) {
        is_news = is_news || !c->is_glued[atom];
        c->is_glued[atom] = true;
        spend(c->a, 1);
    }
    return is_news;
}

static bool refuse(const Cutter *c, uint32_t at, const char *problem) {
    Diagnostic *error =
        diag_error(&c->a->result->diagnostics, c->block->site,
                   "every path through %s must come to its end", block_word(c->block));
    diag_note_at(error, record_site(c->a, c->block->first_cell + at), "%s", problem);
    return false;
}

static bool read_instruction(Cutter *c, uint32_t at) {
    Fetched fetched = analysis_fetch(c->a->round.analysis, c->block->first_cell + at);
    const Instruction *instruction = fetched.instruction;
    if (!instruction)
        return refuse(c, at, "this runs as code, but is not an instruction");
    BlockByte *byte = &c->bytes[at];
    *byte = (BlockByte){instruction,
                        fetched.target - c->block->start.address,
                        fetched.has_patched_opcode,
                        byte->atom,
                        0,
                        0};
    bool jumps = goes_to_target(instruction),
         is_patched = byte->is_patched || fetched.has_patched_operand;
    if (at + instruction->size > c->length || (jumps && byte->target > c->length) ||
        instruction->control >= CONTROL_RETURN)
        return refuse(c, at, "this leaves the block");
    if (instruction->control == CONTROL_INDIRECT_JUMP || (jumps && is_patched))
        return refuse(c, at, "where this goes is decided as the program runs; put it in a routine");
    glue(c, at, at + instruction->size - 1);
    return true;
}

static bool read_bytes(Cutter *c) {
    const Block *block = c->block;
    for (uint32_t atom = 0; atom < block->atoms.count; atom++)
        for (uint32_t at = atom_start(c, atom); at < atom_start(c, atom + 1); at++)
            c->bytes[at].atom = atom;
    c->bytes[c->length].atom = block->atoms.count;
    bool follows_call = false;
    for (uint32_t at = 0, next = 0; at < c->length; at++) {
        if (analysis_reaches(c->a->round.analysis, block->first_cell + at)) {
            if (!read_instruction(c, at))
                return false;
            next = at + c->bytes[at].instruction->size;
            follows_call = c->bytes[at].instruction->control == CONTROL_CALL;
        } else if (follows_call && at >= next) {
            glue(c, at - 1, at + 1); // data for the routine, which returns past it
        }
    }
    return true;
}

// A library macro may jump to its own end, which is ahead of anything that is put after it.
static bool stays_in_macro(const Cutter *c, uint32_t from, int64_t to) {
    uint32_t atom = c->bytes[from].atom;
    return !c->block->atoms.items[atom].is_instruction && to >= atom_start(c, atom) &&
           to <= atom_start(c, atom + 1);
}

static void glue_counted_bytes(Cutter *c) {
    const Layout *layout = &c->a->round.layout;
    const Block *block = c->block;
    spend(c->a, layout->cells.count / 8);
    for (uint32_t i = 0; i < layout->cells.count; i++) {
        const Reference *named = &layout->references[layout->cells.items[i].reference];
        uint32_t base = named->address - block->start.address, to = base + (uint32_t)named->offset,
                 holder = FIRST_CELL + i - block->first_cell;
        if (!named->offset || named->generation != block->start.generation || base > c->length ||
            to > c->length)
            continue;
        if (holder >= c->length || !stays_in_macro(c, holder, base) ||
            !stays_in_macro(c, holder, to))
            glue(c, MIN(base, to), MAX(base, to));
    }
}

// Whether BALANCE can put a wait on the way from this branch or jump to its target.
static bool is_fork(const Cutter *c, uint32_t at) {
    const BlockByte *byte = &c->bytes[at];
    const Atom *atom = &c->block->atoms.items[byte->atom];
    uint32_t target = c->bytes[byte->target].atom;
    return !c->block->interleaves && atom->is_instruction &&
           (atom->can_divert || !instruction_runs_on(byte->instruction)) && byte->target > at &&
           atom_start(c, byte->atom) == at && atom_start(c, target) == byte->target &&
           !c->is_glued[byte->atom] && !c->is_glued[byte->atom + 1] && !c->is_glued[target];
}

static void glue_jumps(Cutter *c) {
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        spend(c->a, c->length);
        for (uint32_t at = 0; at < c->length; at++) {
            const BlockByte *byte = &c->bytes[at];
            if (byte->instruction && goes_to_target(byte->instruction) &&
                !stays_in_macro(c, at, byte->target) && !is_fork(c, at))
                has_grown |= glue(c, MIN(at, byte->target), MAX(at, byte->target));
        }
    }
}

// A branch that the program only ever takes is a jump, and one that it never takes is plain.
static void classify_fork(const Cutter *c, uint32_t at, Piece *piece) {
    const Instruction *instruction = c->bytes[at].instruction;
    Place place = c->block->first_cell + at;
    Span time = analysis_section(c->a->round.analysis, place, place + instruction->size - 1).time;
    uint32_t taken = instruction->plain_cycles[IF_TAKEN];
    piece->target = c->bytes[c->bytes[at].target].atom;
    piece->kind = !instruction_runs_on(instruction) || time.min > piece->plain ? PIECE_JUMP
                  : time.max < taken                                           ? PIECE_PLAIN
                                                                               : PIECE_BRANCH;
    for (int route = 0; route < ROUTE_COUNT; route++)
        piece->taken[route] = taken;
}

static Piece start_piece(const Cutter *c, uint32_t atom) {
    uint32_t at = atom_start(c, atom);
    const BlockByte *byte = &c->bytes[at];
    const Layout *layout = &c->a->round.layout;
    Place place = c->block->first_cell + at;
    const Cell *cell = place < next_cell(c->a) ? layout_cell(layout, place) : NULL;
    Piece piece = {.atom = atom,
                   .is_reached = byte->instruction || at == c->length,
                   .is_sealed = c->is_glued[atom],
                   .has_assumption =
                       cell && cell->assumption &&
                       layout->assumptions.items[cell->assumption - 1].rank < cell->label_rank,
                   .live = byte->live};
    if (!byte->instruction || c->is_glued[atom + 1] || !c->block->atoms.items[atom].is_instruction)
        return piece;
    piece.plain = byte->instruction->plain_cycles[0];
    if (goes_to_target(byte->instruction) && is_fork(c, at))
        classify_fork(c, at, &piece);
    return piece;
}

static void list_pieces(const Cutter *c) {
    Schedule *schedule = c->block->schedule;
    uint32_t atoms = c->block->atoms.count;
    uint32_t *piece_of = NEW_ARRAY(c->a->arena, uint32_t, atoms + 1);
    for (uint32_t atom = 0; atom <= atoms; atom++) {
        if (!atom || atom == atoms || !c->is_glued[atom])
            PUSH(c->a->lasting, schedule->pieces, start_piece(c, atom));
        piece_of[atom] = schedule->pieces.count - 1;
        for (uint32_t at = atom_start(c, atom); at < atom_start(c, atom + 1); at++)
            LAST(schedule->pieces).changed |= c->bytes[at].changed;
    }
    EACH (Piece, piece, schedule->pieces)
        piece->target = piece_of[piece->target];
}

static bool is_in_one_run(const Assembler *a, const Block *block) {
    for (Place place = block->first_cell; place < block->end_cell; place++)
        if (layout_address(&a->round.layout, place) !=
            block->start.address + (place - block->first_cell))
            return false;
    return block->end.address - block->start.address == block->end_cell - block->first_cell;
}

bool pieces_find(Assembler *a, const Block *block) {
    block->schedule->pieces.count = 0;
    if (!is_in_one_run(a, block)) {
        diag_error(&a->result->diagnostics, block->site, "%s cannot hold an ORG or a COPYBLOCK",
                   block_word(block));
        return false;
    }
    Cutter c = {.a = a, .block = block};
    c.length = block->atoms.count ? block->end_cell - block->first_cell : 0;
    c.bytes = NEW_ARRAY(a->arena, BlockByte, c.length + 1);
    c.is_glued = NEW_ARRAY(a->arena, bool, block->atoms.count + 1);
    spend(a, (c.length + 1) * sizeof(BlockByte));
    if (!read_bytes(&c))
        return false;
    glue_counted_bytes(&c);
    glue_jumps(&c);
    liveness_find(a, block, c.bytes, c.length);
    list_pieces(&c);
    return true;
}
