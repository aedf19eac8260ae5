// The parsed form of a source: a flat list of statements, each with expression trees.
#pragma once

#include "base/source.h"
#include "base/text.h"
#include "cpu/m6502/opcodes.h"
#include "syntax/names.h"

// A string in the BBC's character set.
typedef struct String {
    const char *bytes; // followed by a NUL
    uint32_t length;
    const char *as_typed; // for messages and host paths; NULL if no different
    Conversion conversion;
} String;

// clang-format off
// Name, spelling, and the types of the arguments: n for a number, s for a string.
#define FUNCTIONS(X) \
    X(LO, "LO", "n") X(HI, "HI", "n") X(SIN, "SIN", "n") X(COS, "COS", "n") X(TAN, "TAN", "n") \
    X(ASN, "ASN", "n") X(ACS, "ACS", "n") X(ATN, "ATN", "n") X(SQR, "SQR", "n") \
    X(RAD, "RAD", "n") X(DEG, "DEG", "n") X(INT, "INT", "n") X(ABS, "ABS", "n") \
    X(SGN, "SGN", "n") X(RND, "RND", "n") X(NOT, "NOT", "n") X(LOG, "LOG", "n") X(LN, "LN", "n") \
    X(EXP, "EXP", "n") X(VAL, "VAL", "s") X(EVAL, "EVAL", "s") X(STR, "STR$", "n") \
    X(STR_HEX, "STR$~", "n") X(LEN, "LEN", "s") X(CHR, "CHR$", "n") X(ASC, "ASC", "s") \
    X(MID, "MID$", "snn") X(LEFT, "LEFT$", "sn") X(RIGHT, "RIGHT$", "sn") \
    X(STRING, "STRING$", "ns") X(LOWER, "LOWER$", "s") X(UPPER, "UPPER$", "s") \
    X(TIME, "TIME$", "s") X(COST, "COST", "s") X(DEFINED, "DEFINED", "s") X(INSTR, "INSTR", "ss") \
    X(IF, "IF", "nnn") X(FILESIZE, "FILESIZE", "s") X(RECALL, "RECALL", "sn") \
    X(CYCLES, "CYCLES", "nn") X(MINCYCLES, "MINCYCLES", "nn") X(MAXCYCLES, "MAXCYCLES", "nn") \
    X(PERIOD, "PERIOD", "n") X(BEAM, "BEAM", "n") X(FREECYCLES, "FREECYCLES", "n") \
    X(RAMCYCLES, "RAMCYCLES", "n") X(RAMTIME, "RAMTIME", "n") X(PADDING, "PADDING", "nn") \
    X(LOOPPADDING, "LOOPPADDING", "nn") X(BEAMPADDING, "BEAMPADDING", "n") X(SHARED, "SHARED", "sn")

// Name, and the fewest and most arguments. Each comes before any that is a prefix of it.
#define DIRECTIVES(X) \
    X(EQUB, 1, MANY) X(EQUS, 1, MANY) X(EQUW, 1, MANY) X(EQUD, 1, MANY) X(IF, 1, 1) \
    X(ELIF, 1, 1) X(ELSE, 0, 0) X(ENDIF, 0, 0) X(FOR, 3, 4) X(NEXT, 0, 0) X(MACRO, 1, MANY) \
    X(ENDMACRO, 0, 0) X(ORG, 1, 1) X(CPU, 1, 1) X(SKIPTO, 1, 1) X(SKIP, 1, 1) X(ALIGN, 1, 1) \
    X(GUARD, 1, 1) X(CLEAR, 2, 2) X(COPYBLOCK, 3, 3) X(MAPCHAR, 2, 3) X(INCLUDE, 1, 1) \
    X(INCBIN, 1, 3) X(SAVE, 2, 5) X(PUTFILE, 1, 4) X(PUTTEXT, 2, 4) X(PUTBASIC, 1, 2) \
    X(PRINT, 0, MANY) X(ERROR, 1, 1) X(ASSERT, 1, MANY) X(RANDOMIZE, 1, 1) X(ASM, 1, 1) \
    X(SOURCELINE, 1, 2)

#define FUNCTION_CONSTANT(name, spelling, types) FN_##name,
typedef enum Function { FUNCTIONS(FUNCTION_CONSTANT) FUNCTION_COUNT } Function;

