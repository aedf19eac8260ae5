#include "assemble/core/image.h"

#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/trace.h"

enum { LONGEST_NUMBER = 4 };

void image_report_guard(Assembler *a, uint32_t address, uint32_t end) {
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
                image_report_guard(a, address, end);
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

// The first address from `from` on that has any of these marks; or `end` or more.
static uint32_t next_marked(const Assembler *a, uint32_t from, uint32_t end, uint8_t wanted) {
    const uint8_t *marks = a->round.image->marks;
    for (uint64_t eight = 0; from < end && from + sizeof eight <= MEMORY_SIZE;
         from += sizeof eight) {
        memcpy(&eight, marks + from, sizeof eight);
        if (eight & wanted * (UINT64_MAX / UINT8_MAX))
            break;
    }
    while (from < end && !(marks[from] & wanted))
        from++;
    return from;
}

bool image_emit_if_free(Assembler *a, const uint8_t *bytes, uint32_t length) {
    Image *image = a->round.image;
    uint32_t start = a->pass.address;
    if (length > MEMORY_SIZE - start ||
        next_marked(a, start, start + length, UINT8_MAX) < start + length)
        return false;
    memset(image->marks + start, MARK_USED, length);
    memcpy(image->bytes + start, bytes, length);
    spend(a, 2 * (size_t)length);
    a->pass.emitted = true;
    a->pass.address += length;
    return true;
}

Region image_region(Assembler *a, uint32_t start, uint32_t end) {
    const uint8_t *marks = a->round.image->marks;
    uint32_t limit = next_marked(a, end, MEMORY_SIZE, UINT8_MAX);
    spend(a, (limit - end) / 16);
    return limit < MEMORY_SIZE ? (Region){start, end, limit, marks[limit] & MARK_GUARD}
                               : (Region){start, end, 0, false};
}

void image_list_regions(Assembler *a) {
    for (uint32_t start = 0, end = 0;
         (start = next_marked(a, end, MEMORY_SIZE, MARK_USED)) < MEMORY_SIZE;) {
        for (end = start; end < MEMORY_SIZE && a->round.image->marks[end] & MARK_USED;)
            end++;
        PUSH(a->arena, a->result->regions, image_region(a, start, end));
    }
}
