/* Keeps a resource server up to date with its part of the token revocation list (RFC 9770 section
 * 11). It has no heap and no I/O: time and verified responses go in, and tasks come out.
 *
 * Call trl_follower_next until it gives TRL_IDLE: after trl_follower_start, after each
 * trl_follower_receive, and at trl_follower_deadline. Time is in milliseconds, and never goes back.
 *
 * It makes three queries, which can be under way together, so that a long list delays no news:
 * - TRL_WATCH observes the latest updates. Only its first block is read.
 * - TRL_CHANGES fetches the updates after the cursor, when the watch does not show them all.
 * - TRL_LIST fetches the full list: at the start, hourly, and whenever no cursor can be relied on.
 */
#ifndef SERVICES_RS_FOLLOWER_H
#define SERVICES_RS_FOLLOWER_H

#include <acecore/coap.h>

#include "reader.h"

enum {
    TRL_RETRY_MS = 2000,
    TRL_SILENCE_MS = 10000, /* without a notification, it registers again */
    TRL_RENEWAL_MS = 600000,
    TRL_LIST_EVERY_MS = 3600000,
    TRL_MAX_RESTARTS = 3, /* of a transfer whose content changes, before that counts as a fault */
    TRL_OPTIONS_SIZE = 48 /* the most that trl_put_query writes */
};

typedef enum { TRL_WATCH, TRL_CHANGES, TRL_LIST, TRL_NOTIFICATION } trl_query;

typedef enum {
    TRL_NO_FAULT,
    TRL_UNANSWERED,
    TRL_REFUSED,
    TRL_MALFORMED,
    TRL_OTHER_HASH, /* the AS does not use SHA-256 */
    TRL_UNSTEADY    /* the response kept changing between its blocks */
} trl_fault;

typedef enum {
    TRL_IDLE,
    TRL_ASK,         /* send a GET for `query`; only TRL_WATCH's has Observe, with a fixed token */
    TRL_REVOKE,      /* pass `hash`, which lasts until the next call, to ace_rs_revoke */
    TRL_EXPIRED,     /* a hash has left the list; it may be told more than once */
    TRL_LIST_BEGINS, /* from here to TRL_LIST_ENDS, each listed hash is in a TRL_REVOKE */
    TRL_LIST_ENDS,   /* the list had `count` hashes */
    TRL_STORE,       /* a good moment to store what was revoked, if anything was */
    TRL_FOLLOWING,   /* the list is current, for the first time or after a fault */
    TRL_FAILING,     /* it cannot be had, because of `fault` in the last response */
    TRL_CUT_OFF,     /* the grace is over: call ace_rs_cut_off */
    TRL_REJOINED     /* undo that */
} trl_task_kind;

typedef struct {
    trl_task_kind kind;
    trl_query query;
    ace_bytes hash;
    uint32_t count;
    trl_fault fault;
} trl_task;

typedef struct {
    uint8_t size;
    uint8_t bytes[8];
} trl_etag;

/* One query's progress. */
typedef struct {
    int64_t due_ms;    /* when to start anew */
    int64_t resume_ms; /* when to ask for the next block */
    int64_t asked_ms;  /* for the first block */
    bool is_asking;
    trl_fault fault;
    uint8_t restarts, block_exponent;
    uint32_t received, hash_count;
    bool has_foreign_hash;
    trl_etag etag;
    trl_reader reader;
} trl_transfer;

/* The fields are private. */
typedef struct {
    int64_t grace_ms;
    int64_t current_ms; /* the RS has all that was listed at this time */
    int64_t renew_ms, may_start_over_ms;
    trl_transfer transfers[TRL_NOTIFICATION];
    trl_cursor cursor;       /* all updates from some point up to this one have been passed on */
    trl_cursor asked_cursor; /* of TRL_CHANGES */
    bool has_all;            /* and so has all before that point */
    bool list_suffices;      /* nothing was missed since the full list was asked for */
    bool was_current, is_following, is_failing, is_cut_off;
    /* The watch's last response. */
    bool has_digest;
    uint8_t digest[ACE_TOKEN_HASH_SIZE - 1];
    int64_t observe;
    /* The response that is being read. */
    bool is_reading, has_more_blocks, is_suspect;
    trl_query source;
    ace_bytes payload;
    uint32_t at;
    bool tells_begin, tells_end, tells_store;
} trl_follower;

/* After `grace` seconds without a current list, also from the start, the RS is cut off. With 0 it
 * never is. */
void trl_follower_start(trl_follower *follower, int64_t now_ms, uint32_t grace);

/* Each TRL_ASK must get exactly one response; one with code 0 stands for none. A notification must be
 * newer than the last (RFC 8613 section 7.4.1). The payload must last until TRL_IDLE. */
void trl_follower_receive(trl_follower *follower, int64_t now_ms, trl_query query,
                          ace_message response);

trl_task trl_follower_next(trl_follower *follower, int64_t now_ms);
int64_t trl_follower_deadline(const trl_follower *follower);

/* Has the full list fetched by this time, as after ace_rs_has_overflowed. */
void trl_follower_want_list(trl_follower *follower, int64_t by_ms);

/* Writes a TRL_ASK's Uri-Query and Block2 options, which follow the path. */
ace_cursor trl_put_query(const trl_follower *follower, trl_query query, ace_cursor at,
                         ace_buffer out);

#endif
