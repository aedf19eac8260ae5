#include "assemble/image.h"

#include "assemble/evaluate.h"
#include "assemble/messages.h"
#include "assemble/record.h"
#include "assemble/trace.h"

enum { MARK_USED = 1, MARK_GUARD = 2, LONGEST_NUMBER = 4 };

static void report_guard(Assembler *a, uint32_t address, uint32_t end) {
    error_at(a, NULL, "this runs %u byte%s into the GUARD at &%04X", end - address,
             plural(end - address), address);
}

static void emit_with_checks(Assembler *a, const uint8_t *bytes, size_t length) {

    Image *image = a->round.image;
    uint32_t start = a->pass.address;
    if (length > MEMORY_SIZE - start) {
        size_t over = length - (MEMORY_SIZE - start);
        error_at(a, NULL, "this runs %zu byte%s past the end of memory", over,
                 plural((long long)over));
        length -= over;
    }
    uint32_t end = start + (uint32_t)length;
    bool reported = false;
    for (uint32_t address = start; address < end; address++) {
        if (image->marks[address] && !reported) {
            reported = true;
            if (image->marks[address] & MARK_GUARD)
                report_guard(a, address, end);
            else if (!a->result->diagnostics.errors)
                error_at(a, NULL, "&%04X has already been assembled; CLEAR it to use it again",
                         address);
        }
        image->marks[address] = MARK_USED;
        image->bytes[address] = bytes ? bytes[address - start] : 0;
    }
    spend(a, length / 2);
    a->pass.emitted = a->pass.emitted || length;
    a->pass.address = end;
}

// An instruction or a number, which nearly always fits.
void image_emit(Assembler *a, const uint8_t *bytes, size_t length) {
    static const uint8_t unmarked[LONGEST_NUMBER];
    Image *image = a->round.image;
    uint32_t start = a->pass.address;
    if (!bytes || !length || length > LONGEST_NUMBER || start > MEMORY_SIZE - LONGEST_NUMBER ||
        memcmp(image->marks + start, unmarked, LONGEST_NUMBER) != 0) {
        emit_with_checks(a, bytes, length);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        image->marks[start + i] = MARK_USED;
        image->bytes[start + i] = bytes[i];
    }
    a->pass.emitted = true;
    a->pass.address += (uint32_t)length;
}

void image_fill(Assembler *a, uint32_t count) {
    uint32_t start = a->pass.address;
    image_emit(a, NULL, count);
    trace_fill(a, start);
    record_bytes(a, CELL_FILL, start, 0);
}

Region image_region(Assembler *a, uint32_t start, uint32_t end) {
    const uint8_t *marks = a->round.image->marks;
    uint32_t limit = end;
    while (limit < MEMORY_SIZE && !marks[limit])
        limit++;
    spend(a, (limit - end) / 16);
    return limit < MEMORY_SIZE ? (Region){start, end, limit, marks[limit] & MARK_GUARD}
                               : (Region){start, end, 0, false};
}

void image_list_regions(Assembler *a) {
    for (uint32_t start = 0, end = 0; start < MEMORY_SIZE; start = ++end) {
        while (end < MEMORY_SIZE && a->round.image->marks[end] & MARK_USED)
            end++;
        if (end > start)
            PUSH(a->arena, a->result->regions, image_region(a, start, end));
    }
}

static void align(Assembler *a, const Expr *expr) {
    int32_t size = 0;
    if (!integer_now(a, expr, 1, INT32_MAX, "the alignment", &size))
        return;
    if (size & (size - 1))
        error_at(a, expr, "the alignment must be a power of two, but is %d", size);
    else
        image_fill(a, -a->pass.address & (uint32_t)(size - 1));
}

static void skip_to(Assembler *a, const Expr *expr) {
    int32_t target = 0, here = (int32_t)a->pass.address;
    if (!integer_now(a, expr, 0, MEMORY_SIZE, "the address", &target))
        return;
    if (target < here)
        error_at(a, expr, "the address is already &%04X, %d byte%s past &%04X", here, here - target,
                 plural(here - target), target);
    else
        image_fill(a, (uint32_t)(target - here));
}

static void clear(Assembler *a, const Expr *expr) {
    int32_t start = 0, end = 0;
    if (integer_now(a, expr, 0, MEMORY_SIZE - 1, "the start", &start) &&
        integer_now(a, expr->next, 0, MEMORY_SIZE, "the end", &end) && start < end) {
        memset(a->round.image->bytes + start, 0, (size_t)(end - start));
        memset(a->round.image->marks + start, 0, (size_t)(end - start));
        spend(a, (size_t)(end - start) / 64);
        record_clear(a, (uint32_t)start, (uint32_t)end);
    }
}

static void copy_block(Assembler *a, const Expr *expr) {
    Image *image = a->round.image;
    int32_t start = 0, end = 0, to = 0;
    if (!integer_now(a, expr, 0, MEMORY_SIZE - 1, "the start", &start) ||
        !integer_now(a, expr->next, 0, MEMORY_SIZE, "the end", &end) ||
        !integer_now(a, expr->next->next, 0, MEMORY_SIZE - MAX(end - start, 1), "the destination",
                     &to) ||
        start >= end || start == to)
        return;
    for (int32_t i = 0; i < end - start; i++) {
        if (image->marks[to + i] & MARK_GUARD) {
            report_guard(a, (uint32_t)(to + i), (uint32_t)(to + end - start));
            return;
        }
    }
    // In the order that leaves an overlap as it was until it has been read.
    for (int32_t left = end - start; left--;) {
        int32_t i = to > start ? left : end - start - 1 - left;
        image->marks[to + i] |= image->marks[start + i] & MARK_USED;
    }
    memmove(image->bytes + to, image->bytes + start, (size_t)(end - start));
    spend(a, (size_t)(end - start) / 2);
    record_copy(a, (uint32_t)start, (uint32_t)end, (uint32_t)to);
}

void image_run_directive(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    int32_t number = 0;
    switch (statement->kind) {
    case STMT_ORG:
        if (integer_now(a, expr, 0, MEMORY_SIZE - 1, "the address", &number))
            a->pass.address = (uint32_t)number;
        break;
    case STMT_GUARD:
        if (integer_now(a, expr, 0, MEMORY_SIZE - 1, "the address", &number))
            a->round.image->marks[number] |= MARK_GUARD;
        break;
    case STMT_SKIP:
        if (integer_now(a, expr, 0, MEMORY_SIZE, "the count", &number))
            image_fill(a, (uint32_t)number);
        break;
    case STMT_SKIPTO: skip_to(a, expr); break;
    case STMT_ALIGN: align(a, expr); break;
    case STMT_CLEAR: clear(a, expr); break;
    default: copy_block(a, expr); break;
    }
}
