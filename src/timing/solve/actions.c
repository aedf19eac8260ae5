#include "timing/solve/actions.h"

#include <assert.h>

#include "timing/solve/load.h"
#include "timing/solve/stack.h"
#include "timing/solve/store.h"

static inline Byte *read_slot(Stepper *s, State *state, Execution *run, unsigned slot) {
    assert(slot < SLOT_ZERO);
    if (slot >= SLOT_OPERAND)
        return &run->slots[slot - SLOT_OPERAND];
    Byte *byte = &state->registers[slot];
    s->record->traits.input_registers |= state->trail.unwritten & 1U << slot;
    if (set_is_single(byte->set) || domain_is_flag(s->domain, slot))
        return byte;
    if (!byte->source && byte->set != ANY_BYTE && !(run->written >> slot & 1))
        byte->source = source_of(s->place, slot);
    return stepper_name(s, byte);
}

Byte *actions_read(Stepper *s, State *state, Execution *run, unsigned slot) {
    return read_slot(s, state, run, slot);
}

// The pointer lasts until the slot is written.
static inline const Byte *get(Stepper *s, State *state, Execution *run, const Action *action,
                              unsigned slot) {
    if (slot < SLOT_ZERO)
        return read_slot(s, state, run, slot);
    return &s->domain->plain_bytes[slot == SLOT_UNKNOWN    ? ANY_BYTE
                                   : slot == SLOT_CONSTANT ? action->constant
                                                           : slot - SLOT_ZERO];
}

// Notes that the slot is being written, and returns it. Results are built in place, since to copy
// a struct that has just been filled in stalls the processor.
static inline Byte *put(State *state, Execution *run, unsigned slot) {
    if (slot >= SLOT_OPERAND)
        return slot < SLOT_ZERO ? &run->slots[slot - SLOT_OPERAND] : &run->discarded;
    state->trail.unwritten &= ~(1U << slot);
    state->trail.changed |= 1U << slot;
    run->written |= 1U << slot;
    return &state->registers[slot];
}

// Says that the flag is set only if `subject` is among some values, and clear only if among others.
static inline void relate_flag(Stepper *s, Byte *flag, const Byte *subject, Set when_set,
                               Set when_clear) {
    Sets *sets = &s->domain->sets;
    unsigned back = 256U - subject->shift;
    flag->symbol = subject->symbol;
    flag->when_set = set_add(sets, when_set, back);
    flag->when_clear = set_add(sets, when_clear, back);
}

static void test(Stepper *s, State *state, Execution *run, const Action *action) {
    Sets *sets = &s->domain->sets;
    const Byte *tested = get(s, state, run, action, action->left);
    const Byte subject = {.symbol = tested->symbol, .hopes = tested->hopes, .shift = tested->shift};
    unsigned mask = action->constant;
    Set set = set_test(sets, tested->set, mask);
    Byte *flag = put(state, run, action->to);
    *flag = (Byte){.set = set == EITHER_BIT ? set : set ^ action->inverts, .hopes = subject.hopes};
    if (set != EITHER_BIT || !subject.symbol)
        return;
    Set zero = mask == 0xFF   ? 0
               : mask == 0x80 ? TOP_BIT_CLEAR
                              : set_with_bits(sets, 0, mask),
        not_zero = mask == 0xFF   ? NOT_ZERO
                   : mask == 0x80 ? TOP_BIT_SET
                                  : set_without(sets, ANY_BYTE, zero);
    relate_flag(s, flag, &subject, action->inverts ? zero : not_zero,
                action->inverts ? not_zero : zero);
}

// The carry out of a sum says whether the one unknown term, or else the left, was large or small.
static void relate_carry(Stepper *s, Byte *carry, const Byte *left, const Byte *right,
                         bool subtracts, Set carry_in) {
    Sets *sets = &s->domain->sets;
    bool is_left = !set_is_single(left->set);
    const Byte *subject = is_left ? left : right;
    SetInfo other = *set_info(sets, is_left ? right->set : left->set);
    int least = (is_left && subtracts ? 0xFF - other.max : other.min) + (carry_in == 1),
        most = (is_left && subtracts ? 0xFF - other.min : other.max) + (carry_in != 0);
    if (subtracts && !is_left)
        relate_flag(s, carry, subject, set_range(sets, 0, most - 1), set_range(sets, least, 0xFF));
    else
        relate_flag(s, carry, subject, set_range(sets, 0x100 - most, 0xFF),
                    set_range(sets, 0, 0xFF - least));
}

