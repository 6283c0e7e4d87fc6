#include <acecore/endpoint_list.h>

#include "base/bits.h"

/* RFC 8949 section 3. */
enum {
    MAJOR_UINT,
    MAJOR_NINT,
    MAJOR_BYTES,
    MAJOR_TEXT,
    MAJOR_ARRAY,
    MAJOR_MAP,
    MAJOR_TAG,
    MAJOR_SIMPLE
};
enum {
    FOLLOWS_IN_1 = 24,
    FOLLOWS_IN_2,
    FOLLOWS_IN_4,
    FOLLOWS_IN_8,
    INDEFINITE_LENGTH = 31,
    SELF_DESCRIBED = 55799
};
enum { FALSE_BYTE = 0xF4, TRUE_BYTE = 0xF5, NULL_BYTE = 0xF6, BREAK_BYTE = 0xFF };

/* Block2 can carry no more bytes than this, so nothing has more bytes or items. */
#define LONGEST_LIST 0x40000000

#define SEVEN_BYTES 0x100000000000000u

enum { OTHER_KEY = ACE_TRL_MORE + 1 };

/* What an item is to the response. */
enum {
    ROLE_RESPONSE,
    ROLE_KEY,
    ROLE_CURSOR,
    ROLE_MORE,
    ROLE_UPDATES,
    ROLE_UPDATE,
    ROLE_LISTED_SET,
    ROLE_UNLISTED_SET,
    ROLE_HASH,
    ROLE_HASH_CHUNK,
    ROLE_SKIPPED,
    ROLE_SURPLUS
};

/*@ predicate ValidReader(ace_list_reader *reader) =
      \valid(reader) && reader->depth <= ACE_LIST_MAX_DEPTH;
*/

/*@ requires \valid(reader);
    assigns reader->summary.is_malformed, reader->summary.is_complete;
    ensures \result == ACE_FOUND_NOTHING;
*/
static ace_list_finding reject_list(ace_list_reader *reader)
{
    reader->summary.is_malformed = true;
    reader->summary.is_complete = false;
    return ACE_FOUND_NOTHING;
}

/*@ assigns \nothing; */
static uint8_t role_of_value(uint8_t key)
{
    switch (key) {
    case ACE_TRL_FULL_SET:
        return ROLE_LISTED_SET;
    case ACE_TRL_DIFF_SET:
        return ROLE_UPDATES;
    case ACE_TRL_CURSOR:
        return ROLE_CURSOR;
    case ACE_TRL_MORE:
        return ROLE_MORE;
    default:
        return ROLE_SKIPPED;
    }
}

/* The role of the item that comes next, or whose content is being read. */
/*@ requires \valid_read(reader) && reader->depth <= ACE_LIST_MAX_DEPTH;
    assigns \nothing;
    ensures reader->depth == 0 ==> \result == ROLE_RESPONSE;
*/
static uint8_t next_role(const ace_list_reader *reader)
{
    if (reader->depth == 0)
        return ROLE_RESPONSE;
    ace_list_level level = reader->levels[reader->depth - 1];
    switch (level.role) {
    case ROLE_RESPONSE:
        return level.seen % 2 == 0 ? ROLE_KEY : role_of_value(reader->key);
    case ROLE_UPDATES:
        return ROLE_UPDATE;
    case ROLE_UPDATE:
        return level.seen == 0   ? ROLE_UNLISTED_SET
               : level.seen == 1 ? ROLE_LISTED_SET
                                 : ROLE_SURPLUS;
    case ROLE_LISTED_SET:
    case ROLE_UNLISTED_SET:
        return ROLE_HASH;
    case ROLE_HASH:
        return ROLE_HASH_CHUNK;
    default:
        return ROLE_SKIPPED;
    }
}

/*@ requires ValidReader(reader) && reader->depth > 0;
    assigns *reader;
    ensures reader->depth == \old(reader->depth) - 1;
*/
static void close_level(ace_list_reader *reader)
{
    ace_list_summary *summary = &reader->summary;
    ace_list_level level = reader->levels[--reader->depth];
    if (level.role == ROLE_UPDATE && level.seen == 2 && summary->update_count < LONGEST_LIST)
        summary->update_count++;
    else if (level.role == ROLE_RESPONSE && level.seen % 2 == 0 &&
             summary->has_full_set != summary->has_diff_set)
        summary->is_complete = !summary->is_malformed;
    else if (level.role == ROLE_UPDATE || level.role == ROLE_RESPONSE)
        reject_list(reader);
}

