#include "assemble/directives/saves.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/host_files.h"
#include "assemble/core/image.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/trace.h"

enum { BASIC_LOAD = 0x31900, BASIC_EXEC = 0x38023, SAVE_WORK = 5000 };

// An optional address that only pass 2 needs. Moves `expr` on to the next argument.
static void read_address(Assembler *a, const Expr **expr, Value value, uint32_t *address) {
    int32_t number = 0;
    // &FFFFxxxx, which names the I/O processor, is negative as an integer.
    if (as_integer(a, *expr, value, &number) &&
        (number > 0xFFFFFF || (number < 0 && value.number < 0xFFFF0000)))
        error_at(a, *expr,
                 "a load or execution address must be 0 to &FFFFFF, or &FFFFxxxx, but is %s",
                 value_text(a->arena, value));
    *address = (uint32_t)number;
    *expr = (*expr)->next;
}

static void add_save(Assembler *a, Save save, const Expr *surplus) {
    if (surplus)
        error_at(a, surplus, "%s has one argument too many",
                 directive_info[a->statement->kind].name);
    if (!a->pass.is_final)
        return;
    save.site = site_at(a, a->statement->start);
    spend(a, SAVE_WORK);
    if (save.kind == SAVE_MEMORY) {
        spend(a, save.length);
        save.bytes = (const uint8_t *)arena_copy(a->arena, save.bytes, save.length);
        if (trace_is_verbose(a))
            buffer_printf(&a->result->printed, "Saving file '%s'\n", save.name);
    }
    PUSH(a->arena, a->result->saves, save);
}

static const char *default_output(Assembler *a) {
    if (!a->options->default_output)
        error_at(a, NULL, "SAVE needs a file name, or -o on the command line");
    else if (a->pass.used_default_output)
        error_at(a, NULL, "only one SAVE can use the name given by -o");
    a->pass.used_default_output = true;
    return a->options->default_output;
}

void saves_run_save(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    Value first = evaluate_now(a, expr);
    Save save = {.kind = SAVE_MEMORY, .name = ""};
    if (first.kind == VALUE_STRING) {
        save.name = string_for_host(first.string);
        expr = expr->next;
        first = evaluate_now(a, expr);
    }
    int32_t start = 0, end = 0;
    if (!expr->next) {
        error_at(a, NULL, "SAVE needs a start and an end address");
        return;
    }
    if (!as_integer_in(a, expr, first, 0, MEMORY_SIZE - 1, "the start", &start) ||
        !integer_now(a, expr->next, start, MEMORY_SIZE, "the end", &end))
        return;
    save.bytes = a->round.image->bytes + start;
    save.length = (size_t)(end - start);
    if (a->options->wants_regions)
        save.region = image_region(a, (uint32_t)start, (uint32_t)end);
    save.load = save.exec = (uint32_t)start;
    expr = expr->next->next;
    Value entry = expr ? evaluate(a, expr) : first;
    if (expr)
        read_address(a, &expr, entry, &save.exec);
    if (expr)
        read_address(a, &expr, evaluate(a, expr), &save.load);
    record_save(a, (uint32_t)start, (uint32_t)end, entry, save.load);
    save.name = *save.name ? save.name : default_output(a);
    if (save.name)
        add_save(a, save, expr);
}

// A machine that is only implied by CPU does not count, as BeebAsm always tokenises for BASIC II.
static bool has_basic_iv(const Assembler *a) {
    const char *name = a->pass.machine->name;
    return a->pass.machine_is_set && (!strcmp(name, "master") || !strcmp(name, "compact"));
}

static void put_basic(Assembler *a, const Expr *host_argument, const char *host) {
    const String *name = host_argument->next ? string_now(a, host_argument->next) : NULL;
    Save save = {.kind = SAVE_BASIC,
                 .name = name ? string_for_host(name) : host,
                 .load = BASIC_LOAD,
                 .exec = BASIC_EXEC,
                 .is_for_basic_iv = has_basic_iv(a)};
    if (a->pass.is_final && a->options->wants_disc &&
        files_fill_save(a, host, host_argument, &save))
        add_save(a, save, NULL);
}

static void put_file(Assembler *a, const Expr *host_argument, const char *host, SaveKind kind) {
    const Expr *expr = host_argument->next;
    Save save = {.kind = kind};
    Value value = expr ? evaluate(a, expr) : value_failed();
    if (expr && value.kind == VALUE_STRING && (expr->next || kind == SAVE_FILE)) {
        save.name = string_for_host(value.string);
        expr = expr->next;
        value = expr ? evaluate(a, expr) : value;
    }
    bool has_addresses = expr;
    save.has_no_address = !has_addresses;
    if (has_addresses || a->language.z80)
        save.name = save.name ? save.name : host;
    if (has_addresses) {
        read_address(a, &expr, value, &save.load);
        save.exec = save.load;
    }
    if (expr)
        read_address(a, &expr, evaluate(a, expr), &save.exec);
    if (a->pass.is_final && files_fill_save(a, host, host_argument, &save) &&
        (has_addresses || a->language.z80 || files_fill_inf(a, host_argument, &save)) &&
        a->options->wants_disc)
        add_save(a, save, expr);
}

void saves_run_put(Assembler *a, const Stmt *statement) {
    const String *host = string_now(a, statement->arguments);
    if (!host)
        return;
    if (statement->kind == STMT_PUTBASIC)
        put_basic(a, statement->arguments, string_for_host(host));
    else
        put_file(a, statement->arguments, string_for_host(host),
                 statement->kind == STMT_PUTTEXT ? SAVE_TEXT : SAVE_FILE);
}
