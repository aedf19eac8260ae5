#include "syntax/spellings.h"

// A shorter word is one slip away from too many others.
enum { SHORTEST_MISTYPED = 5 };

// A space in a wrong spelling stands for any blanks, or an underscore, or nothing.
static const struct {
    const char *right, *wrong[5];
} spellings[] = {
    {"ELIF", {"ELSE IF", "ELSIF"}},
    {"ENDIF", {"END IF", "FI", "ENDC"}},
    {"ENDMACRO", {"END MACRO", "ENDM", "ENDMAC", "MEND"}},
    {"NEXT", {"END FOR"}},
    {"IF DEFINED(name)", {"IFDEF"}},
    {"IF NOT(DEFINED(name))", {"IFNDEF"}},
    {"EQUB", {"BYTE", "BYT", "DB", "DEFB"}},
    {"EQUW", {"WORD", "DW", "DEFW"}},
    {"EQUD", {"DWORD", "DD"}},
    {"EQUS", {"TEXT", "ASCII", "DEFM"}},
    {"SKIP", {"RES", "DS", "DEFS"}},
};

// The length of `words` at the start of `text`, or 0.
static size_t match(const char *text, const char *words) {
    const char *at = text;
    for (; *words; words++) {
        if (*words == ' ')
            at += *at == '_' ? 1 : strspn(at, " \t");
        else if (text_upper(*at++) != *words)
            return 0;
    }
    return text_is_word(*at) ? 0 : (size_t)(at - text);
}

Spelling spelling_at(const char *text) {
    size_t mark = *text == '.' || *text == '#' || *text == '!';
    for (size_t row = 0; row < COUNT_OF(spellings); row++) {
        for (const char *const *wrong = spellings[row].wrong; *wrong; wrong++) {
            size_t length = match(text + mark, *wrong);
            if (length)
                return (Spelling){spellings[row].right, (int)(mark + length)};
        }
    }
    int directive = mark ? keyword_directive(text + mark) : -1;
    size_t length = directive < 0 ? 0 : match(text + mark, directive_info[directive].name);
    return length ? (Spelling){directive_info[directive].name, (int)(mark + length)}
                  : (Spelling){0};
}

size_t spelling_stands_for(const char *text, const char *keyword) {
    Spelling known = spelling_at(text);
    if (known.right)
        return strcmp(known.right, keyword) ? 0 : (size_t)known.length;
    char word[sizeof directive_info->name + 1];
    size_t length = name_length(text);
    if (length >= sizeof word || strlen(keyword) < SHORTEST_MISTYPED)
        return 0;
    memcpy(word, text, length);
    word[length] = '\0';
    return text_distance(word, keyword) == 1 ? length : 0;
}
