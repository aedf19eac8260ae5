#include "timing/video_writes.h"

#include <math.h>
#include <stdlib.h>

#include "timing/paths/foreground.h"
#include "timing/paths/stint.h"
#include "timing/paths/timeline.h"

static const double ROUNDING = 1e-9;

typedef struct Reader {
    Arena *arena;
    const Video *video;
    VideoWrites *writes;
    Selection selected; // by the moments so far
    Place unfollowed, unknown_clock;
    bool sets_line;
} Reader;

static bool matters(Selection selected) {
    for (unsigned reg = 0; reg < CRTC_TIMING_REGISTERS; reg++)
        if (selected >> reg & 1 && picture_depends_on(reg))
            return true;
    return false;
}

static int by_time(const void *left, const void *right) {
    const Moment *a = left, *b = right;
    return (a->first_end > b->first_end) - (a->first_end < b->first_end);
}

static void add_write(Reader *r, const Moment *moment, unsigned setting, unsigned value) {
    PUSH(r->arena, *r->writes,
         (VideoWrite){moment->place, moment->first_end, moment->last_end, (uint16_t)value,
                      (uint8_t)setting, true});
    r->sets_line |= setting == CRTC_LAST_COLUMN;
}

static void read_data(Reader *r, const Moment *moment, bool is_known, DataWrites listed) {
    Selection selected = r->selected;
    EACH (const DataWrite, write, listed)
        if (write->place == moment->place)
            selected = selected & write->selected ? selected & write->selected : write->selected;
    for (unsigned reg = 0; is_known && reg < CRTC_TIMING_REGISTERS; reg++) {
        if (selected == 1U << reg) {
            add_write(r, moment, reg, moment->value);
            return;
        }
    }
    if (matters(selected) && !r->unfollowed)
        r->unfollowed = moment->place;
}

static void read_moment(Reader *r, const Moment *moment, DataWrites listed) {
    bool is_sure = fabs(moment->share - 1) < ROUNDING && !moment->is_uncounted;
    bool has_value =
        moment->value != UNKNOWN_VALUE && moment->last_written == moment->first_written;
    for (unsigned address = moment->first_written; address && address <= moment->last_written;
         address++) {
        VideoPort port = r->video->port_at(address);
        if (port == PORT_SELECT)
            r->selected = (is_sure ? 0 : r->selected) |
                          (has_value ? 1U << (moment->value & CRTC_ADDRESS_MASK) : ANY_SELECTION);
        else if (port == PORT_DATA)
            read_data(r, moment, is_sure && has_value, listed);
        else if (port == PORT_CLOCK && is_sure && has_value)
            add_write(r, moment, VIDEO_CLOCK, r->video->clock_after(moment->value));
        else if (port == PORT_CLOCK)
            r->unknown_clock = moment->place;
    }
}

// Keeps only the writes, and puts their times in the frame that begins at `start`.
static void read_timeline(Reader *r, Timeline *timeline, uint32_t start, uint32_t frame,
                          DataWrites listed) {
    uint32_t kept = 0;
    EACH (Moment, moment, timeline->moments) {
        uint32_t shift = moment->first_end < start ? frame : 0;
        moment->first_end += shift;
        moment->last_end += shift;
        if (moment->first_written)
            timeline->moments.items[kept++] = *moment;
    }
    timeline->moments.count = kept;
    if (kept)
        qsort(timeline->moments.items, kept, sizeof(Moment), by_time);
    EACH (const Moment, moment, timeline->moments)
        read_moment(r, moment, listed);
}

static Place untimed_write(const Timeline *timeline, DataWrites listed, Place otherwise) {
    EACH (const DataWrite, write, listed) {
        bool is_timed = false;
        EACH (const Moment, moment, timeline->moments)
            is_timed |= moment->place == write->place;
        if (matters(write->selected) && (!is_timed || timeline->is_cut_short))
            return write->place == NO_PLACE ? otherwise : write->place;
    }
    return 0;
}

// A clock that is not known is taken to suit the line, unless that is changed as well.
static Place verdict_of(const Reader *r) {
    return r->unfollowed ? r->unfollowed : r->sets_line ? r->unknown_clock : 0;
}

Place video_writes_of_part(Analysis *analysis, const Habits *habits, const Video *video,
                           const DemoPart *part, VideoWrites *writes) {
    Reader r = {analysis->solver.program.arena, video, writes, .selected = ANY_SELECTION};
    EACH (const Handler, handler, part->handlers) {
        uint32_t sheet = stint_sheet(&analysis->proved, handler);
        if (sheet == NO_SHEET)
            return handler->place;
        if (!(habits->of[sheet] & HABIT_SETS_VIDEO))
            continue;
        DataWrites listed = foreground_list_writes(&analysis->proved, habits, video, sheet);
        Timeline timeline = timeline_of_sheet(&analysis->beams, sheet, false);
        read_timeline(&r, &timeline, part->handlers.items[0].starts[HIGHEST], analysis->beams.frame,
                      listed);
        if (!r.unfollowed)
            r.unfollowed = untimed_write(&timeline, listed, handler->place);
        arena_release(r.arena, timeline.moments.items);
    }
    return verdict_of(&r);
}

Place video_writes_of_main(Analysis *analysis, const Habits *habits, const Video *video,
                           VideoWrites *writes, bool *is_whole) {
    Program *program = &analysis->solver.program;
    Reader r = {program->arena, video, writes, .selected = ANY_SELECTION};
    uint32_t anchors = 0, reached = 0;
    bool sets_video = false;
    EACH (const Assumption, given, program->layout->assumptions)
        anchors += given->subject == ABOUT_BEAM;
    for (uint32_t i = 0; i < analysis->proved.sheets.count; i++)
        sets_video |= habits->of[i] & HABIT_SETS_VIDEO;
    if (!sets_video)
        return 0;
    Timeline timeline = analysis_timeline(analysis);
    EACH (const Moment, moment, timeline.moments)
        reached = MAX(reached, moment->first_end);
    *is_whole = anchors == 1 && reached >= analysis->beams.frame;
    read_timeline(&r, &timeline, 0, analysis->beams.frame, (DataWrites){0});
    arena_release(r.arena, timeline.moments.items);
    return verdict_of(&r);
}
