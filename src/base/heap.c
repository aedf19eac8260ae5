// madvise is not in the POSIX that the rest is held to.
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "base/heap.h"

#include <stdint.h>
#include <stdlib.h>

#if defined(__GLIBC__) && defined(__linux__) && !defined(BEAMLOCK_SANITIZE)
#include <malloc.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

enum { PAGE = 4096, HUGE_PAGE = 2 << 20, LARGEST_BLOCK = 16 << 20, HEAP_STEP = 128 << 20 };
// A long block is often room to grow, so only its start is made ready.
enum { LEAST_READIED = 64 << 10, MOST_READIED = 1 << 20 };

// Where the heap ended when huge pages were last asked for; NULL if it is not ours to manage.
static char *advised_end;
// No block has yet reached past here.
static char *ready_end;

static void advise(char *start, const char *end, int advice) {
    start -= (uintptr_t)start % PAGE;
    madvise(start, (size_t)(end - start), advice);
}

void heap_prepare(void) {
    // Never freed: it takes the start of the heap, which is in small pages by now.
    static void *volatile filler;
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
    mallopt(M_TOP_PAD, HEAP_STEP);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_STEP);
    char *start = filler = malloc(1), *end = sbrk(0);
    size_t small_part = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    if (!start || end <= start + small_part)
        return;
    ready_end = start + small_part;
    advise(ready_end, advised_end = end, MADV_HUGEPAGE);
    filler = realloc(filler, small_part);
}

void heap_note_block(void *block, size_t size) {
    char *start = block, *end = start + size;
    if (!advised_end || end <= ready_end)
        return;
    char *heap_end = sbrk(0);
    // One that is too large for the heap is mapped by itself, above it.
    if (start > heap_end) {
        advise(start, end, MADV_HUGEPAGE);
        return;
    }
    if (heap_end > advised_end)
        advise(advised_end, heap_end, MADV_HUGEPAGE);
    advised_end = heap_end;
    start = MAX(start, ready_end);
    ready_end = MIN(MAX(end, start + LEAST_READIED), heap_end);
#ifdef MADV_POPULATE_WRITE
    advise(start, MIN(ready_end, start + MOST_READIED), MADV_POPULATE_WRITE);
#endif
}
#else
void heap_prepare(void) {
}

void heap_note_block(void *block, size_t size) {
    (void)block, (void)size;
}
#endif
