/* Reads a response of the token revocation list (RFC 9770 sections 7 to 9) in pieces of any size,
 * and keeps no more of it than one hash. It takes each CBOR encoding of the response, and skips
 * parameters that it does not know. */
#ifndef SERVICES_RS_READER_H
#define SERVICES_RS_READER_H

#include <acecore/token_hash.h>

/* In an unknown parameter, each item of indefinite length takes a level, as does each run of
 * definite ones. */
enum { TRL_MAX_DEPTH = 4 + 2 * ACE_MAX_NESTING };

typedef enum { TRL_NO_CURSOR, TRL_NULL_CURSOR, TRL_INDEX } trl_cursor_kind;

typedef struct {
    trl_cursor_kind kind;
    uint64_t index;
} trl_cursor;

/* What has been read so far, apart from the hashes. */
typedef struct {
    bool is_complete; /* it was a whole response, with exactly one of the two sets */
    bool is_malformed;
    bool has_full_set, has_diff_set;
    bool more;
    trl_cursor cursor;
    uint32_t update_count;
} trl_summary;

/* An array, map, tag or chunked string that has not ended yet. */
typedef struct {
    uint8_t role;
    bool is_indefinite;
    uint32_t size, seen; /* in items */
} trl_level;

/* Start from zero. Only `summary` and `hash` are public. */
typedef struct {
    trl_summary summary;
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    uint32_t hash_size;
    uint8_t initial, argument_left; /* of the head that is being read */
    uint64_t argument;
    uint32_t string_left;
    uint8_t key, keys_seen;
    uint32_t depth;
    trl_level levels[TRL_MAX_DEPTH];
} trl_reader;

typedef enum {
    TRL_NO_HASH,     /* the piece is used up, or malformed */
    TRL_LISTED,      /* `hash` is in the full set, or was added */
    TRL_UNLISTED,    /* `hash` was removed */
    TRL_FOREIGN_HASH /* a listed one is not SHA-256's, so nothing can be matched with it */
} trl_finding;

typedef struct {
    trl_finding finding;
    uint32_t end; /* where to go on from */
} trl_step;

/* Reads `piece` from `at` up to the end of the next hash. Call it until the result is TRL_NO_HASH,
 * and then go on with the next piece. */
trl_step trl_read(trl_reader *reader, ace_bytes piece, uint32_t at);

#endif
