#include "assemble/directives/data.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/trace.h"

static void report_characters(Assembler *a, const Expr *item, const String *string) {
    Conversion found = string->conversion;
    if (a->language.z80 && string->as_typed)
        error_at(a, item,
                 "this string is not all ASCII; give the CPC's codes for the rest as numbers");
    else if (found.foreign)
        error_at(a, item, "the BBC has no character for %s",
                 text_name_character(a->arena, found.foreign));
    else if (found.ambiguous)
        warning_at(a, WARN_CHARACTER, item,
                   "a raw byte is kept as it is, though in Windows-1252 it is %s",
                   text_name_character(a->arena, found.ambiguous));
    else if (found.replaced)
        warning_at(a, WARN_CHARACTER, item,
                   "%s becomes the BBC's own code; BeebAsm emits other bytes",
                   text_name_character(a->arena, found.replaced));
}

static void emit_string(Assembler *a, const Expr *item, const String *string) {
    uint32_t start = a->pass.address;
    report_characters(a, item, string);
    for (uint32_t i = 0; i < MIN(string->length, MEMORY_SIZE + 1 - start); i++) {
        uint8_t byte = (uint8_t)string->bytes[i];
        if ((byte < ' ' || byte > 127) && !string->conversion.foreign &&
            !string->conversion.ambiguous)
            warning_at(a, WARN_STRING_BYTE, item,
                       "this string's byte &%02X is emitted as it is; BeebAsm garbles it", byte);
        image_emit(a, &a->pass.character_map[byte], 1);
    }
    spend(a, string->length);
    trace_string(a, start);
    record_bytes(a, CELL_DATA, start, 0);
}

static void emit_number(Assembler *a, const Expr *item, Value value, unsigned size) {
    uint32_t start = a->pass.address;
    int32_t number = 0;
    if (as_integer(a, item, value, &number) && size < 4 && number >= 1 << 8 * size)
        error_at(a, item, "%s does not fit in %s", value_text(a->arena, value),
                 size == 1 ? "a byte" : "16 bits");
    else if (size == 1 && number & 0xFF && value.number > INT32_MAX)
        warning_at(a, WARN_LARGE_BYTE, item, "this emits the low byte, &%02X; BeebAsm emits 0",
                   number & 0xFF);
    uint32_t bits = (uint32_t)number;
    uint8_t bytes[] = {(uint8_t)bits, (uint8_t)(bits >> 8), (uint8_t)(bits >> 16),
                       (uint8_t)(bits >> 24)};
    image_emit(a, bytes, size);
    trace_number(a, start);
    record_bytes(a, CELL_DATA, start, value.kind == VALUE_NUMBER ? value.origin : 0);
}

void data_run(Assembler *a, const Stmt *statement) {
    unsigned size = statement->kind == STMT_EQUD ? 4 : statement->kind == STMT_EQUW ? 2 : 1;
    uint32_t start = a->pass.address;
    for (const Expr *item = statement->arguments; item; item = item->next) {
        Value value = evaluate_late(a, statement, item);
        if (value.kind == VALUE_STRING && size == 1)
            emit_string(a, item, value.string);
        else
            emit_number(a, item, value, size);
    }
    trace_data(a, start);
}

// Unlike SKIP's, these bytes count as data, since CPC code runs through DS n to wait n NOPs.
void data_run_defs(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    int32_t count = 0, fill = 0;
    if (!expr || (expr->next && expr->next->next)) {
        error_at(a, NULL, "expected DS count [, byte]");
        return;
    }
    if (!integer_now(a, expr, 0, MEMORY_SIZE, "the count", &count))
        return;
    if (expr->next)
        as_integer_in(a, expr->next, evaluate(a, expr->next), -128, 255, "the byte", &fill);
    uint32_t start = a->pass.address;
    image_emit(a, NULL, (size_t)count);
    memset(a->round.image->bytes + start, (uint8_t)fill, a->pass.address - start);
    trace_string(a, start);
    record_bytes(a, CELL_DATA, start, 0);
    trace_data(a, start);
}

void data_run_mapchar(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    int32_t first = 0, code = 0;
    if (!integer_now(a, expr, ' ', '~', "the character", &first))
        return;
    int32_t last = first;
    expr = expr->next;
    if (expr->next && !integer_now(a, expr, first, '~', "the last character", &last))
        return;
    if (integer_now(a, expr->next ? expr->next : expr, 0, 255, "the code", &code))
        for (int32_t c = first; c <= last; c++)
            a->pass.character_map[c] = (uint8_t)(code + c - first);
}
