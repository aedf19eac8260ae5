#include "syntax/keywords.h"

#define DIRECTIVE_ROW(name, fewest, most) {#name, fewest, most},
const DirectiveInfo directive_info[STMT_INSTRUCTION] = {DIRECTIVES(DIRECTIVE_ROW)};

#define FUNCTION_ROW(name, spelling, types) {spelling, types},
const FunctionInfo function_info[FUNCTION_COUNT] = {FUNCTIONS(FUNCTION_ROW)};

static unsigned first_slot(const char *word) {
    return (unsigned)((word[0] & 31) * 97 + (word[1] & 31) * 29 + (word[2] & 31)) % MNEMONIC_SLOTS;
}

static bool starts_with(const char *word, const char *keyword) {
    while (*keyword && text_upper(*word) == *keyword)
        word++, keyword++;
    return !*keyword;
}

// Clearing bit 5 makes a letter a capital, and makes no letter of anything else in a name.
static bool same_three(const char *word, const char *capitals) {
    return (word[0] & ~0x20) == capitals[0] && (word[1] & ~0x20) == capitals[1] &&
           (word[2] & ~0x20) == capitals[2];
}

void keywords_init(Keywords *keywords) {
    for (int mnemonic = 0; mnemonic < MNEMONIC_COUNT; mnemonic++) {
        unsigned slot = first_slot(mnemonic_names[mnemonic]);
        while (keywords->mnemonic_slots[slot])
            slot = (slot + 1) % MNEMONIC_SLOTS;
        keywords->mnemonic_slots[slot] = (uint8_t)(mnemonic + 1);
    }
}

int keyword_directive(const char *word) {
    int first = text_upper(word[0]);
    for (int kind = 0; kind < STMT_INSTRUCTION; kind++)
        if (directive_info[kind].name[0] == first && starts_with(word, directive_info[kind].name))
            return kind;
    return -1;
}

NOT_INLINED static bool is_whole_word(const char *word, size_t length, const char *keyword) {
    return length == strlen(keyword) && starts_with(word, keyword);
}

int keyword_mnemonic(const Keywords *keywords, const char *word, size_t length) {
    if (length < 3)
        return -1;
    for (unsigned slot = first_slot(word); keywords->mnemonic_slots[slot];
         slot = (slot + 1) % MNEMONIC_SLOTS) {
        int mnemonic = keywords->mnemonic_slots[slot] - 1;
        const char *name = mnemonic_names[mnemonic];
        if (mnemonic <= OP_DEA ? same_three(word, name) : is_whole_word(word, length, name))
            return mnemonic;
    }
    return -1;
}

int keyword_function(const char *word, size_t length) {
    for (int function = 0; function < FUNCTION_COUNT; function++)
        if (starts_with(word, function_info[function].name) &&
            strlen(function_info[function].name) == length)
            return function;
    return -1;
}
