// Every file is first written under a temporary name, which shows that there is room and
// permission for all of them. Only then is each put in its place.
#include "base/outputs.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef _WIN32
#include <windows.h>
#endif

#include "base/files.h"

typedef enum Method {
    BY_RENAME,     // an ordinary file
    BY_OVERWRITE,  // a file with hard links, which a rename would part from its other names
    BY_OPENING,    // a device or a named pipe
    BY_DESCRIPTOR, // such as /dev/stdout, which opening afresh would empty
} Method;

typedef struct Staged {
    Method method;
    int descriptor;
    const char *target;
    const char *temporary; // or NULL
    Buffer overwritten;    // to put back if the batch fails
    bool is_overwritten;
} Staged;

typedef struct Batch {
    Arena *arena;
    VECTOR(const char *) new_folders;
} Batch;

#ifdef _WIN32
static bool make_folder(const char *path) {
    return !mkdir(path);
}

static bool replace(const char *from, const char *to) {
    errno = EACCES;
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING);
}

static void hold_signals(bool hold) {
    signal(SIGINT, hold ? SIG_IGN : SIG_DFL);
}
#else
static bool make_folder(const char *path) {
    return !mkdir(path, 0777);
}

static bool replace(const char *from, const char *to) {
    return !rename(from, to);
}

// An interruption waits until no temporary file is left, and a size limit becomes an error.
static void hold_signals(bool hold) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &signals, NULL);
    signal(SIGXFSZ, SIG_IGN);
}
#endif

static void make_folders(Batch *batch, const char *path) {
    size_t length = path_folder_length(path);
    if (length <= 1)
        return;
    const char *folder = arena_copy(batch->arena, path, length - 1);
    if (file_is_folder(folder))
        return;
    make_folders(batch, folder);
    if (make_folder(folder))
        PUSH(batch->arena, batch->new_folders, folder);
}

static bool write_whole(const char *path, const void *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    bool written = !length || fwrite(bytes, length, 1, file) == 1;
    return !fclose(file) && written;
}

bool outputs_print(int descriptor, const void *bytes, size_t length) {
    for (const char *rest = bytes; length;) {
        ssize_t written = write(descriptor, rest, (unsigned)MIN(length, INT32_MAX));
        if (written < 0)
            return errno == EPIPE && descriptor == STDOUT_FILENO;
        rest += written;
        length -= (size_t)written;
    }
    return true;
}

static bool stage(Batch *batch, const Output *output, size_t index, Staged *staged) {
    struct stat old;
    bool exists = !stat(output->path, &old);
    if (exists && S_ISDIR(old.st_mode)) {
        errno = EISDIR;
        return false;
    }
    *staged = (Staged){.descriptor = file_descriptor(batch->arena, output->path),
                       .target = output->path,
                       .overwritten.arena = batch->arena};
    if (staged->descriptor >= 0 || (exists && !S_ISREG(old.st_mode))) {
        staged->method = staged->descriptor >= 0 ? BY_DESCRIPTOR : BY_OPENING;
        return true;
    }
    if (exists && access(output->path, W_OK))
        return false;
    if (exists && old.st_nlink > 1) {
        staged->method = BY_OVERWRITE;
        errno = EFBIG; // unless reading fails for another reason
        if (file_read(output->path, &staged->overwritten))
            return false;
    }
    // Following a link keeps the link, and keeps the rename within one file system.
    staged->target = path_with_slashes(batch->arena, path_canonical(batch->arena, output->path));
    make_folders(batch, staged->target);
    if (stat(staged->target, &old) && errno != ENOENT)
        return false;
    staged->temporary =
        arena_printf(batch->arena, "%.*s.beamlock-%ld-%zu", (int)path_folder_length(staged->target),
                     staged->target, (long)getpid(), index);
    return write_whole(staged->temporary, output->bytes, output->length) &&
           (!exists || !chmod(staged->temporary, old.st_mode & 0777) || errno == EPERM);
}

static bool deliver(const Output *output, Staged *staged) {
    switch (staged->method) {
    case BY_DESCRIPTOR: return outputs_print(staged->descriptor, output->bytes, output->length);
    case BY_RENAME: return replace(staged->temporary, staged->target);
    case BY_OVERWRITE:
        remove(staged->temporary);
        staged->is_overwritten = true;
        break;
    case BY_OPENING: break;
    }
    return write_whole(staged->target, output->bytes, output->length);
}

// Returns the output that failed, or NULL.
static const Output *write_all(Batch *batch, const Output *outputs, size_t count, Staged *staged) {
    for (size_t i = 0; i < count; i++)
        if (!stage(batch, &outputs[i], i, &staged[i]))
            return &outputs[i];
    for (size_t i = 0; i < count; i++) {
        if (file_is_folder(staged[i].target)) {
            errno = EISDIR; // another output needed a folder of this name
            return &outputs[i];
        }
    }
    // Renames come last, as they cannot be undone and are the least likely to fail.
    for (size_t i = 0; i < count; i++)
        if (staged[i].method != BY_RENAME && !deliver(&outputs[i], &staged[i]))
            return &outputs[i];
    for (size_t i = 0; i < count; i++)
        if (staged[i].method == BY_RENAME && !deliver(&outputs[i], &staged[i]))
            return &outputs[i];
    return NULL;
}

static void undo(const Staged *staged) {
    if (staged->temporary)
        remove(staged->temporary);
    if (staged->is_overwritten)
        write_whole(staged->target, staged->overwritten.data, staged->overwritten.length);
}

bool outputs_write(const Output *outputs, size_t count, Diagnostics *diagnostics) {
    Batch batch = {.arena = diagnostics->arena};
    Staged *staged = NEW_ARRAY(batch.arena, Staged, count);
    hold_signals(true);
    const Output *failed = write_all(&batch, outputs, count, staged);
    if (failed) {
        diag_error(diagnostics, failed->site, "cannot write '%s': %s", failed->path,
                   strerror(errno));
        for (size_t i = 0; i < count; i++)
            undo(&staged[i]);
        while (batch.new_folders.count)
            rmdir(batch.new_folders.items[--batch.new_folders.count]);
    }
    hold_signals(false);
    return !failed;
}
