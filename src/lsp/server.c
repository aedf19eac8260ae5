// There is one thread. An edit only changes the text and marks projects as stale; they are built
// when the next message is not another edit, and requests are then answered from those builds.
// A long build looks at the input as it goes, and gives up if a newer edit has come.
// Meanwhile, hints are given from a sketch.
#include "lsp/server.h"

#include <time.h>

#include "lsp/library_copy.h"
#include "lsp/methods.h"
#include "lsp/problems.h"
#include "lsp/uri.h"

// Milliseconds for which a build runs on although an edit, or a completion, is waiting.
enum { PATIENCE_WITH_EDIT = 30, PATIENCE_WITH_COMPLETION = 200 };
enum { MESSAGE_ERROR = 1, MESSAGE_INFORMATION = 3 };

typedef enum Stage { STAGE_NEW, STAGE_RUNNING, STAGE_SHUT_DOWN } Stage;

typedef struct Server {
    Arena arena;
    Channel channel;
    Workspace workspace;
    Published published;
    Stage stage;
    bool has_exited;
    bool refreshes_hints, refreshes_lenses, watches_files; // what the editor can be asked to do
    unsigned requests_sent;
    clock_t work_started;
    bool is_overtaken; // an edit is waiting that has already cancelled a build
} Server;

static bool is_method(const Message *message, const char *method) {
    return message && !strcmp(message->method, method);
}

static bool is_edit(const Message *message) {
    return is_method(message, "textDocument/didChange");
}

static const Project *project_asked_about(const Server *server, const Message *message) {
    const Document *document =
        documents_with_uri(&server->workspace.workshop.documents,
                           json_string(json_at(message->params, "textDocument.uri")));
    return document ? document->project : NULL;
}

// An older build is good enough for a completion, which the user is waiting for.
static bool can_do_without_build(const Server *server, const Message *message) {
    if (!is_method(message, "textDocument/completion"))
        return is_method(message, "shutdown") || is_method(message, "exit");
    return project_names(project_asked_about(server, message));
}

static bool can_do_with_sketch(const Server *server, const Message *message) {
    const Project *project = is_method(message, "textDocument/inlayHint") && message->id
                                 ? project_asked_about(server, message)
                                 : NULL;
    return project && project->is_sketched;
}

static void start_work(Server *server) {
    server->work_started = clock();
    server->workspace.workshop.was_cancelled = false;
}

// `params` is JSON, or NULL.
static void call_editor(Server *server, const char *method, const char *params, bool is_request) {
    Arena arena = {0};
    Buffer out = {.arena = &arena};
    if (is_request)
        buffer_printf(&out, "\"id\":%u,", ++server->requests_sent);
    buffer_printf(&out, "\"method\":\"%s\"", method);
    if (params)
        buffer_printf(&out, ",\"params\":%s", params);
    channel_send(&server->channel, &out);
    arena_free(&arena);
}

static void tell_user(Server *server, const char *method, unsigned type, const char *text) {
    Arena arena = {0};
    Buffer params = {.arena = &arena};
    buffer_printf(&params, "{\"type\":%u,\"message\":", type);
    json_add_string(&params, text);
    buffer_add_byte(&params, '}');
    call_editor(server, method, params.data, false);
    arena_free(&arena);
}

static void add_folder(Server *server, const Json *uri) {
    const char *path = json_string(uri) ? uri_to_path(&server->arena, uri->text) : NULL;
    if (path)
        PUSH(&server->arena, server->workspace.folders, path_join(&server->arena, path, ""));
}

static void initialize(Server *server, Request *request) {
    const Json *abilities = json_at(request->params, "capabilities.workspace");
    server->refreshes_hints = json_is_true(json_at(abilities, "inlayHint.refreshSupport"));
    server->workspace.workshop.makes_sketches = server->refreshes_hints;
    server->refreshes_lenses = json_is_true(json_at(abilities, "codeLens.refreshSupport"));
    server->watches_files =
        json_is_true(json_at(abilities, "didChangeWatchedFiles.dynamicRegistration"));
    for (const Json *folder = json_items(json_at(request->params, "workspaceFolders")); folder;
         folder = folder->next)
        add_folder(server, json_at(folder, "uri"));
    add_folder(server, json_at(request->params, "rootUri"));
    buffer_add_text(&request->result, server_description);
    server->stage = STAGE_RUNNING;
}

static bool has_been_withdrawn(const Server *server, const Json *id) {
    for (const Message *later = server->channel.inbox.first; later; later = later->next) {
        const Json *other = json_at(later->params, "id");
        if (is_method(later, "$/cancelRequest") && other && other->kind == id->kind &&
            !strcmp(other->text, id->text))
            return true;
    }
    return false;
}

static void answer(Server *server, const Message *message, Request *request) {
    if (message->error)
        request_fail(request, message->error, message->problem);
    else if (is_method(message, "initialize") && server->stage == STAGE_NEW)
        initialize(server, request);
    else if (server->stage == STAGE_NEW)
        request_fail(request, RPC_NOT_INITIALIZED, "the first request must be initialize");
    else if (server->stage == STAGE_SHUT_DOWN || is_method(message, "initialize"))
        request_fail(request, RPC_INVALID_REQUEST, "it is too late for this request");
    else if (is_method(message, "shutdown"))
        server->stage = STAGE_SHUT_DOWN;
    else if (!method_is_known(message->method))
        request_fail(request, RPC_UNKNOWN_METHOD, "the server has no such method");
    else if (has_been_withdrawn(server, message->id))
        request_fail(request, RPC_CANCELLED, "the request was cancelled");
    else if (workspace_is_stale(&server->workspace) && !can_do_without_build(server, message) &&
             !can_do_with_sketch(server, message))
        request_fail(request, RPC_CONTENT_MODIFIED, "the source has changed");
    else
        method_answer(message->method, request);
}

