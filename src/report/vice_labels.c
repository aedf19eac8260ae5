// VICE has one flat list of names, made of letters, digits and underscores, and each stands for an
// address. So a label's path is flattened and given a number if that is taken, and a constant is
// listed only if it seems to be an address.
#include <math.h>
#include <string.h>

#include "base/hash.h"
#include "base/text.h"
#include "report/report.h"

enum { PAGE_SIZE = 0x100 };

typedef struct Word {
    unsigned times_taken; // as a name in the list
    bool is_used_as_address, is_used_as_number;
    UT_hash_handle hh;
} Word;

typedef struct Entry {
    const char *name; // as the source has it
    uint32_t address;
    const char *listed_name;
} Entry;

static Word *word_for(Word **words, Arena *hash_arena, const char *text, size_t length) {
    Word *word = NULL;
    HASH_FIND(hh, *words, text, (unsigned)length, word);
    if (!word) {
        word = NEW(hash_arena, Word);
        HASH_ADD_KEYPTR(hh, *words, text, (unsigned)length, word);
    }
    return word;
}

// Notes the name that each operand starts with: `ptr` in LDA (ptr),Y, or `mask` in AND #mask.
static void note_operands(const Assembly *assembly, Word **words, Arena *arena) {
    EACH (const TraceEntry, entry, assembly->trace) {
        if (entry->kind != TRACE_INSTRUCTION || entry->site.frame->source->is_library)
            continue;
        const char *text = entry->site.frame->source->text;
        const char *name = text + MIN(entry->site.offset + 3, entry->end);
        name += *name == '.' ? 2 : 0; // LDA.W
        size_t prefix = strspn(name, " \t([#"), length = 0;
        while (text_is_word(name[prefix + length]) || name[prefix + length] == '%')
            length++;
        Word *word = word_for(words, arena, name + prefix, length);
        *(memchr(name, '#', prefix) ? &word->is_used_as_number : &word->is_used_as_address) = true;
    }
}

static bool is_written_in_hex(Site site) {
    const char *value = strchr(site.frame->source->text + site.offset, '=');
    value = value ? value + strspn(value, "=? \t") : "";
    return *value == '&' || *value == '$';
}

static bool seems_address(const Constant *constant, const Word *uses) {
    double value = constant->value;
    if (!(value >= 0 && value < MEMORY_SIZE) || value != floor(value))
        return false;
    if (uses->is_used_as_address)
        return true;
    return !constant->site.frame->source->is_library &&
           (value >= PAGE_SIZE || (is_written_in_hex(constant->site) && !uses->is_used_as_number));
}

static char *flattened(Arena *arena, const char *name) {
    char *flat = arena_copy(arena, name, strlen(name));
    for (char *c = flat; *c; c++)
        if (!text_is_word(*c))
            *c = '_';
    return flat;
}

static const char *take_name(Word **words, Arena *arena, const char *wanted) {
    Word *first = word_for(words, arena, wanted, strlen(wanted));
    const char *name = wanted;
    for (Word *word = first; word->times_taken;) {
        name = arena_printf(arena, "%s_%u", wanted, ++first->times_taken);
        word = word_for(words, arena, name, strlen(name));
    }
    word_for(words, arena, name, strlen(name))->times_taken = 1;
    return name;
}

void report_vice_labels(const Assembly *assembly, Buffer *out) {
    Arena *arena = out->arena;
    Word *words = NULL;
    VECTOR(Entry) entries = {0};
    note_operands(assembly, &words, arena);
    EACH (const Label, label, assembly->labels)
        if (!label->is_in_library && label->address < MEMORY_SIZE)
            PUSH(arena, entries,
                 (Entry){label->is_global ? label->name : label->readable_path + 1, label->address,
                         NULL});
    EACH (const Constant, constant, assembly->constants)
        if (seems_address(constant,
                          word_for(&words, arena, constant->name, strlen(constant->name))))
            PUSH(arena, entries, (Entry){constant->name, (uint32_t)constant->value, NULL});
    // A name that needs no flattening has the first claim on its spelling.
    EACH (Entry, entry, entries)
        if (!strcmp(flattened(arena, entry->name), entry->name))
            entry->listed_name = take_name(&words, arena, entry->name);
    EACH (const Entry, entry, entries)
        buffer_printf(out, "al %04X .%s\n", entry->address,
                      entry->listed_name ? entry->listed_name
                                         : take_name(&words, arena, flattened(arena, entry->name)));
}
