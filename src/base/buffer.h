// Growable text or bytes, always followed by a NUL once anything has been added.
#pragma once

#include <stdarg.h>
#include <stdbool.h>

#include "base/arena.h"

#if defined(__MINGW32__)
#define PRINTF_LIKE(index) __attribute__((format(gnu_printf, index, (index) + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#else
#define PRINTF_LIKE(index)
#endif

// Keeps a large function out of a small, busy one, which then has fewer registers to save.
#ifdef __GNUC__
#define NOT_INLINED __attribute__((noinline))
#else
#define NOT_INLINED
#endif

typedef struct Buffer {
    Arena *arena;
    char *data;
    size_t length, capacity;
} Buffer;

// Adds `length` bytes of no set value, and returns where they are.
char *buffer_extend(Buffer *buffer, size_t length);
// Makes room for so many more at once, since to grow copies all that is there.
void buffer_reserve(Buffer *buffer, size_t length);
void buffer_add(Buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_byte(Buffer *buffer, int byte);
void buffer_fill(Buffer *buffer, int byte, size_t count);
void buffer_add_hex(Buffer *buffer, unsigned value, int digits);
void buffer_add_decimal(Buffer *buffer, unsigned value);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments);

// The contents, or "" when there are none.
const char *buffer_text(const Buffer *buffer);

char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

// The ending of a counted noun.
static inline const char *plural(long long count) {
    return count == 1 ? "" : "s";
}
