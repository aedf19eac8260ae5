// Each step is checked three ways: how it was arrived at, what it read and wrote, and where it
// went.
//
// A call to outside code, or an interrupt, opens an *absence*, which keeps the state that the
// source expects to find again. It closes when the stack has shrunk back to where it was.
#include "run/monitors.h"

#include <string.h>

enum { ACCCON_MUST_BE_CLEAR = ACCCON_IFJ | ACCCON_TST | ACCCON_PAGES_SHADOW, RETURN_SIZE = 2 };

// The last two hold a return address or the flags.
typedef enum StackUse { STACK_FREE, STACK_DATA, STACK_CONTROL, STACK_ALTERED } StackUse;

typedef struct Absence {
    bool is_interrupt, was_quiet_broken;
    CpuState state;
    uint16_t resumes_at;
    uint16_t stack_while_away, stack_on_return;
    uint8_t romsel, acccon;
} Absence;

const char *const standing_names[STANDING_COUNT] = {"entry",   "interrupts", "pointers",
                                                    "outside", "in-place",   "stack"};

void monitors_reset(Monitors *m, Placement *placement) {
    m->placement = placement;
    m->breach = (Breach){0};
    m->absences.count = m->open_interrupts = m->last_marks = 0;
    m->byte = NULL;
    m->is_entry = m->has_jumped = false;
    m->is_coming_from_outside = true;
    m->is_quiet_broken = m->has_moved_stack = m->is_invited = false;
    memset(m->stack_use, STACK_FREE, sizeof m->stack_use);
}

void monitors_note_call(Monitors *m, uint16_t stack) {
    m->absences.count = m->last_marks = 0;
    m->is_coming_from_outside = m->is_invited = true;
    m->is_quiet_broken = m->has_moved_stack = false;
    memset(m->stack_use + stack + 1 - RETURN_SIZE, STACK_CONTROL, RETURN_SIZE);
}

static void fire(Monitors *m, const Step *step, Standing standing, const char *what) {
    // Z80 code may point its stack at a screen or a table, and the analysis allows for that.
    if (standing == STANDING_STACK && m->has_moved_stack &&
        machine_has_z80(m->placement->board->machine))
        return;
    if (!m->breach.what)
        m->breach =
            (Breach){what, standing, step->address, placement_byte(m->placement, step->location)};
}

// NULL if what runs there is outside the source.
static const MarkedByte *code_at(const Monitors *m, uint32_t location) {
    const MarkedByte *byte = placement_byte(m->placement, location);
    return byte && byte->marks & MARK_TAKEN_AS_OUTSIDE ? NULL : byte;
}

static const Absence *innermost(const Monitors *m) {
    return &LAST(m->absences);
}

static bool is_in_interrupt(const Monitors *m) {
    return m->absences.count && innermost(m)->is_interrupt;
}

static void check_modes(Monitors *m, const Step *step) {
    if (step->before.is_decimal)
        fire(m, step, STANDING_ENTRY, "this is entered in decimal mode");
    if (!(m->placement->board->demand & DEMANDS_USUAL))
        fire(m, step, STANDING_ENTRY, "this is entered in another screen mode than 0 to 3");
    if (m->placement->board->acccon & ACCCON_MUST_BE_CLEAR)
        fire(m, step, STANDING_ENTRY, "this is entered with ACCCON's IFJ, TST or X bit set");
}

static bool is_expected_landing(const Monitors *m) {
    return m->byte->marks & MARK_LANDING &&
           (!m->byte->lone_jump || m->byte->lone_jump == m->last_address);
}

static void check_arrival(Monitors *m, const Step *step, unsigned marks) {
    if (m->is_entry && m->is_invited) {
        m->is_invited = false;
    } else if (m->is_entry) {
        m->is_quiet_broken = false;
        if (is_in_interrupt(m) && !(marks & MARK_HANDLER))
            fire(m, step, STANDING_INTERRUPTS,
                 "an interrupt comes here, which is no known handler");
        else if (!is_in_interrupt(m) && !(marks & MARK_ENTRY))
            fire(m, step, STANDING_ENTRY, "outside code comes here, which is no known entry point");
        check_modes(m, step);
    } else if (m->last_marks & MARK_LOST_JUMP && (m->has_jumped || !(marks & MARK_CODE)) &&
               !is_expected_landing(m)) {
        if (!(marks & MARK_ENTRY))
            fire(m, step, STANDING_ENTRY, "a computed jump comes here, which is no known target");
        if (marks & MARK_UNFORESEEN)
            fire(m, step, STANDING_ENTRY,
                 "a computed jump comes here, and D, I or paging may change");
        check_modes(m, step);
    }
    if (marks & MARK_TAKEN_AS_QUIET && (m->is_quiet_broken || step->transfer == TRANSFER_INTERRUPT))
        fire(m, step, STANDING_INTERRUPTS, "an interrupt came first, as no SEI keeps it out");
}

