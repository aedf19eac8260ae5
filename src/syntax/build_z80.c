// A Z80 instruction's operands fix its opcode and its size, so it is matched to the table here,
// once. The statement keeps the encoding and the operands that are values.
//
// A register's name is the register only where it is a whole operand. So `LD A,I` reads the
// register I, and `LD A,I*2` uses a symbol.
#include "syntax/build_z80.h"

#include "base/text.h"
#include "machine/machine.h"
#include "syntax/z80_words.h"

void build_choose_cpu(Builder *builder, const char *statement) {
    if (builder->language->has_chosen_cpu || builder->program->statements.count)
        return;
    const char *name = strchr(statement, '"') + 1;
    const Machine *machine = machine_named(arena_copy(builder->arena, name, strlen(name) - 1));
    if (machine)
        language_choose_cpu(builder->language, machine_has_z80(machine));
    builder->is_z80 = builder->language->z80;
}

static const Z80Encoding *find(const Builder *builder, int operation, const uint8_t *written) {
    return z80_encoder_find(builder->language->z80, (Z80Operation)operation, written);
}

// `next:` and `print:` are labels, but `nop:nop` and `ELSE:RET` are two statements.
bool build_z80_label(Builder *builder, const char *word, size_t length) {
    static const uint8_t no_operands[Z80_MOST_OPERANDS];
    int operation = z80_word_operation(word, length), directive = z80_word_directive(word, length);
    if ((operation >= 0 && find(builder, operation, no_operands)) || directive == STMT_ELSE ||
        directive == STMT_ENDIF || directive == STMT_ENDMACRO ||
        (directive == STMT_NEXT && builder->open_loops))
        return false;
    build_start_named(builder, STMT_LABEL, word);
    builder->statement.mnemonic = LABEL_MAY_BE_CALL;
    return true;
}

// The first character after the token and any blanks.
static const char *after_token(const Builder *builder, const char *held) {
    const char *rest = builder->text + builder->token_end + 1;
    return *held == ' ' || *held == '\t' ? rest + strspn(rest, " \t") : held;
}

// As in `loop djnz loop` or `count db 0`, at the start of a line.
static bool is_label_without_colon(const Builder *builder, char held) {
    if ((builder->token_start && !strchr("\r\n", builder->text[builder->token_start - 1])) ||
        (held != ' ' && held != '\t'))
        return false;
    const char *next = after_token(builder, &held);
    const char *beyond = next + name_length(next);
    if (beyond[strspn(beyond, " \t")] == ',')
        return false; // it is an argument, as in `ASSUME CALL, 100`
    int directive = z80_word_directive(next, name_length(next));
    return z80_word_operation(next, name_length(next)) >= 0 || directive == STMT_DEFS ||
           directive == STMT_INCBIN || (directive >= 0 && directive <= STMT_EQUD);
}

static bool is_word(const char *word, size_t length, const char *wanted) {
    return length == strlen(wanted) && text_same_letters(word, wanted, length);
}

// A TEST with no name in quotes, or no ENDTEST after it, is taken as a macro or a label of the
// user's.
static void follow_tests(Builder *builder, const char *word, size_t length, char held) {
    if (is_word(word, length, "ENDTEST"))
        builder->is_in_test = false;
    if (!is_word(word, length, "TEST") || *after_token(builder, &held) != '"' ||
        builder->is_in_test || builder->has_no_more_tests)
        return;
    for (size_t at = builder->token_end + 1;
         !builder->is_in_test && at + strlen("ENDTEST") <= builder->length; at++)
        builder->is_in_test = text_same_letters(builder->text + at, "ENDTEST", strlen("ENDTEST"));
    builder->has_no_more_tests = !builder->is_in_test;
}

