#include "lsp/mend.h"

#include "lsp/edits.h"
#include "syntax/keywords.h"

// A build shows only so many errors, and cutting out a definition makes errors of its uses.
enum { MOST_TRIES = 8 };

// NULL if the rest of the source would make no sense without the statement.
static const char *replacement_for(const Stmt *statement) {
    if (keyword_is_block_part(statement->kind))
        return NULL;
    switch (statement->kind) {
    case STMT_FOR:
    case STMT_NEXT:
    case STMT_OPEN:
    case STMT_CLOSE:
    case STMT_ORG:
    case STMT_CPU: return NULL;
    case STMT_LABEL:
    case STMT_ASSIGN:
    case STMT_ASSIGN_DEFAULT:
    case STMT_FUNCTION:
    case STMT_SAVE:
    case STMT_PUTFILE:
    case STMT_PUTTEXT:
    case STMT_PUTBASIC:
    case STMT_PRINT:
    case STMT_ASSERT:
    case STMT_ERROR:
    case STMT_GUARD: return "";
    default: return "ORG P% + 1";
    }
}

static bool list_cuts(Arena *arena, const Build *failed, Edits *cuts) {
    EACH (Diagnostic *const, each, failed->assembly.diagnostics.list) {
        Site site = (*each)->site;
        if ((*each)->severity != SEVERITY_ERROR || (*each)->is_check)
            continue;
        const BuiltFile *file = site.frame ? build_file_of(failed, site.frame->source) : NULL;
        const Stmt *statement = file ? build_statement_at(file, site.offset) : NULL;
        const char *text = statement ? replacement_for(statement) : NULL;
        // A hole that has failed in its turn would only be put back.
        if (!text ||
            (*text && !strncmp(site.frame->source->text + statement->start, text, strlen(text))))
            return false;
        PUSH(arena, *cuts, (Edit){file, {statement->start, statement->end}, text});
    }
    edits_sort(cuts);
    return cuts->count;
}

Build *mend(const Workshop *workshop, const Build *failed) {
    Build *latest = NULL;
    for (int tries = 0; tries < MOST_TRIES && !cancel_is_wanted(workshop->cancel); tries++) {
        Build *next = build_new(workshop, failed->recipe);
        Edits cuts = {0};
        bool can_cut = list_cuts(&next->arena, failed, &cuts);
        if (can_cut)
            edits_supply(cuts, failed, next);
        build_free(latest);
        failed = latest = next;
        if (!can_cut)
            break;
        build_run(workshop, latest);
        if (latest->assembly.is_whole)
            return latest;
    }
    build_free(latest);
    return NULL;
}
