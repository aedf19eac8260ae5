// What is known of one byte or flag: the set of values that it may have, and how it is related to
// other bytes.
//
// A *symbol* names one unknown number. After `LDA &70 : TAX : INX`, &70 and A are some symbol, and
// X is that symbol plus 1. A branch that learns something of one of them learns it of all three.
//
// An *origin* names a byte as it was at the start of the routine, or of this trip round a loop. A
// byte that is its own origin plus a *drift* of -1 at the end of a trip is the loop's counter; one
// with a drift of 0 at the end of a routine has been kept.
#pragma once

#include "cpu/isa.h"
#include "timing/values/byte_set.h"
#include "timing/values/lists.h"

enum {
    NO_ORIGIN,
    ORIGIN_STACK, // the stack pointer as the routine began
    ORIGIN_FLAGS, // pushed flags; the drift holds the state of interrupts
    FIRST_ORIGIN, // and one after it for each register and tracked byte
};

typedef enum Hint {
    HINT_SHIFTED = 1,    // it was worked out from its labels, so it may point between them
    HINT_SECONDHAND = 2, // its labels are just those that were ever stored where it was read from
    HINT_DEVICE = 4,     // the program has chosen a page of devices for it somewhere
    HINT_LABEL = 8,      // it is part of some label's address, in code or data
} Hint;

typedef struct Byte {
    Set set;
    uint32_t symbol; // or 0
    union {
        struct {
            Set drift;
            uint32_t source; // where to take its values one by one, if a jump needs that; or 0
        };
        struct { // of a flag: the values that its symbol may have
            Set when_set, when_clear;
        };
    };
    List labels; // the places in code whose address it may be part of
    List hopes;  // what must be true for it to be right; empty in a proof
    uint16_t origin;
    uint8_t shift, hints;
} Byte;

// All that bytes and states are made from.
typedef struct Domain {
    Arena *arena;
    Sets sets;
    Lists lists;
    Set device_pages;
    unsigned register_count;
    uint32_t flags; // a bit for each register that is a flag
    struct State *spare_states;
    Catalogue counters; // that have been asked about
    VECTOR(struct Finding) counter_answers;
    Byte plain_bytes[ANY_BYTE + 1]; // by set: with no relations
} Domain;

// A byte with more values than this is no sign that any one of them is meant.
enum { MOST_CHOICES = 32 };

static inline Byte byte_of(Set set) {
    return (Byte){.set = set};
}

// The byte without its relations to others, as another routine is to see it.
static inline Byte byte_alone(const Byte *byte) {
    bool is_flags = byte->origin == ORIGIN_FLAGS;
    return (Byte){.set = byte->set,
                  .drift = is_flags ? byte->drift : 0,
                  .labels = byte->labels,
                  .hopes = byte->hopes,
                  .origin = is_flags ? ORIGIN_FLAGS : NO_ORIGIN,
                  .hints = byte->hints};
}

static inline bool domain_is_flag(const Domain *domain, unsigned reg) {
    return domain->flags >> reg & 1;
}

// Whether the program has picked a page of devices for this byte, among a few others at most.
static inline bool byte_chooses_device(const Domain *domain, const Byte *byte) {
    return (byte->hints & HINT_DEVICE || set_count(&domain->sets, byte->set) <= MOST_CHOICES) &&
           set_meets(&domain->sets, byte->set, domain->device_pages);
}

// Gives `byte` the labels, hints and hopes of `other` as well.
static inline void byte_inherit(Domain *domain, Byte *byte, const Byte *other) {
    byte->labels = list_union(&domain->lists, byte->labels, other->labels);
    byte->hopes = list_union(&domain->lists, byte->hopes, other->hopes);
    byte->hints |= other->hints;
}

// Makes `into` cover `other` as well.
void byte_join(Domain *domain, Byte *into, const Byte *other);
void flag_join(Domain *domain, Byte *into, const Byte *other);
// `byte` has an origin, which was itself `start` plus `gone`. Puts it in the terms of `start`.
// Returns false if no value fits both.
bool byte_rebase(Domain *domain, Byte *byte, const Byte *start, Set gone);
// Whether `wide` allows every value and label that `narrow` does.
bool byte_covers(Domain *domain, const Byte *wide, const Byte *narrow);
