// Offers what fits at the cursor: statements, or else the values that are in scope there. The line
// is read as it stands, since it is half typed; the names come from the last build.
#include "assemble/extensions.h"
#include "lsp/features.h"
#include "lsp/instruction_set.h"
#include "lsp/manual.h"
#include "lsp/meanings.h"

enum { ITEM_METHOD = 2, ITEM_FUNCTION = 3, ITEM_VARIABLE = 6, ITEM_KEYWORD = 14 };
enum { ITEM_REFERENCE = 18, ITEM_CONSTANT = 21 };

typedef enum Due { DUE_NOTHING, DUE_STATEMENT, DUE_VALUE, DUE_MEMBER } Due;

typedef struct Offer {
    Buffer *out;
    Names offered;
    const Index *index; // or NULL
    const Block *block; // around the cursor
    bool is_in_library;
    bool is_lower_case; // what has been typed, which a keyword then follows
} Offer;

// What may come at `word`, going by the line up to there.
static Due due_at(Source *source, uint32_t word) {
    const char *text = source->text;
    Due due = DUE_STATEMENT;
    for (uint32_t at = line_extent(source, source_line_index(source, word)).start; at < word;
         at++) {
        if (text[at] == '"')
            at += 1 + (uint32_t)strcspn(text + at + 1, "\"\r\n");
        else if (text[at] == '\'' && text[at + 1] && text[at + 2] == '\'')
            at += 2;
        else if (text[at] == '.' && due == DUE_STATEMENT) {
            at += 1 + (uint32_t)strspn(text + at + 1, "*^+-");
            at += (uint32_t)name_length(text + at);
            if (at-- >= word)
                return DUE_NOTHING;
            continue;
        }
        if (at >= word || text[at] == ';' || text[at] == '\\')
            return DUE_NOTHING;
        if (text[at] != ' ' && text[at] != '\t')
            due = strchr(":{}", text[at]) ? DUE_STATEMENT : DUE_VALUE;
    }
    if (due == DUE_VALUE && (text_is_digit(text[word]) || strchr("&$", text[word - 1])))
        return DUE_NOTHING;
    return due == DUE_VALUE && text[word - 1] == '.' ? DUE_MEMBER : due;
}

// Leaves the item open. Returns false, and adds nothing, if the word has been offered already.
static bool begin_item(Offer *offer, const char *word, unsigned kind) {
    unsigned before = offer->offered.count;
    names_get(&offer->offered, word);
    if (offer->offered.count == before)
        return false;
    add_comma(offer->out);
    json_add_number(offer->out, "{\"kind\":", kind);
    buffer_add_text(offer->out, ",\"label\":");
    json_add_string(offer->out, word);
    return true;
}

static void end_item(Offer *offer, const char *documented_word) {
    Buffer text = {.arena = offer->out->arena};
    if (documented_word)
        manual_describe(&text, documented_word);
    if (text.length) {
        buffer_add_text(offer->out, ",\"documentation\":{\"kind\":\"markdown\",\"value\":");
        json_add_string(offer->out, text.data);
        buffer_add_byte(offer->out, '}');
    }
    buffer_add_byte(offer->out, '}');
}

static void offer_keyword(Offer *offer, const char *word, unsigned kind, bool is_documented) {
    char *spelt = arena_copy(offer->out->arena, word, strlen(word));
    for (char *at = spelt; offer->is_lower_case && *at; at++)
        *at = (char)(text_is_letter(*at) ? *at | ('a' - 'A') : *at);
    if (begin_item(offer, spelt, kind))
        end_item(offer, is_documented ? word : NULL);
}

static void offer_meaning(Offer *offer, const Meaning *meaning) {
    static const unsigned kinds[] = {[ROLE_LABEL] = ITEM_REFERENCE,
                                     [ROLE_SYMBOL] = ITEM_CONSTANT,
                                     [ROLE_PARAMETER] = ITEM_VARIABLE,
                                     [ROLE_MACRO] = ITEM_METHOD,
                                     [ROLE_FUNCTION] = ITEM_FUNCTION};
    const char *name = meaning->key.name->text;
    bool is_library = meaning->definition && meaning->definition->source->is_library;
    // The library's own helpers have two underscores in their names.
    if ((is_library && !offer->is_in_library && strstr(name, "__")) ||
        !begin_item(offer, name, kinds[meaning->role]))
        return;
    Buffer detail = {.arena = offer->out->arena};
    if (meaning->role >= ROLE_MACRO && meaning->definition)
        meaning_add_heading(&detail, meaning->definition);
    meaning_add_value(&detail, meaning);
    buffer_add_text(offer->out, ",\"detail\":");
    json_add_string(offer->out, buffer_text(&detail));
    end_item(offer, is_library && meaning->role >= ROLE_MACRO ? name : NULL);
}

