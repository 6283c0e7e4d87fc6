#include "mark_file.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bytes.h"
#include "claim.h"

enum { FORMAT_VERSION = 3, CHECKSUM_SIZE = 4 };

static const char MAGIC[4] = {'A', 'C', 'E', 'r'};

/* The numbers are big-endian. Every later version starts with the same two fields. */
typedef struct __attribute__((packed)) {
    char magic[sizeof MAGIC];
    uint32_t version;
    uint64_t mark;
    uint64_t sequence; /* from version 2, as are the revoked tokens that follow */
    uint64_t received; /* from version 3 */
} header;

/* Keeps every size within 32 bits. It is room for over 250 million revoked tokens. */
enum { MAX_FILE_SIZE = INT32_MAX };

typedef struct {
    uint64_t mark, sequence, received;
    ace_bytes revoked;
} content;

struct mark_file {
    file_path path;
    int folder, lock;
    claim place;
    content stored; /* it points into `image` */
    uint8_t *image;
};

/* CRC-32, as in zlib. */
static uint32_t checksum_of(ace_bytes bytes)
{
    uint32_t table[256], sum = UINT32_MAX;
    for (uint32_t byte = 0; byte < COUNT(table); byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            table[byte] = (table[byte] >> 1) ^ (table[byte] & 1 ? 0xedb88320u : 0);
    }
    for (uint32_t i = 0; i < bytes.size; i++)
        sum = (sum >> 8) ^ table[(sum ^ bytes.data[i]) & 0xff];
    return ~sum;
}

static uint32_t header_size(uint32_t version)
{
    if (version == FORMAT_VERSION)
        return sizeof(header);
    return version == 2 ? offsetof(header, received) : offsetof(header, sequence);
}

static uint32_t lowest_version_for(content values)
{
    if (values.received > 0)
        return FORMAT_VERSION;
    return values.sequence > 0 || values.revoked.size > 0 ? 2 : 1;
}

/* Free its data. */
static ace_buffer draft_of(content values)
{
    uint32_t version = lowest_version_for(values), size = header_size(version);
    header head = {.version = htobe32(version),
                   .mark = htobe64(values.mark),
                   .sequence = htobe64(values.sequence),
                   .received = htobe64(values.received)};
    memcpy(head.magic, MAGIC, sizeof MAGIC);
    uint8_t *draft = allocate(1, sizeof head + values.revoked.size + CHECKSUM_SIZE);
    memcpy(draft, &head, size);
    if (values.revoked.size > 0)
        memcpy(draft + size, values.revoked.data, values.revoked.size);
    size += values.revoked.size;
    uint32_t checksum = htobe32(checksum_of((ace_bytes){draft, size}));
    memcpy(draft + size, &checksum, CHECKSUM_SIZE);
    return (ace_buffer){draft, size + CHECKSUM_SIZE};
}

static ace_bytes bytes_in(ace_buffer buffer)
{
    return (ace_bytes){buffer.data, buffer.size};
}

static content content_of(const uint8_t *image, uint32_t size)
{
    header head;
    memcpy(&head, image, sizeof head);
    uint32_t start = header_size(be32toh(head.version));
    if (size < start + CHECKSUM_SIZE)
        return (content){0};
    memset((uint8_t *)&head + start, 0, sizeof head - start);
    uint32_t count = (size - start - CHECKSUM_SIZE) / REVOKED_ENTRY_SIZE;
    ace_bytes revoked = {image + start, count * REVOKED_ENTRY_SIZE};
    return (content){be64toh(head.mark), be64toh(head.sequence), be64toh(head.received), revoked};
}

/* The image is never shorter than a header. */
static bool read_image(mark_file *file, const char *path, uint32_t *size, problem *why)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(why, "%s: %s", path, strerror(errno));
    if (status.st_size > MAX_FILE_SIZE)
        return FAIL(why, "%s: larger than %d bytes", path, MAX_FILE_SIZE);
    uint32_t room = (uint32_t)status.st_size + sizeof(header);
    file->image = allocate(1, room);
    return read_file(path, (ace_buffer){file->image, room}, size, why);
}

