// How the process gets its memory.
#pragma once

#include <stddef.h>

// Page faults are half of a short run, unless the system gives huge pages. This asks for those.
void heap_prepare(void);
// If the block is in memory that is new to the process, asks for many of its pages in one go.
void heap_note_block(void *block, size_t size);