static void offer_block(Offer *offer, const Block *block, bool wants_macros) {
    for (const Meaning *each = offer->index ? offer->index->meanings : NULL; each;
         each = each->hh.next)
        if (each->key.block == block && (each->role == ROLE_MACRO) == wants_macros)
            offer_meaning(offer, each);
}

static void offer_statements(Offer *offer, const Assembly *assembly) {
    offer_block(offer, NULL, true);
    for (size_t i = 0; instruction_set_mnemonic(assembly, i); i++)
        offer_keyword(offer, instruction_set_mnemonic(assembly, i), ITEM_KEYWORD, false);
    for (size_t i = 0; i < COUNT_OF(directive_info); i++)
        offer_keyword(offer, directive_info[i].name, ITEM_KEYWORD, true);
    offer_keyword(offer, "FUNCTION", ITEM_KEYWORD, true);
    Names names = {.arena = offer->out->arena};
    WordList words = manual_words(offer->out->arena);
    EACH (const char *const, word, words)
        if (extension_named(names_get(&names, *word)))
            offer_keyword(offer, *word, ITEM_KEYWORD, true);
}

// From the inside out, so that a name is offered with the value that it has here.
static void offer_values(Offer *offer) {
    for (const Block *block = offer->block; block; block = block->parent)
        offer_block(offer, block, false);
    offer_block(offer, NULL, false);
    for (size_t i = 0; i < COUNT_OF(function_info); i++)
        offer_keyword(offer, function_info[i].name, ITEM_FUNCTION, true);
}

static const Meaning *label_in(const Offer *offer, const Block *block, const char *name) {
    for (const Meaning *each = offer->index->meanings; each; each = each->hh.next)
        if (each->key.block == block && each->members &&
            name_length(name) == each->key.name->length &&
            !strncmp(name, each->key.name->text, name_length(name)))
            return each;
    return NULL;
}

// `dot` ends a path such as outer.inner.
static void offer_members(Offer *offer, const char *text, uint32_t dot) {
    uint32_t at = dot;
    while (at && (text_is_word(text[at - 1]) || text[at - 1] == '.'))
        at--;
    const Block *block = offer->block;
    const Meaning *label = label_in(offer, block, text + at);
    while (!label && block) {
        block = block->parent;
        label = label_in(offer, block, text + at);
    }
    while (label && (at += (uint32_t)name_length(text + at) + 1) < dot)
        label = label_in(offer, label->members, text + at);
    if (label)
        offer_block(offer, label->members, false);
}

static const Block *block_at(const IndexedFile *file, uint32_t offset) {
    const Block *innermost = file->around;
    EACH (Block *const, block, file->blocks)
        if ((*block)->start < offset && offset < (*block)->end)
            innermost = *block;
    return innermost;
}

void answer_completion(Request *request) {
    Source *text = request->document->text;
    Views views = request_views(request, project_names(request->document->project));
    const View *view = views_of_path(&views, request->document->path);
    uint32_t word = word_around(text, request->extent.start).start;
    Offer offer = {&request->result, .offered.arena = request->arena,
                   .is_lower_case = text->text[word] >= 'a' && text->text[word] <= 'z'};
    if (view) {
        offer.index = views.build->assembly.index;
        offer.block = block_at(view->file->indexed, view_near_built(view, word));
        offer.is_in_library = view->built->is_library;
    }
    Due due = due_at(text, word);
    buffer_add_byte(offer.out, '[');
    if (due == DUE_STATEMENT)
        offer_statements(&offer, view ? &views.build->assembly : &(Assembly){0});
    else if (due == DUE_VALUE)
        offer_values(&offer);
    else if (due == DUE_MEMBER && view)
        offer_members(&offer, text->text, word - 1);
    buffer_add_byte(offer.out, ']');
}
