#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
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

bool path_from_root(const char *path, file_path *out, problem *why)
{
    char here[PATH_MAX] = "";
    if (path[0] != '/' && !getcwd(here, sizeof here))
        return FAIL(why, "%s: %s", path, strerror(errno));
    const char *slash = strlen(here) > 1 ? "/" : "";
    int size = snprintf(out->text, sizeof out->text, "%s%s%s", here, slash, path);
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

bool sync_folder_of(const char *path)
{
    file_path folder;
    problem unused;
    return path_beside(path, ".", &folder, &unused) && sync_folder(folder.text);
}

/* Gives 0 or an errno. A nameless file is linked by way of /proc (open(2), O_TMPFILE). */
static int create_nameless(const char *folder, const char *path, ace_bytes content)
{
    int file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
    if (file < 0)
        return EOPNOTSUPP;
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file);
    int error = write_durably(file, content) ? 0 : errno;
    if (error == 0 && linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) != 0)
        error = errno == EEXIST ? EEXIST : EOPNOTSUPP;
    close(file);
    return error;
}

static bool has_name(int file, const char *path)
{
    struct stat opened, named;
    return fstat(file, &opened) == 0 && lstat(path, &named) == 0 && opened.st_ino == named.st_ino;
}

/* A writer locks its draft. So a draft that is still there once its lock is free was left behind. */
static int open_draft(const char *draft)
{
    for (;;) {
        int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
        bool is_new = file >= 0;
        if (!is_new && errno != EEXIST)
            return -1;
        if (!is_new)
            file = open(draft, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        if (file < 0 && errno != ENOENT)
            return -1;
        if (file < 0)
            continue;
        flock(file, LOCK_EX);
        bool is_there = has_name(file, draft);
        if (is_there && is_new)
            return file;
        bool is_stuck = is_there && unlink(draft) != 0;
        close(file);
        if (is_stuck)
            return -1;
    }
}

static int create_by_draft(const char *draft, const char *path, ace_bytes content)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int file = open_draft(draft);
    int error = file >= 0 && write_durably(file, content) && publish(draft, path) ? 0 : errno;
    if (file >= 0 && error != 0)
        unlink(draft);
    if (file >= 0)
        close(file);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return error;
}

bool create_private_file(const char *path, ace_bytes content, problem *why)
{
    file_path draft, folder;
    if (!path_beside(path, ".acecore-draft", &draft, why) || !path_beside(path, ".", &folder, why))
        return false;
    int error = create_nameless(folder.text, path, content);
    if (error == EOPNOTSUPP)
        error = create_by_draft(draft.text, path, content);
    if (error == 0 && !sync_folder(folder.text))
        error = errno;
    return error == 0 ||
           FAIL(why, "%s: %s", path, error == EEXIST ? ALREADY_EXISTS : strerror(error));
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
