#include "timing/picture.h"

#include <string.h>

// A row counter that has passed its register takes over three frames to come back to it.
enum { FRAMES = 8, STEADY_FRAMES = 3, EARLIER_FRAMES = 2, LONGEST_FRAME = 1 << 21 };
enum { MOST_SUSPECTS = 24, SIGNALS = 4, FIRST_LINE_OF_MAIN = 3 };

// One way of settling a trial's doubts.
typedef struct Run {
    const Trial *trial;
    Crtc chip; // just after time 0
    unsigned clock;
    VideoWrites script; // every write, at the time when it lands
    uint32_t frames;
    Place skipped; // this instruction's writes are left out
} Run;

typedef struct Outcome {
    uint32_t vsyncs, last_vsync, last_gap;
    uint32_t steady_vsyncs;            // in the last STEADY_FRAMES
    uint32_t wrong_gap;                // the first that is not one frame; or 0
    FrameFault fault;                  // as far as the run itself can tell
    VideoWrite latest[VIDEO_SETTINGS]; // as things first go wrong
    bool has_drifted; // a write that was in time in one frame was too late in another
} Outcome;

bool picture_depends_on(unsigned setting) {
    return setting == CRTC_LAST_COLUMN || setting == CRTC_LAST_ROW || setting == CRTC_EXTRA_LINES ||
           setting == CRTC_VSYNC_ROW || setting == CRTC_LAST_LINE;
}

Place picture_unknown_write(const Setup *setup) {
    for (unsigned i = 0; i < CRTC_TIMING_REGISTERS; i++)
        if (picture_depends_on(i) && setup->values[i] == SETTING_UNKNOWN)
            return setup->writers[i];
    // A clock that is not known is taken to suit the line, unless that was changed as well.
    bool has_own_line = setup->values[CRTC_LAST_COLUMN] != SETTING_OF_MODE;
    return has_own_line && setup->values[VIDEO_CLOCK] == SETTING_UNKNOWN
               ? setup->writers[VIDEO_CLOCK]
               : 0;
}

static unsigned setting_of(const Trial *trial, const Setup *setup, int mode, unsigned setting) {
    return setup->values[setting] < SETTING_UNKNOWN ? setup->values[setting]
                                                    : trial->video->modes[mode].settings[setting];
}

// The modes to try are numbered from 0, with the likeliest first. Returns NO_MODE after the last.
static int mode_to_try(const Trial *trial, int number) {
    const Setup *setup = trial->start;
    if (number == (setup->is_mode_sure ? 1 : trial->video->mode_count))
        return NO_MODE;
    return (MAX(setup->mode, 0) + number) % trial->video->mode_count;
}

static uint32_t ticks_to_vsync(Crtc *chip) {
    for (uint32_t ticks = 1; ticks < LONGEST_FRAME; ticks++) {
        bool was_in_vsync = chip->in_vsync;
        if (crtc_tick(chip) & CRTC_VSYNC && !was_in_vsync)
            return ticks;
    }
    return 0;
}

// Brings the chip to time 0. Returns the cycles in its frame, or 0 if it has no vsync.
static uint32_t settle(Run *run, int mode) {
    const Trial *trial = run->trial;
    run->chip = (Crtc){.is_last_line = true};
    for (unsigned reg = 0; reg < CRTC_TIMING_REGISTERS; reg++)
        crtc_write(&run->chip, reg,
                   reg == CRTC_MODE ? 0 : setting_of(trial, trial->start, mode, reg));
    run->clock = setting_of(trial, trial->start, mode, VIDEO_CLOCK);
    uint32_t ticks = ticks_to_vsync(&run->chip);
    if (ticks && !run->chip.row)
        ticks = ticks_to_vsync(&run->chip);
    return ticks ? ticks_to_vsync(&run->chip) * run->clock : 0;
}

static VideoWrite untimed_write(const Setup *setup, unsigned setting, unsigned value) {
    Place by = setup->writers[setting] ? setup->writers[setting] : setup->mode_set_by;
    return (VideoWrite){.place = by, .value = (uint16_t)value, .setting = (uint8_t)setting};
}

