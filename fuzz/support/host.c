#include "fuzz/support/host.h"

#include <dirent.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"

static char folder[PATH_MAX];

static void remove_folder(void)
{
    clear_folder();
    rmdir(folder);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/acecore-fuzz-XXXXXX", parent ? parent : "/tmp");
    EXPECT("harness", mkdtemp(folder) && atexit(remove_folder) == 0);
}

void clear_folder(void)
{
    if (!folder[0])
        make_folder();
    DIR *files = opendir(folder);
    EXPECT("harness", files);
    int at = dirfd(files);
    for (const struct dirent *file; at >= 0 && (file = readdir(files));)
        unlinkat(at, file->d_name, 0);
    closedir(files);
}

char *path_of(const char *name)
{
    EXPECT("harness", folder[0]);
    return string_of(CAT(text(folder), text("/"), text(name)));
}

char *put_file(const char *name, ace_bytes content)
{
    FILE *file = fopen(path_of(name), "wb");
    EXPECT("harness", file && fwrite(content.data, 1, content.size, file) == content.size);
    EXPECT("harness", fclose(file) == 0);
    return path_of(name);
}

ace_bytes get_file(const char *name)
{
    struct stat facts;
    FILE *file = fopen(path_of(name), "rb");
    EXPECT("harness", file && fstat(fileno(file), &facts) == 0);
    ace_buffer out = room((uint32_t)facts.st_size);
    EXPECT("harness", fread(out.data, 1, out.size, file) == out.size && fclose(file) == 0);
    return (ace_bytes){out.data, out.size};
}

int run_command(const command *chosen, char **words)
{
    int count = 0;
    while (words[count])
        count++;
    /* A server blocks the signals that stop it. */
    sigset_t mask;
    sigprocmask(SIG_SETMASK, NULL, &mask);
    int code = command_run(chosen, count, words);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    return code;
}

void expect_explained(const problem *why, const char *path)
{
    EXPECT("explanation", strncmp(why->text, path, strlen(path)) == 0);
    EXPECT("explanation", strlen(why->text) > strlen(path) + 2);
}
