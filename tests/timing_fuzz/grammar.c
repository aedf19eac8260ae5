// Expands rules into the text of each section, and then cuts that into statements. So that each
// statement can be traced to the use of a rule (a node), the text carries a mark wherever that
// changes.
#include "grammar.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { NODE_MARK = 1, MARK_SIZE = 3, DEEPEST_NESTING = 4, MOST_NESTINGS = 9, MOST_POOLS = 8 };

static const char *const section_names[] = {"[head]", "[symbols]", "[early]", "[main]",
                                            "[body]", "[tail]",    "[late]"};
enum { SECTION_COUNT = COUNT_OF(section_names) };

typedef struct Text {
    const char *start, *end;
} Text;

typedef struct Rule {
    Text name, conditions, body;
    unsigned weight;
} Rule;

typedef struct Binding {
    Text name, value;
} Binding;

typedef struct Writer {
    const Grammar *grammar;
    Arena *arena;
    Random random;
    Buffer sections[SECTION_COUNT];
    VECTOR(Binding) bindings;
    VECTOR(uint32_t) parents;
    struct {
        unsigned long first, taken;
    } pools[MOST_POOLS];
    bool *is_used;
    uint32_t node;
    unsigned depth, nestings_left;
} Writer;

static int compare_text(Text a, Text b) {
    size_t length = (size_t)(a.end - a.start), other = (size_t)(b.end - b.start);
    return length != other ? (length < other ? -1 : 1) : memcmp(a.start, b.start, length);
}

static bool is_text(Text text, const char *word) {
    return !compare_text(text, (Text){word, strchr(word, '\0')});
}

static const char *line_end(const char *text) {
    return text + strcspn(text, "\n");
}

static Text next_word(const char **at) {
    Text word = {.start = *at + strspn(*at, " ")};
    for (word.end = word.start; text_is_word(*word.end);)
        word.end++;
    *at = word.end;
    return word;
}

void grammar_add(Grammar *grammar, Arena *arena, const char *text) {
    for (const char *at = strstr(text, "\n= "); at; at = strstr(at, "\n= ")) {
        at += strlen("\n= ");
        Rule rule = {.name = next_word(&at), .weight = 1};
        if (text_is_digit(at[1]) && at[0] == ' ')
            rule.weight = (unsigned)strtoul(next_word(&at).start, NULL, 10);
        rule.conditions = (Text){at, line_end(at)};
        for (at = rule.conditions.end; starts_with(at, "\n ");)
            at = line_end(at + 1);
        rule.body = (Text){rule.conditions.end, at};
        PUSH(arena, grammar->rules, rule);
        Rule *slot = &LAST(grammar->rules);
        for (; slot > grammar->rules.items && compare_text(slot[-1].name, rule.name) > 0; slot--)
            *slot = slot[-1];
        *slot = rule;
    }
}

static const Binding *binding_of(const Writer *w, Text name) {
    for (uint32_t i = w->bindings.count; i--;)
        if (!compare_text(w->bindings.items[i].name, name))
            return &w->bindings.items[i];
    return NULL;
}

static bool has_condition(const Rule *rule, const char *word) {
    for (const char *at = rule->conditions.start; at < rule->conditions.end;)
        if (is_text(next_word(&at), word))
            return true;
    return false;
}

static bool is_allowed(const Writer *w, const Rule *rule, bool may_nest) {
    bool must_be_bound = true;
    for (const char *at = rule->conditions.start; at < rule->conditions.end;) {
        Text word = next_word(&at);
        if (is_text(word, "if") || is_text(word, "unless"))
            must_be_bound = is_text(word, "if");
        else if (is_text(word, "once")    ? w->is_used[rule - w->grammar->rules.items]
                 : is_text(word, "nests") ? !may_nest
                                          : (binding_of(w, word) != NULL) != must_be_bound)
            return false;
    }
    return true;
}

