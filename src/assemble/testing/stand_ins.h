// What a test puts in place of a device, or of a routine that is not in the source.
#pragma once

#include "base/vector.h"
#include "run/processor.h"

enum { NOT_GIVEN = -1 };

typedef VECTOR(uint8_t) Bytes;

typedef struct StandIn {
    Bytes replies; // for each read or call in turn; the last goes on for ever
    uint32_t next_reply;
    Bytes sent;    // by each write, or in the first argument of each call
    uint64_t call; // the test's call that `sent` belongs to
    uint8_t last_sent;
    // For a routine. Each may be NOT_GIVEN.
    int32_t cycles;
    int32_t results[MOST_ARGUMENTS];
} StandIn;

typedef struct StandIns {
    Arena *arena;
    uint64_t call; // counts the calls that the tests have made
    VECTOR(uint16_t) used;
    StandIn *at[ADDRESS_COUNT];
} StandIns;

void stand_ins_reset(StandIns *all);
// Makes one if there is none.
StandIn *stand_in_at(StandIns *all, unsigned address);

// NOT_GIVEN if it has no replies.
int stand_in_reply(StandIn *stand_in);
void stand_in_receive(StandIns *all, StandIn *stand_in, uint8_t value);
// What was sent to the address during the latest call.
Bytes stand_ins_sent(const StandIns *all, unsigned address);
