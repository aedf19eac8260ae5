#include "assemble/directives/instruction.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/snippet.h"
#include "assemble/core/trace.h"
#include "assemble/core/unknown_words.h"
#include "assemble/directives/branches.h"
#include "assemble/directives/z80_instruction.h"

// The encodings that fit an operand as it is written. Either may be NULL.
typedef struct Choice {
    const Opcode *narrow, *wide;
} Choice;

static Cpu cpu_needed(const Opcode *opcode) {
    return opcode->set == SET_BASE ? CPU_6502 : opcode->set == SET_CMOS ? CPU_65C12 : CPU_R65C02;
}

static const Opcode *available(const Assembler *a, const Opcode *opcode) {
    if (opcode && opcode->set == SET_UNDOCUMENTED)
        return a->pass.undocumented && machine_twin_cpu(a->pass.machine, a->pass.cpu) == CPU_6502
                   ? opcode
                   : NULL;
    return opcode && cpu_needed(opcode) <= a->pass.cpu ? opcode : NULL;
}

static bool is_accumulator(const Stmt *statement) {
    const Expr *operand = statement->arguments;
    return statement->form == MODE_ABS && operand->kind == EXPR_SYMBOL &&
           text_upper(operand->name->text[0]) == 'A' && !operand->name->text[1] &&
           operand->offset + 1 == statement->end;
}

NOT_INLINED static void report_no_mode(Assembler *a, const Stmt *statement,
                                       const Opcode *elsewhere) {
    static const char *const forms[MODE_COUNT] = {
        "no operand", "A",       "#byte",           "zp",        "zp,X",   "zp,Y",
        "abs",        "abs,X",   "abs,Y",           "(zp)",      "(zp,X)", "(zp),Y",
        "(abs)",      "(abs,X)", "a branch target", "zp, target"};
    const char *name = mnemonic_names[statement->mnemonic];
    if (report_misread_word(a))
        return;
    Buffer fits = {.arena = a->arena};
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        const Opcode *row = a->language.encoder.rows[statement->mnemonic][mode];
        if (available(a, row))
            buffer_printf(&fits, "%s%s", fits.length ? " | " : "", forms[mode]);
        else if (row && !elsewhere && statement->mnemonic > OP_TYA && !fits.length &&
                 row->set > a->pass.cpu)
            elsewhere = row;
    }
    if (elsewhere && elsewhere->set != SET_UNDOCUMENTED)
        error_at(a, NULL, "%s%s%s needs CPU %d", name, fits.length ? " " : "",
                 fits.length ? forms[elsewhere->mode] : "", cpu_needed(elsewhere));
    else if (!fits.length)
        error_at(a, NULL, "%s is undocumented: it needs an NMOS 6502 and UNDOCUMENTED TRUE", name);
    else
        error_at(a, statement->arguments, "%s cannot take %s; it takes %s%s", name,
                 forms[statement->form], fits.data,
                 statement->form == MODE_IND_ABS ? "; for arithmetic, use [ ]" : "");
}

NOT_INLINED static Choice choose_wide(Assembler *a, const Stmt *statement) {
    const Opcode *row = a->language.encoder.rows[statement->mnemonic][statement->form];
    bool is_absolute = row && mode_info[row->mode].size == 3 && !opcode_is_branch(row);
    if (!is_absolute)
        error_at(a, NULL,
                 "%s has no form with a two-byte address for this operand, so it cannot take .W",
                 mnemonic_names[statement->mnemonic]);
    else if (!available(a, row))
        report_no_mode(a, statement, row);
    return (Choice){NULL, is_absolute ? available(a, row) : NULL};
}

static Choice choose(Assembler *a, const Stmt *statement) {
    if (statement->is_wide)
        return choose_wide(a, statement);
    const Opcode *const *rows = a->language.encoder.rows[statement->mnemonic];
    Mode form = statement->form, narrow = narrow_form[form];
    if (rows[MODE_ACCUMULATOR] && is_accumulator(statement)) {
        if (available(a, rows[MODE_ACCUMULATOR]))
            return (Choice){rows[MODE_ACCUMULATOR], NULL};
        if (a->pass.is_final && !statement->arguments->name->binding) {
            report_no_mode(a, statement, rows[MODE_ACCUMULATOR]);
            return (Choice){0};
        }
    }
    if (form == MODE_ABS && rows[MODE_RELATIVE])
        narrow = MODE_RELATIVE;
    const Opcode *wide = narrow == form ? NULL : rows[form];
    Choice choice = {available(a, rows[narrow]), available(a, wide)};
    if (!choice.narrow && !choice.wide)
        report_no_mode(a, statement, rows[narrow] ? rows[narrow] : wide);
    return choice;
}