#define DIRECTIVE_CONSTANT(name, fewest, most) STMT_##name,
typedef enum StmtKind {
    DIRECTIVES(DIRECTIVE_CONSTANT)
    STMT_INSTRUCTION,
    STMT_Z80_INSTRUCTION, // `link` is its place in the Z80Encoder, and its arguments are its values
    STMT_DEFS,
    STMT_PACKED, // fixed instructions in a row, as `link` bytes; see Language
    STMT_LABEL, STMT_ASSIGN, STMT_ASSIGN_DEFAULT, STMT_CALL, STMT_FUNCTION,
    STMT_OPEN, STMT_CLOSE,
} StmtKind;

typedef enum ExprKind {
    EXPR_NUMBER, EXPR_STRING, EXPR_SYMBOL, EXPR_HERE, EXPR_ANONYMOUS,
    EXPR_MEMBER, // outer.inner; its name is the whole of that
    EXPR_CALL,   // of a user's function; the first operand is its name
    EXPR_FUNCTION, EXPR_NEGATE, EXPR_PLUS,
    EXPR_ADD, EXPR_SUBTRACT, EXPR_MULTIPLY, EXPR_DIVIDE, EXPR_POWER,
    EXPR_EQUAL, EXPR_UNEQUAL, EXPR_LESS, EXPR_GREATER, EXPR_AT_MOST, EXPR_AT_LEAST,
    EXPR_DIV, EXPR_MOD, EXPR_SHIFT_LEFT, EXPR_SHIFT_RIGHT, EXPR_AND, EXPR_OR, EXPR_EOR,
    EXPR_IN_HEX,  // ~x, an item of PRINT
    EXPR_DEFAULT, // name = value, a parameter of MACRO
} ExprKind;
// clang-format on

typedef struct Expr {
    uint8_t kind, function;
    uint16_t depth;
    uint32_t offset;
    struct Expr *next; // the next operand or argument
    union {
        double number;
        const String *string;
        Name *name;
        struct Expr *first; // operand
    };
} Expr;

typedef enum LabelReach { REACH_LOCAL, REACH_PARENT, REACH_GLOBAL, REACH_ANONYMOUS } LabelReach;
// In a Z80 source, `name:` may as well be a macro's call and the end of that statement.
enum { LABEL_MAY_BE_CALL = 1 };
enum { MOST_SIGNS = 4 }; // in the name of an anonymous label

typedef struct Stmt {
    uint8_t kind;
    uint8_t mnemonic; // a Mnemonic, a Z80Operation, or LABEL_MAY_BE_CALL
    uint8_t form;     // an instruction's Mode as written, in its absolute form; a label's reach
    bool is_faulty : 1;
    bool has_effects : 1;      // it may draw random numbers
    bool asks_timing : 1;      // or calls a user's function, which may
    bool has_byte_of_sign : 1; // such as >-1, which BeebAsm misreads
    bool is_glued : 1;         // its keyword is only the start of a word, as in EQUB1 or save_regs
    bool is_wide : 1;          // LDA.W
    bool has_members : 1;      // a label straight before braces, or those braces
    uint32_t start, end;
    uint32_t link; // the next IF part, or the ENDMACRO; 0 if there is none
    union {
        Expr *arguments; // of a FUNCTION, its value and then its parameters
        struct Fault *fault;
    };
    union {
        // Of a label, an assignment, a call or a FUNCTION. A Z80 instruction may have that of a
        // register that could be mistaken for a symbol.
        Name *name;
        // An instruction that is the same on every CPU and in every pass, or NULL. `link` is its
        // operand, and it has no arguments.
        const Opcode *fixed_opcode;
        const uint8_t *packed;
    };
} Stmt;

// Why a statement did not parse. It is reported only if the statement is executed.
typedef struct Fault {
    uint32_t offset;
    const char *message;
    const struct Fault *consequence; // what it leads to further on, or NULL
} Fault;

typedef struct Program {
    VECTOR(Stmt) statements;
    Fault *block_fault; // the first IF or MACRO that does not balance
    // Words such as if_zero that were read as calls so that the blocks would balance, and the
    // fault that stands if one of them proves not to be a macro.
    VECTOR(const Name *) presumed_macros;
    Fault *fault_unless_macros;
} Program;
