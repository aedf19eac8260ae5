// Where each name is defined and used, for an editor.
//
// A *mention* is one place where a name is written. A *meaning* is what it stands for there: a name
// and the block of source that holds it, so the `loop` of a macro is one meaning however often the
// macro is called. A mention in a macro's body can have several, as each call may find another
// symbol. Meanings that share a mention make a *family*, which can only be renamed together.
#pragma once

#include "assemble/core/value.h"

// Symbols, macros and functions may share a name.
typedef enum Role { ROLE_LABEL, ROLE_SYMBOL, ROLE_PARAMETER, ROLE_MACRO, ROLE_FUNCTION } Role;

// Braces, or the body of a FOR, a macro or a function. The global scope is NULL.
typedef struct Block {
    const struct Block *parent;
    uint32_t start, end;
} Block;

typedef struct MeaningKey {
    const Name *name;
    const Block *block;
    uintptr_t space; // keeps symbols, macros and functions apart, and the library's from the user's
} MeaningKey;

typedef struct Meaning {
    MeaningKey key;
    Role role;
    const struct Mention *definition; // one that was assembled, if any was; NULL if none is written
    const Block *members;             // the braces straight after a label
    Value value;                      // the first that it had
    bool has_value, has_other_values;
    struct Meaning *relative; // leads to the head of the family, which has none
    UT_hash_handle hh;
} Meaning;

typedef struct Sense {
    Meaning *meaning;
    struct Sense *next;
} Sense;

typedef enum MentionKind {
    MENTION_USE,
    MENTION_DEFINITION,
    MENTION_MEMBER, // the part after a dot; the mention before it is its label
    MENTION_QUOTED, // an argument in quotes, which a macro may give to DEFINE
} MentionKind;

typedef struct Mention {
    Source *source;
    uint32_t offset;
    const Stmt *statement;
    Name *name;
    const Block *block; // that it is looked up from, or defined in
    const Block *body;  // of a definition: its braces, or the macro or function itself
    MentionKind kind;
    Role role;         // a use of any symbol has ROLE_SYMBOL
    bool is_assembled; // and so not in a false branch, or a macro that is never called
    Sense *senses;     // NULL if the name is not defined
} Mention;

typedef struct IndexedFile {
    Source *source;
    const Program *program;
    const Block *around;      // at its first INCLUDE
    VECTOR(Mention) mentions; // in order of statement
    VECTOR(Block *) blocks;   // in order of their starts
    // By statement:
    uint32_t *first_mentions;
    const Block **statement_blocks;
    UT_hash_handle hh;
} IndexedFile;

// The end of one trip of a FOR loop.
typedef struct Trip {
    Site loop;
    uint32_t entry; // the first of the trace that comes after it
} Trip;

typedef struct Index {
    Arena *arena;
    IndexedFile *files; // in the order read
    Meaning *meanings;
    VECTOR(Trip) trips;
    bool is_complete;           // the assembler came to the end of the source
    VECTOR(const Block *) open; // by depth of scope, while it is being made
} Index;

// NULL if the source was not read.
IndexedFile *index_file(const Index *index, const Source *source);

// Gives a mention the meaning that its name has in `block`.
Meaning *index_link(Index *index, Mention *mention, const Block *block);
// Gives each mention that has no meaning yet the one that the nesting of the text implies.
void index_link_the_rest(Index *index);

// The same for every meaning of a family.
const Meaning *index_family(const Meaning *meaning);
