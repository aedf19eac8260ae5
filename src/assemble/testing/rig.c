#include "assemble/testing/rig.h"

#include "assemble/timing/questions.h"
#include "run/m6502/as_processor.h"
#include "run/z80/as_processor.h"

int rig_register_named(const Rig *rig, const char *name) {
    for (unsigned i = 0; i < rig->processor->register_count; i++)
        if (text_same_word(rig->processor->registers[i].name, name))
            return (int)i;
    return -1;
}

static Claims list_instructions(Rig *rig) {
    Assembler *a = rig->a;
    VECTOR(const TraceEntry *) entries = {0};
    for (uint32_t i = 0; i < rig->layout->cells.count; i++)
        rig->facts[i].instruction = NO_INSTRUCTION;
    EACH (TraceEntry, entry, a->result->trace) {
        if (!entry->place)
            continue;
        uint32_t byte = entry->place - FIRST_CELL;
        for (uint32_t i = 0; entry->kind == TRACE_DATA && entry->runs && i < entry->length; i++)
            rig->facts[byte + i].data = entry;
        if (entry->kind != TRACE_INSTRUCTION)
            continue;
        const Cell *cell = layout_cell(rig->layout, entry->place);
        rig->facts[byte].instruction = (int32_t)entries.count;
        a->result->marked.items[byte].marks |= cell->reference ? 0U : MARK_PLAIN_NUMBER;
        PUSH(a->arena, entries, entry);
    }
    return (Claims){entries.items, entries.count, rig->layout->cells.count, NULL, 0};
}

// Of two labels at one address with an ASSUME between, the referee sees only the second.
static int32_t instruction_named(const Rig *rig, Reference label) {
    Place place = layout_resolve(rig->layout, label);
    const Cell *cell = layout_cell(rig->layout, place);
    return cell && label.rank >= cell->label_rank ? rig->facts[place - FIRST_CELL].instruction
                                                  : NO_INSTRUCTION;
}

static void list_queries(Rig *rig, Claims *claims) {
    Assembler *a = rig->a;
    VECTOR(Query) queries = {0};
    EACH (const Asked, asked, a->round.asked) {
        Question question = asked->question;
        int32_t from = instruction_named(rig, question.from),
                to = question.kind == ASK_SPAN ? instruction_named(rig, question.to) : from;
        if (from == NO_INSTRUCTION || to == NO_INSTRUCTION ||
            (from == to && question.kind != ASK_PERIOD))
            continue;
        Span answer = analysis_answer(a->round.analysis, question, false).span;
        PUSH(a->arena, queries, (Query){from, to, answer, answer.exists, {0}});
        PUSH(a->arena, rig->query_sites, asked->site);
    }
    claims->queries = queries.items;
    claims->query_count = queries.count;
}

Rig *rig_new(Assembler *a) {
    Rig *rig = NEW(a->arena, Rig);
    rig->a = a;
    rig->layout = &a->round.layout;
    rig->processor = a->language.z80 ? &z80_processor : &m6502_processor;
    rig->cpu = arena_alloc(a->arena, rig->processor->size);
    rig->placement = placement_new(a->arena, &rig->board);
    rig->parts = parts_find(rig->layout, &rig->board, rig->placement);
    rig->stand_ins.arena = a->arena;
    rig->facts = NEW_ARRAY(a->arena, ByteFacts, rig->layout->cells.count);
    Claims claims = list_instructions(rig);
    list_queries(rig, &claims);
    rig->referee = referee_new(a->arena, claims, &rig->monitors);
    return rig;
}

void rig_change_machine(Rig *rig, const Machine *machine, Cpu part) {
    Board *board = &rig->board;
    uint8_t romsel = board->romsel, acccon = board->acccon;
    uint64_t clock = board->clock;
    board_reset(board, machine);
    board_set_paging(board, romsel, acccon);
    board->clock = clock;
    // Where the hardware may take either of two times, a budget must allow for the longer.
    board->disputed_is_slow = true;
    rig->part = part;
    rig->processor->init(rig->cpu, board, part);
}

void rig_begin_test(Rig *rig, const char *name, const Machine *machine, uint32_t generation) {
    const Assembly *result = rig->a->result;
    memset(&rig->board, 0, sizeof rig->board);
    memset(rig->is_written, 0, sizeof rig->is_written);
    rig->test = (TestState){.name = name, .call_limit = USUAL_CALL_LIMIT, .phase = NOT_GIVEN};
    rig->call = (CallState){0};
    rig_change_machine(rig, machine, machine->cpu);
    placement_reset(rig->placement, result->marked.items, result->marked.count);
    parts_load_all(&rig->parts, generation);
    stand_ins_reset(&rig->stand_ins);
    monitors_reset(&rig->monitors, rig->placement);
}

void rig_publish_profile(const Rig *rig) {
    EACH (TraceEntry, entry, rig->a->result->trace)
        if (entry->place && entry->kind == TRACE_INSTRUCTION)
            entry->profile =
                &rig->referee->profiles[rig->facts[entry->place - FIRST_CELL].instruction];
}