/* What the item that ends now is, if it is a hash. */
/*@ requires \valid_read(reader) && reader->depth <= ACE_LIST_MAX_DEPTH;
    assigns \nothing;
    ensures \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding ending_hash(const ace_list_reader *reader)
{
    if (next_role(reader) != ROLE_HASH)
        return ACE_FOUND_NOTHING;
    return reader->levels[reader->depth - 1].role == ROLE_UNLISTED_SET ? ACE_FOUND_UNLISTED
                                                                       : ACE_FOUND_LISTED;
}

/* Counts an item that has ended, and closes the levels that end with it. */
/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding end_item(ace_list_reader *reader)
{
    ace_list_finding finding = ending_hash(reader);
    /*@ loop invariant reader->depth <= ACE_LIST_MAX_DEPTH;
        loop assigns *reader;
        loop variant reader->depth;
    */
    while (reader->depth > 0) {
        ace_list_level *level = &reader->levels[reader->depth - 1];
        if (level->seen >= LONGEST_LIST)
            return reject_list(reader);
        level->seen++;
        if (level->is_indefinite || level->seen < level->size)
            break;
        close_level(reader);
    }
    return finding;
}

/*@ requires \valid_read(reader);
    assigns \nothing;
*/
static bool head_is_indefinite(const ace_list_reader *reader)
{
    return reader->initial % 32 == INDEFINITE_LENGTH;
}

