// The state that the files of assemble/ share. A run has rounds, and a round has two passes.
#pragma once

#include <time.h>

#include "assemble/core/assembly.h"
#include "assemble/core/value.h"
#include "syntax/parse.h"
#include "timing/analysis.h"

enum { LONGEST_STRING = 1 << 20 };

// The statements being walked: a file, or one call of a macro.
typedef struct Reading {
    Frame frame;
    const Frame *kept; // a lasting copy of `frame`, made when first needed
    struct Reading *caller;
    const Stmt *statements;
    uint32_t next, end;
    uint32_t first_scope; // scopes from this depth on were opened here
    uint64_t path;        // the same in every pass and round
} Reading;

typedef struct Image {
    uint8_t bytes[MEMORY_SIZE];
    uint8_t marks[MEMORY_SIZE];
} Image;

typedef struct PageBlock {
    Site site;
    uint64_t key; // of the guess at its size; 0 if it is not to be moved
    uint32_t start;
} PageBlock;

// What starts afresh with each pass.
typedef struct Pass {
    bool is_final;
    uint32_t address;
    Cpu cpu;
    const Machine *machine;
    bool machine_is_set, undocumented;
    bool emitted, used_default_output;
    uint32_t random;
    uint8_t character_map[256];
    uint32_t next_size_choice;
    uint32_t clears;
    uint32_t rank, rank_address; // how many labels and ASSUMEs there have been at that address
    uint32_t branch_end;         // the address after the latest branch
    VECTOR(PageBlock) page_blocks;
    struct OpenPad *pad;
    struct Block *block; // the innermost BALANCE or INTERLEAVE
    Site open_rom;       // the ROM that has no ENDROM yet
    struct Memo *memos;
    unsigned depth, eval_depth;
    unsigned call_depth, call_operators; // of the users' functions that are being worked out
    bool stopped;
    // Pass 1 counts what pass 2 will trace and record, so that those long lists need not grow.
    uint64_t entries_due, sites_due, cells_due;
} Pass;

// What starts afresh with each round.
typedef struct Round {
    Image *image;
    struct Scopes *scopes;
    VECTOR(uint32_t) size_choices;      // pass 1's choices between zero page and absolute
    VECTOR(uint64_t) unknown_arguments; // keys of the arguments that pass 1 could not work out
    VECTOR(struct EarlyUse) early_uses; // symbols that pass 1 needed and lacked
    bool skipped_code;                  // after an error, so pass 2 would only add noise
    bool has_macro_like_keyword;
    bool wants_new_parse;                   // a name has changed how the source must be read
    VECTOR(struct SymbolSite) symbol_sites; // only if is_thorough
    VECTOR(struct Binding) bindings;        // to put back as functions return
    Site unsettled;                         // the last place whose guess changed
    int number;
    bool wants_record;
    Layout layout;
    VECTOR(Reference) references;
    VECTOR(Site) sites; // what the layout's tags index
    VECTOR(struct Asked) asked;
    VECTOR(struct TestBlock) tests;
    struct Share *shares;
    VECTOR(struct Sought) sought;
    VECTOR(struct Block *) blocks;
    bool has_changed_a_pad, has_changed_a_plan;
    Diagnostic *failed_assertion; // while it is being explained
    Analysis *analysis;
    bool has_production; // the result's has been read and measured
    VECTOR(struct RomBlock) rom_blocks;
} Round;

typedef struct Assembler {
    const AssemblyOptions *options;
    Arena *lasting; // outlives the rounds
    Arena *arena;   // the round's
    Assembly *result;
    Language language;
    // For the functions, such as CYCLES, whose code is in a later folder.
    Value (*call_extension)(struct Assembler *a, const Expr *call);

    struct File *files;
    struct Search *searches;
    struct Snippet *snippets;
    struct Guess *guesses;
    struct Schedule *schedules;
    Name *verbose_name;
    time_t start_time;
    uint64_t work, work_limit, timing_steps;
    bool records; // for the timing analysis
    bool keeps_pads_rigid;
    // Pass 1 works out every value, so that errors come in order, and notes where each symbol is
    // defined.
    bool is_thorough;
    bool is_watched; // see watch.h
    uint64_t work_at_last_check;
    Round round;
    Pass pass;
    struct Rig *rig; // NULL until the tests run
    Reading *reading;
    const Stmt *statement;
    bool in_snippet; // offsets in the tree at hand are not offsets in the source
} Assembler;

// For a list of which pass 1 has counted so many. Pass 2 may make a few more, or meet the limit on
// work long before it has made them all.
static inline uint32_t room_for(uint64_t due) {
    enum { MOST_ROOM = 1 << 22 };
    return (uint32_t)MIN(due + due / 16, MOST_ROOM);
}

// Counts work towards the limit. A unit is about one node of an expression.
static inline void spend(Assembler *a, size_t units) {
    a->work += units;
}
