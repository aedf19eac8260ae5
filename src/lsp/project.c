#include "lsp/project.h"

#include "lsp/line_map.h"
#include "lsp/mend.h"

Project *project_new(const Recipe *recipe) {
    Arena arena = {0};
    Project *project = NEW(&arena, Project);
    project->recipe = recipe_copy(&arena, recipe);
    project->arena = arena;
    project->is_stale = true;
    return project;
}

void project_free(Project *project) {
    Arena arena = project->arena;
    build_free(project->latest);
    build_free(project->standby);
    arena_free(&arena);
}

// Most errors are a line that is half typed. The figures from before it are then the steadiest.
static bool is_one_line_behind(const Build *whole, const Build *failed) {
    Arena arena = {0};
    uint32_t distance = 0;
    EACH (const BuiltFile, file, failed->files) {
        const BuiltFile *before = build_file_at(whole, file->path);
        if (before)
            distance += line_map_distance(&arena, before->indexed->source, file->indexed->source);
    }
    arena_free(&arena);
    return whole && !whole->is_patched && distance == 1;
}

static void replace(Build **kept, Build *build) {
    build_free(*kept);
    *kept = build;
}

bool project_refresh(const Workshop *workshop, Project *project) {
    if (!project->is_stale)
        return true;
    Build *build = build_new(workshop, &project->recipe), *mended = NULL;
    build_run(workshop, build);
    if (!build->assembly.is_whole && !is_one_line_behind(project_figures(project), build))
        mended = mend(workshop, build);
    if (workshop->was_cancelled) {
        build_free(build);
        build_free(mended);
        return false;
    }
    if (build->assembly.is_whole || mended) {
        replace(&project->standby, mended);
    } else if (project->latest && project->latest->assembly.is_whole) {
        project->standby = project->latest;
        project->latest = NULL;
    }
    replace(&project->latest, build);
    project->is_stale = false;
    return true;
}

bool project_reads(const Project *project, const char *path) {
    return build_has_read(project->latest, path) || build_has_read(project->standby, path);
}

const Build *project_figures(const Project *project) {
    if (!project || !project->latest)
        return NULL;
    return project->latest->assembly.is_whole ? project->latest : project->standby;
}

const Build *project_names(const Project *project) {
    if (!project)
        return NULL;
    return build_is_complete(project->latest) || !project->standby ? project->latest
                                                                   : project->standby;
}
