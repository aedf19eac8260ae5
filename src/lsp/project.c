#include "lsp/project.h"

#include "lsp/line_map.h"
#include "lsp/mend.h"
#include "lsp/sketch.h"

// An analysis of more steps than this takes long enough to be noticed.
enum { MOST_PROMPT_STEPS = 150000 };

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
    build_free(project->sketch);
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

void project_note_change(Project *project) {
    replace(&project->sketch, NULL);
    project->is_stale = true;
    project->is_sketched = false;
}

static bool wants_sketch(const Workshop *workshop, const Build *build) {
    return workshop->makes_sketches && build && build->assembly.timing_steps > MOST_PROMPT_STEPS;
}

bool project_sketch(const Workshop *workshop, Project *project) {
    if (!project->is_stale || project->is_sketched ||
        !wants_sketch(workshop, project_figures(project)))
        return false;
    project->sketch = sketch_make(workshop, &project->recipe);
    project->is_sketched = !workshop->was_cancelled;
    return project_problems(project) != project->latest;
}

// So that a later sketch can tell whether these figures still hold.
static void take_fingerprint(const Workshop *workshop, Project *project, Build *build) {
    if (!project->is_sketched && wants_sketch(workshop, build))
        project->sketch = sketch_make(workshop, &project->recipe);
    build->fingerprint = project->sketch ? project->sketch->fingerprint : 0;
    replace(&project->sketch, NULL);
    project->is_sketched = false;
}

bool project_refresh(const Workshop *workshop, Project *project) {
    if (!project->is_stale)
        return true;
    Build *build = build_new(workshop, &project->recipe), *mended = NULL;
    build_run(workshop, build);
    if (!build->assembly.is_whole && !is_one_line_behind(project_figures(project), build))
        mended = mend(workshop, build);
    take_fingerprint(workshop, project, build);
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

const Build *project_problems(const Project *project) {
    return project->sketch && !project->sketch->assembly.lacks_answers ? project->sketch
                                                                       : project->latest;
}

const Build *project_names(const Project *project) {
    if (!project)
        return NULL;
    return build_is_complete(project->latest) || !project->standby ? project->latest
                                                                   : project->standby;
}
