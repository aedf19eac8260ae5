// The pieces and their forward branches make a graph with no cycles. Every path takes one time if
// each piece has one starting time, and each way into it waits for that.
//
// Waiting is not free to place. An NMOS part cannot wait for 1 cycle, and a taken branch has no
// room for a wait until it is given another Route, which costs a different path some cycles. So
// the starting times are searched for, in order, against a total that rises until they fit.
#include "assemble/schedule/balance.h"

enum {
    LONGEST_DELAY = 5,   // that is tried for a piece, beyond the earliest that it can start
    MOST_STEPS = 100000, // for one total
    DEAD_END_SLOTS = 4096,
    EXCESS_PER_FORK = 12, // more than any route can cost
    MOST_FORKS = 1000,    // the search is recursive
};

typedef struct Stop {
    uint32_t start;
    uint32_t ran_on, jumped; // when it is ready to go to the next piece, and to its target
    bool is_turned;
    uint32_t rest;                      // no path from its start to the end is quicker
    uint32_t first_source, next_source; // lists the pieces that jump here, each plus 1
} Stop;

typedef struct Search {
    Assembler *a;
    const Block *block;
    const Piece *pieces;
    Stop *stops;
    uint32_t end, phase, lead, total, steps;
    uint64_t *dead_ends; // hashes: a clash can cost a few cycles, but cannot give a wrong plan
} Search;

#define EACH_SOURCE(source, s, piece)                                                              \
    for (uint32_t source = (s)->stops[piece].first_source; (source)--;                             \
         (source) = (s)->stops[source].next_source)

static bool is_run_into(const Search *s, uint32_t at) {
    return at && s->pieces[at - 1].is_reached && s->pieces[at - 1].kind != PIECE_JUMP;
}

static uint32_t ready_to_run_in(const Search *s, uint32_t at) {
    return is_run_into(s, at) ? s->stops[at - 1].ran_on : s->lead;
}

static bool is_plain_branch(const Search *s, uint32_t at) {
    return s->pieces[at].kind == PIECE_BRANCH && !s->stops[at].is_turned;
}

// Whether a taken branch would come too soon.
static bool must_land(const Search *s, uint32_t source) {
    return is_plain_branch(s, source) &&
           s->stops[source].start + s->pieces[source].taken[ROUTE_DIRECT] !=
               s->stops[s->pieces[source].target].start;
}

static int64_t landing_wait(const Search *s, uint32_t source) {
    return (int64_t)s->stops[s->pieces[source].target].start - s->stops[source].start -
           s->pieces[source].taken[ROUTE_LANDING];
}

// Landings lie in a row before their target. All but the last end in a jump to it.
typedef struct Landings {
    uint32_t count, last;
    bool fit;
} Landings;

static Landings find_landings(const Search *s, uint32_t at) {
    const Prices *prices = &s->block->prices;
    Landings found = {.fit = true};
    uint32_t with_no_room = 0;
    EACH_SOURCE(source, s, at) {
        if (!must_land(s, source))
            continue;
        int64_t wait = landing_wait(s, source);
        bool has_room = can_wait(prices, wait - prices->jump);
        if (!found.count++ || !has_room)
            found.last = source;
        with_no_room += !has_room;
        found.fit = found.fit && with_no_room <= 1 && can_wait(prices, wait) &&
                    !s->pieces[at].has_assumption;
    }
    return found;
}

static int64_t running_on_wait(const Search *s, uint32_t at, Landings landings) {
    return (int64_t)s->stops[at].start - s->stops[at - 1].ran_on -
           (landings.count ? s->block->prices.jump : 0);
}

static bool can_start(const Search *s, uint32_t at) {
    const Prices *prices = &s->block->prices;
    Landings landings = find_landings(s, at);
    EACH_SOURCE(source, s, at)
    if (!is_plain_branch(s, source) &&
        !can_wait(prices, (int64_t)s->stops[at].start - s->stops[source].jumped))
        return false;
    int64_t wait = is_run_into(s, at) ? running_on_wait(s, at, landings) : 0;
    return landings.fit && can_wait(prices, wait) && !(wait && s->pieces[at].is_sealed);
}