static const Rule *choose_rule(Writer *w, Text name) {
    const Rule *rule = w->grammar->rules.items, *end = rule + w->grammar->rules.count;
    for (const Rule *high = end; rule < high;) {
        const Rule *middle = rule + (high - rule) / 2;
        if (compare_text(middle->name, name) < 0)
            rule = middle + 1;
        else
            high = middle;
    }
    bool may_nest = w->nestings_left && random_below(&w->random, DEEPEST_NESTING) >= w->depth;
    const Rule *chosen = NULL;
    for (unsigned weights = 0; rule < end && !compare_text(rule->name, name); rule++) {
        if (!is_allowed(w, rule, may_nest))
            continue;
        weights += rule->weight;
        chosen = random_below(&w->random, weights) < rule->weight ? rule : chosen;
    }
    if (!chosen) {
        fprintf(stderr, "no rule can be used for {%.*s}\n", (int)(name.end - name.start),
                name.start);
        exit(2);
    }
    return chosen;
}

static void mark_node(const Writer *w, Buffer *out) {
    const uint8_t mark[MARK_SIZE] = {NODE_MARK, (uint8_t)(w->node >> 7 | 0x80),
                                     (uint8_t)(w->node | 0x80)};
    buffer_add(out, mark, sizeof mark);
}

static void expand(Writer *w, Text text, Buffer *out);

// Lines for another section are gathered first, so that what they nest cannot land among them.
static void expand_lines(Writer *w, Text lines, Buffer *out) {
    mark_node(w, out);
    for (const char *at = lines.start; at < lines.end; at = line_end(at + 1)) {
        Text line = {at + strspn(at, "\n "), line_end(at + 1)};
        if (*line.start != '[') {
            buffer_fill(out, '\n', at > lines.start);
            expand(w, line, out);
            continue;
        }
        const char *next = strstr(line.end, "\n    [");
        Text rest = {line.end, next && next < lines.end ? next : lines.end};
        Buffer gathered = {.arena = w->arena};
        expand_lines(w, rest, &gathered);
        for (size_t i = 0; i < SECTION_COUNT; i++)
            if (is_text(line, section_names[i]))
                buffer_printf(&w->sections[i], "%s\n", buffer_text(&gathered));
        at = rest.end - 1;
    }
}

static void expand_rule(Writer *w, Text name, bool is_shared, Buffer *out) {
    const Rule *rule = choose_rule(w, name);
    uint32_t node = w->node, bound = w->bindings.count;
    bool nests = has_condition(rule, "nests");
    w->is_used[rule - w->grammar->rules.items] = true;
    w->nestings_left -= nests;
    w->depth += nests;
    if (!is_shared) {
        w->node = w->parents.count;
        PUSH(w->arena, w->parents, node);
    }
    expand_lines(w, rule->body, out);
    w->depth -= nests;
    w->node = node;
    w->bindings.count = is_shared ? w->bindings.count : bound;
    mark_node(w, out);
}

// The first `wanted` that is not inside braces, or the end.
static const char *find_unnested(Text text, char wanted) {
    const char *at = text.start;
    for (int depth = 0; at < text.end && (depth || *at != wanted); at++)
        depth += (*at == '{') - (*at == '}');
    return at;
}

static Text choose_alternative(Writer *w, Text all) {
    Text chosen = all;
    for (unsigned count = 1; all.start <= all.end; count++) {
        const char *bar = find_unnested(all, '|');
        chosen = random_one_in(&w->random, count) ? (Text){all.start, bar} : chosen;
        all.start = bar + 1;
    }
    return chosen;
}

static void bind(Writer *w, Text name, Text text) {
    Buffer marked = {.arena = w->arena};
    expand(w, text, &marked);
    char *value = arena_alloc(w->arena, marked.length + 1), *end = value;
    for (size_t i = 0; i < marked.length; i += marked.data[i] == NODE_MARK ? MARK_SIZE : 1)
        if (marked.data[i] != NODE_MARK)
            *end++ = marked.data[i];
    PUSH(w->arena, w->bindings, (Binding){name, {value, end}});
}

