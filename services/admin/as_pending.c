#include "as_pending.h"

#include <acecore/port.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/host/text.h"
#include "services/as/as_file_changes.h"
#include "services/common/output.h"

enum { DIGEST_DIGITS = 2 * ACE_PRK_SIZE, MAX_LISTED_FILE = 1 << 20, MAX_LIST = INT32_MAX };

static bool list_path(as_store *store, file_path *path, problem *why)
{
    return path_with_suffix(as_store_real_path(store), "-pending", path, why);
}

/* Relative where it can be, so that the list holds if the folder is moved or copied. */
static bool list_file(FILE *list, const char *home, const char *path, ace_bytes content,
                      problem *why)
{
    file_path whole;
    uint8_t digest[ACE_PRK_SIZE];
    if (!path_from_root(path, &whole, why))
        return false;
    if (!ace_port_sha256(content, digest))
        return FAIL(why, "cannot compute a digest");
    size_t shared = (size_t)(strrchr(home, '/') + 1 - home);
    bool is_within = strncmp(whole.text, home, shared) == 0 && whole.text[shared] != '/';
    print_hex(list, BYTES_OF(digest));
    fprintf(list, " %s%c", whole.text + (is_within ? shared : 0), '\0');
    return true;
}

/* The folder comes last, since it must be empty to be removed. */
static bool list_batch(FILE *list, const char *home, const file_batch *batch, problem *why)
{
    for (const batched_file *each = batch->first; each; each = each->next)
        if (!list_file(list, home, each->path, each->content, why))
            return false;
    return !batch->folder || list_file(list, home, batch->folder, text_bytes(""), why);
}

bool pending_announce(as_store *store, const file_batch *batch, problem *why)
{
    file_path path;
    int64_t count;
    if (!batch_is_new(batch, why) || !list_path(store, &path, why) ||
        !as_store_file_changes(store, &count) || !as_store_count_file_change(store))
        return false;
    char *text = NULL;
    size_t size = 0;
    FILE *list = open_memstream(&text, &size);
    if (!list)
        return FAIL(why, "%s: %s", path.text, strerror(errno));
    fprintf(list, "%" PRId64 "%c", count, '\0');
    bool listed = list_batch(list, path.text, batch, why);
    bool fits = !ferror(list);
    fits = fclose(list) == 0 && fits && size <= MAX_LIST;
    bool announced =
        listed && (fits || FAIL(why, "%s: too many files", path.text)) &&
        create_private_file(path.text, (ace_bytes){(uint8_t *)text, (uint32_t)size}, why);
    free(text);
    return announced;
}

static bool has_digest(const char *path, const char *digits)
{
    uint8_t expected[ACE_PRK_SIZE], digest[ACE_PRK_SIZE], *content;
    uint32_t size;
    problem unused;
    if (!parse_hex((ace_bytes){(const uint8_t *)digits, DIGEST_DIGITS}, expected, &size) ||
        size != sizeof expected || !bytes_load(path, MAX_LISTED_FILE, &content, &size, &unused))
        return false;
    bool same = ace_port_sha256((ace_bytes){content, size}, digest) &&
                memcmp(digest, expected, sizeof digest) == 0;
    release_secret(content, size);
    return same;
}

/* A crash may leave a file empty. Only the list's owner can have made a file of the list. */
static bool remove_leftover(const char *path, const char *digits, uid_t owner, size_t *removed,
                            problem *why)
{
    struct stat found;
    if (lstat(path, &found) != 0 || found.st_uid != owner)
        return true;
    bool is_leftover = S_ISDIR(found.st_mode) ||
                       (S_ISREG(found.st_mode) && (found.st_size == 0 || has_digest(path, digits)));
    if (is_leftover && remove(path) != 0)
        return errno == ENOTEMPTY || FAIL(why, "%s: %s", path, strerror(errno));
    *removed += is_leftover && S_ISREG(found.st_mode);
    return true;
}

static bool remove_listed(const char *home, ace_bytes list, uid_t owner, size_t *removed,
                          problem *why)
{
    const char *at = (const char *)list.data, *end = at + list.size;
    file_path path = {""};
    while ((at += strlen(at) + 1) < end) {
        if (strlen(at) <= DIGEST_DIGITS + 1)
            return FAIL(why, "%s: the file is damaged", home);
        if (!path_beside(home, at + DIGEST_DIGITS + 1, &path, why) ||
            !remove_leftover(path.text, at, owner, removed, why))
            return false;
    }
    sync_folder_of(path.text); /* or a power cut could keep the files and lose the list */
    return true;
}

bool pending_settle(as_store *store, size_t *removed, problem *why)
{
    file_path path;
    struct stat found;
    *removed = 0;
    if (!list_path(store, &path, why) || lstat(path.text, &found) != 0)
        return true;
    int64_t count;
    uint8_t *list;
    uint32_t size;
    if (!as_store_file_changes(store, &count) ||
        !bytes_load(path.text, MAX_LIST, &list, &size, why))
        return false;
    const char *first = (const char *)list;
    bool is_list = size > 1 && list[size - 1] == '\0' && first[strspn(first, "0123456789")] == '\0';
    bool settled =
        (is_list || FAIL(why, "%s: the file is damaged", path.text)) &&
        (strtoll(first, NULL, 10) != count ||
         remove_listed(path.text, (ace_bytes){list, size}, found.st_uid, removed, why)) &&
        (unlink(path.text) == 0 || FAIL(why, "%s: %s", path.text, strerror(errno)));
    free(list);
    return settled;
}
