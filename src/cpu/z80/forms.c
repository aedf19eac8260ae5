// The table has a row for each family of opcodes. An operand such as REGISTER_AT_3 is chosen by a
// field of the opcode, here bits 3 to 5, so the row covers every value of that field. The first
// row that covers an opcode is the one that counts. Cycles are a Z80CycleKind and its T-states.
//
// After DD or FD, an opcode with no row of its own is that of the main page, with one more fetch
// and with IX or IY in place of HL.
#include "cpu/z80/forms.h"

#include <assert.h>
#include <stddef.h>

#define OPERATION_NAME(name) #name,
const char z80_operation_names[Z80_OPERATION_COUNT][5] = {Z80_OPERATIONS(OPERATION_NAME)};

#define OPERAND_NAME(name, spelling) spelling,
const char *const z80_operand_names[Z80_OPERAND_COUNT] = {Z80_OPERANDS(OPERAND_NAME)};

enum { PREFIX_CB = 0xCB, PREFIX_DD = 0xDD, PREFIX_ED = 0xED, PREFIX_FD = 0xFD };

typedef enum FieldName {
    REGISTER_AT_0 = Z80_OPERAND_COUNT,
    REGISTER_AT_3,
    PAIR,
    STACKED_PAIR,
    CONDITION,
    JR_CONDITION,
    BIT_NUMBER,
    RESTART,
    MODE,
} FieldName;

typedef struct Field {
    uint8_t shift, mask;
    bool is_fixed;
    uint8_t choices[8]; // operands, or the values of an ARG_FIXED
} Field;

typedef struct Row {
    const char *cycles, *taken;
    uint8_t opcode, operation;
    uint8_t operands[Z80_MOST_OPERANDS];
    uint8_t ignored_bits; // an opcode that differs only in these is a duplicate
    bool is_duplicate;
} Row;

// clang-format off
static const Field fields[] = {
    {0, 7, false, {ARG_B, ARG_C, ARG_D, ARG_E, ARG_H, ARG_L, ARG_NONE, ARG_A}},
    {3, 7, false, {ARG_B, ARG_C, ARG_D, ARG_E, ARG_H, ARG_L, ARG_NONE, ARG_A}},
    {4, 3, false, {ARG_BC, ARG_DE, ARG_HL, ARG_SP}},
    {4, 3, false, {ARG_BC, ARG_DE, ARG_HL, ARG_AF}},
    {3, 7, false, {ARG_IF_NZ, ARG_IF_Z, ARG_IF_NC, ARG_IF_C, ARG_IF_PO, ARG_IF_PE, ARG_IF_P, ARG_IF_M}},
    {3, 3, false, {ARG_IF_NZ, ARG_IF_Z, ARG_IF_NC, ARG_IF_C}},
    {3, 7, true, {0, 1, 2, 3, 4, 5, 6, 7}},
    {3, 7, true, {0x00, 0x08, 0x10, 0x18, 0x20, 0x28, 0x30, 0x38}},
    {3, 3, true, {0, 0, 1, 2}},
};

