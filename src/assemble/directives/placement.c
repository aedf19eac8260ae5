#include "assemble/directives/placement.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"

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
            image_report_guard(a, (uint32_t)(to + i), (uint32_t)(to + end - start));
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

void placement_run(Assembler *a, const Stmt *statement) {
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
