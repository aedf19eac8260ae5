#include "draft.h"

#include <stdlib.h>
#include <string.h>

#include "assemble/rounds.h"

enum { WORK_LIMIT = 250000000, INDENT = 4, MNEMONIC_LENGTH = 3 };

bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

Buffer read_part(Arena *arena, const char *name) {
    Buffer text = {.arena = arena};
    const char *path = arena_printf(arena, "%s/%s", FUZZER_FOLDER, name);
    const char *problem = file_read(path, &text);
    if (problem) {
        fprintf(stderr, "%s: %s\n", path, problem);
        exit(2);
    }
    return text;
}

Draft draft_copy(Arena *arena, const Draft *draft) {
    Draft copy = *draft;
    copy.lines.items =
        (Line *)arena_copy(arena, draft->lines.items, draft->lines.count * sizeof(Line));
    return copy;
}

Buffer draft_text(Arena *arena, const Draft *draft, bool is_for_reading) {
    Buffer text = {.arena = arena};
    EACH (const Line, line, draft->lines) {
        if (is_for_reading && !line->text[0])
            continue;
        buffer_fill(&text, ' ', is_for_reading && line->text[0] != '.' ? INDENT : 0);
        buffer_add_text(&text, line->text);
        buffer_add_byte(&text, '\n');
    }
    return text;
}

bool assemble_text(Arena *arena, Buffer text, AssemblyOptions options, Assembly *assembly) {
    options.source = "/fuzz.asm";
    options.work_limit = WORK_LIMIT;
    options.wants_trace = options.wants_regions = options.wants_global_labels = true;
    inputs_supply(&options.inputs, options.source, text);
    *assembly = (Assembly){0};
    assemble(&options, arena, assembly);
    return !assembly->diagnostics.errors;
}

uint32_t line_of(Site site) {
    return site.frame ? source_line_index(site.frame->source, site.offset) : 0;
}

bool draft_lengthen_branches(Arena *arena, Draft *draft, const Assembly *failed) {
    static const char *const opposites[] = {"BEQ", "BNE", "BCC", "BCS", "BPL", "BMI", "BVC", "BVS"};
    bool has_changed = false;
    EACH (Diagnostic *const, error, failed->diagnostics.list) {
        Line *line = &draft->lines.items[line_of((*error)->site)];
        if (starts_with(line->text, "JR ") || starts_with(line->text, "DJNZ ")) {
            line->text = arena_printf(arena, line->text[0] == 'J' ? "JP %s" : "DEC B : JP NZ,%s",
                                      strchr(line->text, ' ') + 1);
            has_changed = true;
        }
        for (size_t i = 0; i < COUNT_OF(opposites); i++) {
            if (!starts_with(line->text, opposites[i]) || strchr(line->text, ':'))
                continue;
            line->text = arena_printf(arena, "%s P%%+5 : JMP%s", opposites[i ^ 1],
                                      line->text + MNEMONIC_LENGTH);
            has_changed = true;
        }
    }
    return has_changed;
}
