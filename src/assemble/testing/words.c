#include "assemble/testing/words.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/scope.h"
#include "assemble/core/unknown_words.h"
#include "assemble/testing/blocks.h"
#include "assemble/testing/call.h"

enum { LONGEST_CALL = 1000000000 };

bool test_words_read_place(Assembler *a, const Expr *expr, Reference *place, unsigned *address) {
    Value value = evaluate(a, expr);
    int32_t number = 0;
    if (!as_integer_in(a, expr, value, 0, ADDRESS_COUNT - 1, "an address", &number))
        return false;
    *place = record_reference(a, value);
    *address = (unsigned)number;
    return true;
}

// A value for one of the processor's registers. Like an immediate operand, it may be negative.
static bool read_register(Assembler *a, const Expr *expr, unsigned index, int32_t *value) {
    const Register *info = &a->rig->processor->registers[index];
    int32_t most = (int32_t)info->most;
    if (!integer_now(a, expr, -(most + 1) / 2, most, info->name, value))
        return false;
    *value &= most;
    return true;
}

static Called *called_at(Rig *rig, const Expr *expr, Reference routine, unsigned address) {
    Place place = layout_resolve(rig->layout, routine);
    spend(rig->a, rig->test.called.count / 4);
    EACH (Called, called, rig->test.called)
        if (called->place == place)
            return called;
    const Symbol *symbol = expr->kind == EXPR_SYMBOL ? expr->name->binding : NULL;
    bool is_named = expr->kind == EXPR_MEMBER || (symbol && (routine.generation || !symbol->depth));
    PUSH(rig->a->arena, rig->test.called,
         (Called){place,
                  is_named ? expr->name->text : arena_printf(rig->a->arena, "&%X", address),
                  {0}});
    return &LAST(rig->test.called);
}

static void run_call(Assembler *a, const Expr *arguments) {
    Rig *rig = a->rig;
    Reference routine;
    unsigned address = 0, count = 0;
    int32_t values[MOST_ARGUMENTS];
    if (!test_words_read_place(a, arguments, &routine, &address))
        return;
    // These come first, as they may ask for the registers that the last call left.
    for (const Expr *expr = arguments->next; expr; expr = expr->next, count++)
        if (!read_register(a, expr, count, &values[count]))
            return;
    call_prepare(rig, routine);
    for (unsigned i = 0; i < count; i++)
        rig->processor->set_argument(rig->cpu, i, (unsigned)values[i]);
    Called *called = called_at(rig, arguments, routine, address);
    rig->call.site = site_at(a, a->statement->start);
    call_routine(rig, routine, called->name);
    measured_add(&called->took, rig->call.took);
}

// Each item is a number or a string. False after an error.
static bool read_bytes(Assembler *a, const Expr *items, Bytes *bytes) {
    bytes->count = 0;
    for (; items; items = items->next) {
        Value value = evaluate(a, items);
        int32_t byte = 0;
        if (value.kind == VALUE_STRING) {
            for (uint32_t i = 0; i < value.string->length; i++)
                PUSH(a->arena, *bytes, (uint8_t)value.string->bytes[i]);
        } else if (as_integer_in(a, items, value, INT8_MIN, UINT8_MAX, "a byte", &byte)) {
            PUSH(a->arena, *bytes, (uint8_t)byte);
        } else {
            return false;
        }
    }
    spend(a, bytes->count);
    return true;
}

static void poke_device(Rig *rig, unsigned address, uint8_t value) {
    StandIn *device = stand_in_at(&rig->stand_ins, address);
    rig->board.hooks.write_device = NULL; // since it is not the program that sends this
    board_write_device(&rig->board, address, value);
    device->last_sent = value;
    device->replies.count = device->next_reply = 0;
    PUSH(rig->a->arena, device->replies, value);
}

static void poke_memory(Rig *rig, uint32_t location, unsigned address, uint8_t value) {
    unsigned marks = placement_marks(rig->placement, location);
    if (marks & MARK_ASSEMBLED && !(marks & MARK_EXPOSED) && !rig->test.excuse &&
        rig->board.memory[location] != value)
        rig->test.excuse = arena_printf(
            rig->a->arena, "pokes &%X, which only the program is taken to change", address);
    rig->board.memory[location] = value;
    rig->is_written[location] = true;
}

