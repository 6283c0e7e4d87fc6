/* How far each resource server has followed its part of the revocation list. */
#ifndef SERVICES_AS_AS_FOLLOWERS_H
#define SERVICES_AS_AS_FOLLOWERS_H

#include "as_trl.h"

/* That a server is still there is written down this seldom. */
enum { AS_HEARD_EVERY_S = 60 };

/* A server that was not heard for this long no longer counts as following. */
enum { AS_SILENT_AFTER_S = 150 };

/* A prompt server asks for regular notifications, and so can be expected to confirm one at once. */
typedef enum { AS_NOT_PROMPT, AS_PROMPT, AS_PROMPT_AS_BEFORE } as_promptness;

typedef struct {
    ace_trl_span received; /* it counts only if the server has all before it */
    int64_t heard_at;
    as_promptness promptness;
} as_progress;

/* Call it within a transaction. It writes only if there is news, and nothing for a client. */
bool as_store_note_progress(as_store *store, int64_t device, as_progress progress);

typedef struct {
    ace_bytes name;
    int64_t heard_at; /* 0 for never */
    bool is_prompt;
} as_laggard;

typedef void as_laggard_reader(void *state, as_laggard server);

/* Passes each server that should learn of the change with this serial, and has not confirmed it. */
bool as_store_laggards(as_store *store, int64_t serial, as_laggard_reader *take, void *state);

#endif
