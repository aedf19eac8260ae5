// Counts the block's atoms as they are emitted; schedule/plan.h explains the words. Insertions are
// calls of the macros in stdlib/schedule.asm, made as if from the line that is the cause of them.
#include "assemble/weave.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"
#include "assemble/directives/instruction.h"
#include "assemble/directives/z80_instruction.h"
#include "assemble/macro.h"
#include "assemble/schedule/plan.h"
#include "assemble/timing/questions.h"

enum { MOST_ARGUMENTS = 8 };

// An expression with this value, until scope_drop_transient. A plain number would lose its label.
static Expr lend(Assembler *a, Value value, unsigned index) {
    char text[] = {'?', (char)('0' + index), '\0'};
    Name *name = names_get(&a->language.names, text);
    scope_add_transient(a, name, value);
    return (Expr){.kind = EXPR_SYMBOL, .offset = a->statement->start + index, .name = name};
}

static void call(Assembler *a, const Block *block, const Write *cause, const char *macro,
                 const Value *values, unsigned count) {
    Site site = cause ? cause->site : block->site;
    Expr arguments[MOST_ARGUMENTS];
    Stmt statement = {.kind = STMT_CALL,
                      .start = site.offset,
                      .end = cause ? cause->statement_end : block->statement_end,
                      .arguments = arguments,
                      .name = names_get(&a->language.names, macro)};
    Reading *reading = a->reading;
    const Stmt *own = a->statement;
    Reading there = {.frame = *site.frame,
                     .kept = site.frame,
                     .caller = reading,
                     .path = hash_mix(block->schedule->key, block->next)};
    a->reading = &there;
    a->statement = &statement;
    for (unsigned i = 0; i < count; i++) {
        arguments[i] = lend(a, values[i], i);
        arguments[i].next = i + 1 < count ? &arguments[i + 1] : NULL;
    }
    macro_run_call(a, &statement);
    while (count--)
        scope_drop_transient(a);
    a->reading = reading;
    a->statement = own;
}

static Value text_value(Assembler *a, const char *text) {
    return value_string(a->arena, text, strlen(text), NULL);
}

// As a clobber string.
static Value letters(Assembler *a, const Block *block, Registers registers) {
    const Isa *isa = block->machine->family->isa;
    Buffer text = {.arena = a->arena};
    for (unsigned reg = FIRST_CPU_REGISTER; reg < isa->register_count; reg++)
        if (registers >> reg & 1 && !isa->registers[reg].is_flag && isa->registers[reg].name)
            buffer_add_text(&text, isa->registers[reg].name);
    buffer_add_text(&text, isa_flags(isa) & ~registers ? "" : "F");
    return text_value(a, buffer_text(&text));
}

static Value with_label(Assembler *a, double number, Reference label) {
    return label.generation ? record_named(a, number, label) : value_number(number);
}

static Value mark_value(Assembler *a, const Block *block, const Insertion *step) {
    uint32_t address = block->schedule->marks[step->number];
    return with_label(a, address, (Reference){address, block->start.generation, 0, 0});
}

static Value kept(Assembler *a, const Block *block, const Insertion *step, unsigned keeps) {
    return letters(a, block,
                   (keeps & KEEPS_REGISTER ? 1U << step->reg : 0) |
                       (keeps & KEEPS_FLAGS ? isa_flags(block->machine->family->isa) : 0));
}

// The last store among the cells from `first` on.
static Place find_store(const Assembler *a, const Block *block, Place first) {
    Place place = next_cell(a);
    while (place-- > first) {
        const Cell *cell = layout_cell(&a->round.layout, place);
        Instruction instruction = {0};
        if (cell->kind == CELL_OPCODE)
            block->machine->family->isa->describe(cell->cpu, cell->value, &instruction);
        if (instruction.writes_memory)
            return place;
    }
    return 0;
}

static void insert_write(Assembler *a, Block *block, const Insertion *step) {
    const Write *write = &block->schedule->writes.items[step->number],
                *cause =
                    write->index < block->writes.count ? &block->writes.items[write->index] : NULL;
    Place first = next_cell(a);
    Value values[] = {
        letters(a, block, 1U << step->reg), with_label(a, write->value.number, write->value_names),
        value_number(step->loads),          value_number(write->address),
        value_number(step->cycles),         letters(a, block, step->spare),
        kept(a, block, step, step->saves),  kept(a, block, step, step->restores)};
    if (step->kind == INSERT_LOAD) {
        call(a, block, cause, "SCHEDULE__LOAD", values, 2);
        return;
    }
    call(a, block, cause, "SCHEDULE__WRITE", values, COUNT_OF(values));
    PUSH(a->arena, block->stores, find_store(a, block, first));
}

