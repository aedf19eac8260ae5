// Calls of macros whose names start like keywords. The parser reads `status` as STA tus and
// `save_regs` as SAVE _regs, as BeebAsm does. Only execution knows which macros exist, so here such
// a statement is read again as a call, unless BeebAsm would have accepted the first reading.
#pragma once

#include "assemble/core/assembler.h"

static inline bool lookalike_is_possible(const Assembler *a, const Stmt *statement) {
    return a->round.has_macro_like_keyword &&
           (statement->is_glued || statement->kind == STMT_FUNCTION ||
            (statement->kind == STMT_INSTRUCTION && statement->mnemonic > OP_TYA));
}

// Runs the statement as a call, if it is one. `is_skipped` is for an ELSE or ELIF that ends a live
// branch, where BeebAsm does not read what follows the keyword.
bool lookalike_run(Assembler *a, const Stmt *statement, bool is_skipped);
