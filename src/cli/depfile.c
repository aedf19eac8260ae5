#include "cli/depfile.h"

#include <stdbool.h>
#include <string.h>

// Make gives these a meaning, and has no escape for them that Ninja also accepts.
static const char unspellable[] = ";|=\t\r\n";

static void add_path(Buffer *out, const char *path) {
    bool is_pattern = strpbrk(path, unspellable); // in which "[" has a meaning too
    for (const char *c = path; *c; c++) {
        bool ends_drive = c == path + 1 && c[1] == '/';
        if (*c == ' ' || *c == '#' || (*c == ':' && !ends_drive))
            buffer_add_byte(out, '\\');
        bool needs_wildcard = is_pattern && (*c == '[' || strchr(unspellable, *c));
        buffer_fill(out, needs_wildcard ? '?' : *c, *c == '$' ? 2 : 1);
    }
}

void depfile_write(Paths targets, Paths inputs, Buffer *out) {
    EACH (const char *, target, targets) {
        buffer_fill(out, ' ', target != targets.items);
        add_path(out, *target);
    }
    buffer_add_byte(out, ':');
    EACH (const char *, input, inputs) {
        buffer_add_text(out, " \\\n  ");
        add_path(out, *input);
    }
    buffer_add_byte(out, '\n');
    // An empty rule for each lets Make go on when an input has been removed.
    EACH (const char *, input, inputs) {
        add_path(out, *input);
        buffer_add_text(out, ":\n");
    }
}