void build_z80_word(Builder *builder, const char *word, size_t length, char held) {
    follow_tests(builder, word, length, held);
    int operation = z80_word_operation(word, length);
    if (operation == Z80_CALL && builder->is_in_test)
        operation = -1; // it is the test's own statement
    int directive = operation < 0 ? z80_word_directive(word, length) : -1;
    if (operation >= 0) {
        build_start(builder, STMT_Z80_INSTRUCTION);
        builder->statement.mnemonic = (uint8_t)operation;
        builder->z80_operands = (Z80Operands){0};
    } else if (directive >= 0) {
        build_start(builder, (StmtKind)directive);
        builder->has_blocks = builder->has_blocks || keyword_is_block_part(directive);
        builder->open_loops += directive == STMT_FOR;
        builder->open_loops -= directive == STMT_NEXT && builder->open_loops;
    } else {
        build_start_named(builder, is_label_without_colon(builder, held) ? STMT_LABEL : STMT_CALL,
                          word);
    }
}

static void add_operand(Builder *builder, int operand, uint32_t offset) {
    Z80Operands *operands = &builder->z80_operands;
    if (operands->count == Z80_MOST_OPERANDS) {
        build_fault(builder, offset, "%s has too many operands",
                    z80_operation_names[builder->statement.mnemonic]);
        return;
    }
    operands->offsets[operands->count] = offset;
    operands->written[operands->count++] = (uint8_t)operand;
}

bool build_z80_register(Builder *builder, const char *word, size_t length, char held) {
    int operand = z80_word_operand(word, length), operation = builder->statement.mnemonic;
    char next = *after_token(builder, &held);
    if (operand < 0 || !strchr(",:;\\{}\r\n", next))
        return false;
    bool may_be_condition = operation >= Z80_JP && operation <= Z80_RET &&
                            !builder->z80_operands.count && (next == ',' || operation == Z80_RET);
    if (z80_is_condition((unsigned)operand) && !may_be_condition)
        return false;
    add_operand(builder, operand, builder->token_start);
    return true;
}

static int register_in_brackets(const char *text) {
    text += 1 + strspn(text + 1, " \t");
    return z80_word_operand(text, name_length(text));
}

void build_z80_index(Builder *builder, const char *text) {
    add_operand(builder, ARG_AT_IX + register_in_brackets(text) - ARG_IX, builder->token_start);
}

bool build_z80_pointer(Builder *builder, const char *text) {
    int inner = register_in_brackets(text), operation = builder->statement.mnemonic;
    bool is_index = inner == ARG_IX || inner == ARG_IY;
    bool is_port =
        (operation == Z80_IN || operation == Z80_OUT) && (inner == ARG_C || inner == ARG_BC);
    int operand = is_port                                                ? ARG_PORT_BC
                  : operation == Z80_JP && (is_index || inner == ARG_HL) ? inner
                  : inner >= ARG_BC && inner <= ARG_HL ? ARG_AT_BC + inner - ARG_BC
                  : inner == ARG_SP                    ? ARG_AT_SP
                                                       : -1;
    if (operand >= 0) {
        add_operand(builder, operand, builder->token_start);
    } else if (is_index) {
        build_z80_index(builder, text);
        build_z80_value(builder, build_leaf(builder, EXPR_NUMBER), true);
    }
    return operand >= 0 || is_index;
}

void build_z80_value(Builder *builder, Expr *value, bool is_displacement) {
    if (!is_displacement)
        add_operand(builder, value == builder->bracketed ? ARG_AT_WORD : ARG_WORD, value->offset);
    builder->z80_operands.values = build_append(builder->z80_operands.values, value);
}

static void put_first(Z80Operands *operands, Z80Operand operand) {
    operands->written[1] = operands->written[0];
    operands->offsets[1] = operands->offsets[0];
    operands->written[0] = (uint8_t)operand;
    operands->count++;
}

// To the table's spelling from the others in use: SUB B, IN (C), EX AF,AF and EX HL,DE.
static void respell(int operation, Z80Operands *operands) {
    uint8_t *written = operands->written;
    if (operation <= Z80_CP && operands->count == 1 && (written[0] < ARG_BC || written[0] > ARG_SP))
        put_first(operands, ARG_A);
    else if (operation == Z80_IN && operands->count == 1 && written[0] == ARG_PORT_BC)
        put_first(operands, ARG_F);
    else if (operation == Z80_EX && written[0] == ARG_AF && written[1] == ARG_AF)
        written[1] = ARG_OTHER_AF;
    else if (operation == Z80_EX && operands->count == 2 && written[0] == ARG_HL &&
             written[1] == ARG_DE)
        put_first(operands, ARG_DE);
}