/* Skipped items of definite length need only be counted, so they nest without limit. */
/*@ requires ValidReader(reader) && reader->depth > 0 && size > 0;
    assigns *reader;
    ensures ValidReader(reader);
*/
static bool joins_level(ace_list_reader *reader, int32_t size)
{
    ace_list_level *level = &reader->levels[reader->depth - 1];
    if (level->role != ROLE_SKIPPED || level->is_indefinite || head_is_indefinite(reader) ||
        level->seen >= LONGEST_LIST || (int64_t)level->size + size > LONGEST_LIST)
        return false;
    level->size += size;
    level->seen++;
    return true;
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding open_level(ace_list_reader *reader, uint8_t role)
{
    uint32_t major = reader->initial / 32u;
    uint64_t count = major == MAJOR_TAG ? 1 : reader->argument;
    if (count > LONGEST_LIST / 2)
        return reject_list(reader);
    int32_t size = (int32_t)(major == MAJOR_MAP ? 2 * count : count);
    if (size > 0 && reader->depth > 0 && joins_level(reader, size))
        return ACE_FOUND_NOTHING;
    if (reader->depth == ACE_LIST_MAX_DEPTH)
        return reject_list(reader);
    ace_list_level level = {role, head_is_indefinite(reader), size, 0};
    reader->levels[reader->depth++] = level;
    if (size > 0 || level.is_indefinite)
        return ACE_FOUND_NOTHING;
    close_level(reader);
    return end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding open_string(ace_list_reader *reader, uint8_t role)
{
    if (head_is_indefinite(reader))
        return role == ROLE_HASH_CHUNK ? reject_list(reader) : open_level(reader, role);
    if (reader->argument > LONGEST_LIST)
        return reject_list(reader);
    reader->string_left = (int32_t)reader->argument;
    return reader->string_left > 0 ? ACE_FOUND_NOTHING : end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding pass_over_item(ace_list_reader *reader)
{
    uint32_t major = reader->initial / 32u;
    if (major == MAJOR_BYTES || major == MAJOR_TEXT)
        return open_string(reader, ROLE_SKIPPED);
    return major == MAJOR_ARRAY || major == MAJOR_MAP || major == MAJOR_TAG
               ? open_level(reader, ROLE_SKIPPED)
               : end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_map_key(ace_list_reader *reader)
{
    reader->key = OTHER_KEY;
    if (reader->initial / 32u != MAJOR_UINT || reader->argument >= OTHER_KEY)
        return pass_over_item(reader);
    uint8_t key = (uint8_t)reader->argument;
    reader->key = key;
    if (ace_has_bit(reader->keys_seen, key))
        return reject_list(reader);
    reader->keys_seen = ace_with_bit(reader->keys_seen, key);
    if (key == ACE_TRL_FULL_SET)
        reader->summary.has_full_set = true;
    if (key == ACE_TRL_DIFF_SET)
        reader->summary.has_diff_set = true;
    return end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_cursor(ace_list_reader *reader)
{
    bool is_null = reader->initial == NULL_BYTE;
    if (!is_null && reader->initial / 32u != MAJOR_UINT)
        return reject_list(reader);
    reader->summary.cursor.kind = is_null ? ACE_LIST_NULL_CURSOR : ACE_LIST_INDEX;
    reader->summary.cursor.index = is_null ? 0 : reader->argument;
    return end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_more(ace_list_reader *reader)
{
    if (reader->initial != FALSE_BYTE && reader->initial != TRUE_BYTE)
        return reject_list(reader);
    reader->summary.more = reader->initial == TRUE_BYTE;
    return end_item(reader);
}

/* Of a role that only one major type can have. */
/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding open_container(ace_list_reader *reader, uint8_t role)
{
    bool is_hash = role == ROLE_HASH || role == ROLE_HASH_CHUNK;
    uint32_t due = is_hash ? MAJOR_BYTES : role == ROLE_RESPONSE ? MAJOR_MAP : MAJOR_ARRAY;
    if (role == ROLE_SURPLUS || reader->initial / 32u != due)
        return reject_list(reader);
    if (role == ROLE_HASH)
        reader->hash_size = 0;
    return is_hash ? open_string(reader, role) : open_level(reader, role);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_item_head(ace_list_reader *reader)
{
    uint8_t role = next_role(reader);
    if (reader->initial / 32u == MAJOR_TAG && reader->argument == SELF_DESCRIBED)
        return ACE_FOUND_NOTHING; /* section 3.4.6: it means nothing */
    if (role == ROLE_KEY)
        return take_map_key(reader);
    if (role == ROLE_CURSOR)
        return take_cursor(reader);
    if (role == ROLE_MORE)
        return take_more(reader);
    return role == ROLE_SKIPPED ? pass_over_item(reader) : open_container(reader, role);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_break(ace_list_reader *reader)
{
    if (reader->depth == 0 || !reader->levels[reader->depth - 1].is_indefinite)
        return reject_list(reader);
    close_level(reader);
    return end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_initial(ace_list_reader *reader, uint8_t byte)
{
    uint32_t major = byte / 32u, info = byte % 32u;
    if (reader->summary.is_complete)
        return reject_list(reader);
    if (byte == BREAK_BYTE)
        return take_break(reader);
    reader->initial = byte;
    reader->argument = info < FOLLOWS_IN_1 ? info : 0;
    if (info < FOLLOWS_IN_1 ||
        (info == INDEFINITE_LENGTH && major >= MAJOR_BYTES && major <= MAJOR_MAP))
        return take_item_head(reader);
    if (info > FOLLOWS_IN_8)
        return reject_list(reader);
    reader->argument_left = info == FOLLOWS_IN_1   ? 1
                            : info == FOLLOWS_IN_2 ? 2
                            : info == FOLLOWS_IN_4 ? 4
                                                   : 8;
    return ACE_FOUND_NOTHING;
}

/* `hash_size` stops one past a hash's, and also counts a skipped string, to no effect. */
/*@ requires ValidReader(reader) && reader->string_left > 0;
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_content(ace_list_reader *reader, uint8_t byte)
{
    if (reader->hash_size < ACE_TOKEN_HASH_SIZE)
        reader->hash[reader->hash_size] = byte;
    if (reader->hash_size <= ACE_TOKEN_HASH_SIZE)
        reader->hash_size++;
    return --reader->string_left > 0 ? ACE_FOUND_NOTHING : end_item(reader);
}

/*@ requires ValidReader(reader);
    assigns *reader;
    ensures ValidReader(reader) && \result != ACE_FOUND_FOREIGN;
*/
static ace_list_finding take_list_byte(ace_list_reader *reader, uint8_t byte)
{
    if (reader->string_left > 0)
        return take_content(reader, byte);
    if (reader->argument_left == 0)
        return take_initial(reader, byte);
    reader->argument = reader->argument % SEVEN_BYTES * 256 + byte;
    return --reader->argument_left > 0 ? ACE_FOUND_NOTHING : take_item_head(reader);
}

void ace_list_rewind(ace_list_reader *reader)
{
    ace_list_summary nothing = {0};
    reader->summary = nothing;
    reader->argument_left = 0;
    reader->string_left = 0;
    reader->keys_seen = 0;
    reader->depth = 0;
}

ace_list_step ace_list_read(ace_list_reader *reader, ace_bytes piece, uint32_t at)
{
    ace_list_step step = {ACE_FOUND_NOTHING, at};
    if (reader->depth > ACE_LIST_MAX_DEPTH) { /* it was never started */
        reader->summary.is_malformed = true;
        return step;
    }
    ace_list_finding finding = ACE_FOUND_NOTHING;
    uint32_t end = at;
    /*@ loop invariant ValidReader(reader) && at <= end && finding != ACE_FOUND_FOREIGN;
        loop invariant finding != ACE_FOUND_NOTHING ==> at < end <= piece.size;
        loop assigns *reader, finding, end;
        loop variant piece.size - end;
    */
    while (end < piece.size && finding == ACE_FOUND_NOTHING && !reader->summary.is_malformed)
        finding = take_list_byte(reader, piece.data[end++]);
    bool is_sha256 =
        reader->hash_size == ACE_TOKEN_HASH_SIZE && reader->hash[0] == ACE_HASH_SHA_256;
    step.finding = finding == ACE_FOUND_LISTED && !is_sha256 ? ACE_FOUND_FOREIGN : finding;
    step.end = end;
    return step;
}
