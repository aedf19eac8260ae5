// Arithmetic over sets of values.
#pragma once

#include "cpu/isa.h"
#include "timing/values/byte_set.h"

typedef struct AluResult {
    Set value, carry, overflow;
} AluResult;

AluResult alu(Sets *sets, AluOp op, Set a, Set b, Set carry);
// Each member with all of its bits flipped.
Set alu_complement(Sets *sets, Set set);

// An operation of which all but one input is known.
typedef struct Unary {
    uint8_t op, constant, carry;
    bool constant_is_left;
} Unary;

// The members of `inputs` for which the result may be one of `results`.
Set alu_inputs_giving(Sets *sets, Unary unary, Set inputs, Set results);
