/* What a policy takes from the settings and from its audience. The requests that share a commit
 * mostly read it once. Private to the AS's store. */
#ifndef ADAPTERS_SQLITE_AS_AUDIENCES_H
#define ADAPTERS_SQLITE_AS_AUDIENCES_H

#include "as_store.h"

enum { REMEMBERED_AUDIENCES = 16 };

typedef struct {
    int64_t number;
    char name[AS_MAX_NAME + 1];
    char uri[AS_MAX_URI + 1];
    uint32_t name_size, uri_size;
    uint32_t profiles;
    bool workflow;
    as_token_settings tokens;
    bool has_bad_derivation_key;
    public_key key; /* empty if there is none, or it is damaged */
    int64_t last_sequence;
} audience_record;

/* It holds keys. A statement that changes none of it may be run with db_run_aside. */
typedef struct {
    uint64_t revision;
    as_settings settings;
    audience_record records[REMEMBERED_AUDIENCES];
    uint32_t count;
} audience_memo;

/* Adds to a policy all but the client's own part. The audience is the one with this name or, if that
 * is empty, with this number. For an unknown one, `server` is 0. */
void load_audience(as_store *store, const as_device *client, ace_bytes name, int64_t number,
                   as_policy *out);

/* Uses up the policy's sequence number. */
bool spend_sequence(as_store *store, const as_policy *policy);

#endif
