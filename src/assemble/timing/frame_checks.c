#include "assemble/timing/frame_checks.h"

#include "assemble/core/record.h"
#include "assemble/directives/shares.h"
#include "assemble/timing/advice.h"
#include "assemble/timing/production.h"
#include "timing/frame.h"

static const char *position_text(const Assembler *a, uint32_t first, uint32_t last) {
    return positions_text(a->arena, a->result->production.line, first, last);
}

static const char *name_of(Assembler *a, const Handler *handler) {
    return production_name(a, layout_address(&a->round.layout, handler->place));
}

static Site user_site(const Assembler *a, Place place) {
    Site site = record_site(a, place);
    return site.frame ? site_outside_library(site) : site;
}

// As for WARNING_OFF, the place is the user's own line, and not the library's.
#define WARN(a, warning, place, ...)                                                               \
    diag_warning(&(a)->result->diagnostics, warning, user_site(a, place), __VA_ARGS__)

static void check_positions(Assembler *a) {
    SharedNumbers origins = shares_list(a, "raster origin ");
    EACH (const SharedNumber, origin, origins)
        if (shares_number(a, "raster position ", origin->address, origin->clears) < 0)
            diag_note(diag_warning(&a->result->diagnostics, WARN_HANDLER_POSITION,
                                   site_outside_library(origin->site),
                                   "the handler %s has no position, so it will not be on time",
                                   production_name(a, origin->address)),
                      "name it in a RASTER_START, RASTER_CHAIN or RASTER_SWITCH");
}

// Two handlers that both move are taken to keep out of each other's way, if they can.
static void check_overlap(Assembler *a, const Handler *handler, const Handler *next, bool is_last) {
    const Production *production = &a->result->production;
    bool both_move = handler != next && handler->starts[LOWEST] > handler->starts[HIGHEST] &&
                     next->starts[LOWEST] > next->starts[HIGHEST];
    Extreme own = both_move ? HIGHEST : LOWEST, other = both_move ? LOWEST : HIGHEST;
    Lapse end = handler->lets_in[own];
    uint32_t due = handler_next_due(handler, own, next, other, production->frame),
             limit = due + next->window;
    if (!end.exists || end.likely <= limit)
        return;
    bool moves = handler->starts[own] > handler->starts[HIGHEST] ||
                 (next != handler && next->starts[other] < next->starts[LOWEST]);
    const char *verb = end.least > limit && !moves ? "runs" : "may run",
               *until = position_text(a, end.likely, end.likely);
    Diagnostic *warning =
        is_last ? WARN(a, WARN_HANDLER_OVERLAP, handler->place,
                       "the handler %s %s until %s, and outlasts the frame by %u cycles",
                       name_of(a, handler), verb, until, end.likely - limit)
                : WARN(a, WARN_HANDLER_OVERLAP, handler->place,
                       "the handler %s %s until %s, which is %u cycles too late for %s",
                       name_of(a, handler), verb, until, end.likely - limit, name_of(a, next));
    diag_note_at(warning, user_site(a, next->place),
                 "for %s to start at %s, its interrupt must be taken by %s", name_of(a, next),
                 position_text(a, due + next->lead, due + next->lead),
                 position_text(a, limit, limit));
}

static void check_waits(Assembler *a) {
    EACH (const Wait, wait, a->result->production.waits)
        if (wait->late_by)
            WARN(a, WARN_LATE_WAIT, wait->place,
                 "the code before this %s %u cycles too late for a wait until %s",
                 wait->may_be_in_time ? "may end" : "ends", wait->late_by,
                 position_text(a, wait->position, wait->position));
}

static void check_blackouts(Assembler *a) {
    EACH (const Blackout, blackout, a->result->production.blackouts) {
        Lapse time = blackout->time;
        const char *length = time.most == UNBOUNDED
                                 ? arena_printf(a->arena, "%u cycles or more", time.least)
                                 : arena_printf(a->arena, "%s%u cycles",
                                                time.least < time.most ? "up to " : "", time.most);
        Diagnostic *warning = WARN(
            a, WARN_INTERRUPTS_OFF, blackout->off_at,
            "this turns interrupts off for %s, but a handler is late if it is held off for over %u",
            length, blackout->window);
        diag_note_at(warning, user_site(a, blackout->on_at), "they come on again here");
        diag_note(warning, "shorten it, or give RASTER_ENTER a wider window");
    }
}

static const char *length_text(const Assembler *a, uint32_t cycles) {
    uint32_t line = a->result->production.line;
    const char *lines = arena_printf(a->arena, "%u line%s", cycles / line, plural(cycles / line));
    return cycles % line ? arena_printf(a->arena, "%s and %u cycle%s", lines, cycles % line,
                                        plural(cycles % line))
                         : lines;
}

static const char *cause_text(const Assembler *a, const FrameFault *fault) {
    if (fault->mode != NO_MODE)
        return arena_printf(a->arena, "MODE %d", fault->mode);
    if (fault->culprit.setting == VIDEO_CLOCK)
        return "this change of the CRTC's clock";
    return arena_printf(a->arena, "R%u = %u", fault->culprit.setting, fault->culprit.value);
}