#define ROW(byte, name, first, second, ...) \
    {.opcode = (byte), .operation = Z80_##name, .operands = {first, second}, .cycles = __VA_ARGS__}
#define BARE(byte, name, ...) ROW(byte, name, ARG_NONE, ARG_NONE, __VA_ARGS__)
#define ONE(byte, name, operand, ...) ROW(byte, name, operand, ARG_NONE, __VA_ARGS__)
#define THREE(byte, name, first, second, third, time) \
    {.opcode = (byte), .operation = Z80_##name, .operands = {first, second, third}, .cycles = (time)}
#define EIGHT(byte, a, b, c, d, e, f, g, h, ...) \
    ROW((byte) + 0x00, a, __VA_ARGS__), ROW((byte) + 0x08, b, __VA_ARGS__), \
    ROW((byte) + 0x10, c, __VA_ARGS__), ROW((byte) + 0x18, d, __VA_ARGS__), \
    ROW((byte) + 0x20, e, __VA_ARGS__), ROW((byte) + 0x28, f, __VA_ARGS__), \
    ROW((byte) + 0x30, g, __VA_ARGS__), ROW((byte) + 0x38, h, __VA_ARGS__)
#define ARITHMETIC(byte, ...) EIGHT(byte, ADD, ADC, SUB, SBC, AND, XOR, OR, CP, ARG_A, __VA_ARGS__)
#define SHIFTS(byte, ...) EIGHT(byte, RLC, RRC, RL, RR, SLA, SRA, SLL, SRL, __VA_ARGS__)
#define BLOCK(byte, up, down, up_repeated, down_repeated, time) \
    BARE((byte) + 0x00, up, time), BARE((byte) + 0x08, down, time), \
    BARE((byte) + 0x10, up_repeated, time, .taken = time " X5"), \
    BARE((byte) + 0x18, down_repeated, time, .taken = time " X5")

static const Row main_rows[] = {
    BARE(0x00, NOP, "F4"),
    BARE(0x76, HALT, "F4"),
    BARE(0xF3, DI, "F4"),
    BARE(0xFB, EI, "F4"),

    ROW(0x46, LD, REGISTER_AT_3, ARG_AT_HL, "F4 R3"),
    ROW(0x70, LD, ARG_AT_HL, REGISTER_AT_0, "F4 W3"),
    ROW(0x40, LD, REGISTER_AT_3, REGISTER_AT_0, "F4"),
    ROW(0x36, LD, ARG_AT_HL, ARG_BYTE, "F4 R3 W3"),
    ROW(0x06, LD, REGISTER_AT_3, ARG_BYTE, "F4 R3"),
    ROW(0x02, LD, ARG_AT_BC, ARG_A, "F4 W3"),
    ROW(0x12, LD, ARG_AT_DE, ARG_A, "F4 W3"),
    ROW(0x32, LD, ARG_AT_WORD, ARG_A, "F4 R3 R3 W3"),
    ROW(0x0A, LD, ARG_A, ARG_AT_BC, "F4 R3"),
    ROW(0x1A, LD, ARG_A, ARG_AT_DE, "F4 R3"),
    ROW(0x3A, LD, ARG_A, ARG_AT_WORD, "F4 R3 R3 R3"),
    ROW(0x01, LD, PAIR, ARG_WORD, "F4 R3 R3"),
    ROW(0x22, LD, ARG_AT_WORD, ARG_HL, "F4 R3 R3 W3 W3"),
    ROW(0x2A, LD, ARG_HL, ARG_AT_WORD, "F4 R3 R3 R3 R3"),
    ROW(0xF9, LD, ARG_SP, ARG_HL, "F6"),
    ONE(0xC5, PUSH, STACKED_PAIR, "F5 W3 W3"),
    ONE(0xC1, POP, STACKED_PAIR, "F4 R3 R3"),
    ROW(0x08, EX, ARG_AF, ARG_OTHER_AF, "F4"),
    ROW(0xEB, EX, ARG_DE, ARG_HL, "F4"),
    ROW(0xE3, EX, ARG_AT_SP, ARG_HL, "F4 R3 R4 W3 W5"),
    BARE(0xD9, EXX, "F4"),
    ROW(0xDB, IN, ARG_A, ARG_PORT_BYTE, "F4 R3 I4"),
    ROW(0xD3, OUT, ARG_PORT_BYTE, ARG_A, "F4 R3 O4"),

    ARITHMETIC(0x86, ARG_AT_HL, "F4 R3"),
    ARITHMETIC(0x80, REGISTER_AT_0, "F4"),
    ARITHMETIC(0xC6, ARG_BYTE, "F4 R3"),
    ROW(0x09, ADD, ARG_HL, PAIR, "F4 X4 X3"),
    ONE(0x34, INC, ARG_AT_HL, "F4 R4 W3"),
    ONE(0x35, DEC, ARG_AT_HL, "F4 R4 W3"),
    ONE(0x04, INC, REGISTER_AT_3, "F4"),
    ONE(0x05, DEC, REGISTER_AT_3, "F4"),
    ONE(0x03, INC, PAIR, "F6"),
    ONE(0x0B, DEC, PAIR, "F6"),
    EIGHT(0x07, RLCA, RRCA, RLA, RRA, DAA, CPL, SCF, CCF, ARG_NONE, ARG_NONE, "F4"),

    ONE(0xC3, JP, ARG_WORD, "F4 R3 R3"),
    ROW(0xC2, JP, CONDITION, ARG_WORD, "F4 R3 R3"),
    ONE(0xE9, JP, ARG_HL, "F4"),
    ONE(0x18, JR, ARG_RELATIVE, "F4 R3 X5"),
    ROW(0x20, JR, JR_CONDITION, ARG_RELATIVE, "F4 R3", .taken = "F4 R3 X5"),
    ONE(0x10, DJNZ, ARG_RELATIVE, "F5 R3", .taken = "F5 R3 X5"),
    ONE(0xCD, CALL, ARG_WORD, "F4 R3 R4 W3 W3"),
    ROW(0xC4, CALL, CONDITION, ARG_WORD, "F4 R3 R3", .taken = "F4 R3 R4 W3 W3"),
    ONE(0xC7, RST, RESTART, "F5 W3 W3"),
    BARE(0xC9, RET, "F4 R3 R3"),
    ONE(0xC0, RET, CONDITION, "F5", .taken = "F5 R3 R3"),
    {0},
};

static const Row cb_rows[] = {
    SHIFTS(0x06, ARG_AT_HL, ARG_NONE, "F4 F4 R4 W3"),
    SHIFTS(0x00, REGISTER_AT_0, ARG_NONE, "F4 F4"),
    ROW(0x46, BIT, BIT_NUMBER, ARG_AT_HL, "F4 F4 R4"),
    ROW(0x86, RES, BIT_NUMBER, ARG_AT_HL, "F4 F4 R4 W3"),
    ROW(0xC6, SET, BIT_NUMBER, ARG_AT_HL, "F4 F4 R4 W3"),
    ROW(0x40, BIT, BIT_NUMBER, REGISTER_AT_0, "F4 F4"),
    ROW(0x80, RES, BIT_NUMBER, REGISTER_AT_0, "F4 F4"),
    ROW(0xC0, SET, BIT_NUMBER, REGISTER_AT_0, "F4 F4"),
    {0},
};

static const Row ed_rows[] = {
    ROW(0x70, IN, ARG_F, ARG_PORT_BC, "F4 F4 I4"),
    ROW(0x71, OUT, ARG_PORT_BC, ARG_FIXED, "F4 F4 O4"),
    ROW(0x40, IN, REGISTER_AT_3, ARG_PORT_BC, "F4 F4 I4"),
    ROW(0x41, OUT, ARG_PORT_BC, REGISTER_AT_3, "F4 F4 O4"),
    ROW(0x42, SBC, ARG_HL, PAIR, "F4 F4 X4 X3"),
    ROW(0x4A, ADC, ARG_HL, PAIR, "F4 F4 X4 X3"),
    ROW(0x63, LD, ARG_AT_WORD, ARG_HL, "F4 F4 R3 R3 W3 W3", .is_duplicate = true),
    ROW(0x6B, LD, ARG_HL, ARG_AT_WORD, "F4 F4 R3 R3 R3 R3", .is_duplicate = true),
    ROW(0x43, LD, ARG_AT_WORD, PAIR, "F4 F4 R3 R3 W3 W3"),
    ROW(0x4B, LD, PAIR, ARG_AT_WORD, "F4 F4 R3 R3 R3 R3"),
    ROW(0x47, LD, ARG_I, ARG_A, "F4 F5"),
    ROW(0x4F, LD, ARG_R, ARG_A, "F4 F5"),
    ROW(0x57, LD, ARG_A, ARG_I, "F4 F5"),
    ROW(0x5F, LD, ARG_A, ARG_R, "F4 F5"),
    BARE(0x44, NEG, "F4 F4", .ignored_bits = 0x38),
    BARE(0x4D, RETI, "F4 F4 R3 R3"),
    BARE(0x45, RETN, "F4 F4 R3 R3", .ignored_bits = 0x38),
    ONE(0x4E, IM, ARG_FIXED, "F4 F4", .is_duplicate = true),
    ONE(0x46, IM, MODE, "F4 F4", .ignored_bits = 0x20),
    BARE(0x67, RRD, "F4 F4 R3 X4 W3"),
    BARE(0x6F, RLD, "F4 F4 R3 X4 W3"),
    BLOCK(0xA0, LDI, LDD, LDIR, LDDR, "F4 F4 R3 W5"),
    BLOCK(0xA1, CPI, CPD, CPIR, CPDR, "F4 F4 R3 X5"),
    BLOCK(0xA2, INI, IND, INIR, INDR, "F4 F5 I4 W3"),
    BLOCK(0xA3, OUTI, OUTD, OTIR, OTDR, "F4 F5 R3 O4"),
    BARE(0x00, NOP, "F4 F4", .ignored_bits = 0xFF, .is_duplicate = true),
    {0},
};

// Beside (IX+d), H and L keep their meanings.
static const Row dd_rows[] = {
    BARE(0x76, HALT, "F4 F4", .is_duplicate = true),
    ROW(0xEB, EX, ARG_DE, ARG_HL, "F4 F4", .is_duplicate = true),
    ROW(0x46, LD, REGISTER_AT_3, ARG_AT_IX, "F4 F4 R3 X5 R3"),
    ROW(0x70, LD, ARG_AT_IX, REGISTER_AT_0, "F4 F4 R3 X5 W3"),
    ROW(0x36, LD, ARG_AT_IX, ARG_BYTE, "F4 F4 R3 R5 W3"),
    ARITHMETIC(0x86, ARG_AT_IX, "F4 F4 R3 X5 R3"),
    ONE(0x34, INC, ARG_AT_IX, "F4 F4 R3 X5 R4 W3"),
    ONE(0x35, DEC, ARG_AT_IX, "F4 F4 R3 X5 R4 W3"),
    {0},
};

static const Row dd_cb_rows[] = {
    SHIFTS(0x00, ARG_AT_IX, REGISTER_AT_0, "F4 F4 R3 R5 R4 W3"),
    ROW(0x46, BIT, BIT_NUMBER, ARG_AT_IX, "F4 F4 R3 R5 R4", .ignored_bits = 0x07),
    THREE(0x80, RES, BIT_NUMBER, ARG_AT_IX, REGISTER_AT_0, "F4 F4 R3 R5 R4 W3"),
    THREE(0xC0, SET, BIT_NUMBER, ARG_AT_IX, REGISTER_AT_0, "F4 F4 R3 R5 R4 W3"),
    {0},
};

static const Row lone_prefix = BARE(0x00, NOP, "F4", .is_duplicate = true);
// clang-format on

typedef struct PageInfo {
    const Row *rows;
    uint8_t prefixes[2], prefix_count, opcode_at;
} PageInfo;

static const PageInfo pages[Z80_PAGE_COUNT] = {
    [PAGE_MAIN] = {main_rows, {0}, 0, 0},
    [PAGE_CB] = {cb_rows, {PREFIX_CB}, 1, 1},
    [PAGE_ED] = {ed_rows, {PREFIX_ED}, 1, 1},
    [PAGE_DD] = {dd_rows, {PREFIX_DD}, 1, 1},
    [PAGE_FD] = {dd_rows, {PREFIX_FD}, 1, 1},
    [PAGE_DD_CB] = {dd_cb_rows, {PREFIX_DD, PREFIX_CB}, 2, 3},
    [PAGE_FD_CB] = {dd_cb_rows, {PREFIX_FD, PREFIX_CB}, 2, 3},
};

static const Field *field_of(unsigned operand) {
    return operand >= REGISTER_AT_0 ? &fields[operand - REGISTER_AT_0] : NULL;
}

static const Row *find_row(const Row *row, unsigned opcode) {
    for (; row->cycles; row++) {
        unsigned free_bits = row->ignored_bits;
        for (int i = 0; i < Z80_MOST_OPERANDS; i++) {
            const Field *field = field_of(row->operands[i]);
            free_bits |= field ? (unsigned)field->mask << field->shift : 0;
        }
        if (!((opcode ^ row->opcode) & ~free_bits))
            return row;
    }
    return NULL;
}

static void add_cycles(Z80Cycles *cycles, const char *text) {
    for (; *text; text += text[2] ? 3 : 2) {
        assert(cycles->count < Z80_MOST_CYCLES);
        cycles->items[cycles->count].kind = (uint8_t)text[0];
        cycles->items[cycles->count++].t_states = (uint8_t)(text[1] - '0');
    }
}

static void fill_from_row(Z80Form *form, const Row *row, const char *first_cycles) {
    form->operation = row->operation;
    form->is_duplicate = row->is_duplicate || (form->opcode ^ row->opcode) & row->ignored_bits;
    for (int i = 0; i < Z80_MOST_OPERANDS; i++) {
        const Field *field = field_of(row->operands[i]);
        uint8_t choice =
            field ? field->choices[form->opcode >> field->shift & field->mask] : row->operands[i];
        form->operands[i] = field && field->is_fixed ? ARG_FIXED : choice;
        form->fixed = field && field->is_fixed ? choice : form->fixed;
    }
    add_cycles(&form->cycles, first_cycles);
    add_cycles(&form->cycles, row->cycles);
    if (row->taken) {
        add_cycles(&form->taken, first_cycles);
        add_cycles(&form->taken, row->taken);
    }
}

// Returns whether the form had that operand.
static bool replace(Z80Form *form, Z80Operand old, Z80Operand new) {
    bool had = false;
    for (int i = 0; i < Z80_MOST_OPERANDS; i++) {
        had = had || form->operands[i] == old;
        form->operands[i] = form->operands[i] == old ? (uint8_t) new : form->operands[i];
    }
    return had;
}

static void place_operand_bytes(Z80Form *form) {
    const PageInfo *page = &pages[form->page];
    form->size = page->opcode_at + 1;
    for (int i = 0; i < Z80_MOST_OPERANDS; i++) {
        unsigned operand = form->operands[i];
        if (z80_is_indexed(operand)) {
            form->displacement_at = 2;
            form->size = page->opcode_at > form->displacement_at ? form->size : 3;
        } else if (operand >= ARG_AT_WORD && operand != ARG_FIXED) {
            form->value_at = form->size;
            form->size =
                (uint8_t)(form->size + (operand == ARG_WORD || operand == ARG_AT_WORD ? 2 : 1));
        }
    }
}

Z80Form z80_form(Z80Page page, unsigned opcode) {
    Z80Form form = {.page = (uint8_t)page, .opcode = (uint8_t)opcode};
    bool is_iy = pages[page].prefixes[0] == PREFIX_FD;
    const Row *row = find_row(pages[page].rows, opcode);
    if (row) {
        fill_from_row(&form, row, "");
        replace(&form, ARG_AT_IX, is_iy ? ARG_AT_IY : ARG_AT_IX);
    } else if (page == PAGE_MAIN || opcode == PREFIX_CB) {
        return form;
    } else if ((row = find_row(main_rows, opcode))) {
        fill_from_row(&form, row, "F4");
        bool had_high = replace(&form, ARG_H, is_iy ? ARG_IYH : ARG_IXH);
        bool had_low = replace(&form, ARG_L, is_iy ? ARG_IYL : ARG_IXL);
        form.is_duplicate =
            !replace(&form, ARG_HL, is_iy ? ARG_IY : ARG_IX) && !had_high && !had_low;
    } else {
        fill_from_row(&form, &lone_prefix, "");
        form.size = 1;
        return form;
    }
    place_operand_bytes(&form);
    return form;
}

unsigned z80_find_opcode(const uint8_t bytes[Z80_LONGEST], Z80Page *page) {
    switch (bytes[0]) {
    case PREFIX_CB: *page = PAGE_CB; break;
    case PREFIX_ED: *page = PAGE_ED; break;
    case PREFIX_DD: *page = bytes[1] == PREFIX_CB ? PAGE_DD_CB : PAGE_DD; break;
    case PREFIX_FD: *page = bytes[1] == PREFIX_CB ? PAGE_FD_CB : PAGE_FD; break;
    default: *page = PAGE_MAIN; break;
    }
    return pages[*page].opcode_at;
}

Z80Form z80_decode(const uint8_t bytes[Z80_LONGEST]) {
    Z80Page page = PAGE_MAIN;
    unsigned at = z80_find_opcode(bytes, &page);
    return z80_form(page, bytes[at]);
}

void z80_write_opcode(const Z80Form *form, uint8_t bytes[Z80_LONGEST]) {
    const PageInfo *page = &pages[form->page];
    for (unsigned i = 0; i < page->prefix_count; i++)
        bytes[i] = page->prefixes[i];
    bytes[page->opcode_at] = form->opcode;
}

// In mode 0 the CPU runs the byte on the bus, which is taken to be an RST.
Z80Cycles z80_interrupt_cycles(unsigned mode) {
    Z80Cycles cycles = {0};
    add_cycles(&cycles, mode == 2 ? "A7 W3 W3 R3 R3" : "A7 W3 W3");
    return cycles;
}
