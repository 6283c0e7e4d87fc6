#include "reader.h"

#include <acecore/wire_keys.h>

/* RFC 8949 section 3. */
enum { UINT, NINT, BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE };
enum { FOLLOWS_IN_1 = 24, FOLLOWS_IN_8 = 27, INDEFINITE = 31, SELF_DESCRIBED = 55799 };
enum { FALSE_BYTE = 0xF4, TRUE_BYTE = 0xF5, NULL_BYTE = 0xF6, BREAK_BYTE = 0xFF };

/* Block2 can carry no more bytes than this, so nothing has more bytes or items. */
#define LONGEST 0x40000000u

enum { OTHER_KEY = ACE_TRL_MORE + 1 };

/* What an item is to the response. */
enum {
    RESPONSE,
    KEY,
    CURSOR,
    MORE,
    UPDATES,
    UPDATE,
    LISTED_SET,
    UNLISTED_SET,
    HASH,
    HASH_CHUNK,
    SKIPPED,
    SURPLUS
};

static trl_finding reject(trl_reader *reader)
{
    reader->summary.is_malformed = true;
    reader->summary.is_complete = false;
    return TRL_NO_HASH;
}

static uint8_t role_of_value(uint8_t key)
{
    switch (key) {
    case ACE_TRL_FULL_SET:
        return LISTED_SET;
    case ACE_TRL_DIFF_SET:
        return UPDATES;
    case ACE_TRL_CURSOR:
        return CURSOR;
    case ACE_TRL_MORE:
        return MORE;
    default:
        return SKIPPED;
    }
}

/* The role of the item that comes next, or whose content is being read. */
static uint8_t next_role(const trl_reader *reader)
{
    if (reader->depth == 0)
        return RESPONSE;
    trl_level level = reader->levels[reader->depth - 1];
    switch (level.role) {
    case RESPONSE:
        return level.seen % 2 == 0 ? KEY : role_of_value(reader->key);
    case UPDATES:
        return UPDATE;
    case UPDATE:
        return level.seen == 0 ? UNLISTED_SET : level.seen == 1 ? LISTED_SET : SURPLUS;
    case LISTED_SET:
    case UNLISTED_SET:
        return HASH;
    case HASH:
        return HASH_CHUNK;
    default:
        return SKIPPED;
    }
}

static void close_level(trl_reader *reader)
{
    trl_summary *summary = &reader->summary;
    trl_level level = reader->levels[--reader->depth];
    if (level.role == UPDATE && level.seen == 2)
        summary->update_count++;
    else if (level.role == RESPONSE && level.seen % 2 == 0 &&
             summary->has_full_set != summary->has_diff_set)
        summary->is_complete = !summary->is_malformed;
    else if (level.role == UPDATE || level.role == RESPONSE)
        reject(reader);
}

static trl_finding judge_hash(const trl_reader *reader)
{
    if (reader->levels[reader->depth - 1].role == UNLISTED_SET)
        return TRL_UNLISTED;
    return reader->hash_size == ACE_TOKEN_HASH_SIZE && reader->hash[0] == ACE_HASH_SHA_256
               ? TRL_LISTED
               : TRL_FOREIGN_HASH;
}

/* Counts an item that has ended, and closes the levels that end with it. */
static trl_finding end_item(trl_reader *reader)
{
    trl_finding finding = next_role(reader) == HASH ? judge_hash(reader) : TRL_NO_HASH;
    while (reader->depth > 0) {
        trl_level *level = &reader->levels[reader->depth - 1];
        if (level->seen >= LONGEST)
            return reject(reader);
        level->seen++;
        if (level->is_indefinite || level->seen < level->size)
            break;
        close_level(reader);
    }
    return finding;
}

static bool is_indefinite(const trl_reader *reader)
{
    return reader->initial % 32 == INDEFINITE;
}

/* Skipped items of definite length need only be counted, so they nest without limit. */
static bool joins_level(trl_reader *reader, uint32_t size)
{
    trl_level *level = &reader->levels[reader->depth - 1];
    if (level->role != SKIPPED || level->is_indefinite || is_indefinite(reader) ||
        size > LONGEST - level->size)
        return false;
    level->size += size;
    level->seen++;
    return true;
}

static trl_finding open_level(trl_reader *reader, uint8_t role)
{
    uint32_t major = reader->initial / 32u;
    uint64_t count = major == TAG ? 1 : reader->argument;
    if (count > LONGEST / 2)
        return reject(reader);
    uint32_t size = (uint32_t)(major == MAP ? 2 * count : count);
    if (size > 0 && reader->depth > 0 && joins_level(reader, size))
        return TRL_NO_HASH;
    if (reader->depth == TRL_MAX_DEPTH)
        return reject(reader);
    trl_level level = {role, is_indefinite(reader), size, 0};
    reader->levels[reader->depth++] = level;
    if (size > 0 || level.is_indefinite)
        return TRL_NO_HASH;
    close_level(reader);
    return end_item(reader);
}

