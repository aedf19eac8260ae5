// JSON text as a tree. Every function takes NULL for a value that is missing, so that a path can be
// followed without a check at each step.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

typedef enum JsonKind {
    JSON_NULL,
    JSON_BOOLEAN,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
} JsonKind;

typedef struct Json {
    JsonKind kind;
    uint32_t length;
    const char *text; // a string as UTF-8; a number, true or false as it was written
    const char *key;  // in an object
    const struct Json *first, *next;
} Json;

// Returns NULL, and sets `problem`, unless the text is one object or array within the limits.
const Json *json_parse(Arena *arena, const char *text, size_t length, const char **problem);

// `path` is keys with dots between them.
const Json *json_at(const Json *object, const char *path);
// The first item of an array; otherwise NULL.
const Json *json_items(const Json *array);
// NULL for anything but a string.
const char *json_string(const Json *value);
bool json_is_true(const Json *value);
// False for anything but a number from 0 up. A huge one gives INT32_MAX.
bool json_count(const Json *value, uint32_t *count);
