// The page of --raster-map, for the editor to show. It needs more of the analysis than hints do,
// so it has a build of its own.
#include "lsp/features.h"
#include "report/report.h"

void answer_raster_map(Request *request) {
    const Project *project = request->document->project;
    if (!project || !project->latest || !project->latest->assembly.is_whole) {
        request_fail(request, RPC_FAILED, "the source must build before it can be drawn");
        return;
    }
    Build *build = build_new(&request->workspace->workshop, &project->recipe);
    build->options.wants_timeline = true;
    build_run(&request->workspace->workshop, build);
    if (request->workspace->workshop.was_cancelled || !build->assembly.is_whole) {
        request_fail(request, RPC_CONTENT_MODIFIED, "the source has changed");
    } else {
        Buffer page = {.arena = request->arena};
        report_raster_map(&build->assembly, false, &page);
        json_add_string(&request->result, page.data);
    }
    build_free(build);
}
