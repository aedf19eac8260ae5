#include "assemble/testing/stand_ins.h"

void stand_ins_reset(StandIns *all) {
    EACH (const uint16_t, address, all->used) {
        StandIn *old = all->at[*address];
        *old = (StandIn){.replies = old->replies, .sent = old->sent};
        old->replies.count = old->sent.count = 0;
    }
}

StandIn *stand_in_at(StandIns *all, unsigned address) {
    if (!all->at[address]) {
        all->at[address] = NEW(all->arena, StandIn);
        PUSH(all->arena, all->used, (uint16_t)address);
    }
    return all->at[address];
}

int stand_in_reply(StandIn *stand_in) {
    if (!stand_in->replies.count)
        return NOT_GIVEN;
    stand_in->next_reply += stand_in->next_reply < stand_in->replies.count;
    return stand_in->replies.items[stand_in->next_reply - 1];
}

void stand_in_receive(StandIns *all, StandIn *stand_in, uint8_t value) {
    if (stand_in->call != all->call)
        stand_in->sent.count = 0;
    stand_in->call = all->call;
    stand_in->last_sent = value;
    PUSH(all->arena, stand_in->sent, value);
}

Bytes stand_ins_sent(const StandIns *all, unsigned address) {
    const StandIn *stand_in = all->at[address];
    return stand_in && stand_in->call == all->call ? stand_in->sent : (Bytes){0};
}