// Pass 2 keeps the size that pass 1 chose. If that was wrong, the next round knows better.
static bool is_narrow(Assembler *a, const Expr *operand, Value value, int32_t address) {
    if (operand->kind == EXPR_NUMBER)
        return address < 0x100;
    bool narrow = address < 0x100;
    uint32_t here = a->pass.address;
    if (!a->pass.is_final) {
        const Value *guess = a->guesses ? guess_find(a, ~guess_key(a, operand)) : NULL;
        narrow = guess ? guess->number != 0 : narrow;
        PUSH(a->arena, a->round.size_choices, here << 1 | narrow);
        return narrow;
    }
    uint32_t index = a->pass.next_size_choice;
    if (index == a->round.size_choices.count || a->round.size_choices.items[index] >> 1 != here)
        return narrow;
    a->pass.next_size_choice++;
    bool chosen = a->round.size_choices.items[index] & 1;
    if (chosen != narrow && value.kind == VALUE_NUMBER) {
        guess_set(a, ~guess_key(a, operand), value_number(narrow));
        // Even if the guess is as before, this round has used the wrong size.
        a->round.unsettled = site_at(a, a->statement->start);
    }
    return chosen;
}

// Returns the encoding that the operand's value calls for, and fills in its bytes.
static const Opcode *encode(Assembler *a, const Stmt *statement, Choice choice, uint8_t bytes[3],
                            uint32_t *origin) {
    const Opcode *opcode = choice.narrow ? choice.narrow : choice.wide;
    const Expr *operand = statement->arguments;
    if (opcode->mode <= MODE_ACCUMULATOR)
        return opcode;
    if (opcode->mode == MODE_RELATIVE) {
        bytes[1] = branch_offset(a, operand, a->pass.address + 2, origin);
        return opcode;
    }
    Value value = choice.wide ? evaluate(a, operand) : evaluate_late(a, statement, operand);
    *origin = value.kind == VALUE_NUMBER ? value.origin : 0;
    bool is_direct = statement->form >= MODE_ABS && statement->form <= MODE_ABS_Y;
    int32_t number = is_direct ? (int32_t)a->pass.address : 0;
    if (opcode->mode == MODE_IMMEDIATE) {
        as_integer_in(a, operand, value, -128, 255, "an immediate value", &number);
    } else if (choice.wide) {
        if (as_integer_in(a, operand, value, 0, 0xFFFF, "an address", &number) &&
            opcode->mode == MODE_IND_ABS && (number & 0xFF) == 0xFF &&
            machine_cpu(a->pass.machine, a->pass.cpu) == CPU_6502)
            error_at(a, operand,
                     "an NMOS 6502 would take the high byte from &%04X; move the vector off the "
                     "page's end",
                     number & 0xFF00);
        opcode =
            choice.narrow && is_narrow(a, operand, value, number) ? choice.narrow : choice.wide;
    } else {
        as_integer_in(a, operand, value, 0, 0xFF, "a zero-page address", &number);
    }
    bytes[1] = (uint8_t)number;
    bytes[2] = opcode->mode == MODE_ZP_RELATIVE
                   ? branch_offset(a, operand->next, a->pass.address + 3, origin)
                   : (uint8_t)(number >> 8);
    return opcode;
}

static void emit(Assembler *a, const Opcode *opcode, Mnemonic as_written, uint8_t bytes[3],
                 uint32_t origin) {
    uint32_t start = a->pass.address;
    bytes[0] = opcode->byte;
    image_emit(a, bytes, mode_info[opcode->mode].size);
    trace_instruction(a, start, opcode, as_written);
    record_instruction(a, opcode, start, origin);
}

void instruction_fill_gap(Assembler *a, uint32_t gap) {
    uint32_t end = a->pass.address + gap;
    uint8_t bytes[3] = {0, (uint8_t)end, (uint8_t)(end >> 8)};
    uint32_t call = trace_call(a, NULL, true);
    if (a->language.z80) {
        z80_instruction_fill_gap(a, gap);
    } else if (gap < JUMP_SIZE) {
        for (uint32_t i = 0; i < gap; i++)
            emit(a, a->language.encoder.rows[OP_NOP][MODE_IMPLIED], OP_NOP, bytes, 0);
    } else {
        emit(a, a->language.encoder.rows[OP_JMP][MODE_ABS], OP_JMP, bytes, 0);
    }
    if (gap > JUMP_SIZE)
        image_fill(a, gap - JUMP_SIZE);
    trace_return(a, NULL, call);
}

void instruction_run(Assembler *a, const Stmt *statement) {
    uint8_t bytes[3] = {0, (uint8_t)statement->link, (uint8_t)(statement->link >> 8)};
    if (statement->fixed_opcode) {
        emit(a, statement->fixed_opcode, statement->mnemonic, bytes, 0);
        return;
    }
    Choice choice = choose(a, statement);
    if (!choice.narrow && !choice.wide)
        return;
    uint32_t origin = 0;
    const Opcode *opcode = encode(a, statement, choice, bytes, &origin);
    if (opcode->set == SET_WDC)
        warning_at(a, WARN_WDC_ONLY, NULL,
                   "%s exists only on WDC parts; on an R65C02 it does nothing",
                   mnemonic_names[opcode->mnemonic]);
    emit(a, opcode, statement->mnemonic, bytes, origin);
}

