// How the process gets its memory.
#pragma once

// Asks for huge pages, where the system has them. Page faults are otherwise half of a short run.
void heap_prepare(void);
// Asks the same for memory that malloc has just taken from the system, if this block needed any.
void heap_note_block(void *block);
