#include "assemble/testing/blocks.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/unknown_words.h"

// A user's macro of the name keeps its meaning.
static bool is_word(const Stmt *statement, const char *word) {
    return statement->kind == STMT_CALL && statement->name && !statement->name->macro &&
           text_same_word(statement->name->text, word);
}

// The ENDTEST, which must be in the same branch of any IF; or NULL.
static const Stmt *find_end(Assembler *a) {
    const Reading *reading = a->reading;
    unsigned open_ifs = 0;
    for (uint32_t i = reading->next; i < reading->end; i++) {
        const Stmt *statement = &reading->statements[i];
        StmtKind kind = statement->kind;
        spend(a, 1);
        if (is_word(statement, "ENDTEST"))
            return open_ifs ? NULL : statement;
        if (is_word(statement, "TEST") ||
            (!open_ifs && (kind == STMT_ELIF || kind == STMT_ELSE || kind == STMT_ENDIF)))
            return NULL;
        open_ifs += (unsigned)((kind == STMT_IF) - (kind == STMT_ENDIF));
    }
    return NULL;
}

static void note_down(Assembler *a, const Stmt *statement, uint32_t end) {
    const String *name = string_now(a, statement->arguments);
    if (!name)
        return;
    TestBlock block = {.name = string_for_host(name),
                       .site = site_at(a, statement->start),
                       .statement = statement,
                       .scopes = scopes_keep(a),
                       .machine = a->pass.machine,
                       .address = a->pass.address,
                       .generation = a->pass.clears + 1};
    block.body = *a->reading;
    block.body.end = end;
    PUSH(a->arena, a->round.tests, block);
    spend(a, sizeof block);
}

static void run_test(Assembler *a, const Stmt *statement) {
    const Stmt *end = find_end(a);
    if (!end) {
        diag_note(error_at(a, NULL, "this TEST has no ENDTEST"),
                  "tests do not nest, and both words must be in one file, macro and branch of IF");
        a->pass.stopped = true;
        return;
    }
    uint32_t index = (uint32_t)(end - a->reading->statements), random = a->pass.random;
    if (statement->is_faulty)
        report_fault(a, statement->fault);
    else if (!statement->arguments || statement->arguments->next)
        error_at(a, NULL, "expected TEST \"name\"");
    else if (end->is_faulty || end->arguments)
        error_at(a, &(Expr){.offset = end->start}, "ENDTEST takes nothing after it");
    else if (a->pass.is_final && a->options->runs_tests)
        note_down(a, statement, index);
    a->pass.random = random; // so that not even a test's name can change the program
    a->reading->next = index + 1;
}

bool test_blocks_run(Assembler *a, const Stmt *statement) {
    bool is_start = is_word(statement, "TEST");
    if (!is_start && !is_word(statement, "ENDTEST"))
        return false;
    if (a->rig)
        error_at(a, NULL, "one TEST cannot hold another");
    else if (is_start)
        run_test(a, statement);
    else
        error_at(a, NULL, "ENDTEST has no TEST before it");
    return true;
}

void test_blocks_refuse(Assembler *a) {
    diag_note(error_at(a, NULL, "this cannot be in a TEST, which adds nothing to the program"),
              "put code, data, labels, macros and functions outside the block");
}
