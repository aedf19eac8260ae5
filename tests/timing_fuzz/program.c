#include "program.h"

#include <string.h>

enum { LENIENT = MARK_ENTRY | MARK_HANDLER | MARK_EXPOSED | MARK_STACK_SLOT };

// The number of the first SAVE after a statement that holds its address, or 0.
static uint32_t save_of(const Assembly *assembly, const TraceEntry *entry) {
    EACH (const Save, save, assembly->saves)
        if (save->site.offset > entry->site.offset && entry->address >= save->region.start &&
            entry->address < save->region.end)
            return (uint32_t)(save - assembly->saves.items) + 1;
    return 0;
}

static void mark_leniently(Program *program, Arena *arena) {
    EACH (const TraceEntry, entry, program->assembly.trace) {
        if (entry->kind > TRACE_FILL)
            continue;
        MarkedByte byte = {.save = save_of(&program->assembly, entry)};
        byte.marks = LENIENT | (entry->kind == TRACE_FILL ? 0 : MARK_ASSEMBLED) |
                     (entry->kind == TRACE_INSTRUCTION ? MARK_CODE : 0);
        for (uint32_t i = 0; i < entry->length; i++) {
            byte.address = (uint16_t)(entry->address + i);
            byte.value = entry->bytes ? entry->bytes[i] : 0;
            bool is_labelled =
                !i && entry > program->assembly.trace.items && entry[-1].kind == TRACE_LABEL;
            PUSH(arena, program->bytes, byte);
            LAST(program->bytes).marks |= is_labelled ? MARK_STARTS_TOTAL : 0;
        }
    }
}

// The generator writes every label in lower case.
static bool names_label(const char *statement) {
    return strpbrk(statement, "abcdefghijklmnopqrstuvwxyz%");
}

// Both lists are in the order emitted, but only `bytes` has the copies that COPYBLOCK makes.
static void find_instructions(Program *program, Arena *arena, const Draft *draft) {
    program->instruction_at = NEW_ARRAY(arena, int32_t, program->bytes.count);
    for (uint32_t i = 0; i < program->bytes.count; i++)
        program->instruction_at[i] = NO_INSTRUCTION;
    uint32_t next = 0;
    EACH (const TraceEntry, entry, program->assembly.trace) {
        if (entry->kind > TRACE_FILL || !entry->length)
            continue;
        while (program->bytes.items[next].address != entry->address)
            next++;
        bool is_unrelated = entry->address >= UNRELATED_START && entry->address < UNRELATED_END;
        if (entry->kind == TRACE_INSTRUCTION && !is_unrelated) {
            uint32_t line = line_of(entry->site);
            program->instruction_at[next] = (int32_t)program->instructions.count;
            PUSH(arena, program->instructions, (Emitted){entry, line});
            if (!names_label(draft->lines.items[line].text))
                program->bytes.items[next].marks |= MARK_PLAIN_NUMBER;
        }
        next += entry->length;
    }
}

bool program_build(Program *program, Arena *arena, const Draft *draft, AssemblyOptions options) {
    *program = (Program){0};
    if (!assemble_text(arena, draft_text(arena, draft, false), options, &program->assembly))
        return false;
    program->bytes.items = program->assembly.marked.items;
    program->bytes.count = program->assembly.marked.count;
    if (!program->bytes.count)
        mark_leniently(program, arena);
    find_instructions(program, arena, draft);
    return true;
}
