#include "mark_file.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "bytes.h"

enum { FORMAT_VERSION = 1, MAX_FILE_SIZE = 4096 };

static const char MAGIC[4] = {'A', 'C', 'E', 'r'};

/* The numbers are big-endian. Every later version starts with the same two fields. */
typedef struct __attribute__((packed)) {
    char magic[sizeof MAGIC];
    uint32_t version;
    uint64_t mark;
    uint32_t checksum; /* of all before it */
} record;

struct mark_file {
    file_path path;
    int lock;
};

/* CRC-32, as in zlib. */
static uint32_t checksum_of(const record *content)
{
    const uint8_t *bytes = (const uint8_t *)content;
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < offsetof(record, checksum); i++) {
        sum ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            sum = (sum >> 1) ^ (sum & 1 ? 0xedb88320u : 0);
    }
    return ~sum;
}

static record record_of(uint64_t mark)
{
    record content = {.version = htobe32(FORMAT_VERSION), .mark = htobe64(mark)};
    memcpy(content.magic, MAGIC, sizeof MAGIC);
    content.checksum = htobe32(checksum_of(&content));
    return content;
}

static bool read_mark(const char *path, uint64_t *mark, problem *why)
{
    uint8_t bytes[MAX_FILE_SIZE] = {0};
    uint32_t size;
    if (!read_file(path, BUFFER_OF(bytes), &size, why))
        return false;
    record found;
    memcpy(&found, bytes, sizeof found);
    if (memcmp(found.magic, MAGIC, sizeof MAGIC) != 0)
        return FAIL(why, "%s: the file is damaged, or is not an acecore RS state file", path);
    if (be32toh(found.version) > FORMAT_VERSION)
        return FAIL(why,
                    "%s: this RS state file has version %u, newer than the %d that acecore reads",
                    path, be32toh(found.version), FORMAT_VERSION);
    *mark = be64toh(found.mark);
    record expected = record_of(*mark);
    return same_bytes((ace_bytes){bytes, size}, BYTES_OF(expected)) ||
           FAIL(why, "%s: the file is damaged (its size or checksum is wrong)", path);
}

/* Each write replaces the state file, so the lock is on another. */
static bool take_lock(mark_file *file, problem *why)
{
    file_path name;
    if (!path_with_suffix(file->path.text, ".lock", &name, why))
        return false;
    file->lock = open(name.text, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (file->lock >= 0 && flock(file->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return FAIL(why, "%s: in use by another resource server", file->path.text);
    return FAIL(why, "%s: %s", name.text, strerror(errno));
}

static bool ensure_exists(const char *path, problem *why)
{
    record first = record_of(0);
    return access(path, F_OK) == 0 || create_private_file(path, BYTES_OF(first), why);
}

mark_file *mark_file_open(const char *path, uint64_t *mark, problem *why)
{
    mark_file *file = allocate(1, sizeof *file);
    file->lock = -1;
    /* A symbolic link must neither be replaced nor give the file a second lock. */
    if (!realpath(path, file->path.text))
        snprintf(file->path.text, sizeof file->path.text, "%s", path);
    if (take_lock(file, why) && ensure_exists(path, why) && read_mark(path, mark, why))
        return file;
    mark_file_close(file);
    return NULL;
}

void mark_file_close(mark_file *file)
{
    if (file && file->lock >= 0)
        close(file->lock);
    free(file);
}

bool mark_file_write(const mark_file *file, uint64_t mark, problem *why)
{
    record content = record_of(mark);
    return replace_private_file(file->path.text, BYTES_OF(content), why);
}
