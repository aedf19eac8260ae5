#include "timing/frame.h"

#include <stdlib.h>

#include "timing/paths/foreground.h"
#include "timing/paths/stint.h"
#include "timing/paths/timeline.h"
#include "timing/results.h"
#include "timing/video_writes.h"

enum { PART_BITS = 64, MOST_EARLIER_PARTS = 8 };

typedef struct Checker {
    Analysis *analysis;
    Arena *arena;
    Production *production;
    const Video *video;
    const Habits *habits;
    Foreground main;
    VideoWrites *writes; // by part
    bool is_drawn;
} Checker;

static Lapse free_cycles(const Production *production, const DemoPart *part) {
    uint64_t least = 0, most = 0;
    Lapse free = {.exists = true};
    EACH (const Handler, handler, part->handlers) {
        uint64_t shortest = UNBOUNDED, longest = 0;
        for (Extreme extreme = HIGHEST; extreme < EXTREMES; extreme++) {
            Lapse end = handler->ends[extreme];
            if (!end.exists)
                end = (Lapse){handler->starts[extreme], 0, UNBOUNDED,
                              blame_of(OBSTACLE_ENDLESS, handler->place), true};
            if (end.most == UNBOUNDED && !free.blame)
                free.blame = end.blame ? end.blame : blame_of(OBSTACLE_LIMIT, handler->place);
            shortest = MIN(shortest, end.least - handler->starts[extreme]);
            longest = MAX(longest, end.most - handler->starts[extreme]);
        }
        least += handler->lead + shortest;
        most += handler->lead + longest;
    }
    free.least = free.likely = (uint32_t)(production->frame - MIN(most, production->frame));
    free.most = (uint32_t)(production->frame - MIN(least, production->frame));
    return free;
}

static const Video *video_of(const Analysis *analysis) {
    const Program *program = &analysis->solver.program;
    EACH (const Assumption, given, program->layout->assumptions)
        if (given->subject == ABOUT_BEAM && given->place)
            return program_machine(program, given->place)->family->video;
    return NULL;
}

void frame_measure(Analysis *analysis, Production *production) {
    production->line = analysis->beams.line;
    production->frame = analysis->beams.frame;
    if (!production->frame || !production->parts.count)
        return;
    const Habits *habits = lapse_find_habits(&analysis->proved, NULL, production);
    EACH (DemoPart, part, production->parts) {
        EACH (Handler, handler, part->handlers)
            stint_measure(&analysis->proved, habits, production, handler);
        part->free = free_cycles(production, part);
    }
}

Excuse frame_excuse(const DemoPart *part) {
    return (Excuse){.obstacle = blame_obstacle(part->free.blame),
                    .culprit = blame_place(part->free.blame)};
}

static Trial trial_from(const Checker *c, const Setup *start) {
    return (Trial){c->video, c->production->line, c->production->frame,
                   .start = start ? start : setup_unknown(c->arena)};
}

// How main code has set up the video as it starts this part; or else as it starts any.
static const Setup *setup_at_start(const Checker *c, uint32_t part, bool *is_own) {
    const Setup *own = NULL, *any = NULL;
    for (uint32_t i = 0; i < c->production->cues.count; i++) {
        const Cue *cue = &c->production->cues.items[i];
        if (cue->kind != CUE_START)
            continue;
        any = setup_join(c->arena, any, c->main.at_cues[i]);
        own = cue->part == part ? setup_join(c->arena, own, c->main.at_cues[i]) : own;
    }
    *is_own = own;
    return own ? own : any;
}

static bool changes_video(const Setup *start, const Setup *rest) {
    for (unsigned i = 0; i < VIDEO_SETTINGS; i++)
        if (rest->values[i] != start->values[i] && (i != CRTC_MODE || rest->values[i]))
            return true;
    return rest->is_mode_sure && rest->mode_set_by != start->mode_set_by;
}

static void judge(const Checker *c, DemoPart *part, const Trial *trial) {
    part->pulses.count = 0;
    part->fault = picture_judge(c->arena, trial, c->is_drawn ? &part->pulses : NULL);
}

// A part that is only switched to takes over the 6845 as some other part left it. Returns false if
// that is not known.
static bool judge_after_others(const Checker *c, uint32_t index, Trial trial) {
    DemoPart *part = &c->production->parts.items[index];
    uint32_t count = c->production->parts.count;
    bool has_other = false;
    for (uint32_t i = 0; i < MIN(count, MOST_EARLIER_PARTS); i++) {
        const DemoPart *other = &c->production->parts.items[i];
        if (i == index)
            continue;
        if (other->unfollowed || other->fault.kind || count > MOST_EARLIER_PARTS)
            return false;
        has_other = true;
        trial.earlier = &c->writes[i];
        judge(c, part, &trial);
        if (!part->fault.kind)
            break;
    }
    return has_other;
}

static void judge_part(const Checker *c, uint32_t index) {
    DemoPart *part = &c->production->parts.items[index];
    bool is_started = false, has_rest = false;
    Trial trial = trial_from(c, setup_at_start(c, index, &is_started));
    trial.writes = &c->writes[index];
    part->unfollowed = part->unfollowed ? part->unfollowed : picture_unknown_write(trial.start);
    EACH (const Setup *, rest, c->main.at_rest) {
        bool is_own = index < PART_BITS && (*rest)->running >> index & 1;
        if (part->unfollowed || part->fault.kind || (is_started && !is_own) ||
            !changes_video(trial.start, *rest))
            continue;
        part->unfollowed = picture_unknown_write(*rest);
        if (part->unfollowed || !is_own)
            continue;
        has_rest = true;
        trial.rest = *rest;
        judge(c, part, &trial);
    }
    if (!part->unfollowed && !has_rest && (is_started || !judge_after_others(c, index, trial)))
        judge(c, part, &trial);
}

