// The time after each write is given, so all that varies is how far the work has got by then, and
// what is left pushed. Each such *option* is found from the options of the write before. At the
// end, the one that finishes soonest is traced back.
//
// A write needs a register, and loading that changes flags. It is free if there is a point, at or
// before the cut, where both are dead, and the work leaves the register alone from there to the
// cut. Otherwise what is live is pushed, and stays pushed for any writes that follow at once.
#include "assemble/schedule/interleave.h"

#include <stdlib.h>

#include "base/text.h"

enum { MOST_OPTIONS = 64, NEVER = INT32_MAX };

// How a write can be made before one piece.
typedef struct Cut {
    uint8_t reg, saves; // if the value is loaded here
    uint8_t early_reg;  // or 0; it can be loaded before the piece `early`, with nothing saved
    uint32_t early;
    uint32_t rest;          // about how long the work from here on takes
    uint32_t reached_by[2]; // the latest write to have an option here, plus 1: with saves, or none
} Cut;

typedef struct Option {
    uint32_t at, loads_at; // pieces
    uint32_t wait;
    uint8_t reg, saved;
    bool follows_on; // no work has been done since the last write, and nothing pulled
    const struct Option *before;
} Option;

typedef struct Fitter {
    Assembler *a;
    const Block *block;
    const Prices *prices;
    const Piece *pieces;
    Cut *cuts;
    uint32_t end;
    Start start;
    // For the write in hand:
    const Write *write;
    uint32_t number;
    VECTOR(Option) options;
    int64_t most_to_spare; // of the ways that did not fit
} Fitter;

static uint8_t first_of(Registers registers) {
    return (uint8_t)__builtin_ctz(registers);
}

static void find_cuts(Fitter *f) {
    uint32_t loadable[MOST_REGISTERS] = {0}; // the latest piece that it can be loaded at, plus 1
    for (uint32_t at = 0; at <= f->end; at++) {
        const Piece *piece = &f->pieces[at];
        Cut *cut = &f->cuts[at];
        Registers dead = f->prices->carriers & ~piece->live;
        cut->reg = first_of(dead ? dead : f->prices->carriers);
        cut->saves =
            (dead ? 0 : KEEPS_REGISTER) | (piece->live & f->prices->load_changes ? KEEPS_FLAGS : 0);
        for (unsigned reg = 0; reg < MOST_REGISTERS; reg++) {
            if (dead >> reg & 1 && !cut->saves && !piece->is_sealed)
                loadable[reg] = at + 1;
            if (dead >> reg & 1 && loadable[reg] > loadable[cut->early_reg])
                cut->early_reg = (uint8_t)reg;
        }
        cut->early = loadable[cut->early_reg] - 1;
        for (unsigned reg = 0; reg < MOST_REGISTERS; reg++)
            loadable[reg] = piece->changed >> reg & 1 ? 0 : loadable[reg];
    }
    for (uint32_t at = f->end; at--;)
        f->cuts[at].rest = f->cuts[at + 1].rest + f->pieces[at].cycles[0];
}

static uint32_t saving_time(const Prices *prices, unsigned saves) {
    return (saves & KEEPS_REGISTER ? prices->push : 0) +
           (saves & KEEPS_FLAGS ? prices->push_flags : 0);
}

static uint32_t restoring_time(const Prices *prices, unsigned saves) {
    return (saves & KEEPS_REGISTER ? prices->pull : 0) +
           (saves & KEEPS_FLAGS ? prices->pull_flags : 0);
}

static unsigned phase_at(const Fitter *f, int64_t position) {
    int64_t phases = f->block->machine->phases;
    return (unsigned)(((position - f->start.position + f->start.phase) % phases + phases) % phases);
}

// Whether a store that starts `cycles` before the write's time ends at it. Its last cycle writes.
static bool store_takes(const Fitter *f, uint32_t cycles) {
    const Machine *machine = f->block->machine;
    uint32_t lead = f->prices->store - 1;
    bool is_slow = machine->speed((unsigned)f->write->address, true, 0) & SPEED_SLOW;
    unsigned phase = phase_at(f, (int64_t)f->write->position - cycles + lead);
    return cycles == lead + (is_slow ? machine->slow_cycles[phase] : 1);
}

// Adds the option if it is new, and can wait from `ready` until the store must start.
static void offer(Fitter *f, Option option, int64_t ready) {
    uint32_t *reached_by = &f->cuts[option.at].reached_by[!option.saved];
    const uint32_t *least_waits = f->block->schedule->least_waits;
    int64_t least = least_waits && option.at != option.before->at ? least_waits[f->number] : 0;
    for (uint32_t cycles = f->prices->store + MOST_PHASES;
         cycles >= f->prices->store && *reached_by != f->number + 1; cycles--) {
        if (!store_takes(f, cycles))
            continue;
        int64_t wait = f->write->position - ready - cycles;
        f->most_to_spare = MAX(f->most_to_spare, wait);
        if (wait < least || !can_wait(f->prices, wait))
            continue;
        *reached_by = f->number + 1;
        option.wait = (uint32_t)wait;
        PUSH(f->a->arena, f->options, option);
    }
}

