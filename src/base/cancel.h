// How a caller stops long work whose result it no longer wants. Work that has been told to stop
// ends soon, with a result that is fit only to be freed.
#pragma once

#include <stdbool.h>

// When zeroed, the work is never stopped.
typedef struct Cancel {
    bool (*is_wanted)(void *context); // once true, it stays true
    void *context;
} Cancel;

static inline bool cancel_is_wanted(Cancel cancel) {
    return cancel.is_wanted && cancel.is_wanted(cancel.context);
}
