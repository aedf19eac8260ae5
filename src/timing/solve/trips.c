#include "timing/solve/trips.h"

enum { BYTE_VALUES = 256, MOST_BACKS = 16 };

// How one stepping location gets from one trip to the next, by each way round.
typedef struct Recurrence {
    unsigned count;
    Set steps[MOST_BACKS], allowed[MOST_BACKS];
    List hopes;
} Recurrence;

static bool find_recurrence(Domain *domain, const Trip *trip, uint32_t location, Recurrence *r) {
    r->count = 0;
    r->hopes = state_location(domain, trip->start, location)->hopes;
    if (location_is_flag(domain, location))
        return false;
    for (State *back = trip->backs; back; back = back->next) {
        const Byte *byte = state_counterpart(domain, trip->start, location, back);
        if (!byte || byte->origin != FIRST_ORIGIN + location)
            return false;
        r->hopes = list_union(&domain->lists, r->hopes, byte->hopes);
        unsigned way = 0;
        while (way < r->count && r->steps[way] != byte->drift && way + 1 < MOST_BACKS)
            way++;
        bool is_new = way == r->count;
        r->steps[way] = is_new ? byte->drift : set_union(&domain->sets, r->steps[way], byte->drift);
        r->allowed[way] = is_new ? byte->set : set_union(&domain->sets, r->allowed[way], byte->set);
        r->count += is_new;
    }
    return true;
}

static Set any_step(Sets *sets, const Recurrence *r) {
    Set all = r->count ? r->steps[0] : 0;
    for (unsigned way = 1; way < r->count; way++)
        all = set_union(sets, all, r->steps[way]);
    return all;
}

static inline Bits advance(const Sets *sets, const Recurrence *r, const Bits *values) {
    Bits next = {0};
    if (r->count == 1 && set_is_single(r->steps[0])) {
        next = bits_rotate(values, r->steps[0]);
        bits_restrict(&next, set_bits(sets, r->allowed[0]));
        return next;
    }
    for (unsigned way = 0; way < r->count; way++) {
        Bits reached = {0};
        if (set_is_single(r->steps[way]))
            reached = bits_rotate(values, r->steps[way]);
        else if (set_count(sets, r->steps[way]) > MOST_CHOICES)
            reached = *set_bits(sets, bits_next(values, 0) < 256 ? ANY_BYTE : NO_BYTE);
        else
            EACH_BYTE (step, sets, r->steps[way]) {
                Bits moved = bits_rotate(values, step);
                bits_include(&reached, &moved);
            }
        bits_restrict(&reached, set_bits(sets, r->allowed[way]));
        bits_include(&next, &reached);
    }
    return next;
}

Set trips_step(Domain *domain, const Trip *trip, uint32_t location) {
    Recurrence r;
    return find_recurrence(domain, trip, location, &r) ? any_step(&domain->sets, &r) : NO_BYTE;
}

// The values that a stepping location may have after so many trips.
typedef struct Counter {
    const Recurrence *recurrence;
    Bits values;
    Set only; // most counters have one value and one step, and need no sets; or else ANY_BYTE
} Counter;

static Counter counter_start(const Sets *sets, const Recurrence *r, Set start) {
    bool is_plain = r->count == 1 && set_is_single(r->steps[0]) && set_is_single(start);
    return (Counter){r, *set_bits(sets, start), is_plain ? start : ANY_BYTE};
}

// Makes one more trip. False if no value can.
static inline bool counter_step(const Sets *sets, Counter *counter) {
    const Recurrence *r = counter->recurrence;
    if (set_is_single(counter->only)) {
        counter->only = (counter->only + r->steps[0]) % BYTE_VALUES;
        return set_has(sets, r->allowed[0], counter->only);
    }
    counter->values = advance(sets, r, &counter->values);
    return bits_meet(&counter->values, &counter->values);
}

static bool counter_meets(const Counter *counter, const Bits *wanted) {
    return set_is_single(counter->only) ? bits_has(wanted, counter->only)
                                        : bits_meet(&counter->values, wanted);
}

// Adds its values to those seen. False if none is new.
static bool counter_is_new(const Counter *counter, Bits *seen) {
    if (set_is_single(counter->only)) {
        bool is_new = !bits_has(seen, counter->only);
        bits_add(seen, counter->only);
        return is_new;
    }
    bool is_new = !bits_within(&counter->values, seen);
    bits_include(seen, &counter->values);
    return is_new;
}