static const uint8_t *suspects_for(FaultKind kind) {
    static const uint8_t of_length[] = {CRTC_LAST_ROW,    CRTC_LAST_LINE, CRTC_EXTRA_LINES,
                                        CRTC_LAST_COLUMN, VIDEO_CLOCK,    CRTC_VSYNC_ROW,
                                        VIDEO_SETTINGS},
                         of_vsync[] = {CRTC_VSYNC_ROW,   CRTC_LAST_ROW, CRTC_LAST_LINE,
                                       CRTC_LAST_COLUMN, VIDEO_CLOCK,   CRTC_EXTRA_LINES,
                                       VIDEO_SETTINGS};
    return kind == FAULT_LENGTH ? of_length : of_vsync;
}

FrameFault picture_judge_start(const Trial *trial) {
    const Setup *setup = trial->start;
    uint32_t cycles = 0;
    for (int number = 0; mode_to_try(trial, number) != NO_MODE; number++) {
        Run run = {.trial = trial};
        uint32_t found = settle(&run, mode_to_try(trial, number));
        if (found == trial->frame)
            return (FrameFault){0};
        cycles = number ? cycles : found;
    }
    FrameFault fault = {cycles ? FAULT_LENGTH : FAULT_NO_VSYNC, cycles,
                        .culprit.place = setup->mode_set_by, .passed = -1, .mode = setup->mode};
    const uint8_t *usual = trial->video->modes[mode_to_try(trial, 0)].settings;
    for (const uint8_t *i = suspects_for(fault.kind); *i < VIDEO_SETTINGS; i++) {
        if (setup->values[*i] < SETTING_UNKNOWN && setup->values[*i] != usual[*i]) {
            fault.culprit = untimed_write(setup, *i, setup->values[*i]);
            fault.mode = NO_MODE;
            break;
        }
    }
    return fault;
}

static void add_frame(Arena *arena, Run *run, const VideoWrites *writes, bool is_late) {
    uint32_t frame = run->trial->frame;
    // A part whose time in this frame has gone waits for the next.
    if (writes->count && run->script.count && run->frames < FRAMES &&
        run->frames * frame + writes->items[0].latest < LAST(run->script).earliest)
        run->frames++;
    EACH (const VideoWrite, write, *writes) {
        VideoWrite landed = *write;
        landed.earliest = run->frames * frame + (is_late ? write->latest : write->earliest);
        PUSH(arena, run->script, landed);
    }
    run->frames++;
}

static void write_script(Arena *arena, Run *run, int mode, bool is_late) {
    const Trial *trial = run->trial;
    const Setup *rest = trial->rest;
    int later_mode = rest && rest->is_mode_sure ? rest->mode : mode;
    for (unsigned i = 0; rest && i < VIDEO_SETTINGS; i++) {
        VideoWrite write = untimed_write(rest, i, setting_of(trial, rest, later_mode, i));
        write.earliest = FIRST_LINE_OF_MAIN * trial->line;
        if (write.value != (i == VIDEO_CLOCK ? run->clock : run->chip.registers[i]))
            PUSH(arena, run->script, write);
    }
    run->frames = trial->is_one_frame ? 0 : 1;
    for (int i = 0; trial->earlier && i < EARLIER_FRAMES; i++)
        add_frame(arena, run, trial->earlier, is_late);
    for (int i = 0; i < (trial->is_one_frame                        ? 1
                         : run->script.count + trial->writes->count ? FRAMES
                                                                    : 1);
         i++)
        add_frame(arena, run, trial->writes, is_late);
}

static bool is_on_course(const Run *run, const Outcome *outcome, uint32_t time) {
    return !outcome->wrong_gap && time <= outcome->last_vsync + run->trial->frame;
}

