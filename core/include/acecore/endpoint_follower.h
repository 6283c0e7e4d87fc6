/* Keeps a resource server up to date with its part of the token revocation list (RFC 9770 section
 * 11). It has no heap and no I/O: time and verified responses go in, and tasks come out.
 *
 * Call ace_follower_next until it gives ACE_FOLLOW_IDLE: after ace_follower_start, after each
 * ace_follower_receive, and at ace_follower_deadline. Time is in milliseconds, and never goes back.
 *
 * It makes three queries, which can be under way together, so that a long list delays no news:
 * - ACE_QUERY_WATCH observes the latest updates. Only its first block is read.
 * - ACE_QUERY_CHANGES fetches the updates after the cursor, when the watch does not show them all.
 * - ACE_QUERY_LIST fetches the full list: at the start, hourly, and whenever no cursor can be relied on.
 */
#ifndef ACECORE_ENDPOINT_FOLLOWER_H
#define ACECORE_ENDPOINT_FOLLOWER_H

#include "endpoint_list.h"
#include "msg.h"

enum {
    ACE_FOLLOW_RETRY_MS = 2000,
    ACE_FOLLOW_SILENCE_MS = 10000, /* without a notification, it registers again */
    ACE_FOLLOW_RENEWAL_MS = 600000,
    ACE_FOLLOW_LIST_EVERY_MS = 3600000,
    ACE_FOLLOW_MAX_RESTARTS =
        3, /* of a transfer whose content changes, before that counts as a fault */
    ACE_FOLLOW_OPTIONS_SIZE = 48 /* the most that ace_follower_put_query writes */
};

typedef enum {
    ACE_QUERY_WATCH,
    ACE_QUERY_CHANGES,
    ACE_QUERY_LIST,
    ACE_QUERY_NOTIFICATION
} ace_follow_query;

typedef enum {
    ACE_FOLLOW_NO_FAULT,
    ACE_FOLLOW_UNANSWERED,
    ACE_FOLLOW_REFUSED,
    ACE_FOLLOW_MALFORMED,
    ACE_FOLLOW_OTHER_HASH, /* the AS does not use SHA-256 */
    ACE_FOLLOW_UNSTEADY    /* the response kept changing between its blocks */
} ace_follow_fault;

typedef enum {
    ACE_FOLLOW_IDLE,
    ACE_FOLLOW_ASK, /* send a GET for `query`; only ACE_QUERY_WATCH's has Observe, with a fixed token */
    ACE_FOLLOW_REVOKE,  /* pass `hash`, which lasts until the next call, to ace_rs_revoke */
    ACE_FOLLOW_EXPIRED, /* a hash has left the list; it may be told more than once */
    ACE_FOLLOW_LIST_BEGINS, /* from here to ACE_FOLLOW_LIST_ENDS, each listed hash is in a ACE_FOLLOW_REVOKE */
    ACE_FOLLOW_LIST_ENDS, /* the list had `count` hashes */
    ACE_FOLLOW_STORE,     /* a good moment to store what was revoked, if anything was */
    ACE_FOLLOW_CURRENT,   /* the list is current, for the first time or after a fault */
    ACE_FOLLOW_FAILING,   /* it cannot be had, because of `fault` in the last response */
    ACE_FOLLOW_CUT_OFF,   /* the grace is over: call ace_rs_cut_off */
    ACE_FOLLOW_REJOINED   /* undo that */
} ace_follow_task_kind;

typedef struct {
    ace_follow_task_kind kind;
    ace_follow_query query;
    ace_bytes hash;
    uint32_t count;
    ace_follow_fault fault;
} ace_follow_task;

/* The fields are private. */
typedef struct {
    uint8_t size;
    uint8_t bytes[8];
} ace_follow_etag;

/* One query's progress. The fields are private. */
typedef struct {
    ace_moment due_ms;    /* when to start anew */
    ace_moment resume_ms; /* when to ask for the next block */
    ace_moment asked_ms;  /* for the first block */
    bool is_asking;
    uint8_t fault, restarts;
    uint16_t block_size;
    uint64_t received, hash_count;
    bool has_foreign_hash;
    ace_follow_etag etag;
    ace_list_reader reader;
} ace_follow_transfer;

/* The fields are private. */
typedef struct {
    uint64_t grace_ms, renewal_ms;
    ace_moment current_ms; /* the RS has all that was listed at this time */
    ace_moment renew_ms, may_start_over_ms;
    ace_follow_transfer transfers[ACE_QUERY_NOTIFICATION];
    ace_list_cursor cursor; /* all updates from some point up to this one have been passed on */
    ace_list_cursor asked_cursor; /* of ACE_QUERY_CHANGES */
    bool has_all;                 /* and so has all before that point */
    bool list_suffices;           /* nothing was missed since the full list was asked for */
    bool was_current, is_following, is_failing, is_cut_off;
    /* The watch's last response. */
    bool has_digest;
    uint8_t digest[ACE_TOKEN_HASH_SIZE - 1];
    int32_t observe;
    /* The response that is being read. */
    bool is_reading, has_more_blocks, is_suspect;
    uint8_t source;
    uint64_t at;
    bool tells_begin, tells_end, tells_store;
} ace_follower;

/*@ predicate IsTokenHash(ace_bytes hash) =
      Readable(hash) && hash.size == ACE_TOKEN_HASH_SIZE && hash.data[0] == ACE_HASH_SHA_256;
*/

/* Starts with nothing known. After `grace` seconds without a current list, also from the start, the
 * RS is cut off. With 0 it never is. */
/*@ requires \valid(follower);
    assigns *follower;
*/
void ace_follower_start(ace_follower *follower, int64_t now_ms, uint32_t grace);

/* Takes a verified response. Each ACE_FOLLOW_ASK must get exactly one; one with code 0 stands for
 * none. A notification must be newer than the last (RFC 8613 section 7.4.1). */
/*@ requires \valid(follower) && ReadableMessage(response);
    assigns *follower;
*/
void ace_follower_receive(ace_follower *follower, int64_t now_ms, ace_follow_query query,
                          ace_message response);

/* Gives the next thing to do. Pass the last response's payload until it gives ACE_FOLLOW_IDLE. Its
 * hashes come before all else. */
/*@ requires \valid(follower) && Readable(payload);
    assigns *follower;
    ensures revokes: \result.kind == ACE_FOLLOW_REVOKE ==> IsTokenHash(\result.hash);
    ensures asks:    \result.kind == ACE_FOLLOW_ASK ==> \result.query < ACE_QUERY_NOTIFICATION;
*/
ace_follow_task ace_follower_next(ace_follower *follower, int64_t now_ms, ace_bytes payload);

/* When to call ace_follower_next even if no response has come. It may be ACE_NEVER. */
/*@ requires \valid_read(follower);
    assigns \nothing;
*/
int64_t ace_follower_deadline(const ace_follower *follower);

/* Has the full list fetched by this time, as after ace_rs_has_overflowed. A retry keeps its pause. */
/*@ requires \valid(follower);
    assigns *follower;
*/
void ace_follower_want_list(ace_follower *follower, int64_t by_ms);

/* Writes the Uri-Query and Block2 options for an ACE_FOLLOW_ASK, which follow the path. They take at
 * most ACE_FOLLOW_OPTIONS_SIZE bytes. */
/*@ requires \valid_read(follower) && Writable(out) && Within(at.size, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result.size, out);
*/
ace_cursor ace_follower_put_query(const ace_follower *follower, ace_follow_query query,
                                  ace_cursor at, ace_buffer out);

#endif
