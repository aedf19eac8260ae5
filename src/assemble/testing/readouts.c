#include "assemble/testing/readouts.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/testing/rig.h"
#include "assemble/testing/words.h"
#include "assemble/timing/answers.h"

enum { MOST_READOUTS = 8 };

typedef struct KeptAnswer {
    Question question;
    Span span;
    struct KeptAnswer *next;
} KeptAnswer;

static bool has_called(Assembler *a, const Expr *expr) {
    if (!a->rig->call.has_returned)
        error_at(a, expr, "this test has made no CALL yet");
    return a->rig->call.has_returned;
}

static bool read_place(Assembler *a, const Expr *expr, Readout *out, Reference *place,
                       unsigned *address) {
    bool is_valid = test_words_read_place(a, expr, place, address);
    out->arguments[out->argument_count++] = value_number(*address);
    return is_valid;
}

static bool read_took(Assembler *a, const Expr *expr, Readout *out) {
    out->value = (double)a->rig->call.took;
    return has_called(a, expr);
}

static bool read_peek(Assembler *a, const Expr *expr, Readout *out) {
    Rig *rig = a->rig;
    Reference place;
    unsigned address = 0;
    if (!read_place(a, expr, out, &place, &address))
        return false;
    const Part *part = parts_named_by(&rig->parts, place);
    out->value = board_is_device(&rig->board, address)
                     ? stand_in_at(&rig->stand_ins, address)->last_sent
                     : rig->board.memory[parts_location(&rig->parts, part, address)];
    return true;
}

static bool read_register(Assembler *a, const Expr *expr, Readout *out) {
    const Processor *processor = a->rig->processor;
    out->arguments[out->argument_count++] = evaluate(a, expr);
    const String *name = as_string(a, expr, out->arguments[0]);
    if (!name)
        return false;
    int index = rig_register_named(a->rig, name->bytes);
    if (index < 0) {
        Diagnostic *error =
            error_at(a, expr, "there is no register \"%.40s\"; choose from", string_for_host(name));
        for (unsigned i = 0; error && i < processor->register_count; i++)
            buffer_printf(&error->message, "%s %s", i ? "," : "", processor->registers[i].name);
        return false;
    }
    out->value = processor->get(a->rig->cpu, (unsigned)index);
    return has_called(a, expr);
}

static bool read_sent(Assembler *a, const Expr *expr, Readout *out) {
    Reference place;
    unsigned address = 0;
    int32_t index = 0;
    if (!read_place(a, expr, out, &place, &address) || !has_called(a, expr))
        return false;
    Bytes sent = stand_ins_sent(&a->rig->stand_ins, address);
    out->value = sent.count;
    if (!expr->next)
        return true;
    if (!as_integer(a, expr->next, evaluate(a, expr->next), &index))
        return false;
    if ((uint32_t)index >= sent.count) {
        error_at(a, expr->next, "the last CALL sent %u byte%s to &%X, so there is no byte %d",
                 sent.count, plural(sent.count), address, index);
        return false;
    }
    out->arguments[out->argument_count++] = value_number(index);
    out->value = sent.items[index];
    return true;
}

static const Measured *times_of(Assembler *a, const Expr *expr, Readout *out) {
    Reference routine;
    unsigned address = 0;
    if (!read_place(a, expr, out, &routine, &address))
        return NULL;
    EACH (const Called, called, a->rig->test.called)
        if (called->place == layout_resolve(a->rig->layout, routine))
            return &called->took;
    error_at(a, expr, "this test has made no CALL of &%X yet", address);
    return NULL;
}

static bool read_least_time(Assembler *a, const Expr *expr, Readout *out) {
    const Measured *times = times_of(a, expr, out);
    out->value = times ? times->min : 0;
    return times;
}

static bool read_most_time(Assembler *a, const Expr *expr, Readout *out) {
    const Measured *times = times_of(a, expr, out);
    out->value = times ? times->max : 0;
    return times;
}

// The program's own analysis is over, and must not be swayed, so each question gets a new one.
static Span answer_to(Assembler *a, Question question) {
    for (const KeptAnswer *kept = a->rig->answers; kept; kept = kept->next) {
        spend(a, 1);
        if (kept->question.kind == question.kind &&
            !memcmp(&kept->question.from, &question.from, sizeof question.from) &&
            !memcmp(&kept->question.to, &question.to, sizeof question.to))
            return kept->span;
    }
    Analysis *analysis = analysis_run(&a->round.layout, &question, 1);
    KeptAnswer *kept = NEW(a->arena, KeptAnswer);
    *kept =
        (KeptAnswer){question, analysis_answer(analysis, question, false).span, a->rig->answers};
    answers_pay_for(a, analysis);
    spend(a, MEMORY_SIZE * sizeof(double));
    a->rig->answers = kept;
    return kept->span;
}

