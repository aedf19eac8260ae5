#include "assemble/directives/z80_instruction.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/trace.h"
#include "assemble/directives/branches.h"

// An instruction as its values are filled in.
typedef struct Encoded {
    const Z80Encoding *encoding;
    uint8_t bytes[Z80_LONGEST];
    uint32_t origin;
} Encoded;

static void emit(Assembler *a, Encoded *encoded) {
    const Z80Form *form = &encoded->encoding->form;
    uint32_t start = a->pass.address;
    z80_write_opcode(form, encoded->bytes);
    image_emit(a, encoded->bytes, form->size);
    if (a->pass.address - start != form->size)
        return;
    trace_z80_instruction(a, start, form);
    record_bytes(a, CELL_OPCODE, start, encoded->origin);
}

static void choose_fixed(Assembler *a, const Expr *operand, Value value, Encoded *encoded) {
    int32_t number = 0;
    if (!as_integer(a, operand, value, &number))
        return;
    for (const Z80Encoding *each = encoded->encoding; each; each = z80_encoder_next_fixed(each)) {
        if (each->form.fixed == number) {
            encoded->encoding = each;
            return;
        }
    }
    unsigned operation = encoded->encoding->form.operation;
    error_at(a, operand, "%s takes %s, but this is %d", z80_operation_names[operation],
             operation == Z80_RST   ? "&00, &08, &10, &18, &20, &28, &30 or &38"
             : operation == Z80_IM  ? "0, 1 or 2"
             : operation == Z80_OUT ? "no value but 0"
                                    : "a bit from 0 to 7",
             number);
}

// CPC sources write CP "A" as often as CP 'A'.
static Value evaluate_operand(Assembler *a, const Stmt *statement, const Expr *operand) {
    Value value = evaluate_late(a, statement, operand);
    return value.kind == VALUE_STRING && value.string->length == 1 && !value.string->as_typed
               ? value_number((uint8_t)value.string->bytes[0])
               : value;
}

static void fill_value(Assembler *a, const Expr *operand, Value value, unsigned kind,
                       Encoded *encoded) {
    const Z80Form *form = &encoded->encoding->form;
    int32_t number = 0;
    if (z80_is_indexed(kind)) {
        as_integer_in(a, operand, value, -128, 127, "a displacement", &number);
        encoded->bytes[form->displacement_at] = (uint8_t)number;
        return;
    }
    encoded->origin = value.kind == VALUE_NUMBER ? value.origin : 0;
    if (kind == ARG_BYTE)
        as_integer_in(a, operand, value, -128, 255, "an 8-bit value", &number);
    else if (kind == ARG_PORT_BYTE)
        as_integer_in(a, operand, value, 0, 255, "the low byte of a port", &number);
    else if (kind == ARG_WORD && form->operation == Z80_LD)
        as_integer_in(a, operand, value, -0x8000, 0xFFFF, "a 16-bit value", &number);
    else
        as_integer_in(a, operand, value, 0, 0xFFFF, "an address", &number);
    for (unsigned at = form->value_at; at < form->size; at++)
        encoded->bytes[at] = (uint8_t)((uint32_t)number >> 8 * (at - form->value_at));
}

void z80_instruction_run(Assembler *a, const Stmt *statement) {
    Encoded encoded = {.encoding = &a->language.z80->all[statement->link]};
    const Z80Form *form = &encoded.encoding->form;
    const Expr *operand = statement->arguments;
    for (const uint8_t *kind = form->operands; operand; kind++) {
        if (*kind < ARG_AT_IX)
            continue;
        if (*kind == ARG_RELATIVE)
            encoded.bytes[form->value_at] =
                branch_offset(a, operand, a->pass.address + form->size, &encoded.origin);
        else if (*kind == ARG_FIXED)
            choose_fixed(a, operand, evaluate_operand(a, statement, operand), &encoded);
        else
            fill_value(a, operand, evaluate_operand(a, statement, operand), *kind, &encoded);
        operand = operand->next;
    }
    if (statement->name && statement->name->binding && a->pass.is_final)
        warning_at(a, WARN_REGISTER_NAME, NULL,
                   "'%s' is the register here; for the symbol, write [%s]", statement->name->text,
                   statement->name->text);
    emit(a, &encoded);
}

void z80_instruction_fill_gap(Assembler *a, uint32_t gap) {
    uint32_t end = a->pass.address + gap;
    const uint8_t no_operands[Z80_MOST_OPERANDS] = {0}, address[Z80_MOST_OPERANDS] = {ARG_WORD};
    Encoded jump = {.encoding = z80_encoder_find(a->language.z80, Z80_JP, address),
                    .bytes = {0, (uint8_t)end, (uint8_t)(end >> 8)}};
    Encoded nop = {.encoding = z80_encoder_find(a->language.z80, Z80_NOP, no_operands)};
    unsigned jump_size = jump.encoding->form.size;
    if (gap >= jump_size)
        emit(a, &jump);
    for (uint32_t i = 0; gap < jump_size && i < gap; i++)
        emit(a, &nop);
}

unsigned z80_instruction_cost(const Assembler *a, const Stmt *statement) {
    return cpc_time_taken(&a->language.z80->all[statement->link].form).nops;
}

bool z80_instruction_has_opposite(const Assembler *a, const Stmt *statement) {
    const Z80Form *form = &a->language.z80->all[statement->link].form;
    return (form->operation == Z80_JP || form->operation == Z80_JR) &&
           z80_is_condition(form->operands[0]);
}

Stmt z80_instruction_opposite(const Assembler *a, const Stmt *branch) {
    const Z80Encoder *encoder = a->language.z80;
    const Z80Form *form = &encoder->all[branch->link].form;
    unsigned condition = ARG_IF_NZ + ((unsigned)(form->operands[0] - ARG_IF_NZ) ^ 1U);
    Stmt opposite = *branch;
    opposite.link = (uint32_t)(encoder->first[form->operation][condition] - encoder->all);
    return opposite;
}
