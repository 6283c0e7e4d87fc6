#include "as_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "adapters/host/signals.h"

bool folder_path(const char *folder, const char *name, file_path *path, problem *why)
{
    char suffix[NAME_MAX + 16] = "/";
    size_t size = 1;
    for (const char *at = name; *at && size <= NAME_MAX; at++) {
        bool is_special = strchr("/;%", *at) || (at == name && *at == '.');
        size += (size_t)snprintf(suffix + size, 4, is_special ? "%%%02X" : "%c", *at);
    }
    if (size + strlen(".state.lock") > NAME_MAX)
        return FAIL(why, "the name is too long to name a file");
    memcpy(suffix + size, ".ini", sizeof ".ini");
    return path_with_suffix(folder, suffix, path, why);
}

void batch_add(file_batch *batch, const char *path, ace_bytes content)
{
    size_t path_size = strlen(path) + 1;
    batched_file *added = allocate(1, sizeof *added + path_size + content.size);
    memcpy(added->path, path, path_size);
    memcpy(added->path + path_size, content.data, content.size);
    added->content = (ace_bytes){(const uint8_t *)added->path + path_size, content.size};
    *(batch->last ? &batch->last->next : &batch->first) = added;
    batch->last = added;
}

static bool is_new(const char *path, problem *why)
{
    struct stat found;
    return lstat(path, &found) != 0 || FAIL(why, "%s: " ALREADY_EXISTS, path);
}

bool batch_is_new(const file_batch *batch, problem *why)
{
    if (batch->folder)
        return is_new(batch->folder, why);
    const batched_file *each = batch->first;
    while (each && is_new(each->path, why))
        each = each->next;
    return !each;
}

/* The file is durable only after folder_sync, which flushes them all at once. */
static bool folder_write(const char *path, ace_bytes content, problem *why)
{
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return FAIL(why, "%s: %s", path, strerror(errno));
    errno = ENOSPC; /* for a short write */
    bool written = write(file, content.data, content.size) == (ssize_t)content.size;
    return (close(file) == 0 && written) || FAIL(why, "%s: %s", path, strerror(errno));
}

static bool folder_sync(const char *folder, problem *why)
{
    int handle = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced =
        (handle >= 0 && syncfs(handle) == 0) || FAIL(why, "%s: %s", folder, strerror(errno));
    if (handle >= 0)
        close(handle);
    return synced;
}

bool batch_create(const file_batch *batch, problem *why)
{
    const char *folder = batch->folder;
    if (folder && mkdir(folder, 0700) != 0)
        return FAIL(why, "%s: %s", folder, strerror(errno));
    for (const batched_file *each = batch->first; each; each = each->next)
        if (!is_undisturbed(why) ||
            !(folder ? folder_write : create_private_file)(each->path, each->content, why))
            return false;
    return !folder || folder_sync(folder, why);
}

void batch_release(file_batch *batch)
{
    while (batch->first) {
        batched_file *each = batch->first;
        batch->first = each->next;
        release_secret(each, sizeof *each + strlen(each->path) + 1 + each->content.size);
    }
    batch->last = NULL;
}
