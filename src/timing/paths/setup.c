#include "timing/paths/setup.h"

#include <string.h>

static void select_mode(Setup *setup, int mode, Place by) {
    setup->mode = mode;
    setup->mode_set_by = by;
    setup->is_mode_sure = mode != NO_MODE;
    for (unsigned i = 0; i < VIDEO_SETTINGS; i++) {
        setup->values[i] = SETTING_OF_MODE;
        setup->writers[i] = 0;
    }
}

const Setup *setup_unknown(Arena *arena) {
    Setup *setup = NEW(arena, Setup);
    setup->selected = ANY_SELECTION;
    select_mode(setup, NO_MODE, 0);
    return setup;
}

bool setups_are_equal(const Setup *a, const Setup *b) {
    return a->running == b->running && !memcmp(a->values, b->values, sizeof a->values) &&
           a->selected == b->selected && a->mode == b->mode && a->is_mode_sure == b->is_mode_sure &&
           a->awaits_mode == b->awaits_mode && a->parameters_left == b->parameters_left;
}

const Setup *setup_replace(Arena *arena, const Setup *setup, const Setup *changed) {
    if (setups_are_equal(setup, changed))
        return setup;
    Setup *copy = NEW(arena, Setup);
    *copy = *changed;
    return copy;
}

static void print(const Video *video, Setup *setup, const Node *call) {
    unsigned byte = call->argument;
    bool is_known = byte <= UINT8_MAX;
    if (setup->parameters_left) {
        if (setup->awaits_mode)
            select_mode(setup, is_known ? (int)(byte % video->mode_count) : NO_MODE, call->place);
        setup->parameters_left--;
        setup->awaits_mode = false;
    } else if (is_known) {
        setup->parameters_left = (uint8_t)video->parameters_of(byte);
        setup->awaits_mode = byte == video->mode_code;
    } else {
        setup->is_mode_sure = false;
    }
}

static void write_data(Setup *setup, Place by, Set value) {
    // A write with nothing known of the selection may be to any register, and spoils them all.
    for (unsigned reg = 0; reg < CRTC_TIMING_REGISTERS; reg++) {
        if (!(setup->selected >> reg & 1))
            continue;
        bool is_known = setup->selected == 1U << reg && set_is_single(value);
        setup->values[reg] = is_known ? (uint16_t)value : SETTING_UNKNOWN;
        setup->writers[reg] = by;
    }
}

static void write_port(const Sets *sets, const Video *video, Setup *setup, Place by,
                       const DeviceWrite *write) {
    for (unsigned address = write->first; address <= write->last; address++) {
        Set value = write->last > write->first ? ANY_BYTE : write->value;
        VideoPort port = video->port_at(address);
        if (port == PORT_SELECT) {
            setup->selected = 0;
            EACH_BYTE (reg, sets, value)
                setup->selected |= 1U << (reg & CRTC_ADDRESS_MASK);
        } else if (port == PORT_DATA) {
            write_data(setup, by, value);
        } else if (port == PORT_CLOCK) {
            setup->values[VIDEO_CLOCK] =
                set_is_single(value) ? (uint16_t)video->clock_after(value) : SETTING_UNKNOWN;
            setup->writers[VIDEO_CLOCK] = by;
        }
    }
}

const Setup *setup_after(Program *program, const Video *video, const Setup *setup,
                         const Graph *graph, const Node *node) {
    const DeviceWrite *write = node_write(graph, node);
    if (!video || (!write && !(node_calls_outside(node) && video->prints_at)))
        return setup;
    Setup changed = *setup;
    if (write) {
        write_port(&program->domain.sets, video, &changed, node->place, write);
    } else {
        if (video->prints_at(node->callee))
            print(video, &changed, node);
        else if (video->may_set_mode_at(node->callee))
            changed.is_mode_sure = false;
        changed.selected = ANY_SELECTION;
    }
    return setup_replace(program->arena, setup, &changed);
}

const Setup *setup_after_leaving(Arena *arena, const Setup *setup) {
    Setup changed = *setup;
    if (setup->awaits_mode)
        select_mode(&changed, NO_MODE, 0);
    changed.is_mode_sure = changed.awaits_mode = false;
    changed.parameters_left = 0;
    return setup_replace(arena, setup, &changed);
}

const Setup *setup_join(Arena *arena, const Setup *setup, const Setup *other) {
    if (!setup || !other || setup == other)
        return setup ? setup : other;
    Setup joined = *setup;
    joined.running |= other->running;
    joined.selected |= other->selected;
    joined.is_mode_sure &= other->is_mode_sure && other->mode == setup->mode;
    if (other->parameters_left != setup->parameters_left ||
        other->awaits_mode != setup->awaits_mode) {
        joined.is_mode_sure &= !other->awaits_mode && !setup->awaits_mode;
        joined.parameters_left = 0;
        joined.awaits_mode = false;
    }
    for (unsigned i = 0; i < VIDEO_SETTINGS; i++) {
        if (other->values[i] == setup->values[i])
            continue;
        joined.values[i] = SETTING_UNKNOWN;
        joined.writers[i] = MAX(setup->writers[i], other->writers[i]);
    }
    return setup_replace(arena, setup, &joined);
}
