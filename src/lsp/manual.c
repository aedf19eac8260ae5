#include "lsp/manual.h"

#include <string.h>

#include "base/embedded.h"
#include "base/text.h"
#include "syntax/names.h"

// Goes through the words of all the tables. Starts with only its file set.
typedef struct Walk {
    const EmbeddedFile *file;
    const char *heading, *row, *word;
} Walk;

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

static bool next_row(Walk *walk) {
    while (walk->file->path) {
        const char *row = walk->row ? next_line(walk->row) : (const char *)walk->file->text;
        if (!*row)
            walk->file++;
        if (!strncmp(row, "|-", 2))
            walk->heading = walk->row;
        walk->row = *row ? row : NULL;
        if (walk->heading && !strncmp(row, "| `", 3))
            return true;
    }
    return false;
}

static bool next_word(Walk *walk) {
    do {
        const char *at = walk->word;
        for (int quotes = 0; at && quotes < 2; quotes++) {
            at += strcspn(at, "`|\n");
            at = *at == '`' ? at + 1 : NULL;
        }
        if (!at && !next_row(walk))
            return false;
        walk->word = at ? at : walk->row + strlen("| `");
    } while (*walk->word < 'A' || *walk->word > 'Z');
    return true;
}

WordList manual_words(Arena *arena) {
    WordList words = {0};
    for (Walk walk = {.file = manual_files}; next_word(&walk);)
        PUSH(arena, words, arena_copy(arena, walk.word, name_length(walk.word)));
    return words;
}

// A link to another page would lead nowhere, so only its text is kept.
static void add_row(Buffer *out, const char *row) {
    bool is_code = false;
    for (const char *end = next_line(row); row < end; row++) {
        is_code ^= *row == '`';
        if (!is_code && !strncmp(row, "](", 2))
            row += strcspn(row, ")\n");
        else if (is_code || *row != '[')
            buffer_add_byte(out, *row);
    }
}

void manual_describe(Buffer *out, const char *word) {
    const char *heading = NULL, *row = NULL;
    for (Walk walk = {.file = manual_files}; next_word(&walk);) {
        if (walk.row == row || name_length(walk.word) != strlen(word) ||
            !text_same_letters(walk.word, word, strlen(word)))
            continue;
        if (walk.heading != heading) {
            buffer_add_text(out, out->length ? "\n\n" : "");
            add_row(out, walk.heading);
            add_row(out, next_line(walk.heading));
        }
        add_row(out, walk.row);
        heading = walk.heading;
        row = walk.row;
    }
}