// A sum keeps the origin of one term, and its symbol too if the other is known.
static void relate_sum(Stepper *s, Byte *result, const Byte *left, const Byte *right,
                       bool subtracts, Set carry) {
    Sets *sets = &s->domain->sets;
    bool swaps = !subtracts && (left->origin ? right->origin && set_is_single(left->set) &&
                                                   !set_is_single(right->set)
                                             : right->origin || set_is_single(left->set));
    const Byte *base = swaps ? right : left, *other = swaps ? left : right;
    if (!base->symbol && !base->origin)
        return;
    Set amount = set_sum(sets, subtracts ? alu_complement(sets, other->set) : other->set, carry);
    if (base->origin && base->origin != ORIGIN_FLAGS && amount != ANY_BYTE) {
        result->origin = base->origin;
        result->drift = set_sum(sets, base->drift, amount);
    }
    if (set_is_single(amount)) {
        result->symbol = base->symbol;
        result->shift = base->symbol ? (uint8_t)(base->shift + amount) : 0;
    }
}

static void note_derivation(Stepper *s, State *state, Byte *result, const Byte *left,
                            const Byte *right, AluOp op, Set carry) {
    bool is_left = set_is_single(right->set);
    const Byte *input = is_left ? left : right;
    uint32_t symbol = stepper_name(s, result)->symbol;
    if (!set_is_single(carry) || !input->symbol)
        return;
    if (is_left || set_is_single(left->set)) {
        state->derivation =
            (Derivation){.result = symbol,
                         .input = input->symbol,
                         .inputs = input->set,
                         .shift = input->shift,
                         .unary = {(uint8_t)op, (uint8_t)(is_left ? right->set : left->set),
                                   (uint8_t)carry, !is_left}};
    } else if (op == ALU_SUBTRACT && carry == 1 && left->origin >= FIRST_ORIGIN &&
               right->origin >= FIRST_ORIGIN && set_is_single(left->drift) &&
               set_is_single(right->drift)) {
        state->comparison = (Comparison){symbol, left->origin, right->origin,
                                         (uint8_t)(left->drift - right->drift), false};
    }
}

static AluResult calculate(Stepper *s, const Action *action, Set left, Set right, Set carry,
                           Set decimal) {
    Sets *sets = &s->domain->sets;
    AluResult binary = alu(sets, action->op, left, right, carry);
    if (!decimal)
        return binary;
    AluResult result = alu(sets, action->op == ALU_ADD ? ALU_DECIMAL_ADD : ALU_DECIMAL_SUBTRACT,
                           left, right, carry);
    if (decimal == 1)
        return result;
    return (AluResult){set_union(sets, result.value, binary.value),
                       set_union(sets, result.carry, binary.carry), EITHER_BIT};
}

// A page of devices may be stepped on or masked. Any other sum with it makes a mere number.
static bool keeps_device_page(const Stepper *s, const Action *action, const Byte *left,
                              const Byte *right, Set result) {
    const Sets *sets = &s->domain->sets;
    return action->op < ALU_ROTATE_LEFT && set_meets(sets, result, s->domain->device_pages) &&
           MIN(set_count(sets, left->set), set_count(sets, right->set)) <= MOST_CHOICES;
}

