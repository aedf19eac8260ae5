#include "timing/queue.h"

// Earlier code runs first, so that paths wait for each other where they join.
static int compare_order(const State *a, const State *b) {
    for (int i = 0;; i++) {
        uint32_t x = i < a->calls ? a->call_stack[i].address * 4U + 1 : a->order;
        uint32_t y = i < b->calls ? b->call_stack[i].address * 4U + 1 : b->order;
        if (x != y)
            return x < y ? -1 : 1;
        if (i >= a->calls || i >= b->calls)
            return (a->place > b->place) - (a->place < b->place);
    }
}

static void push_on_heap(Analysis *flow, State *state) {
    PUSH(flow->arena, flow->pending, state);
    State **heap = flow->pending.items;
    uint32_t at = flow->pending.count - 1;
    for (; at && compare_order(state, heap[(at - 1) / 2]) < 0; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = state;
}

// In straight code a state goes on at once, so the first of all is kept off the heap.
static State *first_waiting(const Analysis *flow) {
    return flow->front ? flow->front : flow->pending.count ? flow->pending.items[0] : NULL;
}

void queue_add(Analysis *flow, State *state) {
    State *first = first_waiting(flow);
    if (first && compare_order(state, first) >= 0) {
        push_on_heap(flow, state);
        return;
    }
    if (flow->front)
        push_on_heap(flow, flow->front);
    flow->front = state;
}

static State *dequeue(Analysis *flow) {
    State *front = flow->front;
    flow->front = NULL;
    if (front)
        return front;
    State **heap = flow->pending.items, *first = heap[0], *last = heap[--flow->pending.count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < flow->pending.count; at = child, child = at * 2 + 1) {
        child += child + 1 < flow->pending.count && compare_order(heap[child + 1], heap[child]) < 0;
        if (compare_order(last, heap[child]) <= 0)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

bool queue_take_group(Analysis *flow) {
    flow->group.count = 0;
    while (first_waiting(flow) &&
           (!flow->group.count || !compare_order(first_waiting(flow), flow->group.items[0])))
        PUSH(flow->arena, flow->group, dequeue(flow));
    return flow->group.count;
}
