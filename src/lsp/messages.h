// The message reader: bytes from the editor in, JSON-RPC messages out. The bytes may come in pieces
// of any size. What cannot be read becomes a message with an error, and reading goes on after it.
#pragma once

#include "lsp/json_value.h"

typedef enum RpcError {
    RPC_OK = 0,
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_UNKNOWN_METHOD = -32601,
    RPC_INVALID_PARAMS = -32602,
    RPC_NOT_INITIALIZED = -32002,
    RPC_CANCELLED = -32800,
    RPC_CONTENT_MODIFIED = -32801,
    RPC_FAILED = -32803,
} RpcError;

typedef struct Message {
    Arena arena;        // which holds the message itself
    const char *method; // "" if there is an error
    const Json *id;     // a number or a string; NULL for a notification
    const Json *params;
    RpcError error;
    const char *problem;
    struct Message *next;
} Message;

// Starts zeroed.
typedef struct Inbox {
    Arena arena;
    Buffer unread;
    size_t body_length, left_to_skip;
    bool has_header, is_lost;
    Message *first, *last;
    unsigned count;
} Inbox;

void inbox_feed(Inbox *inbox, const char *bytes, size_t length);
// NULL if it is empty. The caller frees the message.
Message *inbox_take(Inbox *inbox);
// The same, for one that is in it.
void inbox_remove(Inbox *inbox, const Message *message);
void inbox_free(Inbox *inbox);
void message_free(Message *message);
