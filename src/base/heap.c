// madvise is not in the POSIX that the rest is held to.
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "base/heap.h"

#include <stdint.h>
#include <stdlib.h>

#if defined(__GLIBC__) && defined(__linux__) && !defined(BEAMLOCK_SANITIZE)
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, LARGEST_BLOCK = 16 << 20, HEAP_STEP = 128 << 20 };

// Where the heap ended when huge pages were last asked for; NULL if they cannot be had.
static char *advised_end;

void heap_prepare(void) {
    // Never freed: it takes the start of the heap, which is in small pages by now.
    static void *volatile filler;
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
    mallopt(M_TOP_PAD, HEAP_STEP);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_STEP);
    char *start = filler = malloc(1), *end = sbrk(0);
    size_t small_part = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    if (!start || end <= start + small_part ||
        madvise(start + small_part, (size_t)(end - start) - small_part, MADV_HUGEPAGE))
        return;
    filler = realloc(filler, small_part);
    advised_end = end;
}

static void advise(char *start, const char *end) {
    start -= (uintptr_t)start % (size_t)getpagesize();
    madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}

void heap_note_block(void *block) {
    if (!advised_end)
        return;
    char *end = sbrk(0);
    if (end > advised_end)
        advise(advised_end, end);
    advised_end = end;
    // One that is too large for the heap is mapped by itself, above it.
    if ((char *)block > end)
        advise(block, (char *)block + malloc_usable_size(block));
}
#else
void heap_prepare(void) {
}

void heap_note_block(void *block) {
    (void)block;
}
#endif