static bool read_count(Assembler *a, const Expr *call, Readout *out) {
    Function function = call->function;
    Question question = {.kind = function == FN_PERIOD ? ASK_PERIOD
                                 : function == FN_BEAM ? ASK_BEAM
                                                       : ASK_SPAN};
    unsigned address = 0;
    if (!read_place(a, call->first, out, &question.from, &address) ||
        (call->first->next && !read_place(a, call->first->next, out, &question.to, &address)))
        return false;
    Span span = answer_to(a, question);
    out->value = function == FN_MINCYCLES ? span.min : span.max;
    if (span.exists && (function == FN_MINCYCLES || span.min == span.max ||
                        (function == FN_MAXCYCLES && span.max != UNBOUNDED)))
        return true;
    diag_note(error_at(a, call, "%s has no answer: it is %s", out->function,
                       span.exists ? span_text(a->arena, span) : "not known"),
              "ask the same outside the TEST to be told why");
    return false;
}

typedef struct Reader {
    const char *name;
    bool (*read)(Assembler *a, const Expr *arguments, Readout *out);
    int most_arguments;
} Reader;

static const Reader *reader_named(const Name *name) {
    static const Reader readers[] = {
        {"PEEK", read_peek, 1},          {"REGISTER", read_register, 1}, {"SENT", read_sent, 2},
        {"MINTOOK", read_least_time, 1}, {"MAXTOOK", read_most_time, 1},
    };
    for (size_t i = 0; i < COUNT_OF(readers) && !name->function; i++)
        if (text_same_word(readers[i].name, name->text))
            return &readers[i];
    return NULL;
}

static bool call_reader(Assembler *a, const Reader *reader, const Expr *call, Readout *out) {
    int count = 0;
    for (const Expr *argument = call->first->next; argument; argument = argument->next)
        count++;
    if (count && count <= reader->most_arguments)
        return reader->read(a, call->first->next, out);
    error_at(a, call, "%s takes %s, but has %d", reader->name,
             reader->most_arguments == 1 ? "1 argument" : "1 or 2 arguments", count);
    return false;
}

bool readouts_evaluate(Assembler *a, const Expr *expr, Value *value) {
    Readout out = {0};
    bool is_valid = false;
    const Reader *reader = expr->kind == EXPR_CALL ? reader_named(expr->first->name) : NULL;
    if (reader) {
        out.function = reader->name;
        is_valid = call_reader(a, reader, expr, &out);
    } else if (expr->kind == EXPR_SYMBOL && text_same_word(expr->name->text, "TOOK")) {
        out.function = "TOOK";
        is_valid = read_took(a, expr, &out);
    } else if (expr->kind != EXPR_FUNCTION || expr->function < FN_CYCLES) {
        return false;
    } else if (expr->function <= FN_BEAM) {
        out.function = function_info[expr->function].name;
        is_valid = read_count(a, expr, &out);
    } else {
        error_at(a, expr, "%s cannot be used in a TEST", function_info[expr->function].name);
    }
    if (is_valid && a->rig->test.readouts.count < MOST_READOUTS)
        PUSH(a->arena, a->rig->test.readouts, out);
    *value = is_valid ? value_number(out.value) : value_failed();
    return true;
}

static const char *readout_text(Arena *arena, const Readout *readout) {
    Buffer text = {.arena = arena};
    buffer_add_text(&text, readout->function);
    for (unsigned i = 0; i < readout->argument_count; i++) {
        Value argument = readout->arguments[i];
        buffer_add_text(&text, i ? ", " : "(");
        if (argument.kind == VALUE_NUMBER && (!i || strcmp(readout->function, "SENT") != 0))
            buffer_printf(&text, "&%X", (unsigned)argument.number);
        else
            buffer_add_text(&text, value_text(arena, argument));
    }
    buffer_printf(&text, "%s = %.0f", readout->argument_count ? ")" : "", readout->value);
    return text.data;
}

// A failed ASSERT works its sides out again, so each readout may be here twice.
void readouts_note(Assembler *a, Diagnostic *error) {
    const char *texts[MOST_READOUTS];
    Buffer all = {.arena = a->arena};
    for (uint32_t i = 0; i < a->rig->test.readouts.count; i++) {
        uint32_t earlier = 0;
        texts[i] = readout_text(a->arena, &a->rig->test.readouts.items[i]);
        while (strcmp(texts[earlier], texts[i]) != 0)
            earlier++;
        if (earlier == i)
            buffer_printf(&all, "%s%s", i ? ", " : "", texts[i]);
    }
    if (all.length)
        diag_note(error, "%s", all.data);
}