static trl_finding open_string(trl_reader *reader, uint8_t role)
{
    if (is_indefinite(reader))
        return role == HASH_CHUNK ? reject(reader) : open_level(reader, role);
    if (reader->argument > LONGEST)
        return reject(reader);
    reader->string_left = (uint32_t)reader->argument;
    return reader->string_left > 0 ? TRL_NO_HASH : end_item(reader);
}

static trl_finding skip_item(trl_reader *reader)
{
    uint32_t major = reader->initial / 32u;
    if (major == BYTES || major == TEXT)
        return open_string(reader, SKIPPED);
    return major == ARRAY || major == MAP || major == TAG ? open_level(reader, SKIPPED)
                                                          : end_item(reader);
}

static trl_finding take_key(trl_reader *reader)
{
    reader->key = OTHER_KEY;
    if (reader->initial / 32u != UINT || reader->argument >= OTHER_KEY)
        return skip_item(reader);
    reader->key = (uint8_t)reader->argument;
    uint8_t bit = (uint8_t)(1u << reader->key);
    if (reader->keys_seen & bit)
        return reject(reader);
    reader->keys_seen |= bit;
    reader->summary.has_full_set |= reader->key == ACE_TRL_FULL_SET;
    reader->summary.has_diff_set |= reader->key == ACE_TRL_DIFF_SET;
    return end_item(reader);
}

static trl_finding take_cursor(trl_reader *reader)
{
    bool is_null = reader->initial == NULL_BYTE;
    if (!is_null && reader->initial / 32u != UINT)
        return reject(reader);
    reader->summary.cursor.kind = is_null ? TRL_NULL_CURSOR : TRL_INDEX;
    reader->summary.cursor.index = is_null ? 0 : reader->argument;
    return end_item(reader);
}

static trl_finding take_more(trl_reader *reader)
{
    if (reader->initial != FALSE_BYTE && reader->initial != TRUE_BYTE)
        return reject(reader);
    reader->summary.more = reader->initial == TRUE_BYTE;
    return end_item(reader);
}

static trl_finding take_head(trl_reader *reader)
{
    uint32_t major = reader->initial / 32u;
    uint8_t role = next_role(reader);
    if (major == TAG && reader->argument == SELF_DESCRIBED) /* section 3.4.6: it means nothing */
        return TRL_NO_HASH;
    if (role == HASH)
        reader->hash_size = 0;
    switch (role) {
    case RESPONSE:
        return major == MAP ? open_level(reader, role) : reject(reader);
    case KEY:
        return take_key(reader);
    case CURSOR:
        return take_cursor(reader);
    case MORE:
        return take_more(reader);
    case HASH:
    case HASH_CHUNK:
        return major == BYTES ? open_string(reader, role) : reject(reader);
    case SKIPPED:
        return skip_item(reader);
    default:
        return major == ARRAY && role != SURPLUS ? open_level(reader, role) : reject(reader);
    }
}

static trl_finding take_break(trl_reader *reader)
{
    if (reader->depth == 0 || !reader->levels[reader->depth - 1].is_indefinite)
        return reject(reader);
    close_level(reader);
    return end_item(reader);
}

static trl_finding take_initial(trl_reader *reader, uint8_t byte)
{
    uint32_t major = byte / 32u, info = byte % 32u;
    if (reader->summary.is_complete)
        return reject(reader);
    if (byte == BREAK_BYTE)
        return take_break(reader);
    reader->initial = byte;
    reader->argument = info < FOLLOWS_IN_1 ? info : 0;
    if (info < FOLLOWS_IN_1 || (info == INDEFINITE && major >= BYTES && major <= MAP))
        return take_head(reader);
    if (info > FOLLOWS_IN_8)
        return reject(reader);
    reader->argument_left = (uint8_t)(1u << (info - FOLLOWS_IN_1));
    return TRL_NO_HASH;
}

/* `hash_size` stops one past a hash's, and also counts a skipped string, to no effect. */
static trl_finding take_content(trl_reader *reader, uint8_t byte)
{
    if (reader->hash_size < ACE_TOKEN_HASH_SIZE)
        reader->hash[reader->hash_size] = byte;
    if (reader->hash_size <= ACE_TOKEN_HASH_SIZE)
        reader->hash_size++;
    return --reader->string_left > 0 ? TRL_NO_HASH : end_item(reader);
}

static trl_finding take_byte(trl_reader *reader, uint8_t byte)
{
    if (reader->string_left > 0)
        return take_content(reader, byte);
    if (reader->argument_left == 0)
        return take_initial(reader, byte);
    reader->argument = reader->argument * 256 + byte;
    return --reader->argument_left > 0 ? TRL_NO_HASH : take_head(reader);
}

trl_step trl_read(trl_reader *reader, ace_bytes piece, uint32_t at)
{
    trl_step step = {TRL_NO_HASH, at};
    while (step.end < piece.size && step.finding == TRL_NO_HASH && !reader->summary.is_malformed)
        step.finding = take_byte(reader, piece.data[step.end++]);
    return step;
}