static void handle_request(Server *server, Message *message) {
    Arena *arena = &message->arena;
    Request request = {arena, &server->workspace, message->params, .result.arena = arena};
    answer(server, message, &request);
    if (request.notice)
        tell_user(server, "window/showMessage", MESSAGE_INFORMATION, request.notice);
    Buffer out = {.arena = arena};
    buffer_add_text(&out, "\"id\":");
    if (json_string(message->id))
        json_add_text(&out, message->id->text, message->id->length);
    else
        buffer_add_text(&out, message->id ? message->id->text : "null");
    if (request.error) {
        buffer_printf(&out, ",\"error\":{\"code\":%d,\"message\":", request.error);
        json_add_string(&out, request.problem);
        buffer_add_byte(&out, '}');
    } else {
        buffer_add_text(&out, ",\"result\":");
        buffer_add_text(&out, request.result.length ? request.result.data : "null");
    }
    channel_send(&server->channel, &out);
}

// They may go before other requests, but not before anything that changes the text.
static void give_early_hints(Server *server) {
    Inbox *inbox = &server->channel.inbox;
    for (Message *message = inbox->first, *next = NULL;
         message && !is_method(message, "shutdown") &&
         (message->id || is_method(message, "$/cancelRequest"));
         message = next) {
        next = message->next;
        if (!can_do_with_sketch(server, message))
            continue;
        inbox_remove(inbox, message);
        handle_request(server, message);
        message_free(message);
    }
}

static bool should_cancel(void *context) {
    Server *server = context;
    bool *was_cancelled = &server->workspace.workshop.was_cancelled;
    double spent = (double)(clock() - server->work_started) * 1000 / CLOCKS_PER_SEC;
    if (*was_cancelled || spent < PATIENCE_WITH_EDIT)
        return *was_cancelled;
    channel_receive(&server->channel, false);
    give_early_hints(server);
    const Message *first = server->channel.inbox.first;
    for (const Message *message = first; message; message = message->next)
        server->is_overtaken |= is_edit(message);
    *was_cancelled = server->is_overtaken || (!first && server->channel.is_closed) ||
                     (spent > PATIENCE_WITH_COMPLETION && can_do_without_build(server, first));
    return *was_cancelled;
}

static void bring_up_to_date(Server *server) {
    start_work(server);
    if (workspace_sketch(&server->workspace))
        problems_publish(&server->workspace, &server->published, &server->channel);
    channel_receive(&server->channel, false);
    give_early_hints(server);
    if (!workspace_refresh(&server->workspace))
        return;
    problems_publish(&server->workspace, &server->published, &server->channel);
    // An edit in one file can change the figures in another.
    if (server->refreshes_hints)
        call_editor(server, "workspace/inlayHint/refresh", NULL, true);
    if (server->refreshes_lenses)
        call_editor(server, "workspace/codeLens/refresh", NULL, true);
}

static void watch_files(Server *server) {
    if (server->watches_files)
        call_editor(server, "client/registerCapability",
                    "{\"registrations\":[{\"id\":\"files\","
                    "\"method\":\"workspace/didChangeWatchedFiles\","
                    "\"registerOptions\":{\"watchers\":[{\"globPattern\":\"**/*\"}]}}]}",
                    true);
}

static void handle_notification(Server *server, const Message *message) {
    Workspace *workspace = &server->workspace;
    bool is_well_formed = true;
    server->has_exited = is_method(message, "exit");
    if (server->stage != STAGE_RUNNING)
        return;
    if (is_method(message, "initialized"))
        watch_files(server);
    else if (is_method(message, "textDocument/didOpen"))
        is_well_formed = workspace_open(workspace, message->params);
    else if (is_edit(message))
        is_well_formed = workspace_edit(workspace, message->params);
    else if (is_method(message, "textDocument/didClose"))
        workspace_close(workspace, message->params);
    else if (is_method(message, "textDocument/didSave"))
        workspace_note_save(workspace);
    else if (is_method(message, "workspace/didChangeWatchedFiles"))
        workspace_note_files(workspace, message->params);
    if (!is_well_formed)
        tell_user(server, "window/logMessage", MESSAGE_ERROR,
                  "a change was malformed, too large, or to a document that is not open");
}

// Waits for input only when there is no work. Returns false when there will be no more of either.
static bool take_a_step(Server *server) {
    Channel *channel = &server->channel;
    bool has_work = server->stage == STAGE_RUNNING && workspace_is_stale(&server->workspace);
    channel_receive(channel, !has_work);
    if (has_work && !server->is_overtaken && !is_edit(channel->inbox.first))
        bring_up_to_date(server);
    Message *message = inbox_take(&channel->inbox);
    if (!message)
        return !channel->is_closed;
    server->is_overtaken &= !is_edit(message);
    start_work(server);
    if (message->id || message->error)
        handle_request(server, message);
    else
        handle_notification(server, message);
    message_free(message);
    return !server->has_exited;
}

bool server_run(FlagReader *read_flags) {
    Server server = {0};
    server.workspace.workshop = (Workshop){.read_flags = read_flags,
                                           .home = path_in_full(&server.arena, ""),
                                           .library_folder = library_copy_folder(&server.arena),
                                           .cancel = {should_cancel, &server}};
    channel_open(&server.channel);
    while (take_a_step(&server))
        continue;
    workspace_free(&server.workspace);
    inbox_free(&server.channel.inbox);
    arena_free(&server.published.arena);
    arena_free(&server.arena);
    return server.stage == STAGE_SHUT_DOWN;
}