static void run_poke(Assembler *a, const Expr *arguments) {
    Rig *rig = a->rig;
    Reference place;
    unsigned address = 0;
    if (!test_words_read_place(a, arguments, &place, &address) ||
        !read_bytes(a, arguments->next, &rig->poked))
        return;
    if (address + rig->poked.count > ADDRESS_COUNT) {
        error_at(a, NULL, "this POKE runs past &FFFF");
        return;
    }
    Part *part = parts_named_by(&rig->parts, place);
    if (part)
        parts_bring_in(&rig->parts, part, address);
    EACH (const uint8_t, byte, rig->poked) {
        if (board_is_device(&rig->board, address))
            poke_device(rig, address, *byte);
        else
            poke_memory(rig, parts_location(&rig->parts, part, address), address, *byte);
        address++;
    }
}

static void run_stub(Assembler *a, const Expr *arguments) {
    Rig *rig = a->rig;
    Reference routine;
    unsigned address = 0;
    if (!test_words_read_place(a, arguments, &routine, &address))
        return;
    uint32_t location = parts_location(&rig->parts, parts_named_by(&rig->parts, routine), address);
    StandIn *stub = stand_in_at(&rig->stand_ins, address);
    const Expr *expr = arguments->next;
    rig->board.is_trapped[location] = true;
    stub->cycles = NOT_GIVEN;
    if (expr)
        integer_now(a, expr, (int32_t)(rig->processor->call_cycles + rig->processor->return_cycles),
                    LONGEST_CALL, "the time of a call", &stub->cycles);
    for (unsigned i = 0; i < MOST_ARGUMENTS; i++) {
        stub->results[i] = NOT_GIVEN;
        expr = expr ? expr->next : NULL;
        if (expr)
            read_register(a, expr, i, &stub->results[i]);
    }
    if (placement_is_assembled(rig->placement, address) && !rig->test.excuse)
        rig->test.excuse = arena_printf(a->arena, "has a STUB for the code at &%X", address);
}

static void run_reply(Assembler *a, const Expr *arguments) {
    Rig *rig = a->rig;
    Reference place;
    unsigned address = 0;
    if (!test_words_read_place(a, arguments, &place, &address))
        return;
    uint32_t location = parts_location(&rig->parts, parts_named_by(&rig->parts, place), address);
    bool is_port = rig->board.paging == PAGING_CPC;
    if (!is_port && !board_is_device(&rig->board, address) && !rig->board.is_trapped[location]) {
        error_at(a, arguments, "&%X is not a device, and has no STUB; POKE sets memory", address);
        return;
    }
    StandIn *stand_in = stand_in_at(&rig->stand_ins, address);
    stand_in->next_reply = 0;
    read_bytes(a, arguments->next, &stand_in->replies);
}

static bool read_bank(Assembler *a, const Expr *expr, int32_t *bank) {
    if (a->rig->board.paging == PAGING_CPC) {
        error_at(a, expr, "a test cannot choose a CPC's banks");
        return false;
    }
    if (a->rig->board.paging != PAGING_NONE)
        return integer_now(a, expr, 0, BANK_COUNT - 1, "a bank", bank);
    error_at(a, expr, "the machine \"%s\" has no banks", a->rig->board.machine->name);
    return false;
}

static void run_bank(Assembler *a, const Expr *argument) {
    int32_t bank = 0;
    if (read_bank(a, argument, &bank))
        parts_page_in(&a->rig->parts, (unsigned)bank);
}

// The image of the last SAVE with that name, or 0.
static uint32_t image_saved_as(const Assembler *a, const char *name) {
    for (uint32_t image = a->result->saves.count; image; image--) {
        const Save *save = &a->result->saves.items[image - 1];
        if (save->kind == SAVE_MEMORY && text_same_word(save->name, name))
            return image;
    }
    return 0;
}

