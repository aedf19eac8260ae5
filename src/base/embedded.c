#include "base/embedded.h"

#include "base/text.h"

const EmbeddedFile *embedded_find(const EmbeddedFile *files, const char *path) {
    for (; files->path; files++)
        if (text_same_word(files->path, path))
            return files;
    return NULL;
}
