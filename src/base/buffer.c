#include "base/buffer.h"

#include <stdio.h>
#include <string.h>

char *buffer_extend(Buffer *buffer, size_t length) {
    size_t needed = buffer->length + length + 1;
    if (needed > buffer->capacity || !buffer->data) {
        buffer->capacity = needed + buffer->capacity + 64;
        buffer->data = arena_resize(buffer->arena, buffer->data, buffer->capacity);
    }
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
    return buffer->data + buffer->length - length;
}

void buffer_reserve(Buffer *buffer, size_t length) {
    *buffer_extend(buffer, length) = '\0';
    buffer->length -= length;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t length) {
    char *space = buffer_extend(buffer, length);
    if (length)
        memcpy(space, bytes, length);
}

void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_byte(Buffer *buffer, int byte) {
    *buffer_extend(buffer, 1) = (char)byte;
}

void buffer_fill(Buffer *buffer, int byte, size_t count) {
    memset(buffer_extend(buffer, count), byte, count);
}

void buffer_add_hex(Buffer *buffer, unsigned value, int digits) {
    char *space = buffer_extend(buffer, (size_t)digits);
    for (; digits--; value >>= 4)
        space[digits] = "0123456789ABCDEF"[value & 15];
}

void buffer_add_decimal(Buffer *buffer, unsigned value) {
    size_t digits = 1;
    for (unsigned rest = value; rest > 9; rest /= 10)
        digits++;
    for (char *space = buffer_extend(buffer, digits); digits--; value /= 10)
        space[digits] = (char)('0' + value % 10);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    char first_try[256];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(first_try, sizeof first_try, format, arguments);
    if (length >= (int)sizeof first_try)
        vsnprintf(buffer_extend(buffer, (size_t)length), (size_t)length + 1, format, again);
    else
        buffer_add(buffer, first_try, length < 0 ? 0 : (size_t)length);
    va_end(again);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_text(const Buffer *buffer) {
    return buffer->length ? buffer->data : "";
}

char *arena_printf(Arena *arena, const char *format, ...) {
    Buffer buffer = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&buffer, format, arguments);
    va_end(arguments);
    return buffer.data;
}