static void take_address(Writer *w, const char *arguments, Buffer *out) {
    char *at;
    unsigned long first = strtoul(strchr(arguments, '&') + 1, &at, 16);
    unsigned long step = at[1] == '&' ? strtoul(at + 2, &at, 16) : strtoul(at, &at, 10);
    unsigned long last = strtoul(at + 2, NULL, 16);
    size_t pool = 0;
    while (pool + 1 < MOST_POOLS && w->pools[pool].taken && w->pools[pool].first != first)
        pool++;
    w->pools[pool].first = first;
    buffer_printf(out, "&%lX", first + w->pools[pool].taken++ % ((last - first) / step + 1) * step);
}

static void expand_braces(Writer *w, Text inside, Buffer *out) {
    bool is_shared = *inside.start == '+';
    const char *after = inside.start + is_shared;
    Text name = next_word(&after);
    if (*after == '=') {
        bind(w, name, (Text){after + 1, inside.end});
    } else if (find_unnested(inside, '|') < inside.end) {
        expand(w, choose_alternative(w, inside), out);
    } else if (starts_with(after, "..")) {
        uint32_t low = (uint32_t)strtoul(name.start, NULL, 10);
        uint32_t high = (uint32_t)strtoul(after + 2, NULL, 10);
        buffer_add_decimal(out, low + random_below(&w->random, high - low + 1));
    } else if (is_text(name, "take")) {
        take_address(w, after, out);
    } else if (binding_of(w, name)) {
        Text value = binding_of(w, name)->value;
        buffer_add(out, value.start, (size_t)(value.end - value.start));
    } else {
        expand_rule(w, name, is_shared, out);
    }
}

static void expand(Writer *w, Text text, Buffer *out) {
    for (const char *at = text.start; at < text.end;) {
        char first = *at++;
        if (first == '{') {
            Text inside = {at, find_unnested((Text){at, text.end}, '}')};
            expand_braces(w, inside, out);
            at = inside.end + 1;
        } else if (first == '@') {
            Text name = next_word(&at);
            buffer_add(out, name.start, (size_t)(name.end - name.start));
            buffer_add_byte(out, '_');
            buffer_add_decimal(out, w->node);
        } else {
            buffer_add_byte(out, first);
        }
    }
}

// Cuts at each colon and line end, and drops the marks. The text is rewritten where it lies.
static void add_statements(Arena *arena, Draft *draft, Buffer section) {
    uint32_t node = 0;
    Line line = {section.data, 0};
    char *end = section.data;
    for (size_t i = 0; i < section.length; i++) {
        char c = section.data[i];
        if (c == NODE_MARK) {
            node = (section.data[i + 1] & 0x7FU) << 7 | (section.data[i + 2] & 0x7FU);
            i += MARK_SIZE - 1;
        } else if (c != '\n' && c != ':') {
            line.node = end == line.text ? node : line.node;
            if (c != ' ' || end > line.text)
                *end++ = c;
        } else if (end > line.text) {
            end -= end[-1] == ' ';
            *end++ = '\0';
            PUSH(arena, draft->lines, line);
            line.text = end;
        }
    }
}

Draft grammar_write(const Grammar *grammar, Arena *arena, const char *start, Random random) {
    Writer w = {.grammar = grammar, .arena = arena, .random = random};
    w.is_used = NEW_ARRAY(arena, bool, grammar->rules.count);
    w.nestings_left = 1 + random_below(&w.random, MOST_NESTINGS);
    for (size_t i = 0; i < SECTION_COUNT; i++)
        w.sections[i].arena = arena;
    PUSH(arena, w.parents, 0);
    expand_rule(&w, (Text){start, strchr(start, '\0')}, true, &(Buffer){.arena = arena});
    Draft draft = {.parents = w.parents.items, .node_count = w.parents.count};
    for (size_t i = 0; i < SECTION_COUNT; i++)
        add_statements(arena, &draft, w.sections[i]);
    return draft;
}
