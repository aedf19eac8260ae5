#include "assemble/index.h"

IndexedFile *index_file(const Index *index, const Source *source) {
    IndexedFile *file = NULL;
    HASH_FIND_PTR(index->files, &source, file);
    return file;
}

static MeaningKey key_of(const Mention *mention, const Block *block, bool is_library) {
    bool is_symbol = mention->role < ROLE_MACRO;
    return (MeaningKey){mention->name, block, is_symbol ? 0 : mention->role * 2U + is_library};
}

static Meaning *find(const Index *index, MeaningKey key) {
    Meaning *meaning = NULL;
    HASH_FIND(hh, index->meanings, &key, sizeof key, meaning);
    return meaning;
}

// Halves the way there, so that later searches are short.
static Meaning *head_of(Meaning *meaning) {
    for (; meaning->relative; meaning = meaning->relative)
        if (meaning->relative->relative)
            meaning->relative = meaning->relative->relative;
    return meaning;
}

const Meaning *index_family(const Meaning *meaning) {
    while (meaning->relative)
        meaning = meaning->relative;
    return meaning;
}

static void define(Meaning *meaning, const Mention *mention) {
    if (meaning->definition)
        return;
    meaning->definition = mention;
    meaning->role = mention->role;
    meaning->members = mention->role == ROLE_LABEL ? mention->body : NULL;
}

static void add_sense(Index *index, Mention *mention, Meaning *meaning) {
    if (!meaning)
        return;
    if (mention->senses && head_of(meaning) != head_of(mention->senses->meaning))
        head_of(meaning)->relative = head_of(mention->senses->meaning);
    Sense **end = &mention->senses;
    while (*end && (*end)->meaning != meaning)
        end = &(*end)->next;
    if (!*end) {
        *end = NEW(index->arena, Sense);
        (*end)->meaning = meaning;
    }
    if (mention->kind == MENTION_DEFINITION)
        define(meaning, mention);
}

Meaning *index_link(Index *index, Mention *mention, const Block *block) {
    // A statement in a loop or a macro nearly always means what it did the first time.
    if (mention->senses && mention->senses->meaning->key.block == block)
        return mention->senses->meaning;
    Arena *hash_arena = index->arena;
    MeaningKey key = key_of(mention, block, mention->source->is_library);
    Meaning *meaning = find(index, key);
    if (!meaning) {
        meaning = NEW(hash_arena, Meaning);
        *meaning = (Meaning){.key = key, .role = mention->role};
        HASH_ADD(hh, index->meanings, key, sizeof key, meaning);
    }
    add_sense(index, mention, meaning);
    return meaning;
}

static Meaning *look_outwards(const Index *index, const Mention *mention) {
    bool is_library = mention->source->is_library;
    for (const Block *block = mention->block;; block = block->parent) {
        Meaning *meaning = find(index, key_of(mention, block, is_library));
        if (meaning || !block)
            return meaning ? meaning : find(index, key_of(mention, NULL, !is_library));
    }
}

static void link_definition(Index *index, Mention *mention) {
    if (mention->kind == MENTION_DEFINITION && !mention->senses)
        index_link(index, mention, mention->block);
}

// A quoted name defines a symbol that nothing else does. Otherwise it is only a string.
static void settle_quoted(Mention *mention) {
    bool defines = false;
    for (const Sense *sense = mention->senses; sense; sense = sense->next) {
        define(sense->meaning, mention);
        defines = defines || sense->meaning->definition == mention;
    }
    if (defines)
        mention->kind = MENTION_DEFINITION;
    else
        mention->senses = NULL;
}

static void link_use(Index *index, Mention *mention) {
    if (mention->kind == MENTION_QUOTED) {
        settle_quoted(mention);
    } else if (mention->kind == MENTION_MEMBER) {
        for (const Sense *label = mention[-1].senses; label; label = label->next)
            if (label->meaning->members)
                add_sense(index, mention,
                          find(index, key_of(mention, label->meaning->members, false)));
    } else if (!mention->senses) {
        add_sense(index, mention, look_outwards(index, mention));
    }
}

void index_link_the_rest(Index *index) {
    for (const IndexedFile *file = index->files; file; file = file->hh.next)
        EACH (Mention, mention, file->mentions)
            link_definition(index, mention);
    for (const IndexedFile *file = index->files; file; file = file->hh.next)
        EACH (Mention, mention, file->mentions)
            link_use(index, mention);
}
