#include "assemble/watch.h"

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"
#include "assemble/mentions.h"

enum { WORK_BETWEEN_CHECKS = 100000 };

static Index *index_of(Assembler *a) {
    if (!a->result->index) {
        a->result->index = NEW(a->arena, Index);
        a->result->index->arena = a->arena;
    }
    return a->result->index;
}

static const IndexedFile *file_being_read(Assembler *a, Index *index) {
    const Source *source = a->reading->frame.source;
    const IndexedFile *listed = index_file(index, source);
    if (listed)
        return listed;
    const File *file = a->files;
    while (file->source != source)
        file = file->hh.next;
    return mentions_list(a, index, file, index->open.items[scope_depth(a)]);
}

static const Symbol *symbol_meant(const Assembler *a, const Mention *mention) {
    const Stmt *statement = mention->statement;
    uint32_t depth = scope_depth(a);
    if (mention->kind == MENTION_DEFINITION && statement->kind == STMT_LABEL)
        depth = statement->form == REACH_GLOBAL
                    ? 0
                    : depth - (statement->form == REACH_PARENT && depth);
    if (mention->kind != MENTION_USE)
        return scope_find_at(mention->name, depth);
    // An assignment is worked out on pass 1, so in `size = size + 1` it reads an outer symbol.
    const Symbol *symbol = mention->name->binding;
    if (statement->kind == STMT_ASSIGN || statement->kind == STMT_ASSIGN_DEFAULT)
        while (symbol && !symbol->reached && symbol->hidden)
            symbol = symbol->hidden;
    return symbol;
}

// A loop's variable is kept in the scope outside the loop, but is seen only inside.
static uint32_t depth_of_block(const Assembler *a, const Symbol *symbol) {
    const Scope *inner = symbol->depth < scope_depth(a) ? scope_at(a, symbol->depth + 1U) : NULL;
    return symbol->depth +
           (uint32_t)(inner && inner->kind == SCOPE_LOOP && inner->loop.variable == symbol);
}

static void note_value(Meaning *meaning, const Symbol *symbol) {
    if (symbol->kind != SYMBOL_PLAIN || !value_is_known(symbol->value))
        return;
    if (!meaning->has_value)
        meaning->value = symbol->value;
    meaning->has_value = true;
    meaning->has_other_values |= !value_same(meaning->value, symbol->value);
}

static void look_up(const Assembler *a, Index *index, Mention *mention) {
    mention->is_assembled = true;
    if (mention->role > ROLE_SYMBOL || mention->kind == MENTION_MEMBER)
        return;
    const Symbol *symbol = symbol_meant(a, mention);
    if (symbol)
        note_value(index_link(index, mention, index->open.items[depth_of_block(a, symbol)]),
                   symbol);
}

static void note_trip(Assembler *a, Index *index) {
    Trip trip = {site_at(a, scope_current(a)->opener->start), a->result->trace.count};
    if (!index->trips.count || LAST(index->trips).entry != trip.entry ||
        LAST(index->trips).loop.offset != trip.loop.offset)
        PUSH(a->arena, index->trips, trip);
}

static void index_statement(Assembler *a, const Stmt *statement) {
    Index *index = index_of(a);
    while (index->open.count <= scope_depth(a))
        PUSH(a->arena, index->open, NULL);
    const IndexedFile *file = file_being_read(a, index);
    size_t number = (size_t)(statement - file->program->statements.items);
    if (file->statement_blocks[number] != file->around && scope_depth(a))
        index->open.items[scope_depth(a)] = file->statement_blocks[number];
    if (statement->kind == STMT_NEXT && scope_current(a)->kind == SCOPE_LOOP)
        note_trip(a, index);
    // The names in these headings belong to the body, which does not run here.
    bool is_heading = statement->kind == STMT_MACRO || statement->kind == STMT_FUNCTION;
    for (uint32_t i = file->first_mentions[number]; i < file->first_mentions[number + 1]; i++) {
        Mention *mention = &file->mentions.items[i];
        if (mention->role >= ROLE_MACRO && mention->kind == MENTION_DEFINITION)
            index_link(index, mention, NULL);
        if (!is_heading || mention->kind == MENTION_DEFINITION)
            look_up(a, index, mention);
    }
}

void watch_statement(Assembler *a, const Stmt *statement) {
    if (a->work - a->work_at_last_check > WORK_BETWEEN_CHECKS) {
        a->work_at_last_check = a->work;
        if (cancel_is_wanted(a->options->cancel))
            a->work_limit = 0;
    }
    if (a->pass.is_final && a->options->wants_index)
        index_statement(a, statement);
}

void watch_finish(Assembler *a) {
    if (!a->options->wants_index)
        return;
    Index *index = index_of(a);
    index->is_complete = a->pass.is_final && !a->pass.stopped;
    for (const File *file = a->files; file; file = file->hh.next)
        if (file->program && !index_file(index, file->source))
            mentions_list(a, index, file, NULL);
    index_link_the_rest(index);
}
