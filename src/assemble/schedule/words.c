// These only note what the source says. assemble/weave.c emits, and settle.c plans.
#include "assemble/schedule/words.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/schedule/plan.h"

enum { LATEST_POSITION = 0xFFFFF };

static Schedule *find_schedule(Assembler *a, uint64_t key) {
    Arena *hash_arena = a->lasting;
    Schedule *schedule = NULL;
    HASH_FIND_BYHASHVALUE(hh, a->schedules, &key, sizeof key, (unsigned)key, schedule);
    if (!schedule) {
        schedule = NEW(hash_arena, Schedule);
        schedule->key = key;
        HASH_ADD_BYHASHVALUE(hh, a->schedules, key, sizeof key, (unsigned)key, schedule);
    }
    return schedule;
}

// The registers, or else the flags, whose letters are in a string.
static Registers named(const Isa *isa, const String *letters, bool are_flags) {
    Registers found = 0;
    for (unsigned reg = FIRST_CPU_REGISTER; letters && reg < isa->register_count; reg++)
        if (isa->registers[reg].is_flag == are_flags && isa->registers[reg].name &&
            strstr(letters->bytes, isa->registers[reg].name))
            found |= 1U << reg;
    return found;
}

// The reading that has called the library's macro.
static Reading *user_of(const Assembler *a) {
    return a->reading->frame.macro ? a->reading->caller : a->reading;
}

static Site call_site(Assembler *a, uint32_t *statement_end) {
    Site site = site_at(a, a->statement->start);
    *statement_end = user_of(a)->statements[user_of(a)->next - 1].end;
    return a->reading->frame.macro ? site_caller(site) : site;
}

static bool says_interleave(Assembler *a, const Expr *word) {
    const String *text = string_now(a, word);
    return text && !strcmp(text->bytes, "INTERLEAVE");
}

void schedule_run_open(Assembler *a, const Expr *arguments) {
    if (!record_require(a))
        return;
    const Isa *isa = a->pass.machine->family->isa;
    const String *clobber = string_now(a, arguments->next);
    Block *block = NEW(a->arena, Block);
    spend(a, sizeof *block + sizeof(Schedule));
    *block = (Block){.schedule = find_schedule(a, guess_key(a, arguments)),
                     .interleaves = says_interleave(a, arguments),
                     .is_new = true,
                     .reading = user_of(a),
                     .machine = a->pass.machine,
                     .clobber = named(isa, clobber, false) |
                                (clobber && strchr(clobber->bytes, 'F') ? isa_flags(isa) : 0),
                     .start = record_reference(a, record_here(a)),
                     .first_cell = next_cell(a),
                     .outer = a->pass.block};
    block->site = call_site(a, &block->statement_end);
    a->pass.block = block;
}

void schedule_run_prices(Assembler *a, const Expr *arguments) {
    if (!a->pass.block)
        return;
    const Isa *isa = a->pass.machine->family->isa;
    Prices *prices = &a->pass.block->prices;
    prices->carriers = named(isa, string_now(a, arguments), false);
    prices->load_changes = named(isa, string_now(a, arguments->next), true);
    uint32_t *const fields[] = {&prices->shortest_wait, &prices->jump,      &prices->load,
                                &prices->store,         &prices->push,      &prices->pull,
                                &prices->push_flags,    &prices->pull_flags};
    const Expr *expr = arguments->next->next;
    for (size_t i = 0; i < COUNT_OF(fields); i++, expr = expr->next) {
        int32_t cycles = 1;
        integer_now(a, expr, 1, UINT8_MAX, "a price", &cycles);
        *fields[i] = (uint32_t)cycles;
    }
}

void schedule_run_write(Assembler *a, const Expr *arguments) {
    Block *block = a->pass.block;
    if (!block || !block->interleaves) {
        error_at(a, NULL, "WRITE_AT must be directly inside INTERLEAVE ... ENDINTERLEAVE");
        return;
    }
    const Expr *address = arguments->next, *value = address->next;
    Write write = {.index = block->writes.count};
    write.site = call_site(a, &write.statement_end);
    if (a->pass.is_final) {
        Value position = evaluate(a, arguments);
        int32_t byte = 0;
        write.value = evaluate(a, value);
        if (!as_integer_in(a, arguments, position, 0, LATEST_POSITION, "the position",
                           &write.position) ||
            !as_integer_in(a, address, evaluate(a, address), 0, 0xFFFF, "the address",
                           &write.address) ||
            !as_integer_in(a, value, write.value, -128, 255, "the value", &byte))
            return;
        if (position.number != write.position)
            error_at(a, NULL, "the line and the column must be whole numbers");
        write.value_names = a->round.references.items[write.value.origin];
    }
    spend(a, sizeof write);
    PUSH(a->arena, block->writes, write);
}

void schedule_run_close(Assembler *a, const Expr *arguments) {
    Block *block = a->pass.block;
    bool interleaves = says_interleave(a, arguments);
    const char *word = interleaves ? "INTERLEAVE" : "BALANCE";
    if (!block)
        error_at(a, NULL, "END%s has no %s before it", word, word);
    else if (block->interleaves != interleaves)
        error_at(a, NULL, "END%s comes before the end of an inner %s", word, block_word(block));
    if (block)
        block->is_closed = true;
}

void schedule_end_pass(Assembler *a) {
    const Block *block = a->pass.block;
    if (block && !a->pass.stopped)
        diag_error(&a->result->diagnostics, block->site, "this %s has no END%s", block_word(block),
                   block_word(block));
}
