// The server's standard input and output.
#pragma once

#include "lsp/messages.h"

typedef struct Channel {
    int input;
    bool is_closed;
    Inbox inbox;
} Channel;

// Takes standard input away from the rest of the program, so that no source can INCBIN it.
void channel_open(Channel *channel);
// Moves whatever has arrived into the inbox. If it `waits`, that is at least one message, unless
// the input ends.
void channel_receive(Channel *channel, bool waits);
// `members` are those of the message's object, but for "jsonrpc".
void channel_send(Channel *channel, const Buffer *members);
