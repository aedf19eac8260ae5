// The input is what an editor sends to --lsp. It is read in pieces of changing size, and again as
// the body of one message. Each message is applied to a document, if it can be.
#include "lsp/messages.h"
#include "harness.h"
#include "lsp/documents.h"

// Every position that the server gives out must lead back to the same byte.
static void check_position(Source *text, const Json *position) {
    uint32_t offset = 0, again = 0;
    if (!position_read(text, position, &offset))
        return;
    Arena arena = {0};
    Buffer out = {.arena = &arena};
    const char *problem = NULL;
    position_add(&out, cursor_find(&(Cursor){.source = text}, offset));
    harness_require(
        position_read(text, json_parse(&arena, out.data, out.length, &problem), &again));
    harness_require(again == offset);
    arena_free(&arena);
}

// Returns how many messages there were.
static unsigned apply_all(Inbox *inbox, Documents *documents) {
    unsigned count = 0;
    for (Message *message = NULL; (message = inbox_take(inbox)); count++) {
        harness_require(message->method && !message->error == !message->problem);
        documents_open(documents, message->params);
        document_change(documents->first, message->params);
        check_position(documents->first->text, json_at(message->params, "position"));
        message_free(message);
    }
    return count;
}

static unsigned read_stream(const char *bytes, size_t length, size_t largest_piece) {
    Inbox inbox = {0};
    Document document = {.uri = "a:b", .path = "b"};
    Documents documents = {&document};
    Buffer text = {.arena = &document.text_arena};
    buffer_add_text(&text, "\xEF\xBB\xBFLDA #1\r\n\xF0\x9F\x98\x80\r.x\n");
    document.text = source_new(document.path, text);
    unsigned count = 0;
    for (size_t at = 0, piece = 0; at < length; at += piece) {
        piece = MIN(length - at, largest_piece - at % largest_piece / 2);
        inbox_feed(&inbox, bytes + at, piece);
        count += apply_all(&inbox, &documents);
    }
    while (documents.first)
        documents_close(&documents, documents.first);
    inbox_free(&inbox);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    harness_require(read_stream(bytes, size, 1 + size % 23) == read_stream(bytes, size, size + 1));
    Arena arena = {0};
    Buffer framed = {.arena = &arena};
    buffer_printf(&framed, "Content-Length: %zu\r\n\r\n", size);
    buffer_add(&framed, data, size);
    harness_require(read_stream(framed.data, framed.length, framed.length) <= 1);
    arena_free(&arena);
    return 0;
}
