/* The memory of a resource server's endpoint, which the caller sizes. endpoint_setup.h starts it. */
#ifndef ACECORE_ENDPOINT_MEMORY_H
#define ACECORE_ENDPOINT_MEMORY_H

#include "endpoint_follower.h"
#include "endpoint_responder.h"
#include "rs_server.h"

/* What must outlast a restart, beside the revoked tokens. */
typedef struct {
    uint64_t mark;     /* as for ace_rs_init */
    uint64_t sequence; /* the numbers from here on have not been sent to the AS */
    uint64_t received; /* those from here on have not come from it */
} ace_record;

/* The size of the stored record, for a configuration with this `revoked_count`. */
#define ACE_RECORD_SIZE(revoked_count) (33u + 8u * (revoked_count))

/* The key that a request was verified under. The fields are private. */
typedef struct {
    uint64_t slot, serial;
    ace_binding binding;
    bool secured, dtls, uploaded, in_clear;
} ace_sender_key;

/* What one observer may see. The fields are private. */
typedef struct {
    ace_sender_key key;
    uint64_t format; /* one more than that of its first response, or 0 */
    uint16_t block_size;
    bool has_query;
} ace_watch;

/* A post that waits for the AS's word on its token. The fields are private. */
typedef struct {
    ace_reply_to to;
    ace_sender_key key, cover;
} ace_waiting_post;

/* An introspected token, which the AS is asked about again. The fields are private. */
typedef struct {
    ace_moment due;
    uint16_t phase;
} ace_recheck;

/* One request to the AS. The fields are private. */
typedef struct {
    uint64_t send_size, fetch_size, sent, received, restarts, tag, first_code, first_size;
    uint64_t id, token, size, outer_challenges, echo_size;
    ace_timer timer;
    ace_binding binding;
    uint64_t subject;
    ace_moment deadline;
    uint16_t phase, inner_challenges, refusals;
    bool is_cut, was_refused;
} ace_as_request;

enum { ACE_FOLLOWER_REQUESTS = 3 };

/* The RS's side of its AS. With no `context` it has none, and with no more than `context` it only takes
 * uploads. */
typedef struct {
    ace_oscore *context; /* from ace_oscore_derive */
    ace_peer peer;
    ace_bytes host; /* for the Uri-Host option, or empty */
    /* ACE_FOLLOWER_REQUESTS with a follower, one for each waiting post, and at least one more for the
     * rechecks. Each has room for a request to the AS, once protected. */
    ace_part requests;
    ace_as_request *request_entries; /* one for each of those */
    ace_part clear;                  /* a buffer for the AS's longest response */
    bool gathers;                    /* the AS may send that in outer blocks */

    ace_follower *follower; /* null without revocation */
    uint32_t grace;         /* as for ace_follower_start */
    /* The caller enters the hashes that are reported and stores them, as for a room that grows. */
    bool leaves_hashes;

    ace_part posts;                 /* with room for a post each; none without introspection */
    ace_waiting_post *post_entries; /* one for each of those */
    ace_part tokens;                /* with room for a token each; one more than there are slots */
    ace_recheck *token_entries;     /* one for each of those */
    uint32_t recheck_interval;      /* in seconds */
    /* Private. */
    ace_part sealed, sent, echoes, bodies, first_options;
} ace_as_link;

/* The fields are private. */
typedef struct {
    ace_moment now_ms, now_seconds;
    uint64_t phase;
    uint64_t size; /* of the request, or of the draft */
    uint64_t channel_slot, channel_serial;
    ace_sender_key cover;
    ace_cutting cutting;
    uint64_t upload, upload_end; /* of the part that is being written; 0 ends the body */
    uint64_t method;
    bool is_verified, has_effect;
    ace_moment review_due;
    uint64_t notifications;
    ace_record stored;
    ace_window window; /* after an upload that is not stored yet */
    bool has_asked_to_store;
    /* Towards the AS. */
    ace_moment requests_due, rechecks_due, follower_due;
    uint64_t recheck_extent;
    uint64_t acknowledged;
    bool owes_receipt, holds_secret;
    uint8_t receipt[4];
    uint64_t watch_token, watch_order;
    ace_binding watch_binding;
    bool is_watching;
    uint64_t follow_kind, follow_number;
    bool has_new_hashes, has_revoked;
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
} ace_endpoint_state;

/* Set the sizes, call ace_endpoint_lay_out, and provide the memory. All of it starts from zero, apart
 * from `server` and `as.context`. */
typedef struct {
    ace_rs_server *server; /* set up as rs_server.h says, with `blockwise` and the mark 0 */
    ace_rs_server_work *work;
    ace_endpoint_state *state;
    ace_responder responder; /* its pool is the endpoint's too */
    ace_part request;        /* a buffer for the longest request, and the longest response too */
    ace_part draft;          /* one for the longest response, which `responder.out` must hold too */
    ace_part record; /* one of ACE_RECORD_SIZE; without it, ACE_STORE has only its `record` */
    ace_transfer_parts bodies; /* the application's in blocks; none of them is `unverified` */
    /* Bodies in blocks come as ACE_WRITE tasks, so `bodies.uploads` needs a count but no room. */
    bool takes_parts;
    ace_part posters;    /* the hosts that share `token_rate` */
    ace_watch *watches;  /* one for each of the responder's observers */
    uint32_t watch_room; /* for an observer's path, and again for its request's options */
    ace_as_link as;
    /* Private. */
    ace_part watched_paths, watched_options;
} ace_endpoint;

#ifdef ACE_LOGIC
#include "endpoint.acsl"
#endif

#endif