static bool is_repeat(const Run *run, const VideoWrite *write) {
    for (const VideoWrite *earlier = run->script.items; earlier < write; earlier++)
        if (earlier->place == write->place &&
            earlier->earliest + run->trial->frame == write->earliest)
            return true;
    return false;
}

static void make_write(const Run *run, Crtc *chip, Outcome *outcome, const VideoWrite *write) {
    int counter = crtc_counter(chip, write->setting);
    bool was_ahead = counter >= 0 && counter <= chip->registers[write->setting];
    crtc_write(chip, write->setting, write->value);
    if (write->setting == CRTC_MODE && write->value & CRTC_INTERLACED)
        outcome->fault = (FrameFault){FAULT_INTERLACE, .culprit = *write, .passed = -1};
    else if (write->setting == CRTC_MODE && outcome->fault.kind == FAULT_INTERLACE)
        outcome->fault = (FrameFault){.passed = -1};
    if (!is_on_course(run, outcome, write->earliest) || outcome->fault.kind ||
        outcome->has_drifted || outcome->fault.passed >= 0)
        return;
    bool is_late = write->is_timed && was_ahead && counter > chip->registers[write->setting];
    outcome->has_drifted = is_late && is_repeat(run, write);
    if (outcome->has_drifted)
        return;
    outcome->latest[write->setting] = *write;
    if (is_late) {
        outcome->fault.culprit = *write;
        outcome->fault.passed = counter;
    }
}

static void note_vsync(const Run *run, Outcome *outcome, uint32_t time) {
    uint32_t frame = run->trial->frame;
    outcome->vsyncs++;
    outcome->steady_vsyncs += time + STEADY_FRAMES * frame > run->frames * frame;
    outcome->last_gap = time - outcome->last_vsync;
    outcome->last_vsync = time;
    if (!outcome->wrong_gap && outcome->last_gap != frame)
        outcome->wrong_gap = outcome->last_gap;
    if (!outcome->wrong_gap)
        outcome->fault.restart_count = 0;
}

// `open` holds, for each signal, its latest pulse's index plus 1.
static void draw(Arena *arena, Pulses *pulses, uint32_t *open, unsigned signals, Pulse now) {
    for (unsigned i = 0; i < SIGNALS; i++) {
        now.signal = 1U << i;
        if (!(signals & now.signal))
            continue;
        if (open[i] && pulses->items[open[i] - 1].end == now.start) {
            pulses->items[open[i] - 1].end = now.end;
        } else {
            PUSH(arena, *pulses, now);
            open[i] = pulses->count;
        }
    }
}

// The frame that is drawn is the last, unless `pulses` is NULL.
static Outcome play(Arena *arena, const Run *run, Pulses *pulses) {
    uint32_t frame = run->trial->frame, end = run->frames * frame, next = 0, open[SIGNALS] = {0};
    Outcome outcome = {.fault.passed = -1};
    Crtc chip = run->chip;
    unsigned clock = run->clock;
    if (pulses && end == frame)
        draw(arena, pulses, open, CRTC_VSYNC, (Pulse){.end = clock});
    for (uint32_t time = clock; time <= end; time += clock - time % clock) {
        for (; next < run->script.count && run->script.items[next].earliest < time; next++) {
            const VideoWrite *write = &run->script.items[next];
            if (write->place == run->skipped)
                continue;
            clock = write->setting == VIDEO_CLOCK ? write->value : clock;
            make_write(run, &chip, &outcome, write);
        }
        bool was_in_vsync = chip.in_vsync;
        unsigned signals = crtc_tick(&chip);
        if (signals & CRTC_VSYNC && !was_in_vsync)
            note_vsync(run, &outcome, time);
        FrameFault *fault = &outcome.fault;
        if (signals & CRTC_RESTART && !outcome.wrong_gap && fault->restart_count++ < MOST_RESTARTS)
            fault->restarts[fault->restart_count - 1] = time - outcome.last_vsync;
        if (pulses && signals && time + frame >= end && time < end)
            draw(arena, pulses, open, signals, (Pulse){time % frame, time % frame + clock, 0});
    }
    return outcome;
}

