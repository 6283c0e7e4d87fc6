#include "as_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool folder_create(const char *folder, problem *why)
{
    return mkdir(folder, 0700) == 0 ||
           FAIL(why, "%s: %s", folder,
                errno == EEXIST ? "already exists, and is left as it is" : strerror(errno));
}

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

bool folder_write(const char *path, ace_bytes content, problem *why)
{
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return FAIL(why, "%s: %s", path, strerror(errno));
    errno = ENOSPC; /* for a short write */
    bool written = write(file, content.data, content.size) == (ssize_t)content.size;
    return (close(file) == 0 && written) || FAIL(why, "%s: %s", path, strerror(errno));
}

bool folder_sync(const char *folder, problem *why)
{
    int handle = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced =
        (handle >= 0 && syncfs(handle) == 0) || FAIL(why, "%s: %s", folder, strerror(errno));
    if (handle >= 0)
        close(handle);
    return synced;
}

void folder_discard(const char *folder)
{
    DIR *entries = opendir(folder);
    if (!entries)
        return;
    int at = dirfd(entries);
    for (const struct dirent *each; at >= 0 && (each = readdir(entries));)
        unlinkat(at, each->d_name, 0);
    closedir(entries);
    rmdir(folder);
}