// Main code that finds the beam for itself, with no handlers, is a part if it can be followed.
static void add_own_part(Checker *c) {
    DemoPart part = {0};
    Trial trial = trial_from(c, c->main.at_anchor);
    VideoWrites writes = {0};
    bool is_whole = false;
    part.unfollowed = video_writes_of_main(c->analysis, c->habits, c->video, &writes, &is_whole);
    part.unfollowed = part.unfollowed ? part.unfollowed : picture_unknown_write(trial.start);
    trial.writes = &writes;
    trial.is_one_frame = true;
    if (!part.unfollowed && (c->is_drawn || writes.count))
        judge(c, &part, &trial);
    if (!is_whole)
        part.fault = (FrameFault){0};
    PUSH(c->arena, c->production->parts, part);
}

static void judge_starts(const Checker *c) {
    for (uint32_t i = 0; i < c->production->cues.count; i++) {
        Cue *cue = &c->production->cues.items[i];
        const Setup *setup = c->main.at_cues[i];
        if (cue->kind != CUE_START || !setup || picture_unknown_write(setup))
            continue;
        Trial trial = trial_from(c, setup);
        cue->fault = picture_judge_start(&trial);
    }
}

// In place of a frame that could not be followed, the one that the screen mode has.
static void draw_usual_frame(const Checker *c, DemoPart *part) {
    bool is_started = false;
    const Setup *start = setup_at_start(c, 0, &is_started);
    Setup usual = *setup_unknown(c->arena);
    usual.mode = start ? start->mode : c->main.at_anchor ? c->main.at_anchor->mode : NO_MODE;
    Trial trial = trial_from(c, &usual);
    trial.writes = &(VideoWrites){0};
    part->pulses.count = 0;
    picture_judge(c->arena, &trial, &part->pulses);
}

void frame_check(Analysis *analysis, Production *production, bool is_drawn) {
    Checker c = {analysis, analysis->solver.program.arena, production, video_of(analysis),
                 .is_drawn = is_drawn};
    if (!production->frame)
        return;
    c.habits = lapse_find_habits(&analysis->proved, c.video, production);
    c.main = foreground_follow(&analysis->proved, c.habits, c.video, production);
    if (!c.video)
        return;
    uint32_t count = production->parts.count;
    c.writes = NEW_ARRAY(c.arena, VideoWrites, count);
    for (uint32_t i = 0; i < count; i++) {
        DemoPart *part = &production->parts.items[i];
        part->unfollowed = c.main.is_cut_short ? part->handlers.items[0].place
                                               : video_writes_of_part(analysis, c.habits, c.video,
                                                                      part, &c.writes[i]);
    }
    if (!c.main.is_cut_short)
        judge_starts(&c);
    for (uint32_t i = 0; i < count; i++)
        judge_part(&c, i);
    if (!count)
        add_own_part(&c);
    EACH (DemoPart, part, production->parts)
        if (is_drawn && (part->unfollowed || !part->pulses.count))
            draw_usual_frame(&c, part);
}

static int by_place(const void *left, const void *right) {
    const Moment *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->first_start > b->first_start) - (a->first_start < b->first_start);
}

Timeline frame_timeline(Analysis *analysis, const Production *production) {
    Program *program = &analysis->solver.program;
    Timeline whole = analysis_timeline(analysis), all = whole;
    bool *is_in_handler = NEW_ARRAY(program->arena, bool, program->place_count);
    all.moments.items = NULL;
    all.moments.count = all.moments.capacity = 0;
    for (uint32_t i = 0; i < production->parts.count; i++) {
        EACH (const Handler, handler, production->parts.items[i].handlers) {
            uint32_t sheet = stint_sheet(&analysis->proved, handler);
            Timeline own = sheet == NO_SHEET ? (Timeline){0}
                                             : timeline_of_sheet(&analysis->beams, sheet, true);
            all.is_cut_short |= own.is_cut_short;
            EACH (Moment, moment, own.moments) {
                is_in_handler[moment->place] = true;
                moment->part = i + 1;
                PUSH(program->arena, all.moments, *moment);
            }
        }
    }
    EACH (const Moment, moment, whole.moments)
        if (!is_in_handler[moment->place])
            PUSH(program->arena, all.moments, *moment);
    if (all.moments.count)
        qsort(all.moments.items, all.moments.count, sizeof(Moment), by_place);
    return all;
}

Span frame_column(const Analysis *analysis, Reference instruction) {
    const Beams *beams = &analysis->beams;
    Ray ray = beams_at(beams, layout_resolve(analysis->solver.program.layout, instruction));
    if (ray.kind == BEAM_UNKNOWN || ray.spread >= beams->line)
        return (Span){0};
    return (Span){ray.first % beams->line, ray.first % beams->line + ray.spread, true};
}

static void list_stores(Program *program, const Look *look, KnownStores *stores) {
    EACH (const Store, store, look->record.stores) {
        if (store->has_vague_pointer || store->by < FIRST_CELL)
            continue;
        bool is_by_label = store->aim != AIM_EXACT && store->reference && !store->is_patched;
        Place to = is_by_label ? program_label(program, store->reference)
                               : program_find(program, store->host, store->extent.first,
                                              store->reference, store->pointer_hints & HINT_LABEL);
        if (to >= FIRST_CELL)
            PUSH(program->arena, *stores, (KnownStore){store->by, to});
    }
}

KnownStores frame_list_stores(Analysis *analysis) {
    KnownStores stores = {0};
    EACH (Look *, look, analysis->cover.looks)
        list_stores(&analysis->solver.program, *look, &stores);
    EACH (Look *, inset, analysis->cover.insets)
        list_stores(&analysis->solver.program, *inset, &stores);
    return stores;
}