static bool load(mark_file *file, const char *path, problem *why)
{
    uint32_t size;
    if (!read_image(file, path, &size, why))
        return false;
    header found;
    memcpy(&found, file->image, sizeof found);
    if (memcmp(found.magic, MAGIC, sizeof MAGIC) != 0)
        return FAIL(why, "%s: the file is damaged, or is not an acecore RS state file", path);
    if (be32toh(found.version) > FORMAT_VERSION)
        return FAIL(why,
                    "%s: this RS state file has version %u, newer than the %d that acecore reads",
                    path, be32toh(found.version), FORMAT_VERSION);
    file->stored = content_of(file->image, size);
    ace_buffer expected = draft_of(file->stored);
    bool is_whole = same_bytes((ace_bytes){file->image, size}, bytes_in(expected));
    free(expected.data);
    return is_whole || FAIL(why, "%s: the file is damaged (its size or checksum is wrong)", path);
}

static bool fail_as_in_use(const mark_file *file, problem *why)
{
    return FAIL(why, "%s: in use by another resource server", file->path.text);
}

/* Claims the file's name in its folder. That stays open, so that no other gets its inode number. */
static bool claim_place(mark_file *file, problem *why)
{
    file_path folder;
    struct stat status;
    if (!path_beside(file->path.text, ".", &folder, why))
        return false;
    file->folder = open(folder.text, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (file->folder < 0 || fstat(file->folder, &status) != 0)
        return FAIL(why, "%s: %s", file->path.text, strerror(errno));
    uint64_t place[] = {status.st_dev, status.st_ino,
                        checksum_of(text_bytes(basename(file->path.text)))};
    claim_outcome outcome = claim_take(&file->place, BYTES_OF(place), 0, why);
    return outcome == CLAIM_BUSY ? fail_as_in_use(file, why) : outcome == CLAIM_TAKEN;
}

/* This keeps out what a claim cannot: other machines, containers and older releases. Each write
 * replaces the state file, so the lock is on another. */
static bool take_lock(mark_file *file, problem *why)
{
    file_path name;
    if (!path_with_suffix(file->path.text, ".lock", &name, why))
        return false;
    file->lock = open(name.text, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (file->lock >= 0 && flock(file->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return fail_as_in_use(file, why);
    return FAIL(why, "%s: %s", name.text, strerror(errno));
}

static bool ensure_exists(const char *path, problem *why)
{
    ace_buffer empty = draft_of((content){0});
    bool exists = access(path, F_OK) == 0 || create_private_file(path, bytes_in(empty), why);
    free(empty.data);
    return exists;
}

mark_file *mark_file_open(const char *path, uint64_t *mark, problem *why)
{
    mark_file *file = allocate(1, sizeof *file);
    file->folder = file->lock = -1;
    /* A symbolic link must neither be replaced nor give the file a second lock. */
    if (!realpath(path, file->path.text))
        snprintf(file->path.text, sizeof file->path.text, "%s", path);
    if (claim_place(file, why) && take_lock(file, why) && ensure_exists(path, why) &&
        load(file, path, why)) {
        *mark = file->stored.mark;
        return file;
    }
    mark_file_close(file);
    return NULL;
}

void mark_file_close(mark_file *file)
{
    if (!file)
        return;
    if (file->lock >= 0)
        close(file->lock);
    claim_release(&file->place);
    if (file->folder >= 0)
        close(file->folder);
    free(file->image);
    free(file);
}

uint64_t mark_file_sequence(const mark_file *file)
{
    return file->stored.sequence;
}

uint64_t mark_file_received(const mark_file *file)
{
    return file->stored.received;
}

ace_bytes mark_file_revoked(const mark_file *file)
{
    return file->stored.revoked;
}

static bool store(mark_file *file, content values, problem *why)
{
    if (values.revoked.size > MAX_FILE_SIZE - sizeof(header) - CHECKSUM_SIZE)
        return FAIL(why, "%s: too many revoked tokens for one file", file->path.text);
    ace_buffer draft = draft_of(values);
    if (!replace_private_file(file->path.text, bytes_in(draft), why)) {
        free(draft.data);
        return false;
    }
    free(file->image);
    file->image = draft.data;
    file->stored = content_of(file->image, draft.size);
    return true;
}

bool mark_file_write(mark_file *file, uint64_t mark, problem *why)
{
    content values = file->stored;
    values.mark = mark;
    return store(file, values, why);
}

bool mark_file_write_sequence(mark_file *file, uint64_t bound, problem *why)
{
    content values = file->stored;
    values.sequence = bound;
    return store(file, values, why);
}

bool mark_file_write_received(mark_file *file, uint64_t bound, problem *why)
{
    content values = file->stored;
    values.received = bound;
    return store(file, values, why);
}

bool mark_file_write_revoked(mark_file *file, ace_bytes entries, problem *why)
{
    content values = file->stored;
    values.revoked = entries;
    return store(file, values, why);
}