// Returns whether the result may be decimal, in which case the flags need not match it.
static bool compute(Stepper *s, State *state, Execution *run, const Action *action) {
    const Byte left = *get(s, state, run, action, action->left),
               right = *get(s, state, run, action, action->right),
               *third = get(s, state, run, action, action->third);
    Set carry_in = third->set,
        decimal = action->may_be_decimal ? state->registers[s->program->isa->decimal_flag].set : 0;
    List hopes = third->hopes;
    AluResult found = calculate(s, action, left.set, right.set, carry_in, decimal);
    bool subtracts = action->op == ALU_SUBTRACT, is_sum = !decimal && action->op <= ALU_SUBTRACT;
    Byte *result = put(state, run, action->to);
    *result = (Byte){.set = found.value, .hopes = hopes};
    byte_inherit(s->domain, result, &left);
    byte_inherit(s->domain, result, &right);
    result->hints |= result->labels ? HINT_SHIFTED : 0;
    if (result->hints & HINT_DEVICE && !keeps_device_page(s, action, &left, &right, found.value))
        result->hints &= (uint8_t)~HINT_DEVICE;
    if (is_sum)
        relate_sum(s, result, &left, &right, subtracts, carry_in);
    bool is_from_right = !left.source || (set_is_single(left.set) && !set_is_single(right.set));
    result->source = result->set == ANY_BYTE ? 0 : is_from_right ? right.source : left.source;
    if (!set_is_single(result->set) && !result->symbol && !decimal)
        note_derivation(s, state, result, &left, &right, action->op, carry_in);
    hopes = result->hopes;
    Byte *carry = put(state, run, action->carry_out);
    *carry = (Byte){.set = found.carry, .hopes = hopes};
    if (is_sum && found.carry == EITHER_BIT && action->carry_out != SLOT_UNKNOWN)
        relate_carry(s, carry, &left, &right, subtracts, carry_in);
    *put(state, run, action->overflow_out) = (Byte){.set = found.overflow, .hopes = hopes};
    return decimal != 0;
}

static void take_address(Stepper *s, State *state, Execution *run, const Action *action) {
    Address *address = &run->address;
    bool is_operand = action->left == SLOT_OPERAND;
    address->low = *get(s, state, run, action, action->left);
    address->high = *get(s, state, run, action, action->right);
    address->index = *get(s, state, run, action, action->third);
    address->wraps = action->wraps;
    address->is_patched = is_operand && run->is_patched;
    address->is_computed = !is_operand || run->is_patched || action->third != SLOT_ZERO;
    address->reference = is_operand ? run->reference : NULL;
    address_find_extent(&s->domain->sets, address);
    run->has_address = true;
    run->is_stack_slot = stack_is_addressed(s, address);
}

// The second byte of a pointer.
static Byte load_next(Stepper *s, State *state, const Address *address) {
    Sets *sets = &s->domain->sets;
    Address next = *address;
    if (!next.wraps && set_has(sets, next.low.set, 0xFF)) {
        if (next.low.set != 0xFF)
            return byte_of(ANY_BYTE);
        next.high.set = set_add(sets, next.high.set, 1);
    }
    next.low.set = set_add(sets, next.low.set, 1);
    address_find_extent(sets, &next);
    return load_byte(s, state, &next);
}

// The second byte of a word.
static void advance_address(Stepper *s, Address *address) {
    if (address->low.set < 0xFF)
        address->low.set++;
    else
        address->index = byte_of(1);
    address_find_extent(&s->domain->sets, address);
}

// A stack that the program has moved may lie over its data, as when PUSH fills a screen.
static void push(Stepper *s, State *state, Byte byte) {
    if (state->shape.stack_is_lost && s->program->isa->stack_page == NO_STACK_PAGE) {
        Address anywhere = {
            .low = byte_of(ANY_BYTE), .high = byte_of(ANY_BYTE), .is_computed = true};
        address_find_extent(&s->domain->sets, &anywhere);
        store_byte(s, state, &anywhere, byte_alone(&byte));
    }
    stack_push(s, state, byte);
}

static Byte inverted_flag(Byte flag) {
    Set when_set = flag.when_clear;
    flag.when_clear = flag.when_set;
    flag.when_set = when_set;
    flag.set ^= flag.set != EITHER_BIT;
    return flag;
}

static void store(Stepper *s, State *state, Execution *run, const Action *action) {
    const Byte *byte = get(s, state, run, action, action->left);
    if (run->with_variable) {
        store_variable(s, state, run->with_variable, byte);
        return;
    }
    if (action->constant)
        advance_address(s, &run->address);
    const Address *address = &run->address;
    run->stored = byte->set;
    store_byte(s, state, address, *byte);
    if (address->extent.count > 1 && address->extent.count <= FEW_ADDRESSES &&
        set_is_single(run->stored) && program_has_code_at(s->program, address->extent.first))
        run->patch_source = address->index.source ? address->index.source : address->low.source;
}