void instruction_run_packed(Assembler *a, const Stmt *statement) {
    if (a->records || a->pass.block || trace_is_verbose(a) ||
        !image_emit_if_free(a, statement->packed, statement->link)) {
        a->language.packs_instructions = false;
        a->round.wants_new_parse = a->pass.stopped = true;
    }
}

bool instruction_has_opposite(const Assembler *a, const Stmt *statement) {
    if (statement->kind == STMT_Z80_INSTRUCTION)
        return !statement->is_faulty && z80_instruction_has_opposite(a, statement);
    return statement->kind == STMT_INSTRUCTION && !statement->is_faulty &&
           statement->form == MODE_ABS && statement->mnemonic != OP_BRA &&
           a->language.encoder.rows[statement->mnemonic][MODE_RELATIVE];
}

Stmt instruction_opposite(const Assembler *a, const Stmt *branch) {
    enum { CONDITION_BIT = 0x20 };
    if (branch->kind == STMT_Z80_INSTRUCTION)
        return z80_instruction_opposite(a, branch);
    unsigned byte = a->language.encoder.rows[branch->mnemonic][MODE_RELATIVE]->byte;
    Stmt opposite = *branch;
    opposite.mnemonic = opcode_decode(CPU_6502, byte ^ CONDITION_BIT)->mnemonic;
    return opposite;
}

static bool is_instruction(Assembler *a, const Stmt *parsed, const String *text) {
    StmtKind wanted = a->language.z80 ? STMT_Z80_INSTRUCTION : STMT_INSTRUCTION;
    if (!parsed || parsed->kind != wanted)
        error_at(a, NULL, "expected an instruction, but found \"%.60s\"", text->bytes);
    else if (parsed->is_faulty)
        report_fault(a, parsed->fault);
    return parsed && parsed->kind == wanted && !parsed->is_faulty;
}

void instruction_run_asm(Assembler *a, const Stmt *statement) {
    const String *text = string_now(a, statement->arguments);
    if (!text)
        return;
    const Stmt *parsed =
        snippet_parse(a, text->bytes, text->length, PARSE_PROGRAM)->statements.items;
    a->in_snippet = true;
    if (is_instruction(a, parsed, text))
        (a->language.z80 ? z80_instruction_run : instruction_run)(a, parsed);
    a->in_snippet = false;
}

// Operands are literals, which only pick the mode.
static const Opcode *row_for_cost(Assembler *a, const Stmt *parsed) {
    if (parsed->fixed_opcode)
        return parsed->fixed_opcode;
    const Expr *operand = parsed->arguments;
    Choice choice = choose(a, parsed);
    if (!choice.narrow || !choice.wide)
        return choice.narrow ? choice.narrow : choice.wide;
    if (operand->kind == EXPR_NUMBER)
        return operand->number < 0x100 ? choice.narrow : choice.wide;
    error_at(a, NULL, "an address in COST must be a plain number");
    return NULL;
}

// 0 after an error.
static unsigned plain_cost(Assembler *a, const Stmt *parsed) {
    if (a->language.z80)
        return z80_instruction_cost(a, parsed);
    const Opcode *opcode = row_for_cost(a, parsed);
    if (!opcode)
        return 0;
    unsigned cycles = opcode_plain_cycles(opcode, machine_cpu(a->pass.machine, a->pass.cpu)),
             twin = opcode_plain_cycles(opcode, machine_twin_cpu(a->pass.machine, a->pass.cpu));
    if (cycles != twin)
        error_at(a, NULL, "this %s takes %u cycles on the B and %u on the Master",
                 mnemonic_names[opcode->mnemonic], cycles, twin);
    return cycles;
}

Value instruction_plain_cost(Assembler *a, const Expr *call) {
    Value argument = evaluate(a, call->first);
    const String *text = as_string(a, call->first, argument);
    if (!text)
        return value_is_known(argument) ? value_failed() : argument;
    const Program *program = snippet_parse(a, text->bytes, text->length, PARSE_PROGRAM);
    bool was_in_snippet = a->in_snippet, valid = true;
    unsigned total = 0;
    a->in_snippet = true;
    EACH (const Stmt, parsed, program->statements) {
        unsigned cost = is_instruction(a, parsed, text) ? plain_cost(a, parsed) : 0;
        valid = valid && cost;
        total += cost;
    }
    a->in_snippet = was_in_snippet;
    return valid ? value_number(total) : value_failed();
}