typedef struct Finding {
    uint32_t least, most; // trips
    Set values;
} Finding;

typedef enum Inquiry { ASK_LAST_TRIP, ASK_EXITS, ASK_VALUES, ASK_TOTAL } Inquiry;

// Finds where the answer to a question about a counter is kept, since that may take 256 trips to
// work out. False if the caller has yet to fill it in.
static bool recall(Domain *domain, Inquiry inquiry, const Recurrence *r, Set start, Set wanted,
                   Count count, Finding **answer) {
    uint32_t words[5 + 2 * MOST_BACKS] = {inquiry, start, wanted, count.least, count.most},
                           length = 5;
    for (unsigned way = 0; way < r->count; way++) {
        words[length++] = r->steps[way];
        words[length++] = r->allowed[way];
    }
    uint32_t number = catalogue_add(&domain->counters, words, length);
    bool is_known = number < domain->counter_answers.count;
    if (!is_known)
        PUSH(domain->arena, domain->counter_answers, (Finding){0});
    *answer = &domain->counter_answers.items[number];
    return is_known;
}

// Gives `limit` if the values do not run out sooner.
static uint32_t trips_until_empty(Domain *domain, const Recurrence *r, Set start, uint32_t limit) {
    if (r->count == 1 && r->allowed[0] == ANY_BYTE)
        return limit;
    Finding *answer = NULL;
    if (recall(domain, ASK_LAST_TRIP, r, start, NO_BYTE, (Count){.most = limit}, &answer))
        return answer->most;
    Counter counter = counter_start(&domain->sets, r, start);
    for (uint32_t trips = 0; trips < MIN(limit, BYTE_VALUES + 1); trips++) {
        Bits before = counter.values;
        if (!counter_step(&domain->sets, &counter))
            return answer->most = trips;
        if (!set_is_single(counter.only) && bits_within(&before, &counter.values))
            break;
    }
    return answer->most = limit;
}

// A loop that goes round only while two bytes differ ends when one has stepped up to the other.
static void count_until_equal(Domain *domain, const Trip *trip, Count *count) {
    Sets *sets = &domain->sets;
    Comparison test = trip->backs->comparison;
    for (const State *back = trip->backs; back; back = back->next)
        if (!back->comparison.differ || back->comparison.left != test.left ||
            back->comparison.right != test.right || back->comparison.offset != test.offset)
            return;
    Recurrence left, right;
    uint32_t left_at = test.left - (unsigned)FIRST_ORIGIN,
             right_at = test.right - (unsigned)FIRST_ORIGIN;
    if (!find_recurrence(domain, trip, left_at, &left) ||
        !find_recurrence(domain, trip, right_at, &right) || !set_is_single(any_step(sets, &left)) ||
        !set_is_single(any_step(sets, &right)))
        return;
    unsigned step = any_step(sets, &left) - any_step(sets, &right);
    Set gaps = alu(sets, ALU_SUBTRACT, state_location(domain, trip->start, right_at)->set,
                   set_add(sets, state_location(domain, trip->start, left_at)->set, test.offset), 1)
                   .value;
    Bits closed = {0};
    for (uint32_t trips = 0; trips < MIN(count->most, BYTE_VALUES); trips++) {
        bits_add(&closed, trips * step);
        if (bits_within(set_bits(sets, gaps), &closed))
            *count = (Count){0, trips, list_union(&domain->lists, left.hopes, right.hopes),
                             set_is_single(gaps)};
    }
}

Count trips_count(Domain *domain, const Trip *trip, uint32_t limit) {
    Sets *sets = &domain->sets;
    Count count = {.most = trip->backs ? limit : 0};
    for (uint32_t i = FIRST_CPU_REGISTER;
         i < state_location_count(domain, trip->start) && count.most; i++) {
        Recurrence r;
        Set start = state_location(domain, trip->start, i)->set;
        if (!find_recurrence(domain, trip, i, &r) || any_step(sets, &r) == 0)
            continue;
        uint32_t most = trips_until_empty(domain, &r, start, count.most);
        if (most < count.most)
            count = (Count){0, most, r.hopes, set_is_single(start)};
    }
    if (count.most)
        count_until_equal(domain, trip, &count);
    return count;
}

