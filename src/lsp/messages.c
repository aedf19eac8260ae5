#include "lsp/messages.h"

#include <string.h>

#include "base/text.h"
#include "base/vector.h"

enum { LONGEST_HEADER = 4096, LONGEST_BODY = 32 << 20, MOST_DIGITS = 15 };

static Message *new_message(void) {
    Arena arena = {0};
    // Not from a chunk of the arena, so that a message with only an error takes little memory.
    Message *message = arena_resize(&arena, NULL, sizeof *message);
    *message = (Message){.arena = arena, .method = ""};
    return message;
}

void message_free(Message *message) {
    Arena arena = message->arena;
    arena_free(&arena);
}

static void post(Inbox *inbox, Message *message, RpcError error, const char *problem) {
    message->error = error;
    message->problem = problem;
    *(inbox->first ? &inbox->last->next : &inbox->first) = message;
    inbox->last = message;
    inbox->count++;
}

static void read_body(Inbox *inbox, const char *text, size_t length) {
    Message *message = new_message();
    const char *problem = NULL;
    const Json *body = json_parse(&message->arena, text, length, &problem);
    const Json *id = json_at(body, "id");
    const char *method = json_string(json_at(body, "method"));
    message->id = id && (id->kind == JSON_NUMBER || id->kind == JSON_STRING) ? id : NULL;
    if (!body) {
        post(inbox, message, RPC_PARSE_ERROR, problem);
    } else if (!method && (json_at(body, "result") || json_at(body, "error"))) {
        message_free(message); // no answer to the server's own requests matters
    } else if (!method || id != message->id) {
        post(inbox, message, RPC_INVALID_REQUEST,
             "a message needs a method, and its id must be a number or a string");
    } else {
        message->method = method;
        message->params = json_at(body, "params");
        post(inbox, message, RPC_OK, NULL);
    }
}

// Up to and including the blank line, or 0 if that has not come.
static size_t header_length(const char *text, size_t length) {
    for (size_t i = 1; i < length; i++)
        if (text[i] == '\n' &&
            (text[i - 1] == '\n' || (i > 1 && text[i - 1] == '\r' && text[i - 2] == '\n')))
            return i + 1;
    return 0;
}

// The field need not start a line, so that the tail of a broken message does not hide it.
static bool find_body_length(const char *header, size_t length, size_t *body_length) {
    static const char field[] = "Content-Length:";
    size_t at = length > sizeof field ? length - sizeof field : 0;
    while (at && !text_same_letters(header + at, field, sizeof field - 1))
        at--;
    if (length < sizeof field || !text_same_letters(header + at, field, sizeof field - 1))
        return false;
    const char *text = header + at + sizeof field - 1;
    text += strspn(text, " \t");
    size_t digits = strspn(text, "0123456789");
    *body_length = 0;
    for (size_t i = 0; i < MIN(digits, MOST_DIGITS); i++)
        *body_length = *body_length * 10 + (size_t)(text[i] - '0');
    return digits && digits <= MOST_DIGITS && strspn(text + digits, " \t\r\n");
}

// One error stands for all that comes before the next good header.
static void lose_track(Inbox *inbox) {
    if (!inbox->is_lost)
        post(inbox, new_message(), RPC_PARSE_ERROR, "expected a header with a Content-Length");
    inbox->is_lost = true;
}

// Returns how many bytes it has used.
static size_t read_header(Inbox *inbox, const char *text, size_t length) {
    size_t size = header_length(text, MIN(length, LONGEST_HEADER));
    if (!size && length < LONGEST_HEADER)
        return 0;
    if (!size || !find_body_length(text, size, &inbox->body_length)) {
        lose_track(inbox);
        return size ? size : LONGEST_HEADER / 2;
    }
    inbox->is_lost = false;
    inbox->has_header = inbox->body_length <= LONGEST_BODY;
    if (!inbox->has_header) {
        inbox->left_to_skip = inbox->body_length;
        post(inbox, new_message(), RPC_INVALID_REQUEST, "the message is over the limit of 32 MB");
    }
    return size;
}

// Reads a header or a body, or skips. Returns false if it must wait for more bytes.
static bool read_part(Inbox *inbox, size_t *at) {
    const char *text = inbox->unread.data + *at;
    size_t length = inbox->unread.length - *at, used = 0;
    if (inbox->has_header) {
        if (length < inbox->body_length)
            return false;
        read_body(inbox, text, inbox->body_length);
        inbox->has_header = false;
        *at += inbox->body_length;
        return true;
    }
    if (inbox->left_to_skip) {
        used = MIN(length, inbox->left_to_skip);
        inbox->left_to_skip -= used;
    } else {
        used = read_header(inbox, text, length);
    }
    *at += used;
    return used;
}

void inbox_feed(Inbox *inbox, const char *bytes, size_t length) {
    Buffer *unread = &inbox->unread;
    unread->arena = &inbox->arena;
    buffer_add(unread, bytes, length);
    char *start = unread->data;
    size_t at = 0;
    while (read_part(inbox, &at))
        continue;
    if (!at)
        return;
    unread->length -= at;
    memmove(start, start + at, unread->length + 1);
    if (!unread->length) {
        arena_free(&inbox->arena);
        *unread = (Buffer){0};
    }
}

void inbox_remove(Inbox *inbox, const Message *message) {
    Message *before = NULL, **link = &inbox->first;
    for (; *link != message; link = &before->next)
        before = *link;
    *link = message->next;
    inbox->last = message->next ? inbox->last : before;
    inbox->count--;
}

Message *inbox_take(Inbox *inbox) {
    Message *message = inbox->first;
    if (message)
        inbox_remove(inbox, message);
    return message;
}

void inbox_free(Inbox *inbox) {
    while (inbox->first)
        message_free(inbox_take(inbox));
    arena_free(&inbox->arena);
}
