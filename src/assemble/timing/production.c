#include "assemble/timing/production.h"

#include "assemble/core/record.h"
#include "assemble/directives/shares.h"
#include "assemble/timing/advice.h"
#include "timing/frame.h"

// The flag rises 3 cycles before a handler's origin, and the CPU needs 1 more to see it.
enum { TAKEN_BEFORE_ORIGIN = 2 };
// A window of n timer counts lets a handler be from 0 to n - 1 of them late.
enum { COUNT_CYCLES = 2 };
// RASTER_START sets its first interrupt at least this far off.
enum { GRACE_LINES = 8 };

const char *library_macro_at(Site site) {
    const char *macro = NULL;
    for (const Frame *frame = site.frame; frame && frame->source->is_library; frame = frame->caller)
        macro = frame->macro ? frame->macro : macro;
    return macro;
}

const char *production_name(Assembler *a, uint32_t address) {
    const char *name = NULL;
    EACH (const Label, label, a->result->labels)
        if (label->address == address && !label->is_in_library)
            name = label->name;
    return name ? name : arena_printf(a->arena, "&%04X", address);
}

static Place place_at(const Assembler *a, uint32_t address, uint32_t clears) {
    return layout_resolve(&a->round.layout, (Reference){address, clears + 1, 0, 0});
}

// `clears` is that of the code which asks, and a handler in another bank has its own.
static const SharedNumber *find_handler(SharedNumbers origins, int32_t address, uint32_t clears) {
    const SharedNumber *found = NULL;
    EACH (const SharedNumber, origin, origins)
        if ((int32_t)origin->address == address && (!found || origin->clears <= clears))
            found = origin;
    return found;
}

static int32_t fact_of(Assembler *a, const char *name, const SharedNumber *handler) {
    return shares_number(a, name, handler->address, handler->clears);
}

static bool add_handler(Assembler *a, DemoPart *part, const SharedNumber *origin) {
    Place place = place_at(a, origin->address, origin->clears);
    int32_t position = fact_of(a, "raster position ", origin);
    const Cell *cell = layout_cell(&a->round.layout, place);
    const Family *family = cell ? machines[cell->machine].family : NULL;
    EACH (const Handler, earlier, part->handlers)
        if (earlier->place == place)
            return false;
    if (position < 0 || !family || !family->line_cycles)
        return false;
    uint32_t line = family->line_cycles, frame = line * family->frame_lines;
    Handler handler = {
        .place = place,
        .lead = ((uint32_t)position + frame - origin->value % frame) % frame + TAKEN_BEFORE_ORIGIN,
        .window = (uint32_t)MAX(fact_of(a, "raster window ", origin) - COUNT_CYCLES, 0)};
    for (Extreme extreme = HIGHEST; extreme < EXTREMES; extreme++) {
        int32_t moved =
            fact_of(a, extreme == HIGHEST ? "raster move first " : "raster move last ", origin);
        handler.starts[extreme] =
            (moved < 0 ? (uint32_t)position : (uint32_t)moved * line + (uint32_t)position % line) %
            frame;
    }
    PUSH(a->arena, part->handlers, handler);
    a->result->production.grace = GRACE_LINES * line;
    return true;
}

static void read_parts(Assembler *a, SharedNumbers origins) {
    EACH (const SharedNumber, first, origins) {
        DemoPart part = {0};
        const SharedNumber *handler =
            fact_of(a, "raster first ", first) == (int32_t)first->address ? first : NULL;
        while (handler && add_handler(a, &part, handler))
            handler = find_handler(origins, fact_of(a, "raster next ", handler), handler->clears);
        if (part.handlers.count)
            PUSH(a->arena, a->result->production.parts, part);
    }
}

// The index of the part, or the number of parts if it is in none.
static uint32_t part_holding(const Production *production, Place place) {
    for (uint32_t i = 0; i < production->parts.count; i++)
        EACH (const Handler, handler, production->parts.items[i].handlers)
            if (handler->place == place)
                return i;
    return production->parts.count;
}

static void add_cue(Assembler *a, Cue cue, const SharedNumber *handler) {
    Production *production = &a->result->production;
    if (!handler || cue.first < FIRST_CELL)
        return;
    cue.part = part_holding(production, place_at(a, handler->address, handler->clears));
    if (cue.part < production->parts.count)
        PUSH(a->arena, production->cues, cue);
}

// The place after the bytes of the macro call that emitted `first`.
static Place end_of_call(const Assembler *a, Place first) {
    Site call = site_outside_library(record_site(a, first));
    Place end = first;
    for (; end < FIRST_CELL + a->round.layout.cells.count; end++) {
        Site other = site_outside_library(record_site(a, end));
        if (other.frame != call.frame || other.offset != call.offset)
            break;
    }
    return end;
}

static void read_cues(Assembler *a, SharedNumbers origins) {
    SharedNumbers starts = shares_list(a, "raster start "),
                  switches = shares_list(a, "raster switch ");
    EACH (const SharedNumber, start, starts) {
        Place first = place_at(a, start->address, start->clears);
        if (first >= FIRST_CELL)
            add_cue(a, (Cue){CUE_START, first, .end = end_of_call(a, first)},
                    find_handler(origins, (int32_t)start->value, start->clears));
    }
    EACH (const SharedNumber, change, switches)
        add_cue(a, (Cue){CUE_SWITCH, .first = place_at(a, change->value, change->clears)},
                find_handler(origins, (int32_t)change->address, change->clears));
    for (Place place = FIRST_CELL; place < FIRST_CELL + a->round.layout.cells.count; place++) {
        const char *macro = library_macro_at(record_site(a, place));
        bool stops = macro && text_same_word(macro, "RASTER_STOP");
        if (!stops && !(macro && text_same_word(macro, "VSYNC_NARROW")))
            continue;
        PUSH(a->arena, a->result->production.cues,
             (Cue){stops ? CUE_STOP : CUE_NARROW, place, .end = end_of_call(a, place)});
        place = LAST(a->result->production.cues).end - 1;
    }
}

static void read_waits(Assembler *a) {
    SharedNumbers waits = shares_list(a, "raster wait ");
    EACH (const SharedNumber, wait, waits)
        PUSH(a->arena, a->result->production.waits,
             (Wait){place_at(a, wait->address, wait->clears), wait->value,
                    .needs = (uint32_t)MAX(fact_of(a, "raster wait needs ", wait), 0)});
}

void production_read(Assembler *a) {
    if (a->round.has_production)
        return;
    a->round.has_production = true;
    SharedNumbers origins = shares_list(a, "raster origin ");
    read_parts(a, origins);
    read_cues(a, origins);
    read_waits(a);
    frame_measure(a->round.analysis, &a->result->production);
}

Value production_free_cycles(Assembler *a, const Asked *asked) {
    production_read(a);
    const Production *production = &a->result->production;
    Diagnostics *all = &a->result->diagnostics;
    uint32_t index =
        part_holding(production, layout_resolve(&a->round.layout, asked->question.from));
    if (index == production->parts.count || !production->frame) {
        diag_error(
            all, asked->site,
            "FREECYCLES takes a handler that RASTER_START, RASTER_CHAIN or RASTER_SWITCH names");
        return value_failed();
    }
    const DemoPart *part = &production->parts.items[index];
    if (!part->free.blame)
        return value_number(part->free.least);
    Excuse excuse = frame_excuse(part);
    Note why = advice_on_excuse(a, &excuse);
    diag_note_at(diag_error(all, asked->site,
                            "FREECYCLES is not known, as a handler's time has no upper bound"),
                 why.site, "%s", why.text);
    return value_failed();
}