static void leave(Search *s, uint32_t at, bool is_turned) {
    const Piece *piece = &s->pieces[at];
    Stop *stop = &s->stops[at];
    uint32_t cycles = piece->cycles[(s->phase + stop->start) % s->block->machine->phases];
    stop->is_turned = is_turned;
    stop->ran_on = stop->start + (is_turned ? piece->taken[ROUTE_TURNED] : cycles);
    stop->jumped = stop->start + (is_plain_branch(s, at)
                                      ? MIN(piece->taken[ROUTE_DIRECT], piece->taken[ROUTE_LANDING])
                                      : cycles + (is_turned ? s->block->prices.jump : 0));
}

static uint64_t jump_hash(const Search *s, uint32_t source) {
    return hash_mix(source, s->stops[source].start * 2 + s->stops[source].is_turned);
}

static bool search_from(Search *s, uint32_t at, uint64_t in_flight);

static bool search_on(Search *s, uint32_t at, uint64_t in_flight) {
    const Piece *piece = &s->pieces[at];
    for (int is_turned = 0; is_turned <= (piece->kind == PIECE_BRANCH); is_turned++) {
        leave(s, at, is_turned);
        bool jumps = piece->kind != PIECE_PLAIN;
        if ((!jumps || s->stops[at].jumped + s->stops[piece->target].rest <= s->total) &&
            search_from(s, at + 1, in_flight + (jumps ? jump_hash(s, at) : 0)))
            return true;
    }
    return false;
}

// `in_flight` stands for the jumps that have been made to this piece and later ones.
static bool search_from(Search *s, uint32_t at, uint64_t in_flight) {
    for (; at < s->end && !s->stops[at].first_source &&
           (!s->pieces[at].is_reached || s->pieces[at].kind == PIECE_PLAIN);
         at++) {
        s->stops[at].start = ready_to_run_in(s, at);
        leave(s, at, false);
        spend(s->a, 1);
    }
    Stop *stop = &s->stops[at];
    uint32_t earliest = ready_to_run_in(s, at);
    uint64_t state = hash_mix(hash_mix(in_flight, (uint64_t)at << 32 | earliest), s->total);
    uint64_t *dead_end = &s->dead_ends[state % DEAD_END_SLOTS];
    if (*dead_end == state || ++s->steps > MOST_STEPS)
        return false;
    spend(s->a, 10);
    EACH_SOURCE(source, s, at) {
        earliest = MAX(earliest, s->stops[source].jumped);
        in_flight -= jump_hash(s, source);
    }
    if (at == s->end) {
        stop->start = s->total;
        return earliest <= s->total && can_start(s, at);
    }
    uint32_t latest = earliest + (at ? LONGEST_DELAY : 0);
    for (stop->start = earliest; stop->start <= latest && stop->start + stop->rest <= s->total;
         stop->start++)
        if (can_start(s, at) && search_on(s, at, in_flight))
            return true;
    *dead_end = state;
    return false;
}

// Returns how many branches and jumps there are.
static uint32_t link_stops(Search *s) {
    uint32_t forks = 0;
    for (uint32_t at = s->end; at--;) {
        const Piece *piece = &s->pieces[at];
        Stop *stop = &s->stops[at], *target = &s->stops[piece->target];
        if (!piece->is_reached)
            continue;
        uint32_t cycles = UINT32_MAX;
        for (unsigned phase = 0; phase < s->block->machine->phases; phase++)
            cycles = MIN(cycles, piece->cycles[phase]);
        stop->rest = cycles + (piece->kind == PIECE_JUMP ? 0 : stop[1].rest);
        if (piece->kind == PIECE_PLAIN)
            continue;
        if (piece->kind == PIECE_BRANCH)
            cycles = MIN(piece->taken[ROUTE_DIRECT], piece->taken[ROUTE_LANDING]);
        stop->rest = MAX(stop->rest, cycles + target->rest);
        stop->next_source = target->first_source;
        target->first_source = at + 1;
        forks++;
    }
    return forks;
}

typedef struct Writer {
    const Search *s;
    Plan plan;
    uint32_t moment;
} Writer;