static const char *effect_text(const Assembler *a, const FrameFault *fault) {
    const Production *production = &a->result->production;
    const char *length = length_text(a, fault->cycles);
    uint32_t lines = production->frame / production->line;
    switch (fault->kind) {
    case FAULT_NO_VSYNC: return "the frame has no vsync";
    case FAULT_MANY_VSYNCS:
        return arena_printf(a->arena, "there are %u vsyncs in %u lines, and not one", fault->vsyncs,
                            lines);
    case FAULT_SHIFT:
        return arena_printf(a->arena, "one frame is %s, not %u, so every position after it is out",
                            length, lines);
    case FAULT_INTERLACE:
        return arena_printf(a->arena, "the frame is interlaced, and is not %u lines", lines);
    default: return arena_printf(a->arena, "the frame is %s, not %u", length, lines);
    }
}

static void note_restarts(const Assembler *a, Diagnostic *warning, const FrameFault *fault) {
    Buffer lines = {.arena = a->arena};
    for (uint32_t i = 0; i < MIN(fault->restart_count, MOST_RESTARTS); i++)
        buffer_printf(&lines, "%s%u", i ? ", " : "",
                      fault->restarts[i] / a->result->production.line);
    if (fault->restart_count > MOST_RESTARTS)
        buffer_printf(&lines, " and %u more", fault->restart_count - MOST_RESTARTS);
    if (fault->restart_count > 1)
        diag_note(warning, "the CRTC starts again from row 0 at lines %s", buffer_text(&lines));
}

static void report_frame(Assembler *a, const FrameFault *fault) {
    const VideoWrite *write = &fault->culprit;
    uint32_t frame = a->result->production.frame;
    Diagnostic *warning = WARN(a, WARN_FRAME_LENGTH, write->place, "with %s, %s",
                               cause_text(a, fault), effect_text(a, fault));
    const char *counter = write->setting == CRTC_LAST_ROW    ? "row"
                          : write->setting == CRTC_LAST_LINE ? "line"
                                                             : "character";
    if (fault->passed >= 0)
        diag_note(warning,
                  "it lands at %s, when the CRTC is already on %s %d, so the count runs on until "
                  "it wraps",
                  position_text(a, write->latest % frame, write->latest % frame), counter,
                  fault->passed);
    else if (fault->kind != FAULT_INTERLACE)
        note_restarts(a, warning, fault);
}

static void report_start(Assembler *a, const Cue *cue) {
    Diagnostic *warning =
        WARN(a, WARN_NO_LOCK, cue->first, "RASTER_START cannot lock: with %s and no interlace, %s",
             cause_text(a, &cue->fault), effect_text(a, &cue->fault));
    if (cue->fault.culprit.place)
        diag_note_at(warning, user_site(a, cue->fault.culprit.place), "that is set here");
}

static const char *note_text(const Assembler *a, Note note) {
    if (!note.site.frame)
        return note.text;
    Site site = site_outside_library(note.site);
    return arena_printf(a->arena, "%s:%d: %s", site.frame->shown_name, site_line(site), note.text);
}

static PartCaption caption_of(Assembler *a, const DemoPart *part) {
    PartCaption caption = {.names = NEW_ARRAY(a->arena, const char *, part->handlers.count)};
    for (uint32_t i = 0; i < part->handlers.count; i++)
        caption.names[i] = name_of(a, &part->handlers.items[i]);
    Lapse free = part->free;
    const char *range = free.blame               ? "at most "
                        : free.least < free.most ? arena_printf(a->arena, "%u to ", free.least)
                                                 : "";
    caption.free = arena_printf(a->arena, "%s%u of %u cycles free", range, free.most,
                                a->result->production.frame);
    if (free.blame) {
        Excuse excuse = frame_excuse(part);
        caption.unbounded = note_text(a, advice_on_excuse(a, &excuse));
    }
    if (part->unfollowed)
        caption.unfollowed =
            note_text(a, (Note){.site = record_site(a, part->unfollowed),
                                .text = "the frame's length is not checked, as this write to the "
                                        "CRTC is not always made, "
                                        "or its register, value or time is not known"});
    return caption;
}

static void report_all(Assembler *a) {
    const Production *production = &a->result->production;
    check_positions(a);
    EACH (const Cue, cue, production->cues)
        if (cue->fault.kind)
            report_start(a, cue);
    EACH (const DemoPart, part, production->parts) {
        uint32_t count = part->handlers.count;
        for (uint32_t i = 0; i < count; i++)
            check_overlap(a, &part->handlers.items[i], &part->handlers.items[(i + 1) % count],
                          i + 1 == count);
        if (part->fault.kind)
            report_frame(a, &part->fault);
    }
    check_waits(a);
    check_blackouts(a);
}

void frame_checks_run(Assembler *a) {
    Assembly *result = a->result;
    Production *production = &result->production;
    if (!a->round.analysis)
        return;
    production_read(a);
    if (!production->frame)
        production->parts.count = 0;
    frame_check(a->round.analysis, production, a->options->wants_timeline);
    result->captions = NEW_ARRAY(a->arena, PartCaption, production->parts.count);
    for (uint32_t i = 0; i < production->parts.count; i++)
        result->captions[i] = caption_of(a, &production->parts.items[i]);
    // A pad that does not fit has the wrong length, which would give false warnings.
    if (!result->diagnostics.errors)
        report_all(a);
}