static void offer_all_after(Fitter *f, const Option *before, int64_t now) {
    const Prices *prices = f->prices;
    if (before->saved)
        offer(f, (Option){before->at, before->at, 0, before->reg, before->saved, true, before},
              now + prices->load);
    now += restoring_time(prices, before->saved);
    for (uint32_t at = before->at; at <= f->end && (at == before->at || now < f->write->position);
         at++) {
        const Cut *cut = &f->cuts[at];
        bool can_cut = !f->pieces[at].is_sealed || at == f->end;
        if (can_cut && cut->early_reg && cut->early >= before->at)
            offer(f, (Option){at, cut->early, 0, cut->early_reg, 0, false, before},
                  now + prices->load);
        if (can_cut)
            offer(f, (Option){at, at, 0, cut->reg, cut->saves, false, before},
                  now + saving_time(prices, cut->saves) + prices->load);
        now += f->pieces[at].cycles[phase_at(f, now)];
        spend(f->a, 4);
    }
}

static int furthest_first(const void *left, const void *right) {
    const Option *a = left, *b = right;
    return a->at != b->at ? (a->at < b->at) - (a->at > b->at) : a->saved - b->saved;
}

static void report_misfit(const Fitter *f, uint32_t since) {
    Diagnostics *all = &f->a->result->diagnostics;
    int line = f->block->machine->family->line_cycles, position = f->write->position;
    const char *which =
        arena_printf(f->a->arena, "the write at %d:%d", position / line, position % line);
    Diagnostic *error = NULL;
    if (f->most_to_spare == -NEVER) {
        diag_error(all, f->write->site,
                   "%s is 1 cycle out: a write to &%04X is stretched to 1 MHz, so it can end only "
                   "on an %s column",
                   which, (unsigned)f->write->address, position % 2 ? "even" : "odd");
        return;
    }
    if (f->most_to_spare < 0)
        error = diag_error(all, f->write->site,
                           "%s cannot be made in time: it would be %d cycle%s late", which,
                           (int)-f->most_to_spare, plural(-f->most_to_spare));
    else
        error = diag_error(all, f->write->site,
                           "%s leaves 1 cycle to spare, and an NMOS 6502 cannot wait for just 1",
                           which);
    diag_note_at(error, f->number ? f->write[-1].site : f->block->site, "%s at %u:%u",
                 f->number ? "the write before it ends" : "the block starts",
                 since / (unsigned)line, since % (unsigned)line);
}

static uint32_t moment_of_cut(const Fitter *f, uint32_t at) {
    return at == f->end ? moment_at(f->pieces[at].atom) : moment_before(f->pieces[at].atom);
}

// `option` is that of the last write. They are linked backwards, so the plan is reversed at the
// end.
static Plan write_plan(const Fitter *f, const Option *option) {
    Registers flags = isa_flags(f->block->machine->family->isa);
    Plan plan = {0};
    bool stays_saved = false;
    for (uint32_t number = f->block->writes.count; number--; option = option->before) {
        bool loads = option->loads_at == option->at;
        Registers carrier = 1U << option->reg,
                  spare = ~f->pieces[option->at].live | (option->saved & KEEPS_FLAGS ? flags : 0);
        PUSH(f->a->arena, plan,
             (Insertion){INSERT_WRITE, moment_of_cut(f, option->at), number, option->wait,
                         loads ? spare | carrier : spare & ~carrier, option->reg,
                         option->follows_on ? 0 : option->saved, stays_saved ? 0 : option->saved,
                         loads});
        if (!loads)
            PUSH(f->a->arena, plan,
                 (Insertion){INSERT_LOAD, moment_of_cut(f, option->loads_at), number,
                             .reg = option->reg});
        stays_saved = option->follows_on;
    }
    for (uint32_t i = 0; i < plan.count / 2; i++) {
        Insertion first = plan.items[i];
        plan.items[i] = plan.items[plan.count - 1 - i];
        plan.items[plan.count - 1 - i] = first;
    }
    return plan;
}

static uint32_t time_left(const Fitter *f, const Option *option) {
    return restoring_time(f->prices, option->saved) + f->cuts[option->at].rest;
}

Plan interleave_plan(Assembler *a, const Block *block, const Write *writes, Start start) {
    const Schedule *schedule = block->schedule;
    Fitter f = {.a = a,
                .block = block,
                .prices = &block->prices,
                .pieces = schedule->pieces.items,
                .cuts = NEW_ARRAY(a->arena, Cut, schedule->pieces.count),
                .end = schedule->pieces.count - 1,
                .start = start};
    find_cuts(&f);
    Option *kept = NEW(a->arena, Option);
    uint32_t count = 1, now = start.position;
    for (; f.number < block->writes.count; now = (uint32_t)writes[f.number++].position) {
        f.write = &writes[f.number];
        f.options.count = 0;
        f.most_to_spare = -NEVER;
        for (uint32_t i = 0; i < count; i++)
            offer_all_after(&f, &kept[i], now);
        if (!f.options.count) {
            report_misfit(&f, now);
            return (Plan){0};
        }
        qsort(f.options.items, f.options.count, sizeof(Option), furthest_first);
        count = MIN(f.options.count, MOST_OPTIONS);
        kept = memcpy(NEW_ARRAY(a->arena, Option, count), f.options.items, count * sizeof(Option));
        spend(a, count * sizeof(Option));
    }
    arena_release(a->arena, f.options.items);
    const Option *best = kept;
    for (uint32_t i = 1; i < count; i++)
        if (time_left(&f, &kept[i]) < time_left(&f, best))
            best = &kept[i];
    return write_plan(&f, best);
}