static FrameFault fault_of(const Run *run, const Outcome *outcome) {
    uint32_t frame = run->trial->frame;
    FrameFault fault = outcome->fault;
    fault.mode = NO_MODE;
    if (fault.kind)
        return fault;
    if (!outcome->wrong_gap && outcome->vsyncs == run->frames)
        return (FrameFault){0};
    bool is_steady = outcome->last_gap == frame && outcome->steady_vsyncs == STEADY_FRAMES;
    fault.cycles = is_steady || outcome->last_gap == frame ? outcome->wrong_gap : outcome->last_gap;
    fault.vsyncs = outcome->steady_vsyncs / MIN(STEADY_FRAMES, run->frames);
    if (is_steady)
        fault.kind = FAULT_SHIFT;
    else if (fault.vsyncs > 1)
        fault.kind = FAULT_MANY_VSYNCS;
    else
        fault.kind = fault.cycles ? FAULT_LENGTH : FAULT_NO_VSYNC;
    return fault;
}

// The write that came too late for its counter; or else one that the frame is right without; or
// else the last to the register that is most likely to be at fault.
static VideoWrite find_culprit(Arena *arena, Run run, const Outcome *outcome, FrameFault fault) {
    if (fault.kind == FAULT_INTERLACE || fault.passed >= 0)
        return fault.culprit;
    Place tried[MOST_SUSPECTS];
    uint32_t count = 0;
    for (uint32_t i = run.script.count; i-- && count < MOST_SUSPECTS;) {
        const VideoWrite *write = &run.script.items[i];
        uint32_t earlier = 0;
        while (earlier < count && tried[earlier] != write->place)
            earlier++;
        if (earlier < count || !picture_depends_on(write->setting))
            continue;
        run.skipped = tried[count++] = write->place;
        Outcome without = play(arena, &run, NULL);
        if (!fault_of(&run, &without).kind)
            return *write;
    }
    for (const uint8_t *i = suspects_for(outcome->has_drifted ? FAULT_LENGTH : fault.kind);
         *i < VIDEO_SETTINGS; i++)
        if (outcome->latest[*i].place)
            return outcome->latest[*i];
    return run.script.count ? run.script.items[0] : (VideoWrite){0};
}

// When main code's writes land is not known, and so nor is whether they move vsync.
static bool is_excused(const Run *run, FrameFault fault) {
    bool is_by_main = false;
    EACH (const VideoWrite, write, run->script)
        is_by_main |= !write->is_timed && picture_depends_on(write->setting);
    return !fault.kind || (fault.kind == FAULT_SHIFT && is_by_main);
}

static bool has_doubtful_time(const VideoWrites *writes) {
    for (uint32_t i = 0; writes && i < writes->count; i++)
        if (writes->items[i].latest > writes->items[i].earliest)
            return true;
    return false;
}

FrameFault picture_judge(Arena *arena, const Trial *trial, Pulses *pulses) {
    int timings = 1 + (has_doubtful_time(trial->writes) || has_doubtful_time(trial->earlier));
    Run shown = {0};
    bool is_right = false;
    for (int i = 0; !is_right && mode_to_try(trial, i / timings) != NO_MODE; i++) {
        Run run = {.trial = trial};
        if (settle(&run, mode_to_try(trial, i / timings)) != trial->frame)
            continue;
        write_script(arena, &run, mode_to_try(trial, i / timings), i % timings);
        Outcome outcome = play(arena, &run, NULL);
        is_right = is_excused(&run, fault_of(&run, &outcome));
        shown = is_right || !shown.trial ? run : shown;
    }
    if (!shown.trial || (is_right && !pulses))
        return (FrameFault){0};
    Outcome outcome = play(arena, &shown, pulses);
    if (is_right)
        return (FrameFault){0};
    FrameFault fault = fault_of(&shown, &outcome);
    fault.culprit = find_culprit(arena, shown, &outcome, fault);
    return fault;
}
