// What the manual says of each built-in word. Its tables are part of the program, so an editor
// shows the same text as the docs. A row is about the words that start the code in its first cell.
#pragma once

#include "base/buffer.h"
#include "base/vector.h"

typedef VECTOR(const char *) WordList;

// Every word that a row is about.
WordList manual_words(Arena *arena);
// Adds, as Markdown, the rows that are about a word.
void manual_describe(Buffer *out, const char *word);