// Says what could stand in place of the first operand that does not fit.
static void report_mismatch(Builder *builder) {
    const Z80Operands *operands = &builder->z80_operands;
    const uint8_t *written = operands->written;
    uint64_t choices[Z80_MOST_OPERANDS] = {0}; // for each operand, given those before it
    const Z80Form *nearest = NULL;
    unsigned wrong = 0;
    for (int first = 0; first < Z80_OPERAND_COUNT; first++) {
        for (const Z80Encoding *each =
                 builder->language->z80->first[builder->statement.mnemonic][first];
             each; each = each->next) {
            for (unsigned i = 0; i < Z80_MOST_OPERANDS; i++) {
                choices[i] |= (uint64_t)1 << each->form.operands[i];
                nearest = i >= wrong ? &each->form : nearest;
                wrong = MAX(wrong, i);
                if (!z80_operand_fits(written[i], each->form.operands[i]))
                    break;
            }
        }
    }
    Buffer message = {.arena = builder->arena};
    buffer_add_text(&message, z80_operation_names[builder->statement.mnemonic]);
    for (unsigned i = 0; nearest && i < wrong; i++)
        buffer_printf(&message, "%c%s", i ? ',' : ' ', z80_operand_names[nearest->operands[i]]);
    const char *found = written[wrong] == ARG_WORD ? "a value" : z80_operand_names[written[wrong]];
    if (written[wrong])
        buffer_printf(&message, " cannot take %s; it takes", found);
    else
        buffer_printf(&message, " needs %s operand:", wrong ? "another" : "an");
    for (unsigned operand = 0; operand < Z80_OPERAND_COUNT; operand++)
        if (choices[wrong] >> operand & 1)
            buffer_printf(&message, " %s%s", z80_operand_names[operand],
                          choices[wrong] >> operand > 1 ? " |" : "");
    bool takes_value = choices[wrong] >> ARG_BYTE;
    if (takes_value && written[wrong] == ARG_AT_WORD)
        buffer_add_text(&message, "; for arithmetic, use [ ]");
    else if (takes_value && written[wrong] && written[wrong] <= ARG_SP)
        buffer_add_text(&message, "; for a symbol with a register's name, use [ ]");
    build_fault(builder, written[wrong] ? operands->offsets[wrong] : builder->previous_end, "%s",
                message.data);
}

// The register that is the last operand, if a value could stand there too. Otherwise NULL.
static Name *ambiguous_register(Builder *builder, Z80Operands operands) {
    if (!operands.count || operands.written[operands.count - 1] > ARG_SP)
        return NULL;
    const char *word = builder->text + operands.offsets[operands.count - 1];
    operands.written[operands.count - 1] = ARG_WORD;
    return name_length(word) && find(builder, builder->statement.mnemonic, operands.written)
               ? names_intern(&builder->language->names, word, name_length(word))
               : NULL;
}

void build_z80_instruction(Builder *builder) {
    Stmt *statement = &builder->statement;
    if (statement->is_faulty)
        return;
    respell(statement->mnemonic, &builder->z80_operands);
    const Z80Encoding *encoding = find(builder, statement->mnemonic, builder->z80_operands.written);
    if (!encoding) {
        report_mismatch(builder);
        return;
    }
    statement->link = (uint32_t)(encoding - builder->language->z80->all);
    statement->arguments = builder->z80_operands.values.first;
    statement->name = ambiguous_register(builder, builder->z80_operands);
}

Expr *build_z80_number(Builder *builder, const char *text, size_t length) {
    bool has_suffix = text_upper(text[length - 1]) == 'H';
    size_t prefix = has_suffix ? 0 : text[0] == '#' ? 1 : 2;
    char radix = prefix == 2 && text_upper(text[1]) == 'B' ? '%' : '&';
    const char *ours = arena_printf(builder->arena, "%c%.*s", radix,
                                    (int)(length - prefix - has_suffix), text + prefix);
    return build_number(builder, ours, strlen(ours));
}
