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
    for (unsigned side = 0; disc && side < disc->count; side++) {
        buffer_printf(out, "Drive %u: ", side * 2);
        dfs_describe(&disc->images[side], out);
    }
}
