#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool path_beside(const char *file, const char *name, file_path *out, problem *why)
{
    const char *slash = strrchr(file, '/');
    int folder = slash && name[0] != '/' ? (int)(slash + 1 - file) : 0;
    int size = snprintf(out->text, sizeof out->text, "%.*s%s", folder, file, name);
    return (size_t)size < sizeof out->text || FAIL(why, "%s: the path is too long", file);
}

bool path_with_suffix(const char *path, const char *suffix, file_path *out, problem *why)
{
    int size = snprintf(out->text, sizeof out->text, "%s%s", path, suffix);
    return (size_t)size < sizeof out->text || FAIL(why, "%s: the path is too long", path);
}

bool read_file(const char *path, ace_buffer out, uint32_t *size, problem *why)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(why, "%s: %s", path, strerror(errno));
    setvbuf(file, NULL, _IONBF, 0); /* leaves no copy of a key behind */
    *size = (uint32_t)fread(out.data, 1, out.size, file);
    bool has_more = !feof(file) && !ferror(file) && fgetc(file) != EOF;
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (error)
        return FAIL(why, "%s: %s", path, strerror(error));
    return !has_more || FAIL(why, "%s: larger than %u bytes", path, out.size);
}

static bool write_durably(int file, ace_bytes content)
{
    for (size_t done = 0; done < content.size;) {
        ssize_t size = write(file, content.data + done, content.size - done);
        if (size < 0)
            return false;
        done += (size_t)size;
    }
    return fsync(file) == 0;
}

/* Some file systems cannot rename without replacing, and others cannot link. */
static bool publish(const char *draft, const char *path)
{
    if (renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
        return true;
    return errno != EEXIST && link(draft, path) == 0 && unlink(draft) == 0;
}

static bool sync_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return false;
    bool synced = fsync(folder) == 0 || errno == EINVAL;
    close(folder);
    return synced;
}

bool create_private_file(const char *path, ace_bytes content, problem *why)
{
    file_path draft, folder;
    if (!path_beside(path, ".acecore-XXXXXX", &draft, why) || !path_beside(path, ".", &folder, why))
        return false;
    int file = mkostemp(draft.text, O_CLOEXEC);
    if (file < 0)
        return FAIL(why, "%s: %s", path, strerror(errno));
    bool created =
        write_durably(file, content) && publish(draft.text, path) && sync_folder(folder.text);
    int error = errno;
    close(file);
    if (created)
        return true;
    unlink(draft.text);
    return FAIL(why, "%s: %s", path,
                error == EEXIST ? "already exists, and is left as it is" : strerror(error));
}

bool replace_private_file(const char *path, ace_bytes content, problem *why)
{
    file_path draft, folder;
    if (!path_with_suffix(path, ".new", &draft, why) || !path_beside(path, ".", &folder, why))
        return false;
    unlink(draft.text); /* a crash may have left one */
    int file = open(draft.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return FAIL(why, "%s: %s", draft.text, strerror(errno));
    bool replaced =
        write_durably(file, content) && rename(draft.text, path) == 0 && sync_folder(folder.text);
    int error = errno;
    close(file);
    if (replaced)
        return true;
    unlink(draft.text);
    return FAIL(why, "%s: %s", path, strerror(error));
}
