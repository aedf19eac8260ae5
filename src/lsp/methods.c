#include "lsp/methods.h"

#include "lsp/features.h"

const char server_description[] =
    "{\"serverInfo\":{\"name\":\"beamlock\",\"version\":\"" BEAMLOCK_VERSION "\"},"
    "\"capabilities\":{"
    "\"positionEncoding\":\"utf-16\","
    "\"textDocumentSync\":{\"openClose\":true,\"change\":2,\"save\":true},"
    "\"inlayHintProvider\":true,"
    "\"codeLensProvider\":{\"resolveProvider\":false},"
    "\"hoverProvider\":true,"
    "\"codeActionProvider\":true,"
    "\"definitionProvider\":true,"
    "\"referencesProvider\":true,"
    "\"documentHighlightProvider\":true,"
    "\"renameProvider\":{\"prepareProvider\":true},"
    "\"completionProvider\":{\"triggerCharacters\":[\".\"]},"
    "\"documentSymbolProvider\":true,"
    "\"executeCommandProvider\":{\"commands\":[\"beamlock.time\",\"beamlock.rasterMap\"]}}}";

// What the parameters give besides the document.
typedef enum Target { TARGET_DOCUMENT, TARGET_POSITION, TARGET_RANGE } Target;

typedef struct Method {
    const char *name;
    Target target;
    void (*answer)(Request *request);
} Method;

static const char command_method[] = "workspace/executeCommand";

// A command has one argument, in the form of a request's parameters.
static const Method methods[] = {
    {"textDocument/inlayHint", TARGET_RANGE, answer_inlay_hints},
    {"textDocument/codeLens", TARGET_DOCUMENT, answer_code_lenses},
    {"textDocument/hover", TARGET_POSITION, answer_hover},
    {"textDocument/codeAction", TARGET_RANGE, answer_code_actions},
    {"textDocument/definition", TARGET_POSITION, answer_definition},
    {"textDocument/references", TARGET_POSITION, answer_references},
    {"textDocument/documentHighlight", TARGET_POSITION, answer_highlights},
    {"textDocument/prepareRename", TARGET_POSITION, answer_prepare_rename},
    {"textDocument/rename", TARGET_POSITION, answer_rename},
    {"textDocument/completion", TARGET_POSITION, answer_completion},
    {"textDocument/documentSymbol", TARGET_DOCUMENT, answer_document_symbols},
    {"beamlock.time", TARGET_RANGE, answer_time},
    {"beamlock.rasterMap", TARGET_DOCUMENT, answer_raster_map},
};

static const Method *method_named(const char *name) {
    for (size_t i = 0; name && i < COUNT_OF(methods); i++)
        if (!strcmp(methods[i].name, name))
            return &methods[i];
    return NULL;
}

bool method_is_known(const char *method) {
    return method_named(method) || !strcmp(method, command_method);
}

static bool read_target(Request *request, Target target) {
    Source *text = request->document->text;
    Extent *extent = &request->extent;
    if (target == TARGET_RANGE)
        return range_read(text, json_at(request->params, "range"), extent);
    if (target == TARGET_POSITION &&
        !position_read(text, json_at(request->params, "position"), &extent->start))
        return false;
    extent->end = extent->start;
    return true;
}

void method_answer(const char *name, Request *request) {
    if (!strcmp(name, command_method)) {
        name = json_string(json_at(request->params, "command"));
        request->params = json_items(json_at(request->params, "arguments"));
    }
    const Method *method = method_named(name);
    const char *uri = json_string(json_at(request->params, "textDocument.uri"));
    request->document = documents_with_uri(&request->workspace->workshop.documents, uri);
    if (!method)
        request_fail(request, RPC_INVALID_PARAMS, "there is no such command");
    else if (!uri)
        request_fail(request, RPC_INVALID_PARAMS, "expected a textDocument with a uri");
    else if (!request->document)
        request_fail(request, RPC_INVALID_PARAMS, "that document is not open");
    else if (!read_target(request, method->target))
        request_fail(request, RPC_INVALID_PARAMS, "the position or range is malformed");
    else
        method->answer(request);
}
