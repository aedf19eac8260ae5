#include "claims.h"

#include "timing/analysis.h"

enum { SPANS_PER_RUN = 3, LONGEST_SPAN_BITS = 10 };

void queries_choose(Queries *queries, const int32_t *route, uint32_t length, Random *random) {
    for (int i = 0; i < SPANS_PER_RUN && length > 1 && queries->count < MOST_QUESTIONS; i++) {
        // A route is mostly loops, and its start is not.
        uint32_t from = random_below(random, 1 + random_below(random, length - 1));
        uint32_t to =
            from + 1 + random_below(random, 1U << random_below(random, LONGEST_SPAN_BITS));
        to = MIN(to, length - 1);
        if (route[from] != route[to])
            queries->items[queries->count++] = (Query){.from = route[from], .to = route[to]};
    }
}

// As a label on the instruction would name it.
static Reference reference_to(const Program *program, int32_t instruction) {
    const Layout *layout = program->assembly.layout;
    const Cell *cell = layout->cells.items;
    for (;; cell++)
        if (cell->kind == CELL_OPCODE &&
            (cell->address < UNRELATED_START || cell->address >= UNRELATED_END) && !instruction--)
            return (Reference){cell->address, cell->born, 0, cell->label_rank};
}

void queries_answer(Queries *queries, const Program *program) {
    for (uint32_t i = 0; i < program->instructions.count && queries->count < MOST_QUESTIONS; i++)
        if (program->instructions.items[i].entry->context.period.exists)
            queries->items[queries->count++] = (Query){.from = (int32_t)i, .to = (int32_t)i};
    Question questions[MOST_QUESTIONS];
    for (uint32_t i = 0; i < queries->count; i++) {
        const Query *query = &queries->items[i];
        questions[i] = (Question){.kind = query->from == query->to ? ASK_PERIOD : ASK_SPAN,
                                  .from = reference_to(program, query->from),
                                  .to = reference_to(program, query->to)};
    }
    Analysis *analysis = queries->analysis =
        analysis_run(program->assembly.layout, questions, queries->count);
    for (uint32_t i = 0; i < queries->count; i++) {
        Answer answer = analysis_answer(analysis, questions[i], false);
        queries->items[i].answer = answer.span;
        queries->items[i].is_answered = true;
    }
}

Program queries_mark(const Queries *queries, Arena *arena, const Program *program) {
    Program marked = *program;
    marked.bytes.items = (MarkedByte *)arena_copy(arena, program->bytes.items,
                                                  program->bytes.count * sizeof(MarkedByte));
    analysis_describe(queries->analysis, FIRST_CELL);
    for (uint32_t i = 0; i < marked.bytes.count; i++) {
        MarkedByte *byte = &marked.bytes.items[i];
        byte->marks =
            (byte->marks & MARK_PLAIN_NUMBER) | analysis_marks(queries->analysis, FIRST_CELL + i);
        byte->lone_jump = analysis_lone_jump(queries->analysis, FIRST_CELL + i);
    }
    return marked;
}

static const char *span_difference(Arena *arena, const char *what, Span one, Span other) {
    if (one.exists == other.exists &&
        (!one.exists || (one.min == other.min && one.max == other.max)))
        return NULL;
    return arena_printf(arena, "the %s is %s, but without the unrelated code %s", what,
                        span_text(arena, one), span_text(arena, other));
}

static const char *entry_difference(Arena *arena, const TraceEntry *one, const TraceEntry *other) {
    const Context *a = &one->context, *b = &other->context;
    const char *differences[] = {
        span_difference(arena, "cost", (Span){one->cost.min, one->cost.max, true},
                        (Span){other->cost.min, other->cost.max, true}),
        span_difference(arena, "total", a->total, b->total),
        span_difference(arena, "period", a->period, b->period),
        span_difference(arena, "routine's total", a->routine, b->routine),
        a->phase != b->phase ? "the phase changes" : NULL,
        a->is_unreached != b->is_unreached ? "whether it is reached changes" : NULL,
        a->beam.kind != b->beam.kind || a->beam.first != b->beam.first ||
                a->beam.spread != b->beam.spread || a->last_beam != b->last_beam
            ? "the beam changes"
            : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            return differences[i];
    return NULL;
}

const char *claims_difference(Arena *arena, const Program *one, const Queries *asked_of_one,
                              const Program *other, const Queries *asked_of_other, uint32_t *line) {
    const char *difference = NULL;
    for (uint32_t i = 0; i < one->instructions.count && !difference; i++) {
        *line = one->instructions.items[i].line;
        difference = entry_difference(arena, one->instructions.items[i].entry,
                                      other->instructions.items[i].entry);
    }
    for (uint32_t i = 0; i < asked_of_one->count && !difference; i++) {
        const Query *query = &asked_of_one->items[i];
        *line = one->instructions.items[query->from].line;
        const char *what =
            arena_printf(arena, "span to &%X", one->instructions.items[query->to].entry->address);
        difference = span_difference(arena, query->from == query->to ? "PERIOD" : what,
                                     query->answer, asked_of_other->items[i].answer);
    }
    return difference;
}