// Of the trips that `count` allows, those after which the counter may have a value that is wanted.
static Finding find_exits(const Sets *sets, const Recurrence *r, Set start, Set wanted,
                          Count count) {
    Counter counter = counter_start(sets, r, start);
    uint32_t first = UNBOUNDED, last = 0, trips = 0;
    bool has_values = start != NO_BYTE;
    for (; trips <= MIN(count.most, BYTE_VALUES) && has_values; trips++) {
        if (trips >= count.least && counter_meets(&counter, set_bits(sets, wanted))) {
            first = MIN(first, trips);
            last = trips;
        }
        has_values = counter_step(sets, &counter);
    }
    bool has_seen_all = trips > count.most || !has_values;
    return (Finding){.least = MAX(count.least, has_seen_all ? first : MIN(first, trips)),
                     .most = has_seen_all ? last : count.most};
}

static void narrow_by_counter(Domain *domain, const Recurrence *r, Set start, const Byte *at_exit,
                              Count *count) {
    Set wanted = set_add(&domain->sets, at_exit->set, BYTE_VALUES - at_exit->drift);
    Finding *exits = NULL;
    if (!recall(domain, ASK_EXITS, r, start, wanted, *count, &exits))
        *exits = find_exits(&domain->sets, r, start, wanted, *count);
    Count before = *count;
    count->least = exits->least;
    count->most = exits->most;
    if (count->least != before.least || count->most != before.most)
        count->hopes = list_union(&domain->lists, count->hopes,
                                  list_union(&domain->lists, r->hopes, at_exit->hopes));
}

void trips_before_exit(Domain *domain, const Trip *trip, State *exit, Count *count) {
    for (uint32_t i = FIRST_CPU_REGISTER; i < state_location_count(domain, trip->start); i++) {
        Recurrence r;
        const Byte *byte = state_counterpart(domain, trip->start, i, exit);
        bool is_kept = i < domain->register_count || byte;
        if (count->least <= count->most && is_kept && byte->set != ANY_BYTE &&
            find_recurrence(domain, trip, i, &r) && byte->origin == FIRST_ORIGIN + i &&
            set_is_single(byte->drift) && any_step(&domain->sets, &r) != 0)
            narrow_by_counter(domain, &r, state_location(domain, trip->start, i)->set, byte, count);
    }
}

Set trips_values(Domain *domain, const Trip *trip, uint32_t location, uint32_t most) {
    Sets *sets = &domain->sets;
    Recurrence r;
    Set start = state_location(domain, trip->start, location)->set;
    if (start == ANY_BYTE || !find_recurrence(domain, trip, location, &r) ||
        any_step(sets, &r) == 0)
        return start;
    Finding *answer = NULL;
    if (recall(domain, ASK_VALUES, &r, start, NO_BYTE, (Count){.most = most}, &answer))
        return answer->values;
    Bits values = *set_bits(sets, start);
    Counter counter = counter_start(sets, &r, start);
    for (uint32_t trips = 0; trips < most; trips++)
        if (!counter_step(sets, &counter) || !counter_is_new(&counter, &values))
            break;
    return answer->values = set_from_bits(sets, &values);
}

Set trips_total(Domain *domain, Set step, Count count) {
    Sets *sets = &domain->sets;
    if (set_is_single(step) && count.least == count.most)
        return count.least * step % BYTE_VALUES;
    if (!set_is_single(step) && (count.most > BYTE_VALUES || set_count(sets, step) > MOST_CHOICES))
        return count.most ? ANY_BYTE : 0;
    Recurrence r = {1, {step}, {ANY_BYTE}, 0};
    Finding *answer = NULL;
    if (recall(domain, ASK_TOTAL, &r, 0, NO_BYTE, count, &answer))
        return answer->values;
    // One step comes round to the same totals every 256 trips.
    uint32_t skipped = set_is_single(step) ? count.least : 0;
    Counter counter = counter_start(sets, &r, skipped * step % BYTE_VALUES);
    Bits totals = {0};
    for (uint32_t trips = 0; trips <= MIN(count.most - skipped, BYTE_VALUES); trips++) {
        if (skipped + trips >= count.least)
            counter_is_new(&counter, &totals);
        counter_step(sets, &counter);
    }
    return answer->values = set_from_bits(sets, &totals);
}
