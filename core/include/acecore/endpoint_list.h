/* Reads a response of the token revocation list (RFC 9770 sections 7 to 9) in pieces of any size,
 * and keeps no more of it than one hash. It takes each CBOR encoding of the response, and skips
 * parameters that it does not know. */
#ifndef ACECORE_ENDPOINT_LIST_H
#define ACECORE_ENDPOINT_LIST_H

#include "token_hash.h"
#include "wire_keys.h"

/* In an unknown parameter, each item of indefinite length takes a level, as does each run of
 * definite ones. */
enum { ACE_LIST_MAX_DEPTH = 4 + 2 * ACE_MAX_NESTING };

enum { ACE_LIST_NO_CURSOR, ACE_LIST_NULL_CURSOR, ACE_LIST_INDEX };

typedef struct {
    uint8_t kind;
    uint64_t index;
} ace_list_cursor;

/* What has been read so far, apart from the hashes. */
typedef struct {
    bool is_complete; /* it was a whole response, with exactly one of the two sets */
    bool is_malformed;
    bool has_full_set, has_diff_set;
    bool more;
    ace_list_cursor cursor;
    uint64_t update_count;
} ace_list_summary;

/* An array, map, tag or chunked string that has not ended yet. The fields are private. */
typedef struct {
    uint8_t role;
    bool is_indefinite;
    int32_t size, seen; /* in items */
} ace_list_level;

/* Start from zero, or with ace_list_rewind. */
typedef struct {
    ace_list_summary summary;
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    /* Private. */
    uint8_t hash_size;
    uint8_t initial, argument_left; /* of the head that is being read */
    uint64_t argument;
    int32_t string_left;
    uint8_t key;
    uint64_t keys_seen;
    uint16_t depth;
    ace_list_level levels[ACE_LIST_MAX_DEPTH];
} ace_list_reader;

typedef enum {
    ACE_FOUND_NOTHING,  /* the piece is used up, or malformed */
    ACE_FOUND_LISTED,   /* `hash` is in the full set, or was added */
    ACE_FOUND_UNLISTED, /* `hash` was removed */
    ACE_FOUND_FOREIGN   /* a listed one is not SHA-256's, so nothing can be matched with it */
} ace_list_finding;

typedef struct {
    ace_list_finding finding;
    uint32_t end; /* where to go on from */
} ace_list_step;

/* Makes the reader ready for the start of a response. */
/*@ requires \valid(reader);
    assigns *reader;
*/
void ace_list_rewind(ace_list_reader *reader);

/* Reads `piece` from `at` up to the end of the next hash. Call it until it finds nothing, and then
 * go on with the next piece. `piece` is not kept, and `hash` lasts until the next call. */
/*@ requires \valid(reader) && Readable(piece);
    assigns *reader;
    ensures progress: \result.finding != ACE_FOUND_NOTHING ==> at < \result.end <= piece.size;
    ensures used_up:  \result.finding == ACE_FOUND_NOTHING ==>
      \result.end >= piece.size || reader->summary.is_malformed != 0;
    ensures listed:   \result.finding \in {ACE_FOUND_LISTED, ACE_FOUND_FOREIGN} ==>
      (\result.finding == ACE_FOUND_LISTED <==>
       reader->hash_size == ACE_TOKEN_HASH_SIZE && reader->hash[0] == ACE_HASH_SHA_256);
*/
ace_list_step ace_list_read(ace_list_reader *reader, ace_bytes piece, uint32_t at);

#endif
