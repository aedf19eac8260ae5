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

typedef struct Staged {
    const char *target;
    const char *temporary; // NULL for a device or pipe, which cannot be replaced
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

static bool write_whole(const char *path, const Output *output) {
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    bool written = !output->length || fwrite(output->bytes, output->length, 1, file) == 1;
    return !fclose(file) && written;
}

static bool stage(Batch *batch, const Output *output, size_t index, Staged *staged) {
    struct stat old;
    bool exists = !stat(output->path, &old);
    if (exists && S_ISDIR(old.st_mode)) {
        errno = EISDIR;
        return false;
    }
    staged->target = output->path;
    if (exists && !S_ISREG(old.st_mode))
        return true;
    if (exists && access(output->path, W_OK))
        return false;
    // Following a link keeps the link, and keeps the rename within one file system.
    staged->target = path_with_slashes(batch->arena, path_canonical(batch->arena, output->path));
    make_folders(batch, staged->target);
    if (stat(staged->target, &old) && errno != ENOENT)
        return false;
    staged->temporary =
        arena_printf(batch->arena, "%.*s.beamlock-%ld-%zu", (int)path_folder_length(staged->target),
                     staged->target, (long)getpid(), index);
    return write_whole(staged->temporary, output) &&
           (!exists || !chmod(staged->temporary, old.st_mode & 0777) || errno == EPERM);
}

// Returns the output that failed, or NULL.
static const Output *write_all(Batch *batch, const Output *outputs, size_t count, Staged *staged) {
    for (size_t i = 0; i < count; i++)
        if (!stage(batch, &outputs[i], i, &staged[i]))
            return &outputs[i];
    for (size_t i = 0; i < count; i++) {
        if (staged[i].temporary && file_is_folder(staged[i].target)) {
            errno = EISDIR; // another output needed a folder of this name
            return &outputs[i];
        }
        if (!staged[i].temporary && !write_whole(staged[i].target, &outputs[i]))
            return &outputs[i];
    }
    for (size_t i = 0; i < count; i++)
        if (staged[i].temporary && !replace(staged[i].temporary, staged[i].target))
            return &outputs[i];
    return NULL;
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
            if (staged[i].temporary)
                remove(staged[i].temporary);
        while (batch.new_folders.count)
            rmdir(batch.new_folders.items[--batch.new_folders.count]);
    }
    hold_signals(false);
    return !failed;
}
