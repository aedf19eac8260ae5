// The CPU's arithmetic, over sets of values.
#pragma once

#include "timing/byte_set.h"

typedef enum AluOp {
    ALU_ADD,
    ALU_SUBTRACT,
    ALU_DECIMAL_ADD,
    ALU_DECIMAL_SUBTRACT,
    ALU_AND,
    ALU_OR,
    ALU_EOR,
    ALU_CLEAR_BITS,
    ALU_ROTATE_LEFT,
    ALU_ROTATE_RIGHT,
} AluOp;

typedef struct AluResult {
    Set value;
    Truth carry, overflow;
} AluResult;

AluResult alu(Sets *sets, AluOp op, Set a, Set b, Truth carry);
