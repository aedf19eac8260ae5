// One instruction on one state gives a list of outcomes: each a state, its cost, and where it goes.
#pragma once

#include "timing/program/decode.h"
#include "timing/solve/graph.h"
#include "timing/values/state.h"

typedef enum Going {
    GOING_TO,       // a destination
    GOING_COMPUTED, // to the TARGET registers, plus the state's `target_bias`
    GOING_OUTSIDE,  // there is no code of the source here
    GOING_AWAY,     // to a destination, perhaps; it is followed from there by itself
    GOING_LOST,     // anywhere
    GOING_NOWHERE,
} Going;

typedef struct Outcome {
    State *state;
    Time time;
    Destination to;
    Place after; // the place after the instruction
    uint8_t going, control, causes;
    uint8_t obstacle; // if it is lost
    bool is_taken;
    bool is_guess; // it is one of the places where a lost jump may land
} Outcome;

typedef struct Outcomes {
    VECTOR(Outcome) list;
    uint16_t least, most; // the instruction's cost as it is listed: both ways, for a branch
    uint8_t causes;
    Place after;           // the place after it, if it simply runs on
    DeviceWrite write;     // `last` is 0 if there is none
    uint32_t split_source; // whose values, taken one by one, would make the outcome exact; or 0
    bool splits_for_patch;
} Outcomes;