static bool is_missing(const Monitors *m, unsigned address, uint32_t location) {
    return !placement_byte(m->placement, location) && placement_is_assembled(m->placement, address);
}

static bool lacks_operand(const Monitors *m, const Step *step) {
    for (unsigned i = 1; i < step->size; i++) {
        unsigned address = (step->address + i) % ADDRESS_COUNT;
        if (is_missing(m, address, board_location(m->placement->board, address)))
            return true;
    }
    return false;
}

static bool is_loading(const Monitors *m, const Step *step) {
    const Touch *touch = step->touches;
    return step->touch_count == 1 && touch->kind == TOUCH_WRITE &&
           placement_expects(m->placement, touch->address, touch->value);
}

// Another bank or overlay has a byte where the label is.
static bool names_another_image(const Monitors *m, const MarkedByte *instruction) {
    const Placement *placement = m->placement;
    if (!instruction->named)
        return false;
    const MarkedByte *named = &placement->bytes[instruction->named - 1];
    const MarkedByte *there =
        placement_byte(placement, board_location(placement->board, named->address));
    return there && there != named && (!there->save || there->save != named->save);
}

static bool pages_itself_out(const Monitors *m, const Step *step) {
    const Board *board = m->placement->board;
    if (step->transfer != TRANSFER_NONE || board_location(board, step->address) == step->location)
        return false;
    const MarkedByte *next = code_at(m, board_location(board, step->next_address));
    return next && next->save != m->byte->save;
}

// `target` is the marks of the byte that changed.
static void check_outside_change(Monitors *m, const Step *step, const Touch *write,
                                 unsigned target) {
    if (is_in_interrupt(m)) {
        if (target & MARK_ASSEMBLED ||
            !m->placement->board->machine->family->is_workspace(write->address))
            fire(m, step, STANDING_INTERRUPTS,
                 "an interrupt changes more than the MOS's workspace");
    } else if (target & MARK_ASSEMBLED && !(target & MARK_EXPOSED)) {
        fire(m, step, STANDING_OUTSIDE, "outside code changes a byte that was taken as constant");
    } else if (m->absences.count && write->address > innermost(m)->stack_while_away &&
               m->stack_use[write->address] != STACK_FREE) {
        fire(m, step, STANDING_OUTSIDE, "outside code changes what its caller has on the stack");
    }
}

static void check_change(Monitors *m, const Step *step, unsigned marks, const Touch *write) {
    unsigned target = placement_marks(m->placement, write->location);
    if (!m->byte)
        check_outside_change(m, step, write, target);
    if (marks & MARK_UNKNOWN_POINTER && target & MARK_ASSEMBLED && !(target & MARK_EXPOSED))
        fire(m, step, STANDING_POINTERS, "this changes a byte that was taken as constant");
    if (marks & MARK_SPARES_CODE && target & MARK_CODE &&
        !placement_expects(m->placement, write->address, write->value))
        fire(m, step, STANDING_POINTERS, "this changes code");
    // A Z80's stack has no page of its own, that would show which stores may reach it.
    if (m->byte && m->stack_use[write->address] == STACK_DATA &&
        machine_has_z80(m->placement->board->machine) &&
        !(marks & (MARK_STACK_SLOT | MARK_SPARES_STACK)))
        fire(m, step, STANDING_STACK, "this changes what was pushed on the stack");
    if (m->stack_use[write->address] < STACK_CONTROL)
        return;
    m->stack_use[write->address] = STACK_ALTERED;
    if ((marks & (MARK_STACK_SLOT | MARK_SPARES_STACK)) != MARK_STACK_SLOT)
        fire(m, step, STANDING_STACK, "this changes a return address or pushed flags");
}