static void run_load(Assembler *a, const Expr *arguments) {
    Parts *parts = &a->rig->parts;
    Value what = evaluate(a, arguments);
    int32_t bank = NO_BANK, address = 0;
    if ((what.kind != VALUE_STRING && !as_integer(a, arguments, what, &address)) ||
        (arguments->next && !read_bank(a, arguments->next, &bank)))
        return;
    bool is_file = what.kind == VALUE_STRING, has_loaded = false, has_bank = false;
    uint32_t image = is_file ? image_saved_as(a, string_for_host(what.string)) : 0;
    const Part *labelled = is_file ? NULL : parts_named_by(parts, record_reference(a, what));
    EACH (Part, part, parts->all) {
        if (part != labelled && (!image || part->image != image))
            continue;
        if (part->bank != NO_BANK && bank != NO_BANK)
            part->bank = bank;
        parts_load(parts, part);
        spend(a, part->cells.count);
        has_loaded = true;
        has_bank = has_bank || part->bank != NO_BANK;
    }
    if (!has_loaded && !is_file)
        error_at(a, arguments, "LOAD needs the name of a SAVE, or a label on code or data");
    else if (!has_loaded)
        error_at(a, arguments, image ? "%s has no bytes of its own to load" : "no SAVE is named %s",
                 value_text(a->arena, what));
    else if (bank != NO_BANK && !has_bank)
        error_at(a, arguments->next, "only what is at &8000 to &BFFF can be loaded into a bank");
}

static void run_call_limit(Assembler *a, const Expr *argument) {
    int32_t cycles = 0;
    if (integer_now(a, argument, 1, LONGEST_CALL, "the limit", &cycles))
        a->rig->test.call_limit = (uint64_t)cycles;
}

static void run_call_phase(Assembler *a, const Expr *argument) {
    integer_now(a, argument, 0, MAX(a->rig->board.machine->phases, 2) - 1, "the phase",
                &a->rig->test.phase);
}

typedef struct Word {
    const char *name, *usage;
    void (*run)(Assembler *a, const Expr *arguments);
    int fewest, most;
    const char *z80_usage; // if it differs
} Word;

static const Word *word_named(const Name *name) {
    static const Word words[] = {
        {"POKE", "address, value, ...", run_poke, 2, MANY, NULL},
        {"CALL", "routine [, a [, x [, y [, flags]]]]", run_call, 1, 1 + MOST_ARGUMENTS,
         "routine [, a [, bc [, de [, hl]]]]"},
        {"STUB", "routine [, cycles [, a [, x [, y [, flags]]]]]", run_stub, 1, 2 + MOST_ARGUMENTS,
         "routine [, nops [, a [, bc [, de [, hl]]]]]"},
        {"REPLY", "address, value, ...", run_reply, 2, MANY, NULL},
        {"LOAD", "\"file\" or label [, bank]", run_load, 1, 2, NULL},
        {"BANK", "number", run_bank, 1, 1, NULL},
        {"CALL_LIMIT", "cycles", run_call_limit, 1, 1, NULL},
        {"CALL_PHASE", "phase", run_call_phase, 1, 1, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (text_same_word(words[i].name, name->text))
            return &words[i];
    return NULL;
}

bool test_words_run(Assembler *a, const Stmt *statement) {
    const Word *word = word_named(statement->name);
    if (!word)
        return test_blocks_run(a, statement);
    if (!a->rig) {
        diag_note(report_unknown_statement(a, statement->name),
                  "%s is a statement only between TEST and ENDTEST", word->name);
        return true;
    }
    if (statement->is_faulty) {
        report_fault(a, statement->fault);
        return true;
    }
    int count = 0;
    for (const Expr *argument = statement->arguments; argument; argument = argument->next)
        count++;
    const char *usage = a->language.z80 && word->z80_usage ? word->z80_usage : word->usage;
    if (count < word->fewest || count > word->most)
        error_at(a, NULL, "expected %s %s", word->name, usage);
    else
        word->run(a, statement->arguments);
    return true;
}

// A test has one pass, so its symbols are made as it comes to them, and go with their scope.
static void assign(Assembler *a, const Stmt *statement) {
    if (!scope_find_here(a, statement->name))
        scope_add_transient(a, statement->name, evaluate(a, statement->arguments));
    else if (statement->kind == STMT_ASSIGN)
        error_at(a, NULL, "'%s' is already defined in this scope", statement->name->text);
}

bool test_words_take_over(Assembler *a, const Stmt *statement) {
    switch ((StmtKind)statement->kind) {
    case STMT_ASSIGN:
    case STMT_ASSIGN_DEFAULT: assign(a, statement); return true;
    case STMT_CALL:
    case STMT_ASSERT:
    case STMT_FOR:
    case STMT_NEXT:
    case STMT_IF:
    case STMT_ELIF:
    case STMT_ELSE:
    case STMT_ENDIF:
    case STMT_OPEN:
    case STMT_CLOSE:
    case STMT_PRINT:
    case STMT_ERROR:
    case STMT_RANDOMIZE: return false;
    default: test_blocks_refuse(a); return true;
    }
}
