// The dialect's words, and the rules by which a word starts a statement.
#pragma once

#include "cpu/m6502/opcodes.h"
#include "syntax/tree.h"

enum { MANY = 1 << 30, MNEMONIC_SLOTS = 512 };

typedef struct DirectiveInfo {
    char name[12];
    int fewest, most;
} DirectiveInfo;

typedef struct FunctionInfo {
    const char *name, *types;
} FunctionInfo;

extern const DirectiveInfo directive_info[STMT_INSTRUCTION];
extern const FunctionInfo function_info[FUNCTION_COUNT];

typedef struct Keywords {
    uint8_t mnemonic_slots[MNEMONIC_SLOTS]; // open hashing on three letters; mnemonic + 1
} Keywords;

void keywords_init(Keywords *keywords);

// Each returns -1 for no match. Directives and BeebAsm's mnemonics match as prefixes of `word`.
int keyword_directive(const char *word);
int keyword_mnemonic(const Keywords *keywords, const char *word, size_t length);
int keyword_function(const char *word, size_t length);

// IF, MACRO and their other parts, which are matched in the text before anything is executed.
static inline bool keyword_is_block_part(int kind) {
    return (kind >= STMT_IF && kind <= STMT_ENDIF) || kind == STMT_MACRO || kind == STMT_ENDMACRO;
}
