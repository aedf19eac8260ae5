// The open documents, and the project that each belongs to.
#pragma once

#include "lsp/includers.h"
#include "lsp/project.h"

typedef struct Workspace {
    Workshop workshop;
    PathList folders; // that the editor has open, each with a final slash
    Project *projects;
    bool needs_search; // for the project of each document
} Workspace;

// These take the parameters of the editor's notifications. Two return false if those are malformed.
bool workspace_open(Workspace *workspace, const Json *params);
bool workspace_edit(Workspace *workspace, const Json *params);
void workspace_close(Workspace *workspace, const Json *params);
void workspace_note_save(Workspace *workspace);
void workspace_note_files(Workspace *workspace, const Json *params);

bool workspace_is_stale(const Workspace *workspace);
// Sketches the slow projects. Returns whether that has found the problems of any.
bool workspace_sketch(Workspace *workspace);
// Finds and builds what is needed. Returns false if that was cancelled.
bool workspace_refresh(Workspace *workspace);
void workspace_free(Workspace *workspace);