static void add(Writer *w, InsertionKind kind, uint32_t mark) {
    PUSH(w->s->a->arena, w->plan, (Insertion){.kind = kind, .moment = w->moment, .number = mark});
}

static void add_wait(Writer *w, int64_t cycles, uint32_t before) {
    if (!cycles)
        return;
    add(w, INSERT_WAIT, 0);
    LAST(w->plan).cycles = (uint32_t)cycles;
    LAST(w->plan).spare = ~w->s->pieces[before].live;
}

// A branch has the mark of its own number. The start of a piece has this one.
static uint32_t start_mark(const Search *s, uint32_t at) {
    return s->end + at;
}

static void write_ways_in(Writer *w, uint32_t at) {
    const Search *s = w->s;
    Landings landings = find_landings(s, at);
    if (is_run_into(s, at))
        add_wait(w, running_on_wait(s, at, landings), at);
    if (!landings.count)
        return;
    if (is_run_into(s, at))
        add(w, INSERT_JUMP, start_mark(s, at));
    EACH_SOURCE(source, s, at) {
        if (source == landings.last || !must_land(s, source))
            continue;
        add(w, INSERT_MARK, source);
        add_wait(w, landing_wait(s, source) - s->block->prices.jump, at);
        add(w, INSERT_JUMP, start_mark(s, at));
    }
    add(w, INSERT_MARK, landings.last);
    add_wait(w, landing_wait(s, landings.last), at);
    add(w, INSERT_MARK, start_mark(s, at));
}

static Route write_ways_out(Writer *w, uint32_t at) {
    const Search *s = w->s;
    const Piece *piece = &s->pieces[at];
    int64_t wait = (int64_t)s->stops[piece->target].start - s->stops[at].jumped;
    w->moment = moment_at(piece->atom);
    if (piece->kind == PIECE_JUMP) {
        add_wait(w, wait, at);
    } else if (s->stops[at].is_turned) {
        add(w, INSERT_TURN, at);
        w->moment = moment_before(piece[1].atom);
        add_wait(w, wait, piece->target);
        add(w, INSERT_JUMP_ON, 0);
        add(w, INSERT_MARK, at);
        return ROUTE_TURNED;
    } else if (must_land(s, at)) {
        add(w, INSERT_DIVERT, at);
        return ROUTE_LANDING;
    }
    return ROUTE_DIRECT;
}

static Balanced write_plan(const Search *s) {
    Writer w = {.s = s};
    Route *routes = NEW_ARRAY(s->a->arena, Route, s->end + 1);
    add_wait(&w, s->lead, 0);
    for (uint32_t at = 0; at <= s->end; at++) {
        w.moment = moment_before(s->pieces[at].atom);
        write_ways_in(&w, at);
        routes[at] = write_ways_out(&w, at);
    }
    return (Balanced){w.plan, s->total, routes};
}

Balanced balance_plan(Assembler *a, const Block *block, Start start, uint32_t lead,
                      uint32_t at_least) {
    const Schedule *schedule = block->schedule;
    size_t size = DEAD_END_SLOTS * sizeof(uint64_t);
    Search s = {.a = a,
                .block = block,
                .pieces = schedule->pieces.items,
                .stops = NEW_ARRAY(a->arena, Stop, schedule->pieces.count),
                .end = schedule->pieces.count - 1,
                .phase = start.phase,
                .lead = lead,
                .dead_ends = arena_zeroed(a->arena, size)};
    spend(a, schedule->pieces.count * sizeof(Stop));
    uint32_t forks = link_stops(&s), least = MAX(at_least, lead + s.stops[0].rest);
    Balanced found = {0};
    // Any piece may also lose a cycle to the 1 MHz clock.
    for (s.total = least; forks <= MOST_FORKS && !found.routes && a->work <= a->work_limit &&
                          s.total <= least + forks * EXCESS_PER_FORK + s.end;
         s.total++) {
        s.steps = 0;
        if (search_from(&s, 0, 0))
            found = write_plan(&s);
    }
    arena_release(a->arena, s.dead_ends);
    return found;
}
