#include "machine/mos.h"

enum { VECTORS = 0x200, IRQ1V = 0x204, IRQ2V = 0x206, EVNTV = 0x220, KEYV = 0x228 };
enum { VECTORS_END = 0x236, NMI_ROUTINE = 0xD00, CPU_VECTORS = 0xFFFA };

bool mos_is_workspace(unsigned address) {
    const Area page_zero = {0xD0, 0x100}, variables = {0x200, 0x400}, buffers = {0x800, 0xB00};
    return area_holds(page_zero, address) || area_holds(variables, address) ||
           area_holds(buffers, address);
}

VectorKind mos_vector_at(unsigned address) {
    unsigned pair = address & ~1U;
    bool is_nmi_jump = address == NMI_ROUTINE + 1 || address == NMI_ROUTINE + 2;
    if (pair == IRQ1V || pair == IRQ2V || pair == EVNTV || pair == KEYV || is_nmi_jump ||
        address >= CPU_VECTORS)
        return VECTOR_INTERRUPT;
    return address >= VECTORS && address < VECTORS_END ? VECTOR_CALL : VECTOR_NONE;
}

bool mos_call_writes_blocks(unsigned address) {
    return address != OSRDCH && address != OSASCI && address != OSNEWL && address != OSWRCH &&
           address != OSBYTE;
}