static Byte pack_flags(Stepper *s, const State *state) {
    const Isa *isa = s->program->isa;
    Set interrupts = state->registers[REG_INTERRUPTS].set;
    unsigned ones = isa->flags_always_set |
                    (interrupts == INTERRUPTS_OFF ? isa->interrupts_off_bit : 0),
             zeros = interrupts == INTERRUPTS_ON ? isa->interrupts_off_bit : 0;
    Byte byte =
        isa->interrupts_off_bit ? (Byte){.origin = ORIGIN_FLAGS, .drift = interrupts} : (Byte){0};
    for (unsigned reg = FIRST_CPU_REGISTER; reg < isa->register_count; reg++) {
        ones |= state->registers[reg].set == 1 ? isa->registers[reg].flag_bit : 0;
        zeros |= state->registers[reg].set == 0 ? isa->registers[reg].flag_bit : 0;
        if (isa->registers[reg].is_flag)
            byte.hopes = list_union(&s->domain->lists, byte.hopes, state->registers[reg].hopes);
    }
    byte.set = set_with_bits(&s->domain->sets, ones, zeros);
    return byte;
}

static void unpack_flags(Stepper *s, State *state, Execution *run, const Byte *byte) {
    const Isa *isa = s->program->isa;
    Sets *sets = &s->domain->sets;
    for (unsigned reg = FIRST_CPU_REGISTER; reg < isa->register_count; reg++)
        if (isa->registers[reg].is_flag)
            *put(state, run, reg) =
                (Byte){.set = set_test(sets, byte->set, isa->registers[reg].flag_bit),
                       .hopes = byte->hopes};
    if (!isa->interrupts_off_bit)
        return;
    *put(state, run, REG_INTERRUPTS) =
        byte_of(byte->origin == ORIGIN_FLAGS ? byte->drift
                                             : set_test(sets, byte->set, isa->interrupts_off_bit));
}

void actions_run(Stepper *s, State *state, Execution *run) {
    bool is_decimal = false;
    const Action *action = run->instruction->actions + (run->with_variable != NULL),
                 *end = run->instruction->actions + run->instruction->action_count;
    for (; action < end; action++) {
        Byte byte;
        switch ((ActionKind)action->kind) {
        case ACT_COMPUTE: is_decimal = compute(s, state, run, action); continue;
        case ACT_ADDRESS: take_address(s, state, run, action); continue;
        case ACT_TEST:
            if (!is_decimal || !action->is_lost_in_decimal) {
                test(s, state, run, action);
                continue;
            }
            byte = byte_of(EITHER_BIT);
            break;
        case ACT_MOVE: byte = *get(s, state, run, action, action->left); break;
        case ACT_INVERT_FLAG:
            byte = inverted_flag(*get(s, state, run, action, action->left));
            break;
        case ACT_SWAP: {
            Byte other = *get(s, state, run, action, action->to);
            byte = *get(s, state, run, action, action->left);
            *put(state, run, action->left) = other;
            break;
        }
        case ACT_OUTPUT:
            run->stored = get(s, state, run, action, action->left)->set;
            run->ports = get(s, state, run, action, action->right)->set;
            store_to_port(s, state, run->ports, run->stored);
            continue;
        case ACT_STORE: store(s, state, run, action); continue;
        case ACT_LOAD:
            if (run->with_variable) {
                load_variable(s, state, run->with_variable, put(state, run, action->to));
                continue;
            }
            byte = (action->constant ? load_next : load_byte)(s, state, &run->address);
            if (action->is_lost_at_page_end &&
                set_has(&s->domain->sets, run->address.low.set, 0xFF))
                byte = byte_of(ANY_BYTE);
            stepper_name(s, &byte);
            break;
        case ACT_PULL:
            byte = stack_pull(s, state);
            stepper_name(s, &byte);
            break;
        case ACT_PACK_FLAGS: byte = pack_flags(s, state); break;
        case ACT_READ_STACK: byte = stack_read_pointer(s, state); break;
        default:
            byte = *get(s, state, run, action, action->left);
            if (action->kind == ACT_PUSH)
                push(s, state, byte);
            else if (action->kind == ACT_UNPACK_FLAGS)
                unpack_flags(s, state, run, &byte);
            else
                stack_write_pointer(s, state, &byte);
            continue;
        }
        *put(state, run, action->to) = byte;
    }
}
