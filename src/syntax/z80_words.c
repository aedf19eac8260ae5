#include "syntax/z80_words.h"

#include "syntax/keywords.h"

typedef struct Synonym {
    const char *word;
    int meaning;
} Synonym;

static bool is_word(const char *word, size_t length, const char *capitals) {
    return text_upper(word[0]) == capitals[0] && strlen(capitals) == length &&
           text_same_letters(word, capitals, length);
}

static int find_synonym(const Synonym *synonym, const char *word, size_t length) {
    while (synonym->word && !is_word(word, length, synonym->word))
        synonym++;
    return synonym->word ? synonym->meaning : -1;
}

int z80_word_operation(const char *word, size_t length) {
    static const Synonym synonyms[] = {{"SL1", Z80_SLL}, {"SLI", Z80_SLL}, {0}};
    for (int operation = 0; operation < Z80_OPERATION_COUNT; operation++)
        if (is_word(word, length, z80_operation_names[operation]))
            return operation;
    return find_synonym(synonyms, word, length);
}

int z80_word_directive(const char *word, size_t length) {
    static const Synonym synonyms[] = {
        {"DB", STMT_EQUB},       {"DEFB", STMT_EQUB},   {"DM", STMT_EQUB},
        {"DEFM", STMT_EQUB},     {"DW", STMT_EQUW},     {"DEFW", STMT_EQUW},
        {"DS", STMT_DEFS},       {"DEFS", STMT_DEFS},   {"ENDM", STMT_ENDMACRO},
        {"MEND", STMT_ENDMACRO}, {"ELSEIF", STMT_ELIF}, {0}};
    for (int kind = 0; kind < STMT_INSTRUCTION; kind++)
        if (is_word(word, length, directive_info[kind].name))
            return kind;
    return find_synonym(synonyms, word, length);
}

const char *z80_word_advice(const char *word) {
    static const struct {
        const char *words[4], *advice;
    } missing[] = {
        {{"RUN", "ENT", "WRITE"}, "write SAVE \"name\", start, end, entry"},
        {{"READ"}, "write INCLUDE"},
        {{"LIMIT"}, "write GUARD"},
        {{"REPEAT", "REND"}, "write FOR name, first, last ... NEXT"},
        {{"END", "LIST", "NOLIST"}, "leave it out"},
    };
    for (size_t row = 0; row < COUNT_OF(missing); row++)
        for (const char *const *each = missing[row].words; *each; each++)
            if (text_same_word(word, *each))
                return missing[row].advice;
    return NULL;
}

int z80_word_operand(const char *word, size_t length) {
    static const Synonym synonyms[] = {{"HX", ARG_IXH}, {"XH", ARG_IXH}, {"LX", ARG_IXL},
                                       {"XL", ARG_IXL}, {"HY", ARG_IYH}, {"YH", ARG_IYH},
                                       {"LY", ARG_IYL}, {"YL", ARG_IYL}, {0}};
    for (int operand = ARG_B; operand <= ARG_IF_M; operand++)
        if (is_word(word, length, z80_operand_names[operand]))
            return operand;
    return find_synonym(synonyms, word, length);
}