static void insert(Assembler *a, Block *block, const Insertion *step) {
    switch (step->kind) {
    case INSERT_WAIT:
        call(a, block, NULL, "SCHEDULE__WAIT",
             (Value[]){value_number(step->cycles), letters(a, block, step->spare)}, 2);
        break;
    case INSERT_MARK: block->schedule->marks[step->number] = a->pass.address; break;
    case INSERT_JUMP:
        call(a, block, NULL, "SCHEDULE__JUMP", (Value[]){mark_value(a, block, step)}, 1);
        break;
    case INSERT_JUMP_ON: call(a, block, NULL, "SCHEDULE__JUMP", &block->old_target, 1); break;
    case INSERT_LOAD:
    case INSERT_WRITE: insert_write(a, block, step); break;
    case INSERT_DIVERT:
    case INSERT_TURN: break; // the source has changed since the plan, and this is no branch now
    }
}

// The next insertion, if it is due by this moment.
static const Insertion *due(const Block *block, uint32_t moment) {
    const Plan *plan = &block->schedule->plan;
    return block->next < plan->count && plan->items[block->next].moment <= moment
               ? &plan->items[block->next]
               : NULL;
}

static void insert_all_due(Assembler *a, Block *block, uint32_t moment) {
    a->pass.block = NULL;
    for (; due(block, moment) && !a->pass.stopped; block->next++)
        insert(a, block, due(block, moment));
    a->pass.block = block;
    block->atom_address = a->pass.address;
    block->atom_cell = next_cell(a);
}

static bool is_inside_library(const Assembler *a, const Block *block) {
    return a->reading->frame.source->is_library && a->reading != block->reading;
}

static bool is_instruction(const Stmt *statement) {
    return statement->kind == STMT_INSTRUCTION || statement->kind == STMT_Z80_INSTRUCTION;
}

static void divert(Assembler *a, Block *block, const Stmt *statement, const Insertion *step) {
    Stmt branch = step->kind == INSERT_TURN ? instruction_opposite(a, statement) : *statement;
    block->old_target = evaluate(a, statement->arguments);
    trace_remark(a, step->kind == INSERT_TURN ? "BALANCE gives this branch the opposite condition"
                                              : "BALANCE sends this branch by way of a wait");
    Expr target = lend(a, mark_value(a, block, step), 0);
    branch.arguments = &target;
    (a->language.z80 ? z80_instruction_run : instruction_run)(a, &branch);
    scope_drop_transient(a);
}

bool weave_before(Assembler *a, const Stmt *statement) {
    Block *block = a->pass.block;
    uint32_t moment = moment_at(block->atoms.count);
    const Insertion *step = due(block, moment);
    if (!step || !is_instruction(statement) || block->interleaves || is_inside_library(a, block))
        return false;
    if (step->kind == INSERT_WAIT || !instruction_has_opposite(a, statement)) {
        insert_all_due(a, block, moment);
        return false;
    }
    block->next++;
    divert(a, block, statement, step);
    return true;
}

static void add_atom(Assembler *a, Block *block, const Stmt *statement) {
    PUSH(a->arena, block->atoms,
         (Atom){block->atom_cell, next_cell(a), site_at(a, statement->start),
                is_instruction(statement) || statement->kind == STMT_ASM,
                instruction_has_opposite(a, statement)});
    spend(a, sizeof(Atom));
    block->signature = hash_mix(block->signature, a->reading->path + statement->start);
    if (statement->kind == STMT_ASM)
        block->signature += a->round.image->bytes[block->atom_address % MEMORY_SIZE];
}

static void close_block(Assembler *a, Block *block) {
    insert_all_due(a, block, UINT32_MAX);
    a->pass.block = block->outer;
    if (!a->pass.is_final)
        return;
    block->end = record_reference(a, record_here(a));
    block->end_cell = next_cell(a);
    PUSH(a->arena, a->round.blocks, block);
    PUSH(a->arena, a->round.asked,
         (Asked){.question = {ASK_SPAN, block->start, block->end, false},
                 .site = block->site,
                 .is_only_watched = true});
}

void weave_after(Assembler *a, const Stmt *statement) {
    Block *block = a->pass.block;
    if (is_inside_library(a, block))
        return;
    if (block->is_closed) {
        close_block(a, block);
        if (a->pass.block)
            weave_after(a, statement);
        return;
    }
    // The gap that FITPAGE leaves comes and goes, so it counts as part of the atom after it.
    bool is_page_gap = a->pass.page_blocks.count > block->page_blocks,
         is_atom = !block->is_new && !is_page_gap && a->pass.address != block->seen_address;
    if (is_atom)
        add_atom(a, block, statement);
    if (is_atom || block->is_new)
        insert_all_due(a, block, moment_before(block->atoms.count));
    block->is_new = false;
    block->page_blocks = a->pass.page_blocks.count;
    block->seen_address = a->pass.address;
}