static void check_write(Monitors *m, const Step *step, unsigned marks, const Touch *write) {
    const Board *board = m->placement->board;
    bool is_device = board_is_device(board, write->address);
    if (marks & MARK_UNKNOWN_OPCODE &&
        (is_device || placement_marks(m->placement, write->location) & MARK_ASSEMBLED))
        fire(m, step, STANDING_ENTRY, "this was patched into a store to the program or a device");
    if (marks & MARK_UNKNOWN_POINTER &&
        write->address >> 8 == board->machine->family->isa->stack_page)
        fire(m, step, STANDING_POINTERS, "this writes to the stack's page");
    if (marks & MARK_SPARES_CODE && is_device)
        fire(m, step, STANDING_POINTERS, "this writes to a device");
    if (is_device || board_is_rom(board, write->address))
        return;
    if (write->value != write->previous)
        check_change(m, step, marks, write);
    placement_note_write(m->placement, write);
}

static void check_push(Monitors *m, const Step *step, const Touch *push) {
    if (step->after.stack > step->before.stack)
        fire(m, step, STANDING_STACK, "the stack is full, and wraps round");
    if (placement_marks(m->placement, push->location) & MARK_ASSEMBLED)
        fire(m, step, STANDING_STACK, "the stack grows into the program");
    if (!m->byte && m->absences.count && !is_in_interrupt(m) &&
        push->address > innermost(m)->stack_while_away && push->value != push->previous)
        fire(m, step, STANDING_OUTSIDE, "outside code changes where it returns to");
    m->stack_use[push->address] = push->kind == TOUCH_PUSH ? STACK_DATA : STACK_CONTROL;
}

static void check_pull(Monitors *m, const Step *step, unsigned marks, const Touch *pull) {
    if (step->after.stack < step->before.stack)
        fire(m, step, STANDING_STACK, "the stack is empty, and wraps round");
    if (m->has_moved_stack && step->transfer == TRANSFER_RETURN &&
        (m->stack_use[pull->address] == STACK_FREE ||
         (m->stack_use[pull->address] == STACK_DATA && marks & MARK_SPARES_STACK)))
        fire(m, step, STANDING_STACK, "this returns to no call that is in progress");
    m->stack_use[pull->address] = STACK_FREE;
}

static void check_touches(Monitors *m, const Step *step, unsigned marks) {
    bool uses_stack = false;
    for (const Touch *touch = step->touches; touch < step->touches + step->touch_count; touch++) {
        uses_stack = uses_stack || touch->kind >= TOUCH_PUSH;
        if (touch->kind == TOUCH_WRITE)
            check_write(m, step, marks, touch);
        else if (touch->kind == TOUCH_PULL)
            check_pull(m, step, marks, touch);
        else if (touch->kind >= TOUCH_PUSH)
            check_push(m, step, touch);
        else if (m->byte && !step->is_indirect && !(marks & MARK_PLAIN_NUMBER) &&
                 is_missing(m, touch->address, touch->location))
            fire(m, step, STANDING_IN_PLACE, "what this reads is not loaded, or not paged in");
    }
    if (marks & MARK_UNKNOWN_POINTER && step->met_device)
        fire(m, step, STANDING_POINTERS, "this addresses a device");
    if (step->after.stack == step->before.stack || uses_stack)
        return;
    // A stand-in, or an instruction such as TXS, has moved the stack without a push or a pull.
    m->has_moved_stack = m->has_moved_stack || step->size;
    for (unsigned address = step->before.stack + 1U; address <= step->after.stack; address++)
        m->stack_use[address] = STACK_FREE;
    if (step->transfer == TRANSFER_STAND_IN)
        for (unsigned address = step->before.stack; address > step->after.stack; address--)
            m->stack_use[address] = STACK_CONTROL;
}

static void open_absence(Monitors *m, const Step *step, bool is_interrupt) {
    const Board *board = m->placement->board;
    PUSH(m->placement->arena, m->absences,
         (Absence){
             .is_interrupt = is_interrupt,
             .was_quiet_broken = m->is_quiet_broken,
             .state = is_interrupt ? step->before : step->after,
             .resumes_at = step->address,
             .stack_while_away = step->after.stack,
             .stack_on_return =
                 is_interrupt ? step->before.stack : (uint16_t)(step->after.stack + RETURN_SIZE),
             .romsel = board->romsel,
             .acccon = board->acccon,
         });
    m->open_interrupts += is_interrupt;
}

