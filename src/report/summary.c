#include "disc/dfs.h"
#include "report/report.h"

static void add_region(Buffer *out, Region region) {
    if (region.end > region.start)
        buffer_printf(out, "&%04X-&%04X", region.start, region.end - 1);
    else
        buffer_printf(out, "&%04X      ", region.start);
    buffer_printf(out, " %6u used", region.end - region.start);
    if (region.limit)
        buffer_printf(out, " %6u free before %s&%04X", region.limit - region.end,
                      region.is_guarded ? "the GUARD at " : "", region.limit);
}

static void add_handler(Buffer *out, const Production *production, const Handler *handler,
                        const char *name) {
    uint32_t line = production->line;
    Lapse end = handler->ends[HIGHEST];
    lapse_include(&end, handler->ends[LOWEST]);
    buffer_printf(
        out, "  %s starts at %s", name,
        positions_text(out->arena, line, handler->starts[HIGHEST], handler->starts[LOWEST]));
    if (end.exists)
        buffer_printf(out, " and ends at %s",
                      positions_text(out->arena, line, end.least, end.most));
    buffer_add_byte(out, '\n');
}

static void add_part(Buffer *out, const Production *production, const DemoPart *part,
                     const PartCaption *caption) {
    buffer_printf(out, "Frame of %s: %s\n", caption->names[0], caption->free);
    for (uint32_t i = 0; i < part->handlers.count; i++)
        add_handler(out, production, &part->handlers.items[i], caption->names[i]);
    if (caption->unbounded)
        buffer_printf(out, "  %s\n", caption->unbounded);
    if (caption->unfollowed)
        buffer_printf(out, "  %s\n", caption->unfollowed);
}

void report_summary(const Assembly *assembly, const Sides *disc, Buffer *out) {
    uint32_t used = 0;
    EACH (const Region, region, assembly->regions)
        used += region->end - region->start;
    buffer_printf(out, "Memory at the end: %u byte%s used, %u free\n", used, plural(used),
                  MEMORY_SIZE - used);
    EACH (const Region, region, assembly->regions) {
        buffer_fill(out, ' ', 2);
        add_region(out, *region);
        buffer_add_byte(out, '\n');
    }
    EACH (const Save, save, assembly->saves) {
        if (save->kind != SAVE_MEMORY)
            continue;
        buffer_printf(out, "SAVE \"%s\"\n  ", save->name);
        add_region(out, save->region);
        buffer_add_byte(out, '\n');
    }
    for (uint32_t i = 0; i < assembly->production.parts.count; i++)
        if (assembly->production.parts.items[i].handlers.count)
            add_part(out, &assembly->production, &assembly->production.parts.items[i],
                     &assembly->captions[i]);
    for (unsigned side = 0; disc && side < disc->count; side++) {
        buffer_printf(out, "Drive %u: ", side * 2);
        dfs_describe(&disc->images[side], out);
    }
}
