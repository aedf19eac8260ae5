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

void heap_prepare(void) {
    // Never freed: it takes the start of the heap, which is in small pages by now.
    static void *volatile filler;
    mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
    mallopt(M_TOP_PAD, HEAP_STEP);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_STEP);
    char *start = filler = malloc(1), *end = sbrk(0);
    size_t small_part = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    if (start && end > start + small_part &&
        !madvise(start + small_part, (size_t)(end - start) - small_part, MADV_HUGEPAGE))
        filler = realloc(filler, small_part);
}
#else
void heap_prepare(void) {
}
#endif