static void close_absence(Monitors *m, const Step *step) {
    const Absence *away = &m->absences.items[--m->absences.count];
    const Board *board = m->placement->board;
    bool is_restored = step->after.stack == away->stack_on_return &&
                       board->romsel == away->romsel && board->acccon == away->acccon;
    // An interrupt that was already due is taken just after an SEI, and counts as before it.
    m->is_quiet_broken = m->is_quiet_broken || away->was_quiet_broken ||
                         (away->is_interrupt && away->state.is_interruptible);
    m->open_interrupts -= away->is_interrupt;
    if (away->is_interrupt) {
        if (!is_restored || step->after.registers != away->state.registers ||
            step->next_address != away->resumes_at)
            fire(m, step, STANDING_INTERRUPTS,
                 "an interrupt does not leave the registers, stack and paging as they were");
    } else if (!is_restored || step->after.is_decimal != away->state.is_decimal ||
               (step->after.is_interruptible != away->state.is_interruptible &&
                !(step->after.is_interruptible &&
                  board->machine->family->calls_enable_interrupts)) ||
               (step->transfer != TRANSFER_RETURN && step->transfer != TRANSFER_STAND_IN)) {
        fire(m, step, STANDING_OUTSIDE,
             "outside code does not return with the stack, D, I and paging as they were");
    }
}

// A jump to outside code is a call too, which returns to this routine's caller. A handler that
// jumps out is only passing the interrupt on.
static bool calls_outside(const Monitors *m, const Step *step) {
    return m->byte && step->transfer != TRANSFER_BREAK &&
           !code_at(m, board_location(m->placement->board, step->next_address)) &&
           !(is_in_interrupt(m) && step->after.stack == innermost(m)->stack_while_away) &&
           !m->is_return;
}

void monitors_watch(Monitors *m, const Step *step) {
    const MarkedByte *byte = code_at(m, step->location);
    unsigned marks = byte ? byte->marks : 0;
    m->is_entry = byte && m->is_coming_from_outside;
    m->byte = byte;
    if (byte)
        check_arrival(m, step, marks);
    if (byte ? lacks_operand(m, step) : placement_is_assembled(m->placement, step->address))
        fire(m, step, STANDING_IN_PLACE,
             "the code for this address is not loaded, or not paged in");

    if (byte && step->size && (step->touch_count || step->transfer != TRANSFER_NONE) &&
        names_another_image(m, byte) && !is_loading(m, step))
        fire(m, step, STANDING_IN_PLACE,
             "this names a label of a bank or overlay that is not in place");

    if (byte && pages_itself_out(m, step))
        fire(m, step, STANDING_IN_PLACE, "this pages itself out, and runs on in another bank");

    if (byte && area_holds(m->placement->board->machine->family->devices, step->next_address))
        fire(m, step, STANDING_ENTRY, "this jumps in among the devices");

    marks = step->size ? marks : 0;
    // An RTS to an address that the program pushed itself is a jump.
    m->is_return =
        step->transfer == TRANSFER_RETURN && m->stack_use[step->touches[0].address] != STACK_DATA;
    m->is_plain_return = m->is_return && m->stack_use[step->touches[0].address] != STACK_ALTERED &&
                         m->stack_use[step->touches[1].address] != STACK_ALTERED &&
                         m->stack_use[step->touches[1].address] != STACK_DATA;
    check_touches(m, step, marks);
    // An error ends every call in progress.
    if (byte && step->transfer == TRANSFER_BREAK)
        memset(m->stack_use + step->before.stack + 1, STACK_FREE, ~step->before.stack & 0xFFU);
    if (byte && step->is_interrupt_switch)
        m->is_quiet_broken = false;

    bool has_returned = false;
    for (; m->absences.count && step->after.stack >= innermost(m)->stack_on_return;
         has_returned = true)
        close_absence(m, step);
    bool is_interrupt = step->transfer == TRANSFER_INTERRUPT;
    if (is_interrupt || (!has_returned && calls_outside(m, step)))
        open_absence(m, step, is_interrupt);
    m->is_coming_from_outside = !has_returned && (is_interrupt || !byte);
    m->last_marks = has_returned || m->is_plain_return ? 0 : marks;
    m->last_address = byte ? byte->address : 0;
    m->has_jumped = step->transfer != TRANSFER_NONE ||
                    (byte && marks & MARK_LOST_JUMP &&
                     (marks & MARK_UNKNOWN_OPCODE || step->opcode != byte->value));
}
