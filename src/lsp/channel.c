#include "lsp/channel.h"

#include <errno.h>
#include <unistd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#undef SEVERITY_ERROR // diagnostics.h has its own
#else
#include <poll.h>
#endif

#include "base/outputs.h"

enum { READ_SIZE = 65536, MOST_READ_AHEAD = 64 };

#ifdef _WIN32
static const char no_device[] = "NUL";

static void make_binary(int descriptor) {
    _setmode(descriptor, _O_BINARY);
}

// Reading a file or a closed pipe does not wait. Wine cannot look into its host's pipes.
static bool is_readable(int descriptor, bool waits) {
    DWORD waiting = 0;
    HANDLE pipe = (HANDLE)_get_osfhandle(descriptor);
    if (waits || GetFileType(pipe) == FILE_TYPE_DISK)
        return true;
    if (!PeekNamedPipe(pipe, NULL, 0, NULL, &waiting, NULL))
        return GetLastError() == ERROR_BROKEN_PIPE;
    return waiting;
}
#else
static const char no_device[] = "/dev/null";

static void make_binary(int descriptor) {
    (void)descriptor;
}

static bool is_readable(int descriptor, bool waits) {
    return poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, waits ? -1 : 0) > 0;
}
#endif

void channel_open(Channel *channel) {
    *channel = (Channel){.input = dup(STDIN_FILENO)};
    channel->is_closed = channel->input < 0 || !freopen(no_device, "r", stdin);
    if (!channel->is_closed)
        make_binary(channel->input);
    make_binary(STDOUT_FILENO);
}

void channel_receive(Channel *channel, bool waits) {
    char bytes[READ_SIZE];
    while (!channel->is_closed && channel->inbox.count < MOST_READ_AHEAD) {
        bool must_wait = waits && !channel->inbox.first;
        if (!is_readable(channel->input, must_wait))
            return;
        ssize_t got = read(channel->input, bytes, sizeof bytes);
        if (got > 0)
            inbox_feed(&channel->inbox, bytes, (size_t)got);
        else
            channel->is_closed = !got || (errno != EINTR && errno != EAGAIN);
    }
}

void channel_send(Channel *channel, const Buffer *members) {
    static const char opening[] = "{\"jsonrpc\":\"2.0\",";
    Buffer whole = {.arena = members->arena};
    buffer_printf(&whole, "Content-Length: %zu\r\n\r\n%s", sizeof opening + members->length,
                  opening);
    buffer_add(&whole, members->data, members->length);
    buffer_add_byte(&whole, '}');
    if (!outputs_print(STDOUT_FILENO, whole.data, whole.length))
        channel->is_closed = true;
}
